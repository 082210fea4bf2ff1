//! `check` on tables that are not valid: a copy's hasher changes its answer for one key.

use std::hash::BuildHasher;

use longmap::{Clause, Slot};

use super::views::path_by_definition;
use crate::builtin::introspect::IntCopy;
use crate::instrument::contract::require;
use crate::instrument::failpoint;

/// The first slot whose key a probe does not reach there, worked out from the slots. The mark for
/// far keys is hidden, but a lookup that misses a key on its path has found none.
fn first_violation(map: &dyn IntCopy) -> Option<(Clause, usize, i64)> {
    let slots = map.slots_vec();
    slots.iter().enumerate().find_map(|(slot, &held)| {
        let Slot::Key(key) = held else { return None };
        let end = path_by_definition(&slots, map.hash().hash_one(key), key).last()?;
        let clause = match slots[end] {
            _ if end == slot && map.has(key) => return None,
            _ if end == slot => Clause::Marks,
            found if found == held => Clause::NoDuplicates,
            _ => Clause::Reachable,
        };
        Some((clause, slot, key))
    })
}

fn compare(map: &dyn IntCopy) {
    let (expected, violation) = (first_violation(map), map.check().err());
    let actual = violation.as_ref().map(|found| (found.clause, found.slot, found.key));
    let located = expected.map(|(clause, slot, key)| (clause, Some(slot), Some(key)));
    require("check agrees with its definition", located, actual);
    if let Some(((clause, slot, key), violation)) = expected.zip(violation) {
        let home = map.path(key)[0];
        let start = format!(
            "clause {clause:?} is broken: key {key} is in slot {slot}, but a seek from slot {home} "
        );
        let text = violation.to_string();
        require("a violation explains itself", Some(&*start), text.get(..start.len()));
    }
    // It must still return.
    map.stats();
}

pub(crate) fn audit(map: &mut dyn IntCopy, key: i64, shift: i64) {
    failpoint::without_injection(|| {
        map.hash().skew.set((key, shift));
        compare(map);
        // If the key is now lost, this stores it twice.
        map.insert(key);
        compare(map);
        map.hash().skew.take();
        compare(map);
    });
}
