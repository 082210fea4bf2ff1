//! Calls on one entry of a `LongMap`.

use longmap::{Entry, LongMap};

use super::hasher::BuiltinHash;
use crate::instrument::contract::{require, require_at_most};
use crate::instrument::debug_text::debug_text;
use crate::instrument::failpoint::{self, uninstrumented};
use crate::instrument::values::Value;
use crate::oracle::outcome::Outcome;
use crate::program::{Recorder, record};
use crate::trace::action::EntryStep;
use crate::trace::packed::MAX_DIGITS;
use crate::trace::{EntryCall, Failpoint};

#[inline(never)]
fn check_debug(key: i64, stored: Option<i64>, entry: &dyn std::fmt::Debug) {
    uninstrumented(|| {
        let expected = match stored {
            Some(value) => format!("Entry(OccupiedEntry {{ key: {key}, value: {value}, .. }})"),
            None => format!("Entry(VacantEntry({key}))"),
        };
        require("an entry's Debug", expected, debug_text(entry));
    });
}

#[inline(never)]
fn check_key(expected: i64, actual: &i64) {
    require("an entry's key", expected, *actual);
}

fn number_of<V: Value>(value: V) -> Option<i64> {
    uninstrumented(|| Some({ value }.number()))
}

/// The value that the call refers to or returns, and the entry unless the call consumes it.
#[deny(clippy::wildcard_enum_match_arm)]
fn apply_step<V: Value>(
    entry: Entry<'_, V>,
    key: i64,
    step: EntryStep,
) -> (Option<i64>, Option<Entry<'_, V>>) {
    use Entry::{Occupied, Vacant};
    use EntryCall::*;

    check_key(key, entry.key());
    let EntryStep { call, number, write_action } = step;
    let write = |value: &mut V| Some(write_action.apply(value));
    let make = || {
        failpoint::hit(Failpoint::Closure);
        V::new(number)
    };
    let stored = if let Occupied(entry) = &entry { Some(entry.get().number()) } else { None };
    let closures_before = failpoint::count(Failpoint::Closure);
    let result = match (call, entry) {
        (Get, entry) | (GetMut, entry @ Vacant(_)) => (stored, Some(entry)),
        (GetMut, Occupied(mut entry)) => (write(entry.get_mut()), Some(Occupied(entry))),
        (IntoMut, Occupied(entry)) => (write(entry.into_mut()), None),
        (Insert, Occupied(mut entry)) => {
            (number_of(entry.insert(V::new(number))), Some(Occupied(entry)))
        }
        (Insert, Vacant(entry)) => (write(entry.insert(V::new(number))), None),
        (InsertEntry, entry) => {
            let entry = entry.insert_entry(V::new(number));
            (Some(entry.get().number()), Some(Occupied(entry)))
        }
        (AndModify, entry) => {
            let mut seen = None;
            let entry = entry.and_modify(|value| {
                failpoint::fail_if_due(Failpoint::Closure);
                seen = write(value);
            });
            (seen, Some(entry))
        }
        (OrInsert, entry) => (write(entry.or_insert(V::new(number))), None),
        (OrInsertWith, entry) => (write(entry.or_insert_with(make)), None),
        (OrInsertWithKey, entry) => {
            let make = |given: &i64| {
                check_key(key, given);
                make()
            };
            (write(entry.or_insert_with_key(make)), None)
        }
        (OrDefault, entry) => (write(entry.or_default()), None),
        (Remove, Occupied(entry)) => (number_of(entry.remove()), None),
        (RemoveEntry, Occupied(entry)) => {
            let (removed, value) = entry.remove_entry();
            check_key(key, &removed);
            (number_of(value), None)
        }
        (IntoMut | Remove | RemoveEntry, Vacant(entry)) => {
            check_key(key, &entry.into_key());
            (None, None)
        }
        (Debug, entry) => {
            check_debug(key, stored, &entry);
            (stored, Some(entry))
        }
        (Forget, entry) => {
            #[allow(clippy::forget_non_drop, reason = "it must stay safe if that changes")]
            std::mem::forget(entry);
            (stored, None)
        }
    };
    let made = failpoint::count(Failpoint::Closure) - closures_before;
    require_at_most("the values made for an entry", stored.is_none().into(), made);
    result
}

/// Makes calls on one entry until one of them consumes it. There is a result for each that it made.
pub(super) fn apply_steps<V: Value>(
    map: &mut LongMap<V, BuiltinHash>,
    key: i64,
    steps: &[EntryStep],
) -> Outcome {
    let mut results = [None; MAX_DIGITS];
    let mut entry = Some(map.entry(key));
    record(Recorder::done);
    let mut taken = 0;
    while let (Some(held), Some(&step)) = (entry, steps.get(taken)) {
        record(|recorder| recorder.entry_step(step, matches!(held, Entry::Occupied(_))));
        (results[taken], entry) = apply_step(held, key, step);
        record(|recorder| recorder.returned(&Outcome::Value(results[taken])));
        taken += 1;
    }
    uninstrumented(|| Outcome::Each(results[..taken].to_vec()))
}
