//! Ops on entries. A map with `EntrySteps` takes several calls on one entry; any other, one on each.

use super::Progress;
use crate::adapter::erased::{Args, Occupied, WriteAction};
use crate::engine::Call;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::{require_result, require_shown};
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::program::record;
use crate::trace::action::{EntryScript, EntryStep};
use crate::trace::method::Method;
use crate::trace::{EntryAction, EntryCall};

/// The key of a vacant entry is the one passed in, so it says nothing of which is stored.
fn check_key_if_occupied(map: &mut MapUnderTest, key: i64) {
    if map.descriptor.has(Method::EntryKey) && map.get(key).is_some() {
        let Outcome::Entry(actual) =
            map.call_mut(Method::EntryKey, Args::of_key(key)).into_outcome()
        else {
            unreachable!("it returns a key")
        };
        if actual != Some((key, 0)) {
            record(|recorder| recorder.expect(&Outcome::Entry(Some((key, 0)))));
        }
        require_shown("an entry's key", Some((key, 0)), actual, |entry| {
            map.descriptor.keys.show(entry.map_or(0, |entry| entry.0))
        });
    }
}

/// Makes one call on a new entry, through whichever of the adapter's methods is nearest to it.
fn emulate(map: &mut MapUnderTest, key: i64, step: EntryStep) -> Option<i64> {
    use EntryCall::*;

    check_key_if_occupied(map, key);
    let has = |method| map.descriptor.has(method);
    let value = if step.call == OrDefault { 0 } else { step.number };
    let plan = |if_occupied, if_vacant| (Method::Entry, Some((if_occupied, if_vacant)));
    let (method, entry) = match step.call {
        AndModify if has(Method::AndModify) => (Method::AndModify, None),
        OrInsertWith | OrInsertWithKey | OrDefault if has(Method::OrInsertWith) => {
            (Method::OrInsertWith, None)
        }
        OrInsert if has(Method::OrInsert) => (Method::OrInsert, None),
        OrInsert | OrInsertWith | OrInsertWithKey | OrDefault if has(Method::Entry) => {
            plan(Occupied::IntoMut, Some(value))
        }
        OrInsert | OrInsertWith | OrInsertWithKey | OrDefault => (Method::OrInsert, None),
        Remove | RemoveEntry if has(Method::EntryRemove) => (Method::EntryRemove, None),
        Remove | RemoveEntry => plan(Occupied::Remove, None),
        Get | Debug | Forget => plan(Occupied::Get, None),
        GetMut | AndModify => plan(Occupied::GetMut, None),
        IntoMut => plan(Occupied::IntoMut, None),
        Insert => plan(Occupied::Insert(value), Some(value)),
        InsertEntry => {
            emulate(
                map,
                key,
                EntryStep { call: Insert, write_action: WriteAction::Nothing, ..step },
            );
            return emulate(map, key, EntryStep { call: Get, ..step });
        }
    };
    let args = Args { key, value, write: step.write_action, entry, ..Args::default() };
    map.call_mut(method, args).into_outcome().value()
}

/// The value that each call returns or refers to.
fn apply(map: &mut MapUnderTest, script: EntryScript) -> Vec<Option<i64>> {
    let key = script.key;
    if !map.descriptor.has(Method::EntrySteps) {
        return script.steps().map(|step| emulate(map, key, step)).collect();
    }
    let steps: Vec<EntryStep> = script.steps().collect();
    let mut results = Vec::new();
    while results.len() < steps.len() {
        let args = Args { key, steps: &steps[results.len()..], ..Args::default() };
        let call = |map: &mut MapUnderTest| map.call_mut(Method::EntrySteps, args).into_outcome();
        let Outcome::Each(taken) = map.hooked(Call::Insert(key), call) else {
            unreachable!("it makes calls")
        };
        results.extend(taken);
    }
    results
}

pub(super) fn follow(
    map: &mut MapUnderTest,
    script: EntryScript,
    progress: &mut Progress,
) -> Vec<Option<i64>> {
    // These take two calls, and a failure in the second finds the first one's write done.
    let takes_two =
        |step: EntryStep| matches!(step.call, EntryCall::AndModify | EntryCall::InsertEntry);
    progress.is_emulated = !script.is_chain
        && !map.descriptor.has(Method::EntrySteps)
        && script.steps().any(takes_two);
    apply(map, script)
}

/// Inserts through an entry, and returns the old value.
pub(super) fn insert(map: &mut MapUnderTest, entry @ (key, number): Entry) -> Option<i64> {
    let can_replace = map.descriptor.methods.contains(Method::Entry);
    let old = map.get(key);
    let action = if can_replace { EntryAction::Replace } else { EntryAction::OrInsert };
    let results = apply(map, EntryScript::of(action, key, number));
    // A full map may have refused it.
    let new = map.get(key).map(|_| map.header.values.stored(number));
    let (expected, actual) = (old.or(new), results[results.len() - 1]);
    if expected != actual {
        record(|recorder| match expected {
            // The entry has taken the value, so it is the lookup that is wrong.
            None => recorder.expect(&Outcome::Value(actual)),
            _ => _ = recorder.expect_of_op(&Outcome::Value(expected), &Outcome::Value(actual)),
        });
    }
    require_result("what an entry's insert gives", expected, actual);
    if can_replace {
        return results[0];
    } else if old.is_some() {
        map.insert(entry);
    }
    old
}
