//! The entry API, for our map and hashbrown's.

/// Does `$action` with `$entry`, an entry of type `$type`, and gives the op's result.
macro_rules! entry_action {
    ($type:ident, $entry:expr, $action:ident, $key:ident, $value:ident) => {{
        use super::require;
        use crate::trace::{EntryAction::*, Site};

        let entry = $entry;
        require("an entry's key", $key, *entry.key());
        let make = || {
            inject::panic_if_due(Site::Closure);
            V::new($value)
        };
        match ($action, entry) {
            (OrInsert, entry) => Some(entry.or_insert(V::new($value)).number()),
            (OrInsertWith, entry) => Some(entry.or_insert_with(make).number()),
            (OrInsertWithKey, entry) => {
                let stored = entry.or_insert_with_key(|&given| {
                    require("the key that a closure is given", $key, given);
                    make()
                });
                Some(stored.number())
            }
            (OrDefault, entry) => Some(entry.or_default().number()),
            (AndModify, entry) => {
                let entry = entry.and_modify(|stored| {
                    inject::panic_if_due(Site::Closure);
                    stored.bump();
                });
                Some(entry.or_insert(V::new($value)).number())
            }
            (InsertEntry, entry) => Some(entry.insert_entry(V::new($value)).get().number()),
            (Replace, $type::Occupied(mut entry)) => {
                let old = entry.insert(V::new($value)).number();
                let lent = (entry.get().number(), entry.get_mut().number());
                require("an entry lends one value", (lent.1, entry.into_mut().number()), lent);
                Some(old)
            }
            (Replace, $type::Vacant(entry)) => {
                entry.insert(V::new($value));
                None
            }
            (Remove, $type::Occupied(entry)) => Some(entry.remove().number()),
            (RemoveEntry, $type::Occupied(entry)) => {
                let (key, value) = entry.remove_entry();
                require("a removed entry's key", $key, key);
                Some(value.number())
            }
            (Remove | RemoveEntry, $type::Vacant(entry)) => {
                require("a vacant entry's key", $key, entry.into_key());
                None
            }
            (Forget, entry) => {
                let stored = match &entry {
                    $type::Occupied(entry) => Some(entry.get().number()),
                    $type::Vacant(_) => None,
                };
                super::entry::check_debug($key, stored, format!("{entry:?}"));
                #[allow(clippy::forget_non_drop, reason = "it must stay safe if that changes")]
                std::mem::forget(entry);
                stored
            }
        }
    }};
}

pub(super) use entry_action;

pub(super) fn check_debug(key: i64, stored: Option<i64>, text: String) {
    let start = match stored {
        Some(value) => format!("Entry(OccupiedEntry {{ key: {key}, value: {value}"),
        None => format!("Entry(VacantEntry({key}))"),
    };
    super::require("an entry's Debug", Some(&*start), text.get(..start.len()));
}
