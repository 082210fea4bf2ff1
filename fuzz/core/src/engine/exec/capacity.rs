//! Ops that change the capacity and no entry.

use crate::adapter::Check;
use crate::adapter::erased::Args;
use crate::engine::Call;
use crate::engine::diagnosis::Diagnosis;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::require;
use crate::instrument::failpoint;
use crate::oracle::outcome::Outcome;
use crate::program::record;
use crate::trace::method::Method;

pub(crate) fn saturating_usize(size: u64) -> usize {
    usize::try_from(size).unwrap_or(usize::MAX)
}

/// Calls the method, and checks the new capacity if it succeeds.
pub(super) fn resize(map: &mut MapUnderTest, method: Method, size: u64) -> Outcome {
    let method = if map.descriptor.has(method) { method } else { Method::ShrinkToFit };
    let before = map.table_size();
    let wanted = (map.len() as u64).saturating_add(size);
    let args = Args { size: saturating_usize(size), ..Args::default() };
    if map.call_mut(method, args).into_outcome() == Outcome::Error {
        failpoint::take_counts();
        return Outcome::Error;
    }
    map.after_call(Call::Resize(method, size), before);
    if matches!(method, Method::Reserve | Method::TryReserve)
        && map.descriptor.has(Method::Capacity)
        && map.descriptor.checks(Check::Capacity)
        && !Diagnosis::Contents.is_running()
    {
        let capacity = map.call(Method::Capacity, Args::default()).into_outcome().value();
        if capacity.is_none_or(|capacity| (capacity as u64) < wanted) {
            let assert = |call: &str| format!("assert!({call} >= {wanted});");
            record(|recorder| {
                recorder.expect_that(assert, capacity.map(|capacity| capacity.to_string()))
            });
            require(Check::Capacity.cause(), true, false);
        }
    }
    Outcome::Done
}
