//! One `BTreeMap`, with a journal of what the current op has overwritten.

use std::collections::BTreeMap;

use crate::hasher::Side;
use crate::outcome::Entry;
use crate::trace::{Header, ValueKind};

pub(crate) struct Model {
    header: Header,
    entries: BTreeMap<i64, i64>,
    /// Which of the two maps this began as, or is a clone of.
    pub(crate) side: Side,
    /// Each key written since the op began, with what it held before that write.
    journal: Vec<(i64, Option<i64>)>,
}

impl Model {
    pub(super) fn new(header: Header, side: Side) -> Self {
        Self { header, entries: BTreeMap::new(), side, journal: Vec::new() }
    }

    pub(super) fn begin_op(&mut self) {
        self.journal.clear();
    }

    pub(crate) fn journal(&self) -> &[(i64, Option<i64>)] {
        &self.journal
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn get(&self, key: i64) -> Option<i64> {
        self.entries.get(&key).copied()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Entry> {
        self.entries.iter().map(|(&key, &value)| (key, value))
    }

    pub(crate) fn entries(&self) -> Vec<Entry> {
        self.iter().collect()
    }

    /// What a value made from `number` reads as.
    pub(super) fn stored(&self, number: i64) -> i64 {
        if self.header.values == ValueKind::ZeroSized { 0 } else { number }
    }

    /// Whether this is a fixed map with no free slot for `key`.
    pub(crate) fn refuses(&self, key: i64) -> bool {
        self.side.refuses(self.header, key, self.len(), &|key| self.entries.contains_key(&key))
    }

    /// A refused key is left out.
    pub(super) fn insert(&mut self, key: i64, value: i64) -> Option<i64> {
        if self.refuses(key) {
            return None;
        }
        let old = self.entries.insert(key, self.stored(value));
        self.journal.push((key, old));
        old
    }

    pub(super) fn remove(&mut self, key: i64) -> Option<i64> {
        let old = self.entries.remove(&key);
        self.journal.push((key, old));
        old
    }

    pub(super) fn update(&mut self, key: i64, change: impl FnOnce(i64) -> i64) -> Option<i64> {
        self.insert(key, change(self.get(key)?))
    }

    pub(super) fn bump(&mut self, key: i64) -> Option<i64> {
        self.update(key, |value| value.wrapping_add(1))
    }

    pub(super) fn bump_all(&mut self) {
        let step = self.stored(1);
        for (&key, value) in &mut self.entries {
            self.journal.push((key, Some(*value)));
            *value = value.wrapping_add(step);
        }
    }

    pub(super) fn clear(&mut self) {
        let entries = std::mem::take(&mut self.entries);
        self.journal.extend(entries.into_iter().map(|(key, value)| (key, Some(value))));
    }

    pub(super) fn extend(&mut self, entries: impl Iterator<Item = Entry>) {
        entries.for_each(|(key, value)| _ = self.insert(key, value));
    }

    pub(super) fn assign(&mut self, side: Side, entries: impl Iterator<Item = Entry>) {
        self.clear();
        self.side = side;
        self.extend(entries);
    }

    /// Notes that the entries were absent for a while.
    pub(super) fn take_out_and_put_back(&mut self, entries: &[Entry]) {
        let writes = entries.iter().flat_map(|&(key, value)| [(key, Some(value)), (key, None)]);
        self.journal.extend(writes);
    }
}
