//! The ops that only the built-in maps have, or that they run with further checks.

mod batched;

use std::ops::Range;

use longmap::Slot;

use super::check::capacity::check_reserved_slots;
use super::check::layout::first_free_slot;
use super::introspect::Casts;
use super::self_test::{checker, constructors, from_list, from_map, policy, views};
use crate::adapter::erased::WriteAction;
use crate::engine::exec::{self, bulk};
use crate::engine::map::MapUnderTest;
use crate::engine::{Call, TableSize};
use crate::instrument::contract::{require, require_result};
use crate::instrument::failpoint::{self, instrumented};
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::{Difference, Failpoint, FillMethod, IterCall, Op};
use batched::batched;

/// `None` leaves the op to the engine.
#[allow(clippy::unit_arg, reason = "it keeps an op to one line")]
pub(super) fn execute(casts: Casts, op: &Op, map: &mut MapUnderTest) -> Option<Outcome> {
    let (is_growing, done) = (!map.header.is_fixed(), |()| Outcome::Done);
    Some(match *op {
        Op::Insert(key, value) => {
            insert_checking_slot(casts, map, (key, value)).map_or(Outcome::Full, Outcome::Value)
        }
        Op::Fill(run) if is_growing => Outcome::Each(batched(map, |map| bulk::fill(map, run))),
        Op::Churn(run, lag) if is_growing => {
            Outcome::Each(batched(map, |map| bulk::churn(map, run, lag)))
        }
        Op::FallibleInsert(key, value) => {
            fallible_insert(casts, map, (key, value)).map_or(Outcome::Error, Outcome::Value)
        }
        Op::FillBy(FillMethod::FallibleInsert, run) => {
            let results: Option<_> =
                run.entries().map(|entry| fallible_insert(casts, map, entry)).collect();
            results.map_or(Outcome::Error, Outcome::Each)
        }
        Op::Apply(key) => Outcome::Value(Some(casts.growing(map).apply(key))),
        // There is an unchecked method too, and the keys pick which one is called.
        Op::GetDisjoint(a, b, c) if a != b && b != c && a < c => {
            Outcome::Values(casts.table_mut(map).increment_unchecked([a, b, c]).to_vec())
        }
        Op::GetBatch(run) => Outcome::Each(get_batch(casts, map, &Vec::from_iter(run.keys()), &[])),
        Op::Batch(calls, keys) => {
            Outcome::Each(get_batch(casts, map, &keys.keys(), &calls.to_vec()))
        }
        Op::TryRepack => exec::resize(map, op, &|map| casts.growing(map).try_repack().is_some()),
        Op::MapValues => done(map_values(casts, map)),
        Op::Twin(_, Difference::Nan, key) => done(compare_with_nan(casts, map, key)),
        Op::Brim => done(fill_to_threshold(map)),

        Op::Debug => done(views::debug(casts.table(map), &map.list())),
        Op::Inspect(key) => {
            views::views(casts.table(map), map.header, key);
            done(check_reserved_slots(map, casts.table(map)))
        }
        Op::Audit(key, shift) => {
            done(checker::audit(&mut *casts.table(map).int_copy(), key, shift))
        }
        Op::Convert(route) => {
            Outcome::all(from_map::copy(route, &*casts.table(map).int_copy(), &map.list()))
        }
        Op::Build(route, source, keys) => {
            Outcome::all(from_list::build(route, source, keys, map.header.values))
        }
        Op::Construct(size) => done(constructors::construct(exec::saturating_usize(size))),
        Op::Pace => done(casts.table(map).int_copy().pace()),
        Op::Policy(bits, size, vacant, more) => policy::ask(bits, size, vacant, more),
        _ => return None,
    })
}

/// Like `insert`, and a new key must take the first free slot on its path.
fn insert_checking_slot(casts: Casts, map: &mut MapUnderTest, entry: Entry) -> Option<Option<i64>> {
    let expected = first_free_slot(casts.table(map), entry.0);
    let old = map.insert(entry)?;
    if let (None, Some(slot)) = (old, expected) {
        let cause = "a new key takes the first free slot on its path";
        require(cause, Some(Slot::Key(entry.0)), casts.table(map).slot_at(slot));
    }
    Some(old)
}

/// The old value, or `None` if there was no memory.
fn fallible_insert(casts: Casts, map: &mut MapUnderTest, entry: Entry) -> Option<Option<i64>> {
    let before = map.table_size();
    let old = casts.growing(map).fallible_insert(entry);
    if old.is_some() {
        map.after_call(Call::Insert(entry.0), before);
    }
    failpoint::take_counts();
    old
}

/// Each key's value by `get`, which `get_batch` must agree with.
fn get_batch(
    casts: Casts,
    map: &MapUnderTest,
    keys: &[i64],
    calls: &[IterCall],
) -> Vec<Option<i64>> {
    let values: Vec<Option<i64>> = keys.iter().map(|&key| map.get(key)).collect();
    let items: Vec<Entry> = values.iter().map(|v| (v.is_some().into(), v.unwrap_or(0))).collect();
    let text = |left: Range<usize>| format!("GetBatch {{ keys: {:?} }}", &keys[left]);
    let mut expectation = exec::expectation(map, &items, WriteAction::Nothing);
    expectation.text = Some(&text);
    expectation.follow(instrumented(|| casts.table(map).batch(keys)), calls);
    values
}

fn map_values(casts: Casts, map: &mut MapUnderTest) {
    let copy = map.derived(casts.table(map).incremented());
    require("the calls to a closure", map.len(), failpoint::count(Failpoint::Closure));
    copy.after_call(Call::Copy(map), TableSize::default());
    map.replace(copy);
}

/// Puts NaN at the first key from `key` on, in a copy.
fn compare_with_nan(casts: Casts, map: &MapUnderTest, key: i64) {
    let entries = map.sorted();
    let chosen = entries.iter().find(|entry| entry.0 >= key).or(entries.first());
    let answers = casts.table(map).int_copy().equals_with_nan(chosen.map_or(key, |entry| entry.0));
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
