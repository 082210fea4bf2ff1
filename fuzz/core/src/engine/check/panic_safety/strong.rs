//! The strong level of panic safety: an interrupted op has made exactly the writes that its
//! `PanicGuarantee` allows.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::FailureKind;
use crate::engine::check::contents::{check_against_listing, mismatch, sorted};
use crate::engine::exec::Progress;
use crate::engine::failure::PendingFailure;
use crate::engine::map::MapUnderTest;
use crate::oracle::{KeyState, Model};
use crate::trace::op_info::PanicGuarantee;
use crate::trace::{Failpoint, KeySpace};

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
    keys: &KeySpace,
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
            return Err(mismatch(
                keys,
                "iteration after the injected failure",
                key,
                expected,
                actual,
            ));
        }
    }
    Ok(())
}

/// Each key holds what it held at some point of the op.
fn check_passed_through(
    keys: &KeySpace,
    listed: &Listed,
    model: &Model,
) -> Result<(), PendingFailure> {
    let states: BTreeSet<KeyState> =
        gather(model.journal().iter().chain(model.transient_states()).copied());
    let actual = |key: i64| listed.get(&key).copied();
    match differences(listed, model).into_iter().find(|&key| !states.contains(&(key, actual(key))))
    {
        Some(key) => Err(mismatch(
            keys,
            "iteration after the injected failure",
            key,
            model.get(key),
            actual(key),
        )),
        None => Ok(()),
    }
}

/// Whether the map's state would be right if it had read less of its source. A program cannot then
/// assert that the state is another, for a correct map may well leave this one.
pub(super) fn may_have_read_ahead(
    map: &MapUnderTest,
    model: &Model,
    site: Failpoint,
    progress: &Progress,
) -> bool {
    progress.source_iter.is_some()
        && site != Failpoint::Source
        && has_prefix(&gather(map.list().into_iter()), model, &|_| true)
}

pub(super) fn check(
    map: &MapUnderTest,
    model: &Model,
    panic_guarantee: Option<PanicGuarantee>,
    site: Failpoint,
    progress: &Progress,
) -> Result<(), PendingFailure> {
    let (listing, keys) = (map.list(), &map.descriptor.keys);
    check_against_listing(map, &listing)?;
    let (listed, all): (Listed, _) =
        (gather(sorted(keys, &listing)?.into_iter()), model.journal().len());
    // An entry is lost only if it was being put in when the failure came.
    let yielded =
        progress.source_iter.as_ref().filter(|_| all > 0).map(|source_iter| source_iter.yielded);
    let least =
        yielded.map_or(0, |yielded| yielded.saturating_sub((site != Failpoint::Source).into()));
    let (is_allowed, wanted): (&dyn Fn(usize) -> bool, _) = match panic_guarantee {
        None => (&|kept| kept == 0, "none of its writes"),
        _ if progress.is_emulated => return check_passed_through(keys, &listed, model),
        Some(PanicGuarantee::All) => (&|kept| kept == all, "all of its writes"),
        Some(PanicGuarantee::AllOrNone) => {
            (&|kept| kept == 0 || kept == all, "all of its writes, or none")
        }
        Some(PanicGuarantee::Prefix) => (
            &|kept| (least..=yielded.unwrap_or(all)).contains(&kept),
            "the writes before the failure",
        ),
        Some(PanicGuarantee::Visited) => return check_visited(keys, &listed, model, progress),
        Some(PanicGuarantee::Any) => return check_passed_through(keys, &listed, model),
    };
    if has_prefix(&listed, model, is_allowed) {
        return Ok(());
    }
    let detail = format!("after the injected failure the map must have {wanted}, and no other");
    Err(PendingFailure::new(FailureKind::Divergence, "what an interrupted op leaves", detail))
}
