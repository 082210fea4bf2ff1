//! Comparing maps, and above all maps that are nearly equal.

use super::iter::require_lookups;
use crate::engine::hidden_check::on_own_map;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::{require, require_result};
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::program::record;
use crate::trace::method::Method;
use crate::trace::{CopyMethod, Difference};

/// `a == b`. If the answer is known, it must be that.
fn ask(a: &MapUnderTest, b: &MapUnderTest, known: Option<(&'static str, bool)>) -> bool {
    let is_equal = a.call(Method::Eq, b.as_other()).into_outcome() == Outcome::Flag(true);
    if let Some((cause, expected)) = known.filter(|known| known.1 != is_equal) {
        record(|recorder| recorder.expect(&Outcome::Flag(expected)));
        require_result(cause, expected, is_equal);
    }
    a.after_lookups(if a.len() == b.len() { a.len() } else { 0 });
    is_equal
}

pub(super) fn are_equal(a: &MapUnderTest, b: &MapUnderTest) -> bool {
    let is_equal = ask(a, b, None);
    let is_equal_in_reverse = ask(b, a, None);
    if is_equal != is_equal_in_reverse {
        // Which of the two is wrong?
        let expected = a.sorted() == b.sorted();
        record(|recorder| {
            recorder.expect_of_op(&Outcome::Flag(expected), &Outcome::Flag(!expected))
        });
    }
    require("equality is symmetric", is_equal, is_equal_in_reverse);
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
        CopyMethod::Rebuilt => map.sibling(map.side),
    };
    on_own_map(
        &mut copy,
        |copy| copy.describe(None),
        |copy| {
            if making == CopyMethod::Rebuilt {
                entries.iter().rev().for_each(|&entry| _ = copy.insert(entry));
            }
            require_lookups(copy, "an entry that a copy lacks", &entries);
            failpoint::without_injection(|| alter(copy, &entries, difference, key));
            require(
                "a copy is valid",
                None,
                copy.check_invariant().err().map(|broken| broken.message),
            );
        },
    );
    let expected = copy.len() == entries.len() && copy.first_failed_lookup(&entries).is_none();
    for (a, b) in [(&*map, &copy), (&copy, map)] {
        ask(a, b, Some(("whether two maps are equal", expected)));
    }
    ask(map, map, Some(("whether a map equals itself", true)));
    failpoint::without_injection(|| copy.end());
}
