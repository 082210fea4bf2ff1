//! Ops on entries. A map with `entry_steps` takes several calls on one entry; any other, one on each.

use crate::adapter::erased::{EntryRequest, EntryStep, Occupied, WriteAction};
use crate::engine::Call;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::{require_result, require_shown};
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::trace::method::Method;
use crate::trace::{EntryAction, EntryCall, Steps};

/// Makes one call on a new entry, through whichever of the adapter's methods is nearest to it.
fn emulate(map: &mut MapUnderTest, key: i64, step: EntryStep) -> Option<i64> {
    use EntryCall::*;

    let (EntryStep { call, write_action, .. }, vtable) = (step, map.vtable());
    let number = if call == OrDefault { 0 } else { step.number };
    // The key of a vacant entry is the one passed in, so it says nothing of which is stored.
    if vtable.entry_key.is_some() && failpoint::uninstrumented(|| map.get(key)).is_some() {
        let actual = map.call_mut(&vtable.entry_key, |f, map| f(map, key));
        require_shown("an entry's key", key, actual, |key| map.descriptor.keys.show(key));
    }
    let (if_occupied, if_vacant) = match call {
        AndModify if vtable.and_modify.is_some() => {
            return map.call_mut(&vtable.and_modify, |f, map| f(map, key, write_action));
        }
        OrInsertWith | OrInsertWithKey | OrDefault if vtable.or_insert_with.is_some() => {
            return map
                .call_mut(&vtable.or_insert_with, |f, map| f(map, (key, number), write_action));
        }
        OrInsert | OrInsertWith | OrInsertWithKey | OrDefault => {
            if vtable.entry.is_none() || (call == OrInsert && vtable.or_insert.is_some()) {
                return map
                    .call_mut(&vtable.or_insert, |f, map| f(map, (key, number), write_action));
            }
            (Occupied::IntoMut, Some(number))
        }
        Remove | RemoveEntry if vtable.entry_remove.is_some() => {
            return map.call_mut(&vtable.entry_remove, |f, map| f(map, key));
        }
        Remove | RemoveEntry => (Occupied::Remove, None),
        Get | Debug | Forget => (Occupied::Get, None),
        GetMut | AndModify => (Occupied::GetMut, None),
        IntoMut => (Occupied::IntoMut, None),
        Insert => (Occupied::Insert(number), Some(number)),
        InsertEntry => {
            emulate(
                map,
                key,
                EntryStep { call: Insert, write_action: WriteAction::Nothing, ..step },
            );
            (Occupied::Get, None)
        }
    };
    let request = EntryRequest { if_occupied, if_vacant, write_action };
    map.call_mut(&vtable.entry, |f, map| f(map, key, request))
}

/// Fills in the value that each call returns or refers to.
fn apply_steps(map: &mut MapUnderTest, key: i64, steps: &[EntryStep], results: &mut [Option<i64>]) {
    let mut taken = 0;
    while taken < steps.len() {
        let (steps, results) = (&steps[taken..], &mut results[taken..]);
        taken += if let Some(apply) = &map.vtable().entry_steps {
            map.hooked(Call::Insert(key), |map| apply(&mut *map.inner, key, steps, results))
        } else {
            results[0] = emulate(map, key, steps[0]);
            1
        };
    }
}

pub(super) fn chain(
    map: &mut MapUnderTest,
    (key, first): Entry,
    calls: Steps<EntryCall>,
) -> Vec<Option<i64>> {
    let step = |(position, call)| EntryStep {
        call,
        number: first.wrapping_add(position),
        write_action: WriteAction::AddOne,
    };
    let steps: Vec<EntryStep> = (0..).zip(calls.to_vec()).map(step).collect();
    let mut results = vec![None; steps.len()];
    apply_steps(map, key, &steps, &mut results);
    results
}

/// Whether a failure in the action's second call finds the first one's write done.
pub(super) fn writes_before_its_last_call(map: &MapUnderTest, action: EntryAction) -> bool {
    map.vtable().entry_steps.is_none()
        && matches!(action, EntryAction::AndModify | EntryAction::InsertEntry)
}

pub(super) fn act(
    map: &mut MapUnderTest,
    action: EntryAction,
    (key, number): Entry,
) -> Option<i64> {
    use EntryCall::*;
    // The calls, and which of them gives the result.
    let (calls, answer): (&[EntryCall], usize) = match action {
        EntryAction::OrInsert => (&[OrInsert], 0),
        EntryAction::OrInsertWith => (&[OrInsertWith], 0),
        EntryAction::OrInsertWithKey => (&[OrInsertWithKey], 0),
        EntryAction::OrDefault => (&[OrDefault], 0),
        EntryAction::AndModify => (&[AndModify, OrInsert], 1),
        EntryAction::InsertEntry => (&[InsertEntry], 0),
        EntryAction::Replace => (&[Get, Insert], 0),
        EntryAction::Remove => (&[Remove], 0),
        EntryAction::RemoveEntry => (&[RemoveEntry], 0),
        EntryAction::Forget => (&[Debug, Forget], 0),
    };
    let step = |call| EntryStep {
        call,
        number,
        write_action: if call == AndModify { WriteAction::AddOne } else { WriteAction::Nothing },
    };
    // A bulk op comes here for each key, so nothing is allocated.
    let (steps, mut results) = ([step(calls[0]), step(calls[calls.len() - 1])], [None; 2]);
    apply_steps(map, key, &steps[..calls.len()], &mut results);
    if let (EntryAction::Replace, [old, second]) = (action, results) {
        let expected = old.or_else(|| value_if_inserted(map, key, number));
        require_result("what an entry's insert gives", expected, second);
    }
    results[answer]
}

/// What a vacant entry refers to once it is given `number`: nothing, if a full map has refused it.
fn value_if_inserted(map: &MapUnderTest, key: i64, number: i64) -> Option<i64> {
    map.get(key).map(|_| map.header.values.stored(number))
}

/// Inserts through an entry, and returns the old value.
pub(super) fn insert(map: &mut MapUnderTest, entry @ (key, number): Entry) -> Option<i64> {
    if map.descriptor.methods.contains(Method::Entry) {
        return act(map, EntryAction::Replace, entry);
    }
    let old = map.get(key);
    let referred = act(map, EntryAction::OrInsert, entry);
    require_result(
        "what or_insert lends",
        old.or_else(|| value_if_inserted(map, key, number)),
        referred,
    );
    if old.is_some() {
        map.insert(entry);
    }
    old
}
