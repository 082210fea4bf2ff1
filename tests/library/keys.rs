//! Each type of key, beside std's map.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::num::NonZero;

use longmap::{DefaultHashBuilder, Entry, FixedIntMap, IntKey, IntMap, IntSet, Slot, int_key};

use crate::allocator::bytes_allocated_by;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct UserId(u32);
int_key!(UserId(u32));

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Row {
    number: NonZero<u16>,
}
int_key!(Row { number: NonZero<u16> });

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, packed)]
struct Unaligned(u64);
int_key!(Unaligned(u64));

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Typed<T>(UserId, PhantomData<T>);
int_key!(Typed<T>(UserId));

/// `key` truncates, so the numbers reach both sentinels of each width, and their neighbours.
pub fn assert_agrees_with_std<K: IntKey + Debug + Eq + Hash>(key: impl Fn(u64) -> K) {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut ours, mut theirs) = (IntMap::new(), HashMap::new());
    for value in (0..=u8::MAX).cycle().take(3000) {
        let near = [0, 1 << 7, 1 << 15, 1 << 31, 1 << 63][rng.usize(..5)];
        let key = key(u64::wrapping_add_signed(near, rng.i64(-3..=3)));
        match rng.u8(..8) {
            0..=2 => assert_eq!(ours.insert(key, value), theirs.insert(key, value)),
            3 => assert_eq!(ours.entry(key).or_insert(value), theirs.entry(key).or_insert(value)),
            4..=6 => assert_eq!(ours.remove_entry(&key), theirs.remove_entry(&key)),
            _ => ours.repack(),
        }
        assert_eq!((ours.check(), ours.get_key_value(&key)), (Ok(()), theirs.get_key_value(&key)));
        assert_eq!(ours.clone().into_iter().collect::<HashMap<_, _>>(), theirs);
    }
}

#[test]
fn each_type_of_key_agrees_with_std() {
    macro_rules! integers {
        ($($int:ty)*) => {$(assert_agrees_with_std(|number| number as $int);)*};
    }
    integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
    assert_agrees_with_std(|number| NonZero::new(number as i8).unwrap_or(NonZero::<i8>::MAX));
    assert_agrees_with_std(|number| UserId(number as u32));
    assert_agrees_with_std(|number| Row {
        number: NonZero::new(number as u16).unwrap_or(NonZero::<u16>::MIN),
    });
    assert_agrees_with_std(Unaligned);
    assert_agrees_with_std(|number| Typed::<()>(UserId(number as u32), PhantomData));
}

#[test]
fn a_map_holds_every_u8() {
    let map: IntMap<u8, u8> = (0..=u8::MAX).map(|key| (key, !key)).collect();
    assert!((0..=u8::MAX).all(|key| map[&key] == !key));
    assert_eq!((map.len(), map.stats().keys, map.check()), (256, 254, Ok(())));
}

#[test]
fn allocation_size_is_what_the_allocator_gave() {
    fn size<T>(make: impl Fn() -> T, allocation_size: fn(&T) -> usize) -> usize {
        assert_eq!(bytes_allocated_by(&make), allocation_size(&make()));
        allocation_size(&make())
    }

    let narrow = size(|| IntMap::<u32, u32>::with_capacity(1000), IntMap::allocation_size);
    let wide = size(|| IntMap::<i64, u32>::with_capacity(1000), IntMap::allocation_size);
    // That is a half, or two thirds where an `i64` is aligned to 4 bytes.
    let expected = wide * size_of::<(u32, u32)>() / size_of::<(i64, u32)>();
    assert!(narrow < expected + expected / 10, "{narrow} and {wide}");
    assert!(size(|| IntSet::<u8>::with_capacity(100), IntSet::allocation_size) < 2 * 256 + 64);
    assert!(size(|| FixedIntMap::<u8, u128>::with_slots(8), FixedIntMap::allocation_size) > 128);
    assert_eq!(size(IntSet::<u64>::new, IntSet::allocation_size), 0);
}

#[test]
fn each_constructor_gives_the_capacity_asked_for() {
    for asked in 0..=256 {
        let hasher = DefaultHashBuilder::new;
        let given = [
            IntMap::<u16, u8>::with_capacity(asked).capacity(),
            IntMap::<u16, u8>::with_capacity_and_hasher(asked, hasher()).capacity(),
            IntSet::<u16>::with_capacity(asked).capacity(),
            IntSet::<u16>::with_capacity_and_hasher(asked, hasher()).capacity(),
        ];
        assert!(given.iter().all(|&capacity| capacity >= asked), "{given:?} for {asked}");
    }
}

#[test]
fn a_clone_keeps_its_default() {
    let map = IntMap::from([(UserId(1), 9)]).with_default(|id| id.0).clone();
    assert_eq!([1, 2].map(|id| map.apply(UserId(id))), [9, 2]);
}

#[test]
fn views_and_errors_show_the_key() {
    fn slot_of<K: IntKey>(key: K) -> Option<Slot> {
        IntMap::from([(key, ())]).slots().find(|slot| *slot != Slot::Empty)
    }

    assert_eq!([slot_of(200_u8), slot_of(-56_i8)], [200, -56].map(|key| Some(Slot::Key(key))));
    assert_eq!(slot_of(u64::MAX), Some(Slot::Key(-1)));
    let mut fixed = FixedIntMap::with_slots(8);
    let refusal = (1..).find_map(|id| fixed.insert(UserId(id), ()).err()).unwrap();
    assert_eq!(refusal.to_string(), "no slot is free for key UserId(9)");
    let mut map = IntMap::<UserId, ()>::new();
    assert!(matches!(map.entry(UserId(1)), Entry::Vacant(entry) if entry.key().0 == 1));
}

fn assert_short_probes<K: IntKey>(key: impl Fn(u64) -> K) {
    let width = 8 * size_of::<K>() as u32;
    for bits in (7..=width).filter(|bits| [7, 8, 11, 14].contains(bits)) {
        for (shift, seed) in (0..=width - bits).flat_map(|shift| [(shift, 0), (shift, !7 << 9)]) {
            let mut map = IntMap::with_hasher(DefaultHashBuilder::with_seed(seed));
            map.extend((1..1 << bits).map(|number| (key(number << shift), ())));
            let stats = map.stats();
            assert!(stats.mean_probes <= 2.5, "{bits} of {width} bits, from {shift}: {stats}");
        }
    }
}

#[test]
fn the_default_hasher_keeps_its_bound_at_each_width() {
    assert_short_probes(|number| number as u8);
    assert_short_probes(|number| number as i16);
    assert_short_probes(|number| number as u32);
    assert_short_probes(|number| number as i32);
    assert_short_probes(|number| number as usize);
}

#[test]
#[allow(non_upper_case_globals, reason = "that is the case under test")]
fn the_macro_clashes_with_no_constant() {
    const key: u8 = 1;
    const field: u8 = 2;

    #[derive(Clone, Copy)]
    struct Id(u8);
    int_key!(Id(u8));

    assert_eq!(IntSet::from([Id(key), Id(field)]).len(), 2);
}
