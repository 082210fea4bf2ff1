//! The ops that only the built-in maps have, or that they run with further checks.

mod batched;

use std::ops::Range;

use longmap::Slot;

use super::check::capacity::check_reserved_slots;
use super::check::layout::first_free_slot;
use super::introspect::Cast;
use super::self_test::{checker, constructors, from_list, from_map, policy, views};
use super::slot_text::{on_copy, on_new_maps};
use crate::adapter::erased::{Args, WriteAction};
use crate::engine::exec::{self, bulk};
use crate::engine::map::{MapUnderTest, Updated};
use crate::engine::{Call, TableSize};
use crate::instrument::contract::{require, require_result};
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::action::{Action, BuiltinAction, IterScript};
use crate::trace::method::Method;
use crate::trace::op_info::Keys;
use crate::trace::{Difference, Failpoint};
use batched::batched;

/// `None` leaves the op to the engine.
pub(super) fn execute(cast: Cast, action: Action, map: &mut MapUnderTest) -> Option<Outcome> {
    let is_growing = !map.header.is_fixed();
    Some(match action {
        Action::Insert(key, value) => insert_checking_slot(cast, map, (key, value)).outcome(),
        Action::Fill(Method::Insert, run) if is_growing => {
            Outcome::Each(batched(map, |map| bulk::fill(map, run)))
        }
        Action::Churn(run, lag) if is_growing => {
            Outcome::Each(batched(map, |map| bulk::churn(map, run, lag)))
        }
        Action::Call(Method::FallibleInsert, key, value) => fallible_insert(map, (key, value)),
        Action::Fill(Method::FallibleInsert, run) => {
            let results = run.entries().map(|entry| {
                Some(fallible_insert(map, entry)).filter(|result| *result != Outcome::Error)
            });
            let values: Option<_> = results.map(|result| Some(result?.value())).collect();
            values.map_or(Outcome::Error, Outcome::Each)
        }
        // There is an unchecked method too, and the keys pick which one is called.
        Action::Disjoint(keys) if matches!(*keys.array(), [a, b, c] if a != b && b != c && a < c) =>
        {
            let args = Args { keys: &keys.array(), ..Args::default() };
            map.call_mut(Method::GetDisjointUnchecked, args).into_outcome()
        }
        Action::CompareWithCopy(_, Difference::Nan, key) => {
            compare_with_nan(cast, map, key);
            Outcome::Done
        }
        Action::Builtin(action) => execute_own(cast, action, map),
        _ => return None,
    })
}

#[allow(clippy::unit_arg, reason = "it keeps an op to one line")]
fn execute_own(cast: Cast, action: BuiltinAction, map: &mut MapUnderTest) -> Outcome {
    use BuiltinAction::*;

    let done = |()| Outcome::Done;
    match action {
        Batch(keys, script) => Outcome::Each(get_batch(map, keys, script)),
        MapValues => done(map_values(map)),
        FillToThreshold => done(fill_to_threshold(map)),
        Debug => done(views::debug(cast.table(map), &map.list())),
        Inspect(key) => {
            views::views(cast.table(map), map.header, key);
            done(check_reserved_slots(map, cast.table(map)))
        }
        Audit(key, shift) => {
            done(on_copy(cast.table(map), |copy| checker::audit(copy, key, shift)))
        }
        Convert(route) => Outcome::Items(on_new_maps(|| {
            from_map::copy(route, &*cast.table(map).int_copy(), &map.list())
        })),
        Build(route, hint, keys) => {
            Outcome::Items(on_new_maps(|| from_list::build(route, hint, keys, map.header.values)))
        }
        Construct(size) => {
            done(on_new_maps(|| constructors::construct(exec::saturating_usize(size))))
        }
        Pace => done(on_new_maps(|| cast.table(map).int_copy().pace())),
        Parallel(key) => done(on_copy(cast.table(map), |copy| copy.in_parallel(key))),
        Policy(bits, size, vacant, more) => on_new_maps(|| policy::ask(bits, size, vacant, more)),
    }
}

/// Like `insert`, and a new key must take the first free slot on its path.
fn insert_checking_slot(cast: Cast, map: &mut MapUnderTest, entry: Entry) -> Updated {
    let expected = first_free_slot(cast.table(map), entry.0);
    let updated = map.insert(entry);
    if let (Updated::Done(None), Some(slot)) = (updated, expected) {
        let cause = "a new key takes the first free slot on its path";
        require(cause, Some(Slot::Key(entry.0)), cast.table(map).slot_at(slot));
    }
    updated
}

fn fallible_insert(map: &mut MapUnderTest, (key, value): Entry) -> Outcome {
    let before = map.table_size();
    let args = Args { key, value, ..Args::default() };
    let outcome = map.call_mut(Method::FallibleInsert, args).into_outcome();
    if outcome != Outcome::Error {
        map.after_call(Call::Insert(key), before);
    }
    failpoint::take_counts();
    outcome
}

/// Each key's value by `get`, which `get_batch` must agree with.
fn get_batch(map: &MapUnderTest, keys: Keys, script: IterScript) -> Vec<Option<i64>> {
    let keys: &[i64] = &Vec::from_iter(keys.entries().iter().map(|entry| entry.0));
    let values: Vec<Option<i64>> = keys.iter().map(|&key| map.get(key)).collect();
    let items: Vec<Entry> = values.iter().map(|v| (v.is_some().into(), v.unwrap_or(0))).collect();
    let text = |left: Range<usize>| format!("GetBatch {{ keys: {:?} }}", &keys[left]);
    let mut expectation = exec::expectation(map, Method::GetBatch, &items, WriteAction::Nothing);
    expectation.text = Some(&text);
    let batch = map.call(Method::GetBatch, Args { keys, ..Args::default() });
    expectation.follow(batch.into_iterator(), script);
    values
}

fn map_values(map: &mut MapUnderTest) {
    let copy = map.derive(Method::MapValues, Args::default());
    require("the calls to a closure", map.len(), failpoint::count(Failpoint::Closure));
    copy.after_call(Call::Copy(map), TableSize::default());
    map.replace(copy);
}

/// Puts NaN at the first key from `key` on, in a copy.
fn compare_with_nan(cast: Cast, map: &MapUnderTest, key: i64) {
    let entries = map.sorted();
    let chosen = entries.iter().find(|entry| entry.0 >= key).or(entries.first());
    let answers = cast.table(map).int_copy().equals_with_nan(chosen.map_or(key, |entry| entry.0));
    require_result("whether a map with NaN equals itself", [chosen.is_none(); 2], answers);
}

/// Uses up the spare capacity, if it is small, by inserting absent keys and removing them.
fn fill_to_threshold(map: &mut MapUnderTest) {
    const MOST_KEYS: usize = 64;

    let spare = Some(map.table_size().spare).filter(|&spare| spare <= MOST_KEYS);
    let absent = (1..).filter(|&key| map.get(key).is_none());
    let keys: Vec<i64> = absent.take(spare.unwrap_or(0)).collect();
    failpoint::without_injection(|| {
        keys.iter().for_each(|&key| _ = map.insert((key, 0)));
        keys.iter().for_each(|&key| _ = map.remove(key));
    });
}
