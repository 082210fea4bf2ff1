//! The types that can be keys.

use core::hash::{BuildHasher, Hash};
use core::num::NonZero;

/// A key of an [`IntMap`](crate::IntMap) or an [`IntSet`](crate::IntSet): an integer of up to 64
/// bits, a [`NonZero`] one, or a newtype that [`int_key!`](crate::int_key) has been given.
///
/// A map hashes and compares the integer. It never calls a newtype's own `Hash` or `Eq`.
///
/// # Safety
///
/// Use [`int_key!`](crate::int_key), which needs no `unsafe`. The map may read the bytes of a key as an
/// `Int`, so they must be those of [`to_int`](Self::to_int), with no padding and no pointer.
pub unsafe trait IntKey: Copy {
    /// The primitive integer that the key consists of.
    type Int: Int;

    /// That integer.
    fn to_int(key: Self) -> Self::Int;
}

/// A primitive integer. The trait is sealed, for it cannot be named outside this crate.
pub trait Int: IntKey<Int = Self> + Hash {
    const NAME: &str;
    const BITS: u32;
    /// The value in which only the top bit is set.
    const TOP_BIT: Self;

    /// The value `as i64`.
    fn to_i64(int: Self) -> i64;
}

#[inline]
pub(crate) fn hash_of<K: IntKey>(hasher: &impl BuildHasher, key: K) -> u64 {
    hasher.hash_one(K::to_int(key))
}

/// The key's integer, `as i64`.
#[inline]
pub(crate) fn bits_of<K: IntKey>(key: K) -> i64 {
    Int::to_i64(K::to_int(key))
}

#[inline]
pub(crate) fn are_equal<K: IntKey>(a: K, b: K) -> bool {
    bits_of(a) == bits_of(b)
}

/// Whether the key takes no slot: it is zero, or has only its top bit set.
#[inline]
pub(crate) fn is_sentinel<K: IntKey>(key: K) -> bool {
    bits_of(key) << (i64::BITS - K::Int::BITS) << 1 == 0
}

macro_rules! primitive_keys {
    ($($int:ident)*) => {$(
        impl Int for $int {
            const NAME: &str = stringify!($int);
            const BITS: u32 = $int::BITS;
            const TOP_BIT: Self = 1 << ($int::BITS - 1);

            #[inline]
            fn to_i64(int: Self) -> i64 {
                int as i64
            }
        }

        // SAFETY: it is the integer.
        unsafe impl IntKey for $int {
            type Int = Self;

            #[inline]
            fn to_int(key: Self) -> Self {
                key
            }
        }

        // SAFETY: `NonZero` has the layout of its integer.
        unsafe impl IntKey for NonZero<$int> {
            type Int = $int;

            #[inline]
            fn to_int(key: Self) -> $int {
                key.get()
            }
        }
    )*};
}

primitive_keys!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

/// Makes a newtype an [`IntKey`], given its name and the field that holds the integer.
///
/// ```
/// #![forbid(unsafe_code)]
/// use longmap::{IntMap, int_key};
///
/// #[derive(Clone, Copy)]
/// struct UserId(u32);
/// int_key!(UserId(u32));
///
/// let mut names = IntMap::new();
/// names.insert(UserId(7), "Ada");
/// assert_eq!(names[&UserId(7)], "Ada");
/// ```
///
/// The field may have a name, and may be any other key. Further fields must have no size.
///
/// ```
/// # use std::{marker::PhantomData, num::NonZero};
/// #[derive(Clone, Copy)]
/// struct Row { number: NonZero<u16> }
/// longmap::int_key!(Row { number: NonZero<u16> });
///
/// #[derive(Clone, Copy)]
/// struct Id<T>(u64, PhantomData<T>);
/// longmap::int_key!(Id<T>(u64));
/// ```
///
/// A type with padding or with other data does not compile:
///
/// ```compile_fail,E0080
/// #[derive(Clone, Copy)]
/// #[repr(align(8))]
/// struct Padded(u32);
/// longmap::int_key!(Padded(u32));
/// ```
///
/// For a generic type, that error comes where it is used:
///
/// ```compile_fail,E0080
/// #[derive(Clone, Copy)]
/// struct Tagged<T>(u32, T);
/// longmap::int_key!(Tagged<T>(u32));
/// longmap::IntSet::new().insert(Tagged(1, 2_u8));
/// ```
///
/// Nor does a field that holds no integer, or a union:
///
/// ```compile_fail,E0277
/// #[derive(Clone, Copy)]
/// struct Padded((u8, u16));
/// longmap::int_key!(Padded(u32));
/// ```
///
/// ```compile_fail
/// #[derive(Clone, Copy)]
/// union Unset { id: u32, nothing: () }
/// longmap::int_key!(Unset { id: u32 });
/// ```
#[macro_export]
macro_rules! int_key {
    ($name:ident $(<$($param:ident),+>)? ($int:ty)) => {
        $crate::int_key!($name $(<$($param),+>)? { 0: $int });
    };
    ($name:ident { $field:tt: $int:ty $(,)? }) => {
        $crate::int_key!($name<> { $field: $int });
        const _: () = $crate::assert_key_layout::<$name>();
    };
    ($name:ident<$($param:ident),*> { $field:tt: $int:ty $(,)? }) => {
        // SAFETY: the pattern below proves that this is a struct with a field that is a key, and
        // the assertion that it has no other byte.
        unsafe impl<$($param),*> $crate::IntKey for $name<$($param),*>
        where
            Self: ::core::marker::Copy,
        {
            type Int = <$int as $crate::IntKey>::Int;

            #[inline]
            fn to_int(__longmap_key: Self) -> Self::Int {
                const { $crate::assert_key_layout::<Self>() };
                // With a plain name, a constant of the user's would turn this into a comparison.
                let Self { $field: __longmap_field, .. } = __longmap_key;
                $crate::IntKey::to_int(__longmap_field)
            }
        }
    };
}

#[doc(hidden)]
pub const fn assert_key_layout<K: IntKey>() {
    assert!(
        size_of::<K>() == size_of::<K::Int>() && size_of::<K>() <= size_of::<i64>(),
        "a key must have the size of its integer: no padding, and no other data"
    );
}
