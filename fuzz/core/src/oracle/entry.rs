//! The rules for entries, and for maps that are built from a list.

use std::collections::BTreeMap;

use super::model::Model;
use super::multiset::Entry;
use crate::trace::action::{EntryScript, EntryStep, WriteAction};
use crate::trace::{BuildMethod, EntryCall, KeyList};

/// Each call's result is the value that it returns or refers to, before any write to that.
pub(super) fn follow(map: &mut Model, script: EntryScript) -> Vec<Option<i64>> {
    use EntryCall::*;

    let key = script.key;
    let apply = |EntryStep { call, number, write_action }| {
        match (call, map.get(key)) {
            (Get | Debug | Forget, stored) => return stored,
            (Remove | RemoveEntry, _) => return map.remove(key),
            (Insert, Some(_)) => return map.insert(key, number),
            (InsertEntry, _) | (Insert | OrInsert | OrInsertWith | OrInsertWithKey, None) => {
                map.insert(key, number);
            }
            (OrDefault, None) => _ = map.insert(key, 0),
            (GetMut | IntoMut | AndModify, _)
            | (OrInsert | OrInsertWith | OrInsertWithKey | OrDefault, Some(_)) => {}
        }
        let writes = write_action == WriteAction::AddOne && call != InsertEntry;
        if writes { map.increment(key) } else { map.get(key) }
    };
    script.steps().map(apply).collect()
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
