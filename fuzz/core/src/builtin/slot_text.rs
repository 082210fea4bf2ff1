//! Slots as text, for reports and drawings.

use std::hash::BuildHasher;

use longmap::Slot;

use super::introspect::{BuiltinMap, IntCopy, TableView};
use crate::engine::failure::Focus;
use crate::engine::hidden_check::on_own_map;

/// Such as `3:17`, `4:.` for an empty slot, or `5:x` for a tombstone.
pub(super) fn slot_text(slots: &[Slot], slot: usize) -> String {
    match slots[slot] {
        Slot::Empty => format!("{slot}:."),
        Slot::Tombstone => format!("{slot}:x"),
        Slot::Key(key) => format!("{slot}:{key}"),
    }
}

/// Uses only the hash, for a broken map may hang on a probe.
pub(super) fn slots_near(table: &dyn TableView, focus: Option<Focus>) -> String {
    const SHOWN: usize = 16;
    const BEFORE: usize = 3;

    let slots = table.slots_vec();
    let centre = match focus {
        Some(Focus::Slot(slot)) => slot,
        Some(Focus::Key(key)) => table.hash().hash_one(key) as usize % slots.len().max(1),
        None => slots.iter().position(|&slot| slot != Slot::Empty).unwrap_or(0),
    };
    let first = if slots.len() <= SHOWN { 0 } else { centre + slots.len() - BEFORE };
    let shown = (first..first + SHOWN.min(slots.len())).map(|slot| slot % slots.len());
    let cells = shown.map(|slot| format!(" {}", slot_text(&slots, slot)));
    format!("slots, of {} (. empty, x tombstone):{}", slots.len(), cells.collect::<String>())
}

/// Runs a check on a copy of the map. If that fails, the report shows the copy's slots.
pub(super) fn on_copy<T>(table: &dyn BuiltinMap, check: impl FnOnce(&mut dyn IntCopy) -> T) -> T {
    on_own_map(
        &mut table.int_copy(),
        |copy| Some(slots_near(&**copy, None)),
        |copy| check(&mut **copy),
    )
}

/// Runs a check on maps that it makes and drops. If that fails, the report shows no slots.
pub(super) fn on_new_maps<T>(check: impl FnOnce() -> T) -> T {
    on_own_map(&mut (), |()| None, |()| check())
}

#[test]
fn a_check_that_fails_on_a_copy_shows_the_slots_of_that() {
    use crate::engine::hidden_check::{BlamedTable, take_interrupted};
    use crate::instrument::{contract, panics};
    use crate::trace::{Header, Side};

    let map =
        crate::engine::map::MapUnderTest::new(super::library_map(Header::default()), Side::First);
    let mut fail_on_a_copy = || {
        on_copy(super::extension::table_of(&map).unwrap(), |copy| {
            copy.insert(77);
            contract::require("a check", 1, 2);
        })
    };
    assert!(panics::catch(&mut fail_on_a_copy).is_err());
    let (_, BlamedTable::OfACheck(Some(slots))) = take_interrupted() else { panic!("no slots") };
    assert!(slots.contains(":77") && !map.describe(None).unwrap().contains(":77"), "{slots}");
}
