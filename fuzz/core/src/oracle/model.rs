//! One `BTreeMap`, with a journal of what the current op has overwritten.

use std::collections::BTreeMap;
use std::mem;

use super::multiset::Entry;
use crate::trace::{Header, MapKind, Order, Side};

/// A key, and what it holds.
pub(crate) type KeyState = (i64, Option<i64>);

pub(crate) struct Model {
    pub(super) header: Header,
    entries: BTreeMap<i64, i64>,
    /// The keys in their order, if that is not by key.
    insertion_order: Vec<i64>,
    /// Which of the two maps this began as, or is a clone of.
    pub(crate) side: Side,
    /// Each key written since the op began, with what it held before that write.
    journal: Vec<KeyState>,
    /// States that the op passes through and then undoes.
    transient_states: Vec<KeyState>,
}

impl Model {
    pub(super) fn new(header: Header, side: Side) -> Self {
        let (insertion_order, journal, transient_states) = Default::default();
        Self { header, entries: BTreeMap::new(), insertion_order, side, journal, transient_states }
    }

    pub(super) fn begin_op(&mut self) {
        self.journal.clear();
        self.transient_states.clear();
    }

    pub(crate) fn journal(&self) -> &[KeyState] {
        &self.journal
    }

    pub(crate) fn transient_states(&self) -> &[KeyState] {
        &self.transient_states
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(never)]
    pub(crate) fn get(&self, key: i64) -> Option<i64> {
        self.entries.get(&key).copied()
    }

    pub(crate) fn entries_by_key(&self) -> Vec<Entry> {
        self.entries.iter().map(|(&key, &value)| (key, value)).collect()
    }

    /// In the header's order.
    pub(crate) fn entries(&self) -> Vec<Entry> {
        if !self.header.order.is_by_key() {
            return self.insertion_order.iter().map(|key| (*key, self.entries[key])).collect();
        }
        let mut entries = self.entries_by_key();
        if self.header.order == Order::Unsigned {
            let negative = entries.partition_point(|entry| entry.0 < 0);
            entries.rotate_left(negative);
        }
        entries
    }

    pub(super) fn has_entries_of(&self, other: &Self) -> bool {
        self.entries == other.entries
    }

    /// Whether this is a fixed or bounded map with no place for `key`.
    #[inline(never)]
    pub(crate) fn refuses(&self, key: i64) -> bool {
        self.side.refuses(self.header, key, self.len(), |key| self.get(key).is_some())
    }

    /// A refused key is left out.
    #[inline(never)]
    pub(super) fn insert(&mut self, key: i64, value: i64) -> Option<i64> {
        if !matches!(self.header.map, MapKind::Growing(_)) && self.refuses(key) {
            return None;
        }
        let old = self.entries.insert(key, self.header.values.stored(value));
        if old.is_none() && !self.header.order.is_by_key() {
            self.insertion_order.push(key);
        }
        self.journal.push((key, old));
        old
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, key: i64) -> Option<i64> {
        let old = self.entries.remove(&key);
        match self.insertion_order.iter().position(|&known| known == key) {
            Some(at) if self.header.order == Order::InsertionSwap => {
                _ = self.insertion_order.swap_remove(at)
            }
            Some(at) => _ = self.insertion_order.remove(at),
            None => {}
        }
        self.journal.push((key, old));
        old
    }

    /// Returns the entries that it removes. The rest keep their order.
    pub(super) fn remove_where(&mut self, should_remove: &dyn Fn(i64) -> bool) -> Vec<Entry> {
        let mut removed = self.entries();
        removed.retain(|entry| should_remove(entry.0));
        self.insertion_order.retain(|&key| !should_remove(key));
        for &(key, _) in &removed {
            self.journal.push((key, self.entries.remove(&key)));
        }
        removed
    }

    pub(super) fn update(&mut self, key: i64, change: impl FnOnce(i64) -> i64) -> Option<i64> {
        self.insert(key, change(self.get(key)?))
    }

    pub(super) fn increment(&mut self, key: i64) -> Option<i64> {
        self.update(key, |value| value.wrapping_add(1))
    }

    pub(super) fn increment_all(&mut self) {
        let step = self.header.values.stored(1);
        for (&key, value) in &mut self.entries {
            self.journal.push((key, Some(*value)));
            *value = value.wrapping_add(step);
        }
    }

    pub(super) fn clear(&mut self) {
        self.insertion_order.clear();
        let entries = mem::take(&mut self.entries);
        self.journal.extend(entries.into_iter().map(|(key, value)| (key, Some(value))));
    }

    pub(super) fn extend(&mut self, entries: impl IntoIterator<Item = Entry>) {
        entries.into_iter().for_each(|(key, value)| _ = self.insert(key, value));
    }

    pub(crate) fn assign(&mut self, side: Side, entries: impl IntoIterator<Item = Entry>) {
        self.clear();
        self.side = side;
        self.extend(entries);
    }

    /// It writes nothing, so the journals stay empty.
    pub(super) fn swap(&mut self, other: &mut Self) {
        mem::swap(self, other);
    }

    pub(super) fn record_transient_removal(&mut self, entries: &[Entry]) {
        self.transient_states
            .extend(entries.iter().flat_map(|&(key, value)| [(key, None), (key, Some(value))]));
    }

    pub(super) fn record_transient_increment(&mut self) {
        let step = self.header.values.stored(1);
        self.transient_states
            .extend(self.entries.iter().map(|(&key, value)| (key, Some(value.wrapping_add(step)))));
    }
}
