//! Each clause fires on a table that breaks it.

use std::string::ToString;

use super::*;
use crate::hash::ScalaHash;
use crate::slots::TaggedKey;
use crate::{FixedLongMap, LongMap, Slot};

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
fn a_wrong_tag_is_reported_with_its_slot() {
    let (home, sentinel, padding) = (5, 16, 31);
    let cases = [
        (home, Tag::of(14), "key 13 is in slot 5, but the tag of slot 5 is 0x66"),
        (home, Tag(0x81), "the tag of slot 5 is 0x81"),
        (15, Tag(0xFE), "the tag of slot 15 is 0xfe"),
        (sentinel, Tag(1), "key 0 is in slot 16, but the tag of slot 16 is 0x01"),
        (sentinel + 1, Tag::EMPTY, "the tag of slot 17 is 0xff"),
        (padding, Tag::EMPTY, "the tag of slot 31 is 0xff"),
    ];
    for (place, tag, text) in cases {
        let (mut map, _) = map_and_home();
        map.insert(0, 0);
        map.table_mut().slots.corrupt_tag(place, tag);
        let violation = map.check().unwrap_err();
        assert_eq!((violation.clause, violation.slot), (Clause::Tags, Some(place)));
        assert_eq!(violation.to_string(), std::format!("clause Tags is broken: {text}"));
    }
}

#[test]
fn a_live_tag_in_the_padding_is_reported_with_no_key() {
    let (mut map, _) = map_and_home();
    map.table_mut().slots.corrupt_tag(18, Tag(0));
    let Violation { clause, slot, key, .. } = map.check().unwrap_err();
    assert_eq!((clause, slot, key), (Clause::Tags, Some(18), None));
}

#[test]
fn a_sentinel_in_a_slot_is_reported_and_so_is_another_key_in_its_place() {
    for (place, key) in [(3, 0), (17, 0), (16, i64::MIN), (16, 1)] {
        assert_eq!(
            clause_after(|table| _ = table.slots.fill(place, TaggedKey::new(key), 0)),
            Clause::Tags
        );
    }
}

#[test]
fn a_mask_with_no_table_is_reported() {
    let mut map = Map::with_hasher(ScalaHash);
    map.table_mut().slots.corrupt(Some(7), None);
    assert_eq!(map.check().unwrap_err().clause, Clause::MatchingLengths);
}

#[test]
fn a_far_key_in_a_table_that_is_not_marked_is_reported() {
    let (mut map, home) = map_and_home();
    map.clear();
    let [near @ .., far] = [0, 1, 10, 31].map(|offset| (home + offset) % 16);
    for slot in near {
        map.table_mut().fill(slot, TaggedKey::new(1), slot as u64, 0).take();
    }
    map.table_mut().fill(far, TaggedKey::new(13), far as u64, 0);
    let text = "clause Marks is broken: key 13 is in slot 4, but a seek from slot 5 finds no mark";
    assert_eq!(map.check().unwrap_err().to_string(), text);
}

#[test]
fn a_duplicate_is_reported_with_its_slot_and_key() {
    let (mut map, home) = map_and_home();
    let next = (home + 1) % 16;
    map.table_mut().fill(next, TaggedKey::new(13), ScalaHash.hash_one(13_i64), 1);
    let Violation { clause, slot, key, .. } = map.check().unwrap_err();
    assert_eq!((clause, slot, key), (Clause::NoDuplicates, Some(next), Some(13)));
}

#[test]
fn a_key_behind_an_empty_slot_is_reported_with_its_slot_and_key() {
    let (mut map, home) = map_and_home();
    map.clear();
    map.table_mut().fill(home + 1, TaggedKey::new(13), ScalaHash.hash_one(13_i64), 0);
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
            table.fill(table.free_place(key, hash).unwrap(), TaggedKey::new(key), hash, 0);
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
fn is_valid(map: &FixedLongMap<u8, ScalaHash>) -> bool {
    let slots: std::vec::Vec<Slot> = map.slots().collect();
    let count = |wanted| slots.iter().filter(|&&slot| slot == wanted).count();
    let is_found = |(slot, &held): (usize, &Slot)| {
        let Slot::Key(key) = held else { return true };
        let mut path = Probes::new(ScalaHash.hash_one(key), 8);
        path.find(|&probe| [held, Slot::Empty].contains(&slots[probe])) == Some(slot)
            && count(held) == 1
    };
    map.table.size() == slots.len() - count(Slot::Empty) - count(Slot::Tombstone)
        && map.table.vacant() == count(Slot::Tombstone)
        && slots.iter().enumerate().all(is_found)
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
                map.table.fill(slot, TaggedKey::new(key), ScalaHash.hash_one(key), 0);
            }
            if rng.bool() {
                map.table.slots.take(slot);
            }
        }
        assert_eq!(map.check().is_ok(), is_valid(&map));
        valid += usize::from(map.check().is_ok());
    }
    assert!((1000..19_000).contains(&valid), "{valid} valid tables");
}
