//! The rules for entries, and for maps that are built from a list.

use std::collections::BTreeMap;

use super::model::Model;
use super::multiset::Entry;
use crate::trace::{BuildMethod, EntryAction, EntryCall, KeyList, Steps};

pub(super) fn apply_action(
    map: &mut Model,
    action: EntryAction,
    key: i64,
    value: i64,
) -> Option<i64> {
    use EntryAction::*;
    match (action, map.get(key)) {
        (Replace, _) => return map.insert(key, value),
        (Remove | RemoveEntry, _) => return map.remove(key),
        (Forget, _) | (OrInsert | OrInsertWith | OrInsertWithKey | OrDefault, Some(_)) => None,
        (AndModify, Some(_)) => map.increment(key),
        (OrDefault, None) => map.insert(key, 0),
        (InsertEntry, _) | (OrInsert | OrInsertWith | OrInsertWithKey | AndModify, None) => {
            map.insert(key, value)
        }
    };
    map.get(key)
}

/// Each call's result is the value that it returns or refers to. One that it refers to is then
/// incremented.
pub(super) fn chain(
    map: &mut Model,
    key: i64,
    first: i64,
    calls: Steps<EntryCall>,
) -> Vec<Option<i64>> {
    use EntryCall::*;
    let apply = |(position, call): (usize, EntryCall)| {
        let value = first.wrapping_add(position as i64);
        match (call, map.get(key)) {
            (Get | Debug | Forget, stored) => stored,
            (Remove | RemoveEntry, _) => map.remove(key),
            (Insert, Some(_)) => map.insert(key, value),
            (InsertEntry, _) => {
                map.insert(key, value);
                map.get(key)
            }
            (Insert | OrInsert | OrInsertWith | OrInsertWithKey | OrDefault, None) => {
                map.insert(key, if call == OrDefault { 0 } else { value });
                map.increment(key)
            }
            (GetMut | IntoMut | AndModify, _)
            | (OrInsert | OrInsertWith | OrInsertWithKey | OrDefault, Some(_)) => {
                map.increment(key)
            }
        }
    };
    calls.to_vec().into_iter().enumerate().map(apply).collect()
}

/// The entries of the new map. The last value of a repeated key wins.
pub(super) fn built(route: BuildMethod, keys: KeyList) -> Vec<Entry> {
    let keys = match route {
        BuildMethod::Array => keys.array(),
        BuildMethod::BrokenSerde => Vec::new(),
        BuildMethod::Refs | BuildMethod::List | BuildMethod::Serde | BuildMethod::Arbitrary => {
            keys.keys()
        }
    };
    let mut entries = BTreeMap::new();
    entries.extend(keys.into_iter().zip(0..));
    entries.into_iter().collect()
}
