//! Keys of several parts, and each form of type that `int_key!` takes.

#![forbid(unsafe_code)]

use std::cmp::{Ordering, Reverse};
use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::net::Ipv4Addr;
use std::num::{NonZero, Saturating, Wrapping};

use longmap::{IntKey, IntSet, int_key};

use crate::keys::assert_agrees_with_std;

/// Declares a type with the traits that the tests need.
macro_rules! types {
    ($($item:item)*) => {$(#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] $item)*};
}

types! {
    struct NodeId(u32);
    struct Edge { from: NodeId, to: NodeId }
    struct Padded(u8, i32);
    #[repr(C, packed)]
    struct Packed { kind: u8, number: u32 }
    enum Sign { Minus = -1, Zero, Plus }
    #[repr(u64)]
    enum Far { Low = 1, High = 1 << 63 | 1 }
    enum Only { One = 1000 }
}

int_key!(NodeId(u32));
int_key!(Edge { from: NodeId, to: NodeId });
int_key!(Padded(u8, i32));
int_key!(Packed { kind: u8, number: u32 });
int_key!(enum Sign);
int_key!(enum Far);
int_key!(enum Only);

const SIGNS: [Sign; 3] = [Sign::Minus, Sign::Zero, Sign::Plus];

#[test]
fn each_kind_of_key_agrees_with_std() {
    assert_agrees_with_std(|number| number % 2 == 0);
    assert_agrees_with_std(|number| char::from_u32(number as u32).unwrap_or(char::MAX));
    assert_agrees_with_std(|number| Ipv4Addr::from(number as u32));
    assert_agrees_with_std(|number| Wrapping(number as i16));
    assert_agrees_with_std(|number| Reverse(Saturating(number)));
    assert_agrees_with_std(|number| NonZero::new(number as u32));
    assert_agrees_with_std(|number| (number as i32, (number >> 32) as i32));
    assert_agrees_with_std(|number| (number as u16, (number >> 16) as u16, (number >> 48) as u16));
    assert_agrees_with_std(u64::to_le_bytes);
    assert_agrees_with_std(|number| Padded((number >> 56) as u8, number as i32));
    assert_agrees_with_std(|number| Packed { kind: (number >> 56) as u8, number: number as u32 });
    assert_agrees_with_std(|number| SIGNS[number as usize % 3]);
    assert_agrees_with_std(|_| ());
}

/// The keys must differ.
#[track_caller]
fn assert_told_apart<K: IntKey + Debug + Eq + Hash>(keys: impl IntoIterator<Item = K>) {
    let mut set = IntSet::new();
    for key in keys {
        assert!(set.insert(key), "{key:?} is taken for {:?}", set.get(&key));
    }
    assert_eq!(set.check(), Ok(()));
}

fn pairs<A: Copy, B: Copy>(firsts: &[A], seconds: &[B]) -> Vec<(A, B)> {
    firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| (first, second))).collect()
}

/// A part that is given too few bits would lose its top one, or change the part after it.
#[track_caller]
fn assert_fits_in_a_tuple<K: IntKey + Debug + Eq + Hash>(keys: &[K]) {
    assert_told_apart(pairs(keys, &[0, 1, -1, i8::MIN]));
    assert_told_apart(pairs(&[0, 1, -1, i8::MIN], keys));
}

#[test]
fn no_part_changes_another() {
    assert_fits_in_a_tuple(&[false, true]);
    assert_fits_in_a_tuple(&['\0', '\u{1}', '\u{10_0000}', char::MAX]);
    assert_fits_in_a_tuple(&[0, 1, -1, i32::MIN, i32::MAX].map(Wrapping));
    assert_fits_in_a_tuple(&[0, 1, 1 << 31, u32::MAX].map(Ipv4Addr::from));
    assert_fits_in_a_tuple(&[None, Some(0), Some(1), Some(-1), Some(i16::MIN)]);
    assert_fits_in_a_tuple(&[None, Some(None), Some(Some(()))]);
    assert_fits_in_a_tuple(&[[0; 7], [0, 0, 0, 0, 0, 0, 128], [1, 0, 0, 0, 0, 0, 0], [u8::MAX; 7]]);
    assert_fits_in_a_tuple(&[Padded(0, 0), Padded(0, i32::MIN), Padded(128, 0), Padded(0, 1)]);
    assert_fits_in_a_tuple(&SIGNS);
    assert_fits_in_a_tuple(&[Ordering::Less, Ordering::Equal, Ordering::Greater]);
    let optional = [0, 1, i32::MIN].map(NonZero::new);
    assert_told_apart(pairs(&optional, &optional));
    assert_fits_in_a_tuple(&[None, Some(optional[0]), Some(optional[1])]);
    assert_fits_in_a_tuple(&[None, Some((0_u8, optional[0])), Some((0, optional[2]))]);
    assert_fits_in_a_tuple(&[None, Some([NonZero::<u8>::MIN; 0])]);
    assert_told_apart([0, 1, u64::MAX].map(NonZero::new));
    assert_fits_in_a_tuple(&[Only::One]);
    assert_told_apart([Far::Low, Far::High]);
    assert_told_apart(pairs(&[0, 1 << 63, u64::MAX], &[()]));
}

#[test]
fn the_first_part_takes_the_lowest_bits() {
    assert_eq!(IntKey::to_int((-1_i32, 2_i32)), 0x2_FFFF_FFFF);
    assert_eq!(IntKey::to_int(Edge { from: NodeId(1), to: NodeId(2) }), 0x2_0000_0001);
    assert_eq!(
        IntKey::to_int((1_u8, 2_u8, 3_u8, 4_u8, 5_u8, 6_u8, 7_u8, 8_u8)),
        0x0807_0605_0403_0201
    );
    assert_eq!(IntKey::to_int(['a', 'b', 'c']), 97 | 98 << 21 | 99 << 42);
    assert_eq!(IntKey::to_int([0_u8; 0]), 0);
}

trait Entity {}

/// It is not `Copy`.
struct User;
impl Entity for User {}

/// Declares a generic struct that is `Copy` whatever its parameters are.
macro_rules! typed_id {
    ($name:ident[$($generics:tt)*]<$($argument:tt),*>($($field:ty),*)) => {
        struct $name<$($generics)*>($($field),*);
        impl<$($generics)*> Copy for $name<$($argument),*> {}
        impl<$($generics)*> Clone for $name<$($argument),*> {
            fn clone(&self) -> Self {
                *self
            }
        }
    };
}

typed_id!(Plain[T]<T>(u32, PhantomData<T>));
int_key!(Plain<T>(u32));

typed_id!(Bounded[T: Entity]<T>(u32, PhantomData<T>));
int_key!(Bounded<T: Entity>(u32));

typed_id!(Unsized[T: ?Sized]<T>(u32, PhantomData<T>));
int_key!(Unsized<T: ?Sized>(u32, PhantomData<T>));

typed_id!(Text[T: ?Sized]<T>(u32, PhantomData<T>));
int_key!(Text<str>(u32));

typed_id!(Counted[const N: usize]<N>(u32));
int_key!(Counted<const N: usize>(u32));

typed_id!(Nested['a, T: 'a + Into<Vec<u8>>, const N: usize]<'a, T, N>(u16, u16, PhantomData<&'a T>));
int_key!(Nested<'a, T: 'a + Into<Vec<u8>>, const N: usize,>(u16, u16, ..));

typed_id!(Closed[T: Into<Vec<u8>>]<T>(Plain<T>));
int_key!(Closed<T: Into<Vec<u8>>>(Plain<T>));

types! {
    struct Any<K>(K);
    struct Visible(pub u32);
    struct Documented { pub(crate) low: u16, pub high: u16 }
    struct Numbered(u32);
}

int_key!(Any<K>(K));
int_key!(Visible(pub u32));
int_key!(Documented {
    /// A comment that was copied with the field.
    pub(crate) low: u16,
    pub high: u16,
});
int_key!(Numbered { 0: u32 });

mod ids {
    types! {
        pub struct Id(pub u32);
        pub struct Named<T> { pub number: u32, pub of: T }
    }
}

int_key!(ids::Id(u32));
int_key!(self::ids::Named<T> { number: u32 });

#[test]
fn each_form_of_struct_is_a_key() {
    fn int<K: IntKey<Int: Into<u64>>>(key: K) -> u64 {
        assert!(IntSet::from([key]).contains(&key));
        K::to_int(key).into()
    }

    let ints = [
        int(Plain::<User>(7, PhantomData)),
        int(Bounded::<User>(7, PhantomData)),
        int(Unsized::<str>(7, PhantomData)),
        int(Text::<str>(7, PhantomData)),
        int(Counted::<3>(7)),
        int(Nested::<String, 3>(7, 0, PhantomData)),
        int(Closed::<String>(Plain(7, PhantomData))),
        int(Any(7_u8)),
        int(Visible(7)),
        int(Documented { low: 7, high: 0 }),
        int(Numbered(7)),
        int(ids::Id(7)),
        int(ids::Named { number: 7, of: () }),
    ];
    assert_eq!(ints, [7; 13]);
}

#[test]
fn a_macro_may_pass_the_name_as_a_type() {
    macro_rules! make_key {
        ($name:ty, $field:ty) => {
            int_key!($name($field));
        };
    }
    types!(
        struct Id(i16);
    );
    make_key!(Id, i16);

    assert_eq!(IntKey::to_int(Id(-2)), -2_i16);
}
