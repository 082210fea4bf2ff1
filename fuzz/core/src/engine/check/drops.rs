//! Leaks, double drops and uses after a drop.

use std::ops::RangeInclusive;

use crate::adapter::Check;
use crate::adapter::erased::Descriptor;
use crate::engine::FailureKind;
use crate::engine::diagnosis::Diagnosis;
use crate::engine::failure::PendingFailure;
use crate::instrument::drop_tracker::{self, DropCounts, Role};
use crate::trace::KeyKind;
use crate::trace::guarantee::Guarantee;
use crate::trace::method::Method;

/// For when the number that are alive says nothing.
pub(crate) const ANY_NUMBER: RangeInclusive<isize> = isize::MIN..=isize::MAX;

/// Nothing has been dropped twice or used after its drop, and the number alive is within `allowed`.
pub(crate) fn check_drops(
    role: Role,
    allowed: RangeInclusive<isize>,
) -> Result<(), PendingFailure> {
    let DropCounts { alive, dropped_twice, used_after_drop } = drop_tracker::counts(role);
    let things = role.plural();
    let (kind, detail) = if used_after_drop > 0 {
        (FailureKind::DoubleDrop, format!("one of the {things} was used after it was dropped"))
    } else if dropped_twice > 0 {
        (FailureKind::DoubleDrop, format!("{things} dropped twice: {dropped_twice}"))
    } else if alive < 0 && *allowed.start() == 0 {
        (
            FailureKind::DoubleDrop,
            format!("{things} dropped beyond those that were made: {}", -alive),
        )
    } else if alive < *allowed.start() {
        (FailureKind::DoubleDrop, format!("{things} held: {}, but alive: {alive}", allowed.start()))
    } else if alive > *allowed.end() {
        (FailureKind::Leak, format!("{things} held: {}, but alive: {alive}", allowed.end()))
    } else {
        return Ok(());
    };
    Err(PendingFailure::new(kind, things, detail))
}

/// The values that methods have leaked under a waiver.
#[derive(Default)]
pub(crate) struct WaivedLeaks {
    values: isize,
    /// Whether such a method has run since they were counted.
    is_stale: bool,
}

impl WaivedLeaks {
    /// After an op's calls.
    pub(crate) fn note_op(&mut self, descriptor: &Descriptor) {
        self.is_stale |= !descriptor.checks(Check::Leak);
    }
}

/// While the two maps hold `entries`. It reads no key and no value.
pub(crate) fn check_held(
    descriptor: &Descriptor,
    entries: usize,
    may_leak: bool,
    waived: &mut WaivedLeaks,
) -> Result<(), PendingFailure> {
    if descriptor.methods.contains(Method::Persistent) || Diagnosis::Contents.is_running() {
        return check_no_misuse();
    }
    let values = if descriptor.values.is_counted() { entries as isize } else { 0 };
    if std::mem::take(&mut waived.is_stale) {
        waived.values = (drop_tracker::counts(Role::Value).alive - values).max(0);
    }
    let may_have_more = may_leak || !descriptor.guarantees.contains(Guarantee::KeepsNoSpareValue);
    check_drops(
        Role::Value,
        values..=if may_have_more { isize::MAX } else { values + waived.values },
    )?;
    if descriptor.keys.kind == KeyKind::Tracked {
        // A map may keep clones of its keys, as a B+ tree does.
        check_drops(Role::Key, entries as isize..=isize::MAX)?;
    }
    Ok(())
}

pub(crate) fn check_no_misuse() -> Result<(), PendingFailure> {
    check_drops(Role::Value, ANY_NUMBER)?;
    check_drops(Role::Key, ANY_NUMBER)
}

/// Once the maps have been dropped.
pub(crate) fn check_none_alive(may_leak: bool) -> Result<(), PendingFailure> {
    let allowed = 0..=if may_leak { isize::MAX } else { 0 };
    check_drops(Role::Value, allowed.clone())?;
    check_drops(Role::Key, allowed)
}
