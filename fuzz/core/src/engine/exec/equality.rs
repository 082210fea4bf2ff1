//! Comparing maps, and above all maps that are nearly equal.

use super::iter::require_no_entry;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::{require, require_result};
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::method::Method;
use crate::trace::{CopyMethod, Difference};

pub(super) fn are_equal(a: &MapUnderTest, b: &MapUnderTest) -> bool {
    let compare = |a: &MapUnderTest, b: &MapUnderTest| {
        let is_equal = a.call(Method::Eq, b.as_other()).into_outcome() == Outcome::Flag(true);
        a.after_lookups(if a.len() == b.len() { a.len() } else { 0 });
        is_equal
    };
    let is_equal = compare(a, b);
    require("equality is symmetric", is_equal, compare(b, a));
    is_equal
}

/// Makes the copy differ at the first entry from `key` on, if the map allows that.
fn alter(copy: &mut MapUnderTest, entries: &[Entry], difference: Difference, key: i64) {
    let keys = copy.descriptor.keys;
    let mut candidates =
        (0..=entries.len() as i64).map(|step| keys.range.fold(key.wrapping_add(step)));
    let absent_key = candidates.find(|&key| keys.has(key) && copy.get(key).is_none());
    let start = entries.partition_point(|entry| entry.0 < key);
    let nth = |step: usize| entries.get((start + step) % entries.len().max(1)).copied();
    match (difference, nth(0).zip(nth(1)), absent_key) {
        (Difference::Value, Some(((key, value), _)), _) => _ = copy.insert((key, value ^ 1)),
        (Difference::Fewer, Some(((key, _), _)), _) => _ = copy.remove(key),
        (Difference::More, _, Some(absent_key)) => _ = copy.insert((absent_key, 0)),
        (Difference::Key, Some(((key, value), _)), Some(absent_key)) => {
            copy.remove(key);
            copy.insert((absent_key, value));
        }
        (Difference::Exchanged, Some((first, second)), _) => {
            copy.insert((first.0, second.1));
            copy.insert((second.0, first.1));
        }
        _ => {}
    }
}

pub(super) fn compare(
    map: &mut MapUnderTest,
    making: CopyMethod,
    difference: Difference,
    key: i64,
) {
    let entries = map.sorted();
    let mut copy = match making {
        CopyMethod::Cloned => map.clone_map(),
        CopyMethod::Rebuilt => {
            let mut copy = map.sibling(map.side);
            entries.iter().rev().for_each(|&entry| _ = copy.insert(entry));
            copy
        }
    };
    require_no_entry(map, "an entry that a copy lacks", copy.first_failed_lookup(&entries));
    failpoint::without_injection(|| alter(&mut copy, &entries, difference, key));
    require("a copy is valid", None, copy.check_invariant().err().map(|broken| broken.message));
    let expected = copy.len() == entries.len() && copy.first_failed_lookup(&entries).is_none();
    require_result("whether two maps are equal", expected, are_equal(map, &copy));
    require_result("whether a map equals itself", true, are_equal(map, map));
}
