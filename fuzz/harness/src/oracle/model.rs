//! One `BTreeMap`, with a journal of what the current op has overwritten.

use std::collections::BTreeMap;
use std::mem;

use crate::entries::Entry;
use crate::trace::{Edge, Header, MapKind, Order, Side};

/// A key, and what it holds.
pub(crate) type State = (i64, Option<i64>);

pub(crate) struct Model {
    header: Header,
    entries: BTreeMap<i64, i64>,
    /// The keys in their order, if that is not by key.
    arrivals: Vec<i64>,
    /// Which of the two maps this began as, or is a clone of.
    pub(crate) side: Side,
    /// Each key written since the op began, with what it held before that write.
    journal: Vec<State>,
    /// States that the op passes through and then undoes.
    detours: Vec<State>,
}

impl Model {
    pub(super) fn new(header: Header, side: Side) -> Self {
        let (arrivals, journal, detours) = Default::default();
        Self { header, entries: BTreeMap::new(), arrivals, side, journal, detours }
    }

    pub(super) fn begin_op(&mut self) {
        self.journal.clear();
        self.detours.clear();
    }

    pub(crate) fn journal(&self) -> &[State] {
        &self.journal
    }

    pub(crate) fn detours(&self) -> &[State] {
        &self.detours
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
            return self.arrivals.iter().map(|key| (*key, self.entries[key])).collect();
        }
        let mut entries = self.entries_by_key();
        if self.header.order == Order::Unsigned {
            let negative = entries.partition_point(|entry| entry.0 < 0);
            entries.rotate_left(negative);
        }
        entries
    }

    pub(super) fn at_edge(&self, edge: Edge) -> Option<Entry> {
        let entries = self.entries();
        edge.pick(entries.first(), entries.last()).copied()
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
            self.arrivals.push(key);
        }
        self.journal.push((key, old));
        old
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, key: i64) -> Option<i64> {
        let old = self.entries.remove(&key);
        match self.arrivals.iter().position(|&known| known == key) {
            Some(at) if self.header.order == Order::InsertionSwap => {
                _ = self.arrivals.swap_remove(at)
            }
            Some(at) => _ = self.arrivals.remove(at),
            None => {}
        }
        self.journal.push((key, old));
        old
    }

    /// Returns the entries that it removes. The rest keep their order.
    pub(super) fn remove_where(&mut self, is_doomed: &dyn Fn(i64) -> bool) -> Vec<Entry> {
        let mut doomed = self.entries();
        doomed.retain(|entry| is_doomed(entry.0));
        self.arrivals.retain(|&key| !is_doomed(key));
        for &(key, _) in &doomed {
            self.journal.push((key, self.entries.remove(&key)));
        }
        doomed
    }

    pub(super) fn update(&mut self, key: i64, change: impl FnOnce(i64) -> i64) -> Option<i64> {
        self.insert(key, change(self.get(key)?))
    }

    pub(super) fn bump(&mut self, key: i64) -> Option<i64> {
        self.update(key, |value| value.wrapping_add(1))
    }

    pub(super) fn bump_all(&mut self) {
        let step = self.header.values.stored(1);
        for (&key, value) in &mut self.entries {
            self.journal.push((key, Some(*value)));
            *value = value.wrapping_add(step);
        }
    }

    pub(super) fn clear(&mut self) {
        self.arrivals.clear();
        let entries = mem::take(&mut self.entries);
        self.journal.extend(entries.into_iter().map(|(key, value)| (key, Some(value))));
    }

    pub(super) fn extend(&mut self, entries: impl IntoIterator<Item = Entry>) {
        entries.into_iter().for_each(|(key, value)| _ = self.insert(key, value));
    }

    pub(super) fn assign(&mut self, side: Side, entries: impl IntoIterator<Item = Entry>) {
        self.clear();
        self.side = side;
        self.extend(entries);
    }

    /// It writes nothing, so the journals stay empty.
    pub(super) fn swap(&mut self, other: &mut Self) {
        mem::swap(self, other);
    }

    pub(super) fn note_taken_out(&mut self, entries: &[Entry]) {
        self.detours
            .extend(entries.iter().flat_map(|&(key, value)| [(key, None), (key, Some(value))]));
    }

    pub(super) fn note_bumped(&mut self) {
        let step = self.header.values.stored(1);
        self.detours
            .extend(self.entries.iter().map(|(&key, value)| (key, Some(value.wrapping_add(step)))));
    }
}
