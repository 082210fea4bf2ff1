//! Each clause fires on a table that breaks it.

use std::string::ToString;

use super::*;
use crate::hash::ScalaHash;
use crate::slots::{Group, Slots, TOMBSTONE};
use crate::{FixedLongMap, LongMap};

type Map = LongMap<u8, ScalaHash>;

/// Sixteen slots, with key 13 alone in its home slot.
fn map_and_home() -> (Map, usize) {
    let mut map = Map::with_capacity_and_hasher(7, ScalaHash);
    map.insert(13, 0);
    assert_eq!(map.check(), Ok(()));
    let home = map.probe_path(13).next().unwrap();
    (map, home)
}

fn clause_after(corrupt: impl FnOnce(&mut Table<i64, u8>)) -> Clause {
    let (mut map, _) = map_and_home();
    corrupt(map.table_mut());
    map.check().unwrap_err().clause
}

#[test]
fn a_bad_mask_is_reported() {
    for mask in [0, 3, 14, 16, usize::MAX] {
        assert_eq!(clause_after(|table| table.slots.corrupt(Some(mask), None)), Clause::ValidMask);
    }
}

#[test]
fn a_mask_for_another_length_is_reported() {
    for mask in [7, 31, policy::MAX_MASK] {
        assert_eq!(
            clause_after(|table| table.slots.corrupt(Some(mask), None)),
            Clause::MatchingLengths
        );
    }
}

#[test]
fn a_wrong_size_is_reported() {
    for size in [0, 2, usize::MAX] {
        assert_eq!(clause_after(|table| table.slots.corrupt(None, Some(size))), Clause::Size);
    }
}

#[test]
fn a_wrong_tombstone_count_is_reported() {
    for used in [0, 2, usize::MAX] {
        assert_eq!(clause_after(|table| table.used = used), Clause::Vacant);
    }
}

#[test]
fn a_wrong_bit_is_reported_with_its_slot() {
    for (slot, live, tombstones) in [(5, 1, 0), (5, 0, 1), (5, 1, 1), (0, 1, 0), (15, 0, 1)] {
        let (mut map, home) = map_and_home();
        map.table_mut().slots.flip_bits(slot, Group { live, tombstones });
        let violation = map.check().unwrap_err();
        assert_eq!((violation.clause, violation.slot), (Clause::Bitmaps, Some(slot)));
        let bits = std::format!(
            "its live bit is {} and its tombstone bit {tombstones}",
            live ^ u64::from(slot == home)
        );
        assert!(violation.to_string().ends_with(&bits), "{violation}");
    }
}

#[test]
fn a_mask_with_no_table_is_reported() {
    let mut map = Map::with_hasher(ScalaHash);
    map.table_mut().slots.corrupt(Some(7), None);
    assert_eq!(map.check().unwrap_err().clause, Clause::MatchingLengths);
}

#[test]
fn a_missing_mark_is_reported_and_so_is_one_in_an_empty_table() {
    let (mut map, home) = map_and_home();
    map.remove(&13);
    map.table_mut().fill(home, 13, home as u64, 0);
    map.table_mut().fill(home + 1, 1, home as u64, 0);
    map.table_mut().slots.take(home);
    map.table_mut().slots.take(home + 1);
    map.table_mut().fill(home + 10, 13, home as u64 + 10, 0);
    let text = "clause Marks is broken: key 13 is in slot 15, but a seek from slot 5 finds no mark";
    assert_eq!(map.check().unwrap_err().to_string(), text);
    map.clear();
    map.table_mut().slots.mark(1);
    assert_eq!(
        map.check().unwrap_err().to_string(),
        "clause Marks is broken: an empty table has marks"
    );
}

#[test]
fn a_duplicate_is_reported_with_its_slot_and_key() {
    let (mut map, home) = map_and_home();
    let next = (home + 1) % 16;
    map.table_mut().fill(next, 13, ScalaHash.hash_one(13_i64), 1);
    let Violation { clause, slot, key, .. } = map.check().unwrap_err();
    assert_eq!((clause, slot, key), (Clause::NoDuplicates, Some(next), Some(13)));
}

#[test]
fn a_key_behind_an_empty_slot_is_reported_with_its_slot_and_key() {
    let (mut map, home) = map_and_home();
    map.clear();
    map.table_mut().fill(home + 1, 13, ScalaHash.hash_one(13_i64), 0);
    assert_eq!(
        map.check().unwrap_err().to_string(),
        "clause Reachable is broken: key 13 is in slot 6, but a seek from slot 5 ends at slot 5"
    );
}

#[test]
fn an_overloaded_table_is_reported() {
    let overload = |table: &mut Table<i64, u8>| {
        for key in 1..=7 {
            let hash = ScalaHash.hash_one(key);
            table.fill(table.free_place(RawKey::of(key), hash).unwrap(), key, hash, 0);
        }
    };
    assert_eq!(clause_after(overload), Clause::LoadLimit);
}

#[test]
fn a_fixed_map_must_have_a_table() {
    let map = FixedLongMap::<u8, _>::from_parts(Table::new(Slots::unallocated()), ScalaHash);
    assert_eq!(map.check().unwrap_err().clause, Clause::ValidMask);
}

/// The paper's `valid`, clause by clause and in quadratic time, with an exact `vacant`.
fn is_valid(table: &Table<i64, u8>) -> bool {
    let keys: std::vec::Vec<RawKey> =
        (0..8).map(|slot| table.slots.view().unwrap().key(slot)).collect();
    let count = |wanted| keys.iter().filter(|&&key| key == wanted).count();
    let is_found = |(slot, &key): (usize, &RawKey)| {
        let mut path = Probes::new(ScalaHash.hash_one(key.0), 8);
        let found = path.find(|&probe| [key, EMPTY].contains(&keys[probe])) == Some(slot);
        key == EMPTY || key == TOMBSTONE || (found && count(key) == 1)
    };
    table.size() == keys.len() - count(EMPTY) - count(TOMBSTONE)
        && table.vacant() == count(TOMBSTONE)
        && keys.iter().enumerate().all(is_found)
}

#[test]
fn it_agrees_with_the_paper_on_random_garbage() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut valid = 0;
    for _ in 0..20_000 {
        let mut map = FixedLongMap::with_slots_and_hasher(8, ScalaHash);
        for slot in 0..8 {
            if rng.u8(..8) != 0 {
                let key = rng.i64(1..20);
                map.table.fill(slot, key, ScalaHash.hash_one(key), 0);
            }
            if rng.bool() {
                map.table.slots.take(slot);
            }
        }
        assert_eq!(map.check().is_ok(), is_valid(&map.table));
        valid += usize::from(map.check().is_ok());
    }
    assert!((1000..19_000).contains(&valid), "{valid} valid tables");
}
