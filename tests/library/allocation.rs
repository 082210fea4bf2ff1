//! What the maps promise about memory.

use longmap::{FixedLongMap, LongMap};

use crate::allocator::{bytes_allocated_by, out_of_memory};

#[test]
fn an_empty_map_allocates_nothing() {
    let use_empty = |mut map: LongMap<i64>| {
        map.repack();
        map.reserve(0);
        (map.get(&1).copied(), map.remove(&1), map.clone(), map.check())
    };
    assert_eq!(bytes_allocated_by(|| use_empty(LongMap::new())), 0);
    assert_eq!(bytes_allocated_by(|| use_empty(LongMap::with_capacity(0))), 0);
}

#[test]
fn a_slot_is_a_key_a_value_and_a_byte() {
    let slots = 1 << 16;
    let (pairs, keys) = (
        bytes_allocated_by(|| FixedLongMap::<i64>::with_slots(slots)),
        bytes_allocated_by(|| FixedLongMap::<()>::with_slots(slots)),
    );
    assert_eq!(pairs, 16 * (slots + 2) + slots + 16);
    assert_eq!(pairs - keys, 8 * (slots + 2));
    let large = bytes_allocated_by(|| longmap::FixedIntMap::<u32, [u64; 8]>::with_slots(slots));
    assert_eq!(large, ((4 + 64) * (slots + 2) + slots + 16).next_multiple_of(16));
}

#[test]
fn spare_capacity_never_reallocates_after_any_history() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut map = LongMap::new();
    for round in 0..300 {
        map.retain(|_, _| rng.u8(..3) == 0);
        map.reserve(rng.usize(..200));
        let keys = (round << 32..).take(map.capacity() - map.len());
        let fill = || keys.filter_map(|key| map.insert(key + 1, ())).count();
        assert_eq!(bytes_allocated_by(fill), 0);
    }
}

#[test]
fn with_no_memory_an_update_changes_nothing() {
    let mut map = LongMap::from([(1, "a"), (2, "b"), (3, "c")]);
    let (slots, list) = (map.slots().collect::<Vec<_>>(), map.to_list());
    let error = out_of_memory(|| map.fallible_insert(4, "d")).unwrap_err();
    assert_eq!((error.key, error.value), (4, "d"));
    assert_eq!(error.to_string(), "no memory to insert key 4");
    assert!(out_of_memory(|| map.try_reserve(100)).is_err());
    let mut sparse = LongMap::<()>::with_capacity(100);
    assert!(out_of_memory(|| sparse.try_repack()).is_err() && sparse.capacity() >= 100);
    assert_eq!((map.slots().collect(), map.to_list(), map.check()), (slots, list, Ok(())));
    assert_eq!(out_of_memory(|| map.fallible_insert(3, "z")), Ok(Some("c")));
    assert_eq!(out_of_memory(|| map.fallible_insert(0, "z")), Ok(None));
}

#[test]
fn a_fixed_map_names_a_bad_slot_count() {
    for slots in [0, 4, 12, usize::MAX] {
        let message = crate::support::panic_message(|| FixedLongMap::<()>::with_slots(slots));
        assert!(message.unwrap().ends_with(&format!("at least 8, but is {slots}")));
    }
}

#[test]
fn churn_at_a_steady_size_allocates_nothing() {
    let mut map = LongMap::with_capacity(1024);
    let churn = || {
        for key in 1..=1_000_000 {
            map.insert(key, key);
            map.remove(&(key - 64));
        }
    };
    assert_eq!(bytes_allocated_by(churn), 0);
    assert_eq!((map.len(), map.check()), (64, Ok(())));
}

#[test]
fn each_repack_that_keeps_the_size_works_with_no_memory() {
    let repacks: [fn(&mut LongMap<i64>); 5] = [
        LongMap::repack,
        |map| map.try_repack().unwrap(),
        |map| map.reserve(10),
        |map| map.try_reserve(10).unwrap(),
        |map| map.extend((0..20).map(|_| (63, 63))),
    ];
    for repack in repacks {
        let mut map: LongMap<i64> = (1..=63).map(|key| (key, key)).collect();
        map.retain(|&key, _| key > 30);
        let list = map.to_list();
        out_of_memory(|| repack(&mut map));
        assert_eq!((map.stats().tombstones, map.to_list(), map.check()), (0, list, Ok(())));
    }
}
