//! New maps of any size.

use longmap::{FixedLongMap, LongMap};

use crate::builtin::check::capacity::slots_for;
use crate::instrument::contract::require;
use crate::instrument::failpoint::{self, instrumented};
use crate::instrument::panics::{self, Caught};
use crate::trace::op_info::IMPOSSIBLE_SIZE;

/// The slots and the allocations of a new map, or the message of its panic.
fn attempt(make: &dyn Fn() -> usize) -> Result<(usize, usize), String> {
    failpoint::take_counts();
    let slots = panics::catch(&mut || instrumented(make));
    let allocations = failpoint::take_counts().allocations;
    slots.map(|slots| (slots, allocations)).map_err(|caught| match caught {
        Caught::Panic { message, .. } => message,
        Caught::Injected | Caught::Skipped | Caught::CheckFailed(_) => String::new(),
    })
}

fn require_made(expected: Result<usize, &str>, make: &dyn Fn() -> usize) {
    match (expected, attempt(make)) {
        (Ok(slots), Ok((actual, allocations))) => {
            require("the slots of a new map", slots, actual);
            require("the allocations of a new map", true, allocations <= slots.min(1));
        }
        (Err(phrase), Err(message)) if message.contains(phrase) => {}
        (expected, actual) => {
            require(
                "how a constructor ends",
                expected.map_err(String::from),
                actual.map(|made| made.0),
            );
        }
    }
}

pub(crate) fn construct(size: usize) {
    // The first seed of a thread may allocate.
    drop(LongMap::<i64>::new());
    let possible =
        |slots| if size as u64 >= IMPOSSIBLE_SIZE { Err("capacity overflow") } else { Ok(slots) };
    let slots = possible(slots_for(size as u128) as usize);
    require_made(slots, &|| LongMap::<i64>::with_capacity(size).slots().len());
    let slots =
        if size >= 8 && size.is_power_of_two() { possible(size) } else { Err("a power of two") };
    require_made(slots, &|| FixedLongMap::<i64>::with_slots(size).slots().len());
}
