//! One map under test, seen through the numbers in its values.

use std::any::Any;
use std::mem;

use longmap::Slot;

use crate::adapter::erased::{
    InvariantError, IterFactory, MapDescriptor, Optional, Setup, Unsupported, Update, UpdateResult,
};
use crate::builtin::capacity;
use crate::builtin::introspect::{BuiltinMap, GrowingMap, TableSize};
use crate::instrument::clock;
use crate::instrument::contract::{require, require_at_most};
use crate::instrument::failpoint::{self, instrumented, with_fallible_allocation};
use crate::instrument::hasher::TraceHash;
use crate::oracle::multiset::Entry;
use crate::trace::{Header, Op, Side};

pub(crate) struct MapUnderTest {
    pub(crate) inner: Box<dyn Any>,
    pub(crate) descriptor: &'static MapDescriptor,
    pub(crate) header: Header,
    pub(crate) side: Side,
    /// The slots that a `LongMap` has been asked to keep.
    pub(crate) reserved_slots: usize,
}

/// The most calls that a method of our maps may make.
#[derive(Clone, Copy, Default)]
pub(crate) struct CallBudget {
    pub(crate) hashes: usize,
    pub(crate) clones: usize,
    pub(crate) allocations: usize,
}

impl CallBudget {
    pub(crate) fn hashes(hashes: usize) -> Self {
        Self { hashes, ..Self::default() }
    }

    /// The same, with a repack of `entries` if one has happened.
    pub(crate) fn and_repack(self, has_repacked: bool, entries: usize) -> Self {
        let repacks = usize::from(has_repacked);
        Self { hashes: self.hashes + repacks * entries, allocations: repacks, ..self }
    }
}

pub(crate) fn need<T>(call: &Option<T>) -> Optional<&T> {
    call.as_ref().ok_or(Unsupported)
}

fn given<T>(call: &Option<T>) -> &T {
    call.as_ref().expect("each adapter has this method")
}

fn require_dropped_at(addresses: Option<usize>) {
    let is_in_place = addresses.is_none_or(|sum| sum == failpoint::take_drop_addresses());
    require("values are dropped where they lie", true, is_in_place);
}

impl MapUnderTest {
    pub(crate) fn new(descriptor: &'static MapDescriptor, header: Header, side: Side) -> Self {
        let setup =
            Setup { capacity: side.size(header), hasher: TraceHash::new(header.hash, side) };
        failpoint::take_counts();
        let mut map =
            Self::around(given(&descriptor.vtable.create)(setup), descriptor, header, side);
        map.check_calls(CallBudget { allocations: setup.capacity.min(1), ..CallBudget::default() });
        capacity::check_new(&mut map, setup.capacity);
        map
    }

    pub(crate) fn around(
        inner: Box<dyn Any>,
        descriptor: &'static MapDescriptor,
        header: Header,
        side: Side,
    ) -> Self {
        Self { inner, descriptor, header, side, reserved_slots: 0 }
    }

    /// A map that came from this one.
    pub(crate) fn derived(&self, inner: Box<dyn Any>) -> Self {
        Self { inner, ..*self }
    }

    /// Becomes a new, empty map.
    pub(crate) fn reset(&mut self, side: Side) {
        *self = Self::new(self.descriptor, self.header, side);
    }

    /// Drops the map.
    pub(crate) fn end(self) {
        let addresses = self.addresses();
        failpoint::take_drop_addresses();
        instrumented(|| drop(self.inner));
        require_dropped_at(addresses);
    }

    /// Of the values in one of our maps, if their drops are followed.
    fn addresses(&self) -> Option<usize> {
        self.ours().ok().filter(|_| self.header.values.is_counted()).map(BuiltinMap::addresses)
    }

    /// Runs a method that drops values and moves none.
    pub(crate) fn dropping<T>(&mut self, method: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.addresses();
        failpoint::take_drop_addresses();
        let result = method(self);
        require_dropped_at(before.zip(self.addresses()).map(|(all, kept)| all.wrapping_sub(kept)));
        result
    }

    pub(crate) fn ours(&self) -> Optional<&dyn BuiltinMap> {
        Ok(need(&self.descriptor.vtable.ours)?.0(&*self.inner))
    }

    pub(crate) fn ours_mut(&mut self) -> Optional<&mut dyn BuiltinMap> {
        Ok(need(&self.descriptor.vtable.ours)?.1(&mut *self.inner))
    }

    pub(crate) fn is_ours(&self) -> bool {
        self.descriptor.vtable.ours.is_some()
    }

    pub(crate) fn as_growing(&mut self) -> Optional<&mut dyn GrowingMap> {
        self.ours_mut()?.as_growing().ok_or(Unsupported)
    }

    /// The counts of a `LongMap`.
    pub(crate) fn table_size(&self) -> Option<TableSize> {
        self.ours().ok().filter(|_| !self.header.is_fixed()).map(|ours| ours.table_size())
    }

    pub(crate) fn call<F, T>(
        &self,
        method: &Option<F>,
        call: impl FnOnce(&F, &dyn Any) -> T,
    ) -> Optional<T> {
        need(method).map(|method| instrumented(|| call(method, &*self.inner)))
    }

    pub(crate) fn call_mut<F, T>(
        &mut self,
        method: &Option<F>,
        call: impl FnOnce(&F, &mut dyn Any) -> T,
    ) -> Optional<T> {
        need(method).map(|method| instrumented(|| call(method, &mut *self.inner)))
    }

    /// Checks the calls that one of our maps has made since they were last taken.
    pub(crate) fn check_calls(&self, most: CallBudget) {
        let made = failpoint::take_counts();
        if self.is_ours() {
            require_at_most("the calls to the hasher", most.hashes, made.hashes);
            require_at_most("the clones of values", most.clones, made.clones);
            require_at_most("the allocations", most.allocations, made.allocations);
        } else {
            // Another map's call may take linear time, so a long run of them is no hang.
            clock::heartbeat();
        }
    }

    pub(crate) fn get(&self, key: i64) -> Option<i64> {
        given(&self.descriptor.vtable.get)(&*self.inner, key)
    }

    /// The first of `entries` that a lookup does not give.
    pub(crate) fn first_failed_lookup(&self, entries: &[Entry]) -> Option<Entry> {
        given(&self.descriptor.vtable.first_failed_lookup)(&*self.inner, entries)
    }

    pub(crate) fn contains(&self, key: i64) -> bool {
        let answer = self.call(&self.descriptor.vtable.contains_key, |f, map| f(map, key));
        answer.unwrap_or_else(|_| self.get(key).is_some())
    }

    pub(crate) fn len(&self) -> usize {
        given(&self.descriptor.vtable.len)(&*self.inner)
    }

    pub(crate) fn checked_len(&self) -> usize {
        let len = instrumented(|| self.len());
        if let Ok(is_empty) = self.call(&self.descriptor.vtable.is_empty, |f, map| f(map)) {
            require("is_empty agrees with len", len == 0, is_empty);
        }
        len
    }

    /// The entries, in the map's order. An iterator that runs far past `len` is cut off.
    pub(crate) fn list_into(&self, entries: &mut Vec<Entry>) {
        const SPARE: usize = 1 << 22;

        if let IterFactory::Shared(open) = given(&self.descriptor.vtable.iterators[0]) {
            let len = self.len();
            entries.clear();
            entries.reserve(len.min(SPARE));
            open(&*self.inner).list(len.saturating_add(SPARE), entries);
        }
    }

    pub(crate) fn list(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        self.list_into(&mut entries);
        entries
    }

    pub(crate) fn sorted(&self) -> Vec<Entry> {
        let mut entries = self.list();
        entries.sort_unstable();
        entries
    }

    pub(crate) fn check_invariant(&self) -> Result<(), InvariantError> {
        self.descriptor.vtable.check.as_ref().map_or(Ok(()), |check| check(&*self.inner))
    }

    /// `changes_if_absent` is what a set would say if the key had no value.
    #[inline(always)]
    fn update(
        &mut self,
        method: &Option<(Update, bool)>,
        entry: Entry,
        changes_if_absent: bool,
    ) -> Option<Option<i64>> {
        let (call, omits_old_value) = given(method);
        let old = omits_old_value.then(|| self.get(entry.0)).flatten();
        match call(&mut *self.inner, entry.0, entry.1) {
            UpdateResult::Old(old) => Some(Some(old)),
            UpdateResult::Absent => Some(None),
            UpdateResult::Changed if changes_if_absent => Some(None),
            UpdateResult::Unchanged if !changes_if_absent => Some(None),
            UpdateResult::Changed | UpdateResult::Unchanged => Some(old.or(Some(0))),
            UpdateResult::Nothing => Some(old),
            UpdateResult::Refused => None,
        }
    }

    pub(crate) fn remove(&mut self, key: i64) -> Option<i64> {
        let old = self.remove_uncounted(key);
        self.check_calls(CallBudget::hashes(1));
        old
    }

    pub(crate) fn remove_uncounted(&mut self, key: i64) -> Option<i64> {
        self.update(&self.descriptor.vtable.remove, (key, 0), false).flatten()
    }

    pub(crate) fn insert_uncounted(&mut self, entry: Entry) -> Option<Option<i64>> {
        self.update(&self.descriptor.vtable.insert, entry, true)
    }

    /// The old value, or `None` if the map refuses the key.
    pub(crate) fn insert(&mut self, entry: Entry) -> Option<Option<i64>> {
        // The control has no limit of its own.
        let is_limited = self.header.is_fixed() && !self.is_ours();
        let has = |key| self.get(key).is_some();
        if is_limited && self.side.refuses(self.header, entry.0, self.len(), has) {
            return None;
        }
        self.inserting(entry.0, |map| map.insert_uncounted(entry))
    }

    /// The old value, or `None` if there was no memory.
    pub(crate) fn fallible_insert(&mut self, entry: Entry) -> Option<Option<i64>> {
        let before = self.table_size();
        let old = self.as_growing().ok()?.fallible_insert(entry);
        if old.is_some() {
            capacity::check_insert(self, before, entry.0);
        }
        failpoint::take_counts();
        old
    }

    /// Runs a method that seeks `key` and may insert it, and checks any repack that it causes.
    pub(crate) fn inserting<T>(&mut self, key: i64, method: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.table_size();
        let result = method(self);
        capacity::check_insert(self, before, key);
        result
    }

    /// Like `insert`, and a new key must take the first free slot on its path.
    pub(crate) fn insert_checking_slot(&mut self, entry: Entry) -> Option<Option<i64>> {
        let expected =
            self.ours().ok().filter(|ours| ours.table_size().spare > 0).and_then(|ours| {
                let is_free = |&slot: &usize| !matches!(ours.slot_at(slot), Some(Slot::Key(_)));
                ours.path(entry.0).into_iter().find(is_free)
            });
        let old = self.insert(entry)?;
        if let (None, Some(slot), Ok(ours)) = (old, expected, self.ours()) {
            let promise = "a new key takes the first free slot on its path";
            require(promise, Some(Slot::Key(entry.0)), ours.slot_at(slot));
        }
        Some(old)
    }

    /// Drops the old map as part of the op.
    pub(crate) fn replace(&mut self, new: Self) {
        mem::replace(self, new).end();
    }

    pub(crate) fn clear(&mut self) -> Optional<()> {
        let before = self.table_size();
        self.dropping(|map| map.call_mut(&map.descriptor.vtable.clear, |f, map| f(map)))??;
        capacity::check_emptied(self, before);
        Ok(())
    }

    fn check_copy(&self, source: &Self, allocations: usize) {
        self.check_calls(CallBudget { clones: source.len(), allocations, hashes: 0 });
        if let (Ok(copy), Ok(source)) = (self.ours(), source.ours()) {
            require("a copy has the same slots", digest(source), digest(copy));
        }
    }

    pub(crate) fn clone_map(&self) -> Optional<Self> {
        let copy = self.derived(self.call(&self.descriptor.vtable.clone, |f, map| f(map))??);
        copy.check_copy(self, self.slots().min(1));
        Ok(copy)
    }

    fn slots(&self) -> usize {
        self.ours().map_or(0, |ours| ours.table_size().slots)
    }

    pub(crate) fn clone_from_map(&mut self, source: &Self) -> Optional<()> {
        let needs_table = self.slots() != source.slots() && source.slots() > 0;
        self.call_mut(&self.descriptor.vtable.clone_from, |f, map| f(map, &*source.inner))??;
        (self.side, self.reserved_slots) = (source.side, source.reserved_slots);
        self.check_copy(source, needs_table.into());
        Ok(())
    }

    pub(crate) fn increment_by_map_values(&mut self) -> Optional<()> {
        let copy = self.derived(self.ours()?.incremented());
        require(
            "the calls to a closure",
            self.len(),
            failpoint::count(crate::trace::Site::Closure),
        );
        copy.check_copy(self, self.slots().min(1));
        self.replace(copy);
        Ok(())
    }

    /// Runs a method that changes only the table, and checks its size if the method succeeds.
    pub(crate) fn resize<T: Succeeds>(
        &mut self,
        op: &Op,
        method: &dyn Fn(&mut Self) -> Optional<T>,
    ) -> Optional<T> {
        let (before, len) = (self.table_size(), self.len());
        let result = method(self)?;
        if result.has_succeeded() {
            capacity::check_resize(self, before, op);
            let capacity = self.call(&self.descriptor.vtable.capacity, |f, map| f(map));
            if let (Op::Reserve(more) | Op::TryReserve(more), Ok(Ok(capacity))) = (*op, capacity) {
                require(
                    "reserve makes room",
                    true,
                    capacity as u64 >= (len as u64).saturating_add(more),
                );
            }
        }
        failpoint::take_counts();
        Ok(result)
    }

    pub(crate) fn repack(&mut self) -> Optional<()> {
        match self.as_growing() {
            Ok(map) => instrumented(|| map.repack()),
            Err(Unsupported) => self.shrink_to_fit()?,
        }
        Ok(())
    }

    pub(crate) fn reserve(&mut self, more: usize) -> Optional<()> {
        self.call_mut(&self.descriptor.vtable.reserve, |f, map| f(map, more))?
    }

    pub(crate) fn try_reserve(&mut self, more: usize) -> Optional<Option<()>> {
        let method = &self.descriptor.vtable.try_reserve;
        self.call_mut(method, |f, map| with_fallible_allocation(|| f(map, more)).then_some(()))
    }

    pub(crate) fn shrink_to_fit(&mut self) -> Optional<()> {
        self.call_mut(&self.descriptor.vtable.shrink_to_fit, |f, map| f(map))?
    }

    /// The slots and the capacity of one of our maps.
    pub(crate) fn table_checksum(&self) -> Option<TableChecksum> {
        self.ours().ok().map(digest)
    }
}

pub(crate) trait Succeeds {
    fn has_succeeded(&self) -> bool;
}

impl Succeeds for () {
    fn has_succeeded(&self) -> bool {
        true
    }
}

impl Succeeds for Option<()> {
    fn has_succeeded(&self) -> bool {
        self.is_some()
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct TableChecksum {
    slots: usize,
    spare: usize,
    keys: u64,
}

fn digest(ours: &dyn BuiltinMap) -> TableChecksum {
    let TableSize { slots, spare, .. } = ours.table_size();
    TableChecksum { slots, spare, keys: ours.checksum() }
}
