//! What must hold after an injected failure, at each level of [`PanicSafety`].
//!
//! How far the op got depends on the map's layout. So once the check has passed, the op is completed
//! with plain inserts and removals, and the trace goes on from the oracle's state.

mod strong;

use super::contents::{check_against_listing, look_up, sorted};
use super::drops::{check_held, check_no_misuse};
use crate::adapter::PanicSafety;
use crate::engine::exec::Executor;
use crate::engine::failure::PendingFailure;
use crate::engine::map::MapUnderTest;
use crate::instrument::{drop_tracker, failpoint, panics};
use crate::oracle::{Model, Oracle};
use crate::program::is_recording;
use crate::trace::Failpoint;
use crate::trace::guarantee::Guarantee;
use crate::trace::op_info::{Effect, OpInfo};

/// Whether a failure at this site must leave the map as it was.
pub(crate) fn must_change_nothing(info: &OpInfo, site: Failpoint) -> bool {
    info.is_atomic()
        && matches!(site, Failpoint::Hash | Failpoint::Eq | Failpoint::Ord | Failpoint::Alloc)
}

/// Gives the map the oracle's contents. The check that follows reports any refusal.
fn resync(map: &mut MapUnderTest, model: &Model) {
    let must_reorder = !map.header.order.is_by_key();
    for (key, _) in map.list() {
        if must_reorder || model.get(key).is_none() {
            map.remove(key);
        }
    }
    for (key, value) in model.entries() {
        if map.get(key) != Some(value) {
            map.insert((key, value));
        }
    }
}

/// Uses the map as a caller that has caught the panic might, and replaces it with an empty one. It
/// may give wrong answers and panic, but may not touch what it has dropped.
fn check_sound(map: &mut MapUnderTest, model: &Model) -> Result<(), PendingFailure> {
    let exercise = |step: &mut dyn FnMut()| {
        let _ = panics::catch(step);
        failpoint::end_op();
        check_no_misuse()
    };
    if map.guarantees(Guarantee::ReturnsAfterPanic) {
        exercise(&mut || map.list().into_iter().for_each(|(key, _)| _ = map.get(key)))?;
        exercise(&mut || model.journal().iter().for_each(|&(key, _)| _ = map.get(key)))?;
        exercise(&mut || resync(map, model))?;
    }
    let mut old = Some(map.take(model.side));
    exercise(&mut || old.take().into_iter().for_each(MapUnderTest::end))
}

/// `len`, iteration and lookups agree.
fn check_consistent(map: &MapUnderTest, model: &Model) -> Result<(), PendingFailure> {
    let listing = sorted(&map.descriptor.keys, &map.list())?;
    check_against_listing(map, &listing)?;
    let known = model.entries_by_key().into_iter().map(|entry| entry.0);
    let mut unlisted = known
        .chain(model.journal().iter().map(|write| write.0))
        .filter(|key| listing.binary_search_by_key(key, |entry| entry.0).is_err());
    unlisted.try_for_each(|key| look_up(map, key, None))
}

/// After an op in which a failure fired at `site`.
pub(crate) fn check_and_resync(
    executor: &mut Executor,
    oracle: &Oracle,
    info: &OpInfo,
    site: Failpoint,
    level: PanicSafety,
) -> Result<(), PendingFailure> {
    let Executor { maps, progress, waived_leaks, .. } = executor;
    let descriptor = maps[0].descriptor;
    failpoint::take_counts();

    // First what reads no key and no value, and so is safe on a map that holds a dropped one.
    check_no_misuse()?;
    if level >= PanicSafety::Consistent {
        check_held(
            descriptor,
            maps[0].len() + maps[1].len(),
            descriptor.may_leak(1),
            waived_leaks,
        )?;
        maps.iter().try_for_each(MapUnderTest::check_invariant)?;
    }
    if level < PanicSafety::Strong {
        drop_tracker::check_reads();
    }
    for (index, (map, model)) in maps.iter_mut().zip(&oracle.models).enumerate() {
        match level {
            PanicSafety::Sound => check_sound(map, model)?,
            PanicSafety::Consistent => {
                check_consistent(map, model)
                    .map_err(|pending| pending.prefixed("after the injected panic, "))?;
            }
            PanicSafety::Strong => {
                let may_write = progress.is_emulated || !must_change_nothing(info, site);
                let guarantee = may_write.then_some(info.panic_guarantee);
                strong::check(map, model, guarantee, site, progress).inspect_err(|_| {
                    if is_recording() && !strong::may_have_read_ahead(map, model, site, progress) {
                        map.record_as_suspect();
                    }
                })?;
            }
        }
        // Half a copy may have the hasher of one map and the table of the other.
        if map.side != model.side || (index == 0 && info.effect == Effect::ReplaceWithOther) {
            map.take(model.side).end();
        }
        resync(map, model);
    }
    Ok(())
}
