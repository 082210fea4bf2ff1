//! What an op may leave when an injected failure ends it.
//!
//! How far it got depends on the layout. So the maps must be in a state that the op's `PanicGuarantee` allows,
//! and its effect is then completed with plain inserts and removals.

use std::collections::{BTreeMap, BTreeSet};

use super::contents::{check_against_listing, mismatch, sorted};
use crate::engine::FailureKind;
use crate::engine::exec::{Executor, Progress};
use crate::engine::failure::PendingFailure;
use crate::engine::map::MapUnderTest;
use crate::oracle::{KeyState, Model, Oracle};
use crate::trace::Site;
use crate::trace::op_info::{Effect, OpInfo, PanicGuarantee};

type Listed = BTreeMap<i64, i64>;

/// Like `collect`, which would compile a sort for each type of source.
fn gather<T, C: Default + Extend<T>>(items: impl Iterator<Item = T>) -> C {
    let mut gathered = C::default();
    gathered.extend(items);
    gathered
}

/// The keys at which the map differs from the oracle's final state.
fn differences(listed: &Listed, model: &Model) -> BTreeSet<i64> {
    let keys =
        model.entries_by_key().into_iter().map(|entry| entry.0).chain(listed.keys().copied());
    gather(keys.filter(|&key| listed.get(&key).copied() != model.get(key)))
}

/// Whether the map has the op's first `n` writes and no other, for an `n` that is allowed.
fn has_prefix(listed: &Listed, model: &Model, is_allowed: &dyn Fn(usize) -> bool) -> bool {
    let mut wrong = differences(listed, model);
    for (kept, &(key, before)) in model.journal().iter().enumerate().rev() {
        if wrong.is_empty() && is_allowed(kept + 1) {
            return true;
        } else if listed.get(&key).copied() == before {
            wrong.remove(&key);
        } else {
            wrong.insert(key);
        }
    }
    wrong.is_empty() && is_allowed(0)
}

/// Each key holds what the op gives it if a predicate has answered for it, or else what it held.
fn check_visited(
    listed: &Listed,
    model: &Model,
    progress: &Progress,
) -> Result<(), PendingFailure> {
    let answered: BTreeSet<i64> = gather(progress.answered.iter().map(|entry| entry.0));
    let first_states: BTreeMap<i64, Option<i64>> = gather(model.journal().iter().rev().copied());
    for key in differences(listed, model).into_iter().chain(first_states.keys().copied()) {
        let before = first_states.get(&key).filter(|_| !answered.contains(&key));
        let (expected, actual) =
            (before.copied().unwrap_or(model.get(key)), listed.get(&key).copied());
        if expected != actual {
            return Err(mismatch("iteration after the injected failure", key, expected, actual));
        }
    }
    Ok(())
}

/// Each key holds what it held at some point of the op.
fn check_passed_through(listed: &Listed, model: &Model) -> Result<(), PendingFailure> {
    let states: BTreeSet<KeyState> =
        gather(model.journal().iter().chain(model.transient_states()).copied());
    let actual = |key: i64| listed.get(&key).copied();
    match differences(listed, model).into_iter().find(|&key| !states.contains(&(key, actual(key))))
    {
        Some(key) => {
            Err(mismatch("iteration after the injected failure", key, model.get(key), actual(key)))
        }
        None => Ok(()),
    }
}

fn check(
    map: &MapUnderTest,
    model: &Model,
    panic_guarantee: Option<PanicGuarantee>,
    site: Site,
    progress: &Progress,
) -> Result<(), PendingFailure> {
    let listing = map.list();
    check_against_listing(map, &listing)?;
    let (listed, all): (Listed, _) = (gather(sorted(&listing)?.into_iter()), model.journal().len());
    // An entry is lost only if it was being put in when the failure came.
    let yielded =
        progress.source_iter.as_ref().filter(|_| all > 0).map(|source_iter| source_iter.yielded);
    let least = yielded.map_or(0, |yielded| yielded.saturating_sub((site != Site::Source).into()));
    let (is_allowed, wanted): (&dyn Fn(usize) -> bool, _) = match panic_guarantee {
        None => (&|kept| kept == 0, "none of its writes"),
        Some(PanicGuarantee::All) => (&|kept| kept == all, "all of its writes"),
        Some(PanicGuarantee::AllOrNone) => {
            (&|kept| kept == 0 || kept == all, "all of its writes, or none")
        }
        Some(PanicGuarantee::Prefix) => (
            &|kept| (least..=yielded.unwrap_or(all)).contains(&kept),
            "the writes before the failure",
        ),
        Some(PanicGuarantee::Visited) => return check_visited(&listed, model, progress),
        Some(PanicGuarantee::Any) => return check_passed_through(&listed, model),
    };
    if has_prefix(&listed, model, is_allowed) {
        return Ok(());
    }
    let detail = format!("after the injected failure the map must have {wanted}, and no other");
    Err(PendingFailure::new(FailureKind::Divergence, "what an interrupted op leaves", detail))
}

/// Gives the map the oracle's contents. The check that follows reports any refusal.
fn resync(map: &mut MapUnderTest, model: &Model) {
    for (key, _) in map.list() {
        if model.get(key).is_none() {
            map.remove(key);
        }
    }
    for (key, value) in model.entries() {
        if map.get(key) != Some(value) {
            map.insert((key, value));
        }
    }
}

/// With `must_be_unchanged`, the op must have written nothing.
pub(crate) fn check_and_resync(
    executor: &mut Executor,
    oracle: &Oracle,
    info: &OpInfo,
    site: Site,
    must_be_unchanged: bool,
) -> Result<(), PendingFailure> {
    crate::instrument::failpoint::take_counts();
    for (index, (map, model)) in executor.maps.iter_mut().zip(&oracle.models).enumerate() {
        check(
            map,
            model,
            Some(info.panic_guarantee).filter(|_| !must_be_unchanged),
            site,
            &executor.progress,
        )?;
        // Half a copy may have the hasher of one map and the table of the other.
        if map.side != model.side || (index == 0 && info.effect == Effect::ReplaceWithOther) {
            *map = map.sibling(model.side);
        }
        resync(map, model);
    }
    Ok(())
}
