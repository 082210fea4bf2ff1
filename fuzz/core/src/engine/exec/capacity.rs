//! Ops that change the capacity and no entry.

use std::any::Any;

use crate::adapter::Check;
use crate::engine::Call;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::require;
use crate::instrument::failpoint::{self, with_fallible_allocation};
use crate::oracle::outcome::Outcome;
use crate::trace::Op;

pub(crate) fn saturating_usize(size: u64) -> usize {
    usize::try_from(size).unwrap_or(usize::MAX)
}

/// Runs `method`, which says whether it succeeded. If so, it checks the new capacity.
pub(crate) fn resize(
    map: &mut MapUnderTest,
    op: &Op,
    method: &dyn Fn(&mut MapUnderTest) -> bool,
) -> Outcome {
    let (before, len) = (map.table_size(), map.len());
    if !method(map) {
        failpoint::take_counts();
        return Outcome::Error;
    }
    map.after_call(Call::Resize(op), before);
    if let (Op::Reserve(more) | Op::TryReserve(more), Some(capacity)) =
        (*op, &map.vtable().capacity)
    {
        let wanted = (len as u64).saturating_add(more);
        if map.descriptor.checks(Check::Capacity) {
            require(Check::Capacity.cause(), true, capacity(&*map.inner) as u64 >= wanted);
        }
    }
    Outcome::Done
}

pub(super) fn reserve(map: &mut MapUnderTest, op: &Op, more: u64) -> Outcome {
    resize(map, op, &|map| {
        map.call_mut(&map.vtable().reserve, |f, map| f(map, saturating_usize(more)));
        true
    })
}

pub(super) fn try_reserve(map: &mut MapUnderTest, op: &Op, more: u64) -> Outcome {
    resize(map, op, &|map| {
        map.call_mut(&map.vtable().try_reserve, |f, map| {
            with_fallible_allocation(|| f(map, saturating_usize(more)))
        })
    })
}

pub(super) fn shrink_to(map: &mut MapUnderTest, op: &Op, least: u64) -> Outcome {
    resize(map, op, &|map| {
        map.call_mut(&map.vtable().shrink_to, |f, map| f(map, saturating_usize(least)));
        true
    })
}

/// Calls `repack` or `shrink_to_fit`.
pub(super) fn rehash(
    map: &mut MapUnderTest,
    op: &Op,
    method: &Option<impl Fn(&mut dyn Any)>,
) -> Outcome {
    resize(map, op, &|map| {
        map.call_mut(method, |f, map| f(map));
        true
    })
}
