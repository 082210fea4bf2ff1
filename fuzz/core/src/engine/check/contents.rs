//! Comparing a map's whole contents with the oracle's, by iteration and by lookup.

use crate::adapter::Check;
use crate::engine::FailureKind;
use crate::engine::failure::PendingFailure;
use crate::engine::map::MapUnderTest;
use crate::oracle::Model;
use crate::oracle::multiset::{Entry, are_equal, are_equal_in_any_order, first_extra};
use crate::oracle::outcome::Outcome;
use crate::program::{is_recording, record};
use crate::trace::{KeySpace, SENTINELS};

pub(crate) fn mismatch(
    keys: &KeySpace,
    how: &str,
    key: i64,
    expected: Option<i64>,
    actual: Option<i64>,
) -> PendingFailure {
    let [expected, actual] = [expected, actual].map(Outcome::Value);
    let detail = format!("by {how}, key {}: expected {expected}, actual {actual}", keys.show(key));
    PendingFailure::new(FailureKind::Divergence, "contents", detail).about_key(key)
}

/// Whether `after` is `before` with the oracle's one write, or none, and in the same order.
///
/// `before` matched the oracle before that write, so this proves a match without the oracle's entries.
fn follows_from(before: &[Entry], after: &[Entry], model: &Model) -> bool {
    let (key, old) = match *model.journal() {
        [] => return are_equal(before, after),
        [write] => write,
        _ => return false,
    };
    let new = model.get(key);
    if old == new {
        return are_equal(before, after);
    }
    let same = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    let rest = |entries: &[Entry], value: Option<i64>| match value {
        Some(value) => (entries.get(same) == Some(&(key, value))).then_some(same + 1),
        None => Some(same),
    };
    rest(before, old)
        .zip(rest(after, new))
        .is_some_and(|(a, b)| are_equal(&before[a..], &after[b..]))
}

/// The entries by key.
pub(crate) fn sorted(keys: &KeySpace, listing: &[Entry]) -> Result<Vec<Entry>, PendingFailure> {
    let mut entries = listing.to_vec();
    entries.sort_unstable();
    match entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        None => Ok(entries),
        Some(pair) => {
            let detail = format!("iteration yields key {} twice", keys.show(pair[0].0));
            Err(PendingFailure::new(FailureKind::Divergence, "contents", detail)
                .about_key(pair[0].0))
        }
    }
}

fn compare_in_any_order(
    keys: &KeySpace,
    listing: &[Entry],
    model: &Model,
) -> Result<(), PendingFailure> {
    let expected = model.entries_by_key();
    if are_equal_in_any_order(listing, &expected) {
        return Ok(());
    }
    let actual = sorted(keys, listing)?;
    let listed = |key: i64| actual.binary_search_by_key(&key, |entry| entry.0).ok();
    let listed = |key: i64| listed(key).map(|at| actual[at].1);
    let mut candidates = expected.iter().chain(&actual).map(|entry| entry.0);
    let key = candidates.find(|key| listed(*key) != model.get(*key));
    let key = key.expect("two sorted lists that differ do so at a key");
    Err(mismatch(keys, "iteration", key, model.get(key), listed(key)))
}

fn check_order(keys: &KeySpace, listing: &[Entry], model: &Model) -> Result<(), PendingFailure> {
    let expected = model.entries();
    if are_equal(listing, &expected) {
        return Ok(());
    }
    compare_in_any_order(keys, listing, model)?;
    let position = listing.iter().zip(&expected).take_while(|(a, b)| a == b).count();
    let [expected, actual] = [&expected, listing].map(|entries| keys.show(entries[position].0));
    let detail = format!("at position {position}: expected key {expected}, actual {actual}");
    Err(PendingFailure::new(FailureKind::Divergence, Check::Order.cause(), detail))
}

pub(super) fn look_up(
    map: &MapUnderTest,
    key: i64,
    expected: Option<i64>,
) -> Result<(), PendingFailure> {
    let actual = map.get(key);
    if actual == expected {
        Ok(())
    } else {
        record(|recorder| recorder.expect(&Outcome::Value(expected)));
        Err(mismatch(&map.descriptor.keys, "lookup", key, expected, actual))
    }
}

/// `len` and lookups agree with iteration.
pub(crate) fn check_against_listing(
    map: &MapUnderTest,
    listing: &[Entry],
) -> Result<(), PendingFailure> {
    if map.len() != listing.len() {
        let detail = format!("len: expected {}, actual {}", listing.len(), map.len());
        record(|recorder| recorder.expect(&Outcome::count(listing.len())));
        return Err(PendingFailure::new(FailureKind::Divergence, "contents", detail));
    }
    let missed = map.first_failed_lookup(listing);
    missed.map_or(Ok(()), |(key, value)| {
        record(|recorder| recorder.expect(&Outcome::Value(Some(value))));
        Err(mismatch(&map.descriptor.keys, "lookup", key, Some(value), map.get(key)))
    })
}

/// Ends a program with a lookup that goes wrong, which is easier to read, or else with the listing.
fn record_difference(map: &MapUnderTest, model: &Model, listing: &[Entry]) {
    if !is_recording() {
        return;
    }
    let expected = model.entries();
    if let Some((key, _)) = first_extra(&expected, listing).or(first_extra(listing, &expected)) {
        _ = look_up(map, key, model.get(key));
        map.sorted();
    }
    let is_ordered = map.descriptor.is_ordered();
    record(|recorder| recorder.expect_items(None, expected, listing, is_ordered));
}

/// `before` is the listing from before the op, if that was checked.
pub(crate) fn check(
    map: &MapUnderTest,
    model: &Model,
    before: Option<&[Entry]>,
    listing: &[Entry],
) -> Result<(), PendingFailure> {
    let keys = &map.descriptor.keys;
    let explain = |_: &_| record_difference(map, model, listing);
    if map.descriptor.is_ordered() {
        check_order(keys, listing, model).inspect_err(explain)?;
    } else if !before.is_some_and(|before| follows_from(before, listing, model)) {
        compare_in_any_order(keys, listing, model).inspect_err(explain)?;
    }
    check_against_listing(map, listing)?;
    // Keys that have just gone must miss, and so must absent sentinels.
    for &(key, old) in model.journal() {
        if old.is_some() {
            look_up(map, key, model.get(key))?;
        }
    }
    let mut sentinels = SENTINELS.into_iter().filter(|&key| keys.has(key));
    sentinels.try_for_each(|key| look_up(map, key, model.get(key)))
}

/// An old version of a persistent map still has its entries.
pub(crate) fn check_snapshot(map: &MapUnderTest, entries: &[Entry]) -> Result<(), PendingFailure> {
    let in_old = |pending: PendingFailure| pending.prefixed("in an old version, ");
    map.check_invariant()?;
    check_against_listing(map, entries).map_err(in_old)?;
    let listing = map.sorted();
    if listing == entries {
        return Ok(());
    }
    record(|recorder| recorder.expect_items(None, entries.to_vec(), &listing, false));
    Err(in_old(PendingFailure::new(FailureKind::Divergence, "contents", "iteration has changed")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::Oracle;
    use crate::trace::{Header, Op};

    /// The shortcut may decline a right listing, but never accepts a wrong one.
    #[test]
    fn the_shortcut_accepts_only_what_the_whole_comparison_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut accepted = 0;
        for _ in 0..50_000 {
            let mut oracle = Oracle::new(Header::default(), &[]);
            (0..3).for_each(|_| _ = oracle.apply(&Op::Insert(rng.i64(0..3), rng.i64(0..2))));
            let mut before = oracle.models[0].entries();
            rng.shuffle(&mut before);
            let (key, value) = (rng.i64(0..3), rng.i64(0..2));
            oracle.apply(&[Op::Insert(key, value), Op::Remove(key), Op::Len][rng.usize(..3)]);
            let after: Vec<_> = (0..rng.u8(..4)).map(|_| (rng.i64(0..3), rng.i64(0..2))).collect();
            if follows_from(&before, &after, &oracle.models[0]) {
                assert!(
                    compare_in_any_order(&KeySpace::I64, &after, &oracle.models[0]).is_ok(),
                    "{before:?} {after:?}"
                );
                accepted += 1;
            }
        }
        assert!(accepted > 100);
    }
}
