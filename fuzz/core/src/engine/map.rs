//! One map under test. Its keys are those of the trace, and its values are numbers.

pub(crate) mod extension;

use std::any::Any;
use std::cell::Cell;
use std::mem;
use std::rc::Rc;

use crate::adapter::erased::{
    InvariantError, IterFactory, MapDescriptor, MapVTable, Setup, Update, UpdateResult,
};
use crate::instrument::clock;
use crate::instrument::contract::require;
use crate::instrument::failpoint::{self, instrumented};
use crate::instrument::hasher::TraceHash;
use crate::oracle::multiset::Entry;
use crate::trace::guarantee::Guarantee;
use crate::trace::{Header, Side};
use extension::{Call, Extension, TableChecksum, TableSize};

/// How to make and check the maps of one run.
#[derive(Clone)]
pub(crate) struct MapConfig {
    pub(crate) descriptor: &'static MapDescriptor,
    /// The trace's header, as near as this map can honour it.
    pub(crate) header: Header,
    pub(crate) extension: Option<Rc<dyn Extension>>,
}

impl MapConfig {
    /// For a map with no extension.
    pub(crate) fn adapted(descriptor: &'static MapDescriptor, header: Header) -> Self {
        Self { descriptor, header: descriptor.adapt(header), extension: None }
    }
}

pub(crate) struct MapUnderTest {
    pub(crate) inner: Box<dyn Any>,
    pub(crate) descriptor: &'static MapDescriptor,
    pub(crate) header: Header,
    pub(crate) extension: Option<Rc<dyn Extension>>,
    pub(crate) side: Side,
    /// The slots that the map has been asked to keep, if its extension tracks them. A copy
    /// inherits them.
    pub(crate) reserved_slots: Cell<usize>,
}

/// A method that the op's methods say the map has.
pub(crate) fn given<T>(method: &Option<T>) -> &T {
    method.as_ref().expect("the op runs only on a map that has this method")
}

fn require_dropped_at(address_sum: Option<usize>) {
    let is_in_place = address_sum.is_none_or(|sum| sum == failpoint::take_drop_addresses());
    require("each value is dropped, once and in place", true, is_in_place);
}

impl MapUnderTest {
    pub(crate) fn new(config: MapConfig, side: Side) -> Self {
        let MapConfig { descriptor, header, extension } = config;
        let setup = Setup {
            capacity: side.size(header),
            hasher: TraceHash::new(header.hash, side),
            is_fixed: header.is_fixed() && descriptor.guarantees.contains(Guarantee::FixedSlots),
        };
        failpoint::take_counts();
        let inner = given(&descriptor.vtable.create)(setup);
        let map = Self { inner, descriptor, header, extension, side, reserved_slots: Cell::new(0) };
        map.after_call(Call::Create(setup.capacity), TableSize::default());
        map
    }

    /// A new, empty map of the same type.
    pub(crate) fn sibling(&self, side: Side) -> Self {
        let Self { descriptor, header, .. } = *self;
        Self::new(MapConfig { descriptor, header, extension: self.extension.clone() }, side)
    }

    /// Wraps a map that a method of this one has returned.
    pub(crate) fn derived(&self, inner: Box<dyn Any>) -> Self {
        let (extension, reserved_slots) = (self.extension.clone(), self.reserved_slots.clone());
        Self { inner, extension, reserved_slots, ..*self }
    }

    pub(crate) fn vtable(&self) -> &'static MapVTable {
        &self.descriptor.vtable
    }

    pub(crate) fn guarantees(&self, guarantee: Guarantee) -> bool {
        self.descriptor.guarantees.contains(guarantee)
    }

    /// Calls a method, with the instrumentation on.
    pub(crate) fn call<F, T>(&self, method: &Option<F>, call: impl FnOnce(&F, &dyn Any) -> T) -> T {
        instrumented(|| call(given(method), &*self.inner))
    }

    pub(crate) fn call_mut<F, T>(
        &mut self,
        method: &Option<F>,
        call: impl FnOnce(&F, &mut dyn Any) -> T,
    ) -> T {
        instrumented(|| call(given(method), &mut *self.inner))
    }

    /// Zero for a map with no extension.
    pub(crate) fn table_size(&self) -> TableSize {
        self.extension.as_ref().map_or(TableSize::default(), |extension| extension.table_size(self))
    }

    pub(crate) fn after_call(&self, call: Call<'_>, before: TableSize) {
        match &self.extension {
            Some(extension) => extension.after_call(self, call, before),
            // A call on any map may take linear time, so a long run of them is no hang.
            None => clock::heartbeat(),
        }
    }

    pub(crate) fn after_lookups(&self, keys: usize) {
        self.after_call(Call::Lookups(keys), TableSize::default());
    }

    /// Runs a method, and lets the extension check it.
    pub(crate) fn hooked<T>(&mut self, call: Call<'_>, method: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.table_size();
        let result = method(self);
        self.after_call(call, before);
        result
    }

    pub(crate) fn checksum(&self) -> Option<TableChecksum> {
        self.extension.as_ref().map(|extension| extension.checksum(self))
    }

    /// Drops the map, with the instrumentation on.
    pub(crate) fn end(self) {
        let address_sum = self.address_sum();
        failpoint::take_drop_addresses();
        instrumented(|| drop(self.inner));
        require_dropped_at(address_sum);
    }

    /// Drops the old map as part of the op.
    pub(crate) fn replace(&mut self, new: Self) {
        mem::replace(self, new).end();
    }

    fn address_sum(&self) -> Option<usize> {
        let sum = self.vtable().address_sum.as_ref().filter(|_| self.header.values.is_counted())?;
        Some(sum(&*self.inner))
    }

    /// Runs a method that drops values and moves none.
    pub(crate) fn dropping_in_place(&mut self, method: impl FnOnce(&mut Self)) {
        let before = self.address_sum();
        failpoint::take_drop_addresses();
        method(self);
        require_dropped_at(
            before.zip(self.address_sum()).map(|(all, kept)| all.wrapping_sub(kept)),
        );
    }

    pub(crate) fn get(&self, key: i64) -> Option<i64> {
        given(&self.vtable().get)(&*self.inner, key)
    }

    /// The first of `entries` that a lookup does not give.
    pub(crate) fn first_failed_lookup(&self, entries: &[Entry]) -> Option<Entry> {
        given(&self.vtable().first_failed_lookup)(&*self.inner, entries)
    }

    pub(crate) fn len(&self) -> usize {
        given(&self.vtable().len)(&*self.inner)
    }

    /// The entries, in the map's order. An iterator that runs far past `len` is cut off.
    pub(crate) fn list_into(&self, entries: &mut Vec<Entry>) {
        const SPARE: usize = 1 << 22;

        if let IterFactory::Shared(open) = given(&self.vtable().iterators[0]) {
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
        self.vtable().check.as_ref().map_or(Ok(()), |check| check(&*self.inner))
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

    /// Like `remove`, for a caller that runs the extension's hooks itself.
    pub(crate) fn remove_unhooked(&mut self, key: i64) -> Option<i64> {
        self.update(&self.vtable().remove, (key, 0), false).flatten()
    }

    pub(crate) fn remove(&mut self, key: i64) -> Option<i64> {
        let old = self.remove_unhooked(key);
        self.after_lookups(1);
        old
    }

    /// Like `insert`, for a caller that runs the extension's hooks itself.
    pub(crate) fn insert_unhooked(&mut self, entry: Entry) -> Option<Option<i64>> {
        self.update(&self.vtable().insert, entry, true)
    }

    /// The old value, or `None` if the map refuses the key.
    pub(crate) fn insert(&mut self, entry: Entry) -> Option<Option<i64>> {
        // A map that grows stands in for a fixed one, if the engine refuses for it.
        let stands_in = self.header.is_fixed() && !self.guarantees(Guarantee::FixedSlots);
        let has = |key| self.get(key).is_some();
        if stands_in && self.side.refuses(self.header, entry.0, self.len(), has) {
            return None;
        }
        self.hooked(Call::Insert(entry.0), |map| map.insert_unhooked(entry))
    }

    pub(crate) fn clear(&mut self) {
        self.hooked(Call::Clear, |map| {
            map.dropping_in_place(|map| map.call_mut(&map.vtable().clear, |f, map| f(map)));
        });
    }

    pub(crate) fn clone_map(&self) -> Self {
        let copy = self.derived(self.call(&self.vtable().clone, |f, map| f(map)));
        copy.after_call(Call::Copy(self), TableSize::default());
        copy
    }

    pub(crate) fn clone_from_map(&mut self, source: &Self) {
        self.hooked(Call::Copy(source), |map| {
            map.call_mut(&map.vtable().clone_from, |f, map| f(map, &*source.inner));
            (map.side, map.reserved_slots) = (source.side, source.reserved_slots.clone());
        });
    }
}
