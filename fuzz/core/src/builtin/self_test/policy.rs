//! The public policy, against its definition in wide arithmetic.

use longmap::policy;

use crate::builtin::check::policy_model as wide;
use crate::instrument::contract::require;
use crate::oracle::outcome::Outcome;
use crate::program::{Recorder, record};

/// Calls `next_mask`, whose result a program asserts.
fn recorded_next_mask(
    mask: usize,
    size: usize,
    vacant: usize,
    expected: Option<usize>,
) -> Option<usize> {
    record(|recorder| {
        let call = format!("longmap::policy::next_mask({mask}, {size}, {vacant})");
        recorder.call_without_map(format!("assert_eq!({call}, {expected:?})"));
    });
    let next = policy::next_mask(mask, size, vacant);
    record(Recorder::done);
    if next != expected {
        let actual = Some(format!("{next:?}"));
        record(|recorder| recorder.expect_that(|assertion| format!("{assertion};"), actual));
    }
    next
}

pub(crate) fn ask(bits: u64, size: u64, vacant: u64, more: u64) -> Outcome {
    let narrow = [(1 << bits) - 1, size, vacant, more].map(usize::try_from);
    let [Ok(mask), Ok(size), Ok(vacant), Ok(more)] = narrow else { return Outcome::Skipped };
    let [m, s, v, a] = [mask, size, vacant, more].map(|number| number as u128);
    let fitting = |mask: u128| (mask < usize::MAX as u128).then_some(mask as usize);
    let is_valid = |mask: u128| mask >= 7 && mask & (mask + 1) == 0 && fitting(mask).is_some();
    require("is_valid_mask", [m, s].map(is_valid), [mask, size].map(policy::is_valid_mask));
    require("load_limit", mask >> 1, policy::load_limit(mask));
    require("is_within_limit", 2 * (s + v) <= m, policy::is_within_limit(mask, size, vacant));
    let (expected, actual) = (wide::mask_for_capacity(a), policy::mask_for_capacity(more));
    require("mask_for_capacity", fitting(expected), actual);
    let actual = policy::mask_for_reserve(mask, size, vacant, more);
    require("mask_for_reserve", fitting(wide::mask_for_reserve(m, s, v, a)), actual);
    let next = recorded_next_mask(mask, size, vacant, fitting(wide::next_mask(m, s, v)));
    // A growing map is never more than the incoming key past its limit.
    if let Some(next) = next.filter(|_| 2 * (s + v) <= m + 1) {
        require("the next mask is valid", true, is_valid(next as u128));
        require("the next table has room", true, 2 * s <= next as u128);
    }
    Outcome::Value(next.map(|mask| mask as i64))
}
