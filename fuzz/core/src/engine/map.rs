//! One map under test. Its keys are those of the trace, and its values are numbers.
//!
//! Only this file can reach the map. An op does so through `call` and its like, which turn the
//! instruments on. A check reads it through `get`, `len` and `list`, which do not. Each also tells
//! the recorder, if a program is being written.

pub(crate) mod extension;

use std::any::Any;
use std::cell::Cell;
use std::mem;
use std::rc::Rc;

use super::failure::Focus;
use crate::adapter::erased::{
    Args, Descriptor, DynMethod, InvariantError, MapVTable, Receiver, Reply, Setup, UpdateResult,
};
use crate::instrument::contract::require;
use crate::instrument::failpoint::{self, instrumented};
use crate::instrument::hasher::TraceHash;
use crate::instrument::{calls, clock, panics};
use crate::oracle::multiset::{Entry, first_extra};
use crate::oracle::outcome::Outcome;
use crate::program::{MapCall, Recorder, ScopeGuard, Variable, is_recording, record};
use crate::trace::guarantee::Guarantee;
use crate::trace::method::Method;
use crate::trace::{Header, Side};
use extension::{Call, Extension, TableChecksum, TableSize};

/// How to make and check the maps of one run.
#[derive(Clone)]
pub(crate) struct MapConfig {
    pub(crate) descriptor: &'static Descriptor,
    /// The trace's header, as near as this map can honour it.
    pub(crate) header: Header,
    pub(crate) extension: Option<Rc<dyn Extension>>,
}

impl MapConfig {
    /// For a map with no extension.
    pub(crate) fn adapted(descriptor: &'static Descriptor, header: Header) -> Self {
        Self { descriptor, header: descriptor.adapt(header), extension: None }
    }
}

pub(crate) struct MapUnderTest {
    inner: Box<dyn Any>,
    variable: Variable,
    _scope: ScopeGuard,
    pub(crate) descriptor: &'static Descriptor,
    pub(crate) header: Header,
    pub(crate) extension: Option<Rc<dyn Extension>>,
    pub(crate) side: Side,
    /// The slots that the map has been asked to keep, if its extension tracks them. A copy
    /// inherits them.
    pub(crate) reserved_slots: Cell<usize>,
}

/// A method that the op's methods say the map has.
fn given<T>(method: &Option<T>) -> &T {
    method.as_ref().expect("the op runs only on a map that has this method")
}

/// What an insert or a removal has done.
#[derive(Clone, Copy)]
pub(crate) enum Updated {
    /// With the old value.
    Done(Option<i64>),
    /// A full map had no place for the key.
    Refused,
}

impl Updated {
    pub(crate) fn old(self) -> Option<i64> {
        if let Self::Done(old) = self { old } else { None }
    }

    pub(crate) fn outcome(self) -> Outcome {
        if let Self::Done(old) = self { Outcome::Value(old) } else { Outcome::Full }
    }
}

fn require_dropped_at(address_sum: Option<usize>) {
    let is_in_place = address_sum.is_none_or(|sum| sum == failpoint::take_drop_addresses());
    require("each value is dropped, once and in place", true, is_in_place);
}

#[inline(never)]
fn invoke<'a>(call: &DynMethod, map: Receiver<'a>, args: Args<'a>) -> Reply<'a> {
    let reply = instrumented(|| call(map, args));
    record(|recorder| match &reply {
        Reply::Outcome(outcome) => recorder.returned(outcome),
        Reply::Map(_) | Reply::Iter(_) => recorder.done(),
    });
    reply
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
        let variable = record(|recorder| recorder.create(setup));
        let inner = given(&descriptor.vtable.create)(setup);
        record(Recorder::done);
        let map = Self {
            inner,
            variable,
            _scope: ScopeGuard(variable),
            descriptor,
            header,
            extension,
            side,
            reserved_slots: Cell::new(0),
        };
        map.after_call(Call::Create(setup.capacity), TableSize::default());
        map
    }

    /// A new, empty map of the same type.
    pub(crate) fn sibling(&self, side: Side) -> Self {
        let Self { descriptor, header, .. } = *self;
        Self::new(MapConfig { descriptor, header, extension: self.extension.clone() }, side)
    }

    /// The map, with a new one left in its place.
    pub(crate) fn take(&mut self, side: Side) -> Self {
        let new = self.sibling(side);
        record(|recorder| recorder.rename(new.variable, self.variable));
        mem::replace(self, new)
    }

    /// Calls a method that returns a new map.
    pub(crate) fn derive(&mut self, method: Method, args: Args<'_>) -> Self {
        let inner = match method {
            Method::SplitOff => self.call_mut(method, args).into_map(),
            _ => self.call(method, args).into_map(),
        };
        let extension = self.extension.clone();
        let variable = record(Recorder::newest);
        let reserved_slots = self.reserved_slots.clone();
        Self { inner, variable, _scope: ScopeGuard(variable), extension, reserved_slots, ..*self }
    }

    fn vtable(&self) -> &'static MapVTable {
        &self.descriptor.vtable
    }

    /// For an extension to look into.
    pub(crate) fn view(&self) -> &dyn Any {
        &*self.inner
    }

    pub(crate) fn guarantees(&self, guarantee: Guarantee) -> bool {
        self.descriptor.guarantees.contains(guarantee)
    }

    fn method(&self, method: Method) -> &'static DynMethod {
        given(&self.vtable().others[method as usize])
    }

    /// Notes a call that takes the map with this borrow.
    #[inline]
    fn announce(&self, method: Method, borrow: &'static str, args: &Args<'_>) {
        calls::note_call(method);
        if is_recording() {
            let stored = match args {
                Args { predicate: Some(_), .. } => self.list(),
                &Args { entry: Some(_), key, .. } => {
                    Vec::from_iter(self.get(key).map(|value| (key, value)))
                }
                _ => Vec::new(),
            };
            let call = MapCall { map: self.variable, method, borrow, stored: &stored };
            record(|recorder| recorder.call(call, args));
        }
    }

    /// Makes a call for a check. `outcome_of` gives its result to the recorder.
    #[inline]
    fn query<T>(
        &self,
        method: Method,
        key: i64,
        call: impl FnOnce() -> T,
        outcome_of: fn(&T) -> Outcome,
    ) -> T {
        calls::note_query(method);
        record(|recorder| recorder.query(self.variable, method, key));
        let result = call();
        record(|recorder| recorder.returned(&outcome_of(&result)));
        result
    }

    pub(crate) fn call<'a>(&'a self, method: Method, args: Args<'a>) -> Reply<'a> {
        self.announce(method, "&", &args);
        invoke(self.method(method), Receiver::Shared(&*self.inner), args)
    }

    pub(crate) fn call_mut<'a>(&'a mut self, method: Method, args: Args<'a>) -> Reply<'a> {
        self.announce(method, "&mut ", &args);
        invoke(self.method(method), Receiver::Mutable(&mut *self.inner), args)
    }

    pub(crate) fn call_owned(self, method: Method) -> Reply<'static> {
        self.announce(method, "", &Args::default());
        invoke(self.method(method), Receiver::Owned(self.inner), Args::default())
    }

    /// For a custom op, which turns the instruments on itself.
    pub(super) fn as_receiver(&mut self) -> (&mut dyn Any, Variable) {
        (&mut *self.inner, self.variable)
    }

    /// The arguments of a method that takes this as a second map.
    pub(crate) fn as_other(&self) -> Args<'_> {
        Args {
            other: Receiver::Shared(&*self.inner),
            other_variable: Some(self.variable.0),
            ..Args::default()
        }
    }

    pub(crate) fn as_other_mut(&mut self) -> Args<'_> {
        Args {
            other: Receiver::Mutable(&mut *self.inner),
            other_variable: Some(self.variable.0),
            ..Args::default()
        }
    }

    /// `get`, as an op.
    pub(crate) fn call_get(&self, key: i64) -> Option<i64> {
        self.announce(Method::Get, "&", &Args::of_key(key));
        let value = instrumented(|| given(&self.vtable().get)(&*self.inner, key));
        record(|recorder| recorder.returned(&Outcome::Value(value)));
        value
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

    /// What the extension says of the table, for a report.
    pub(crate) fn describe(&self, focus: Option<Focus>) -> Option<String> {
        let mut describe = || Some(self.extension.as_ref()?.describe(self, focus));
        panics::catch(&mut describe).ok().flatten()
    }

    pub(crate) fn checksum(&self) -> Option<TableChecksum> {
        self.extension.as_ref().map(|extension| extension.checksum(self))
    }

    /// Drops the map, with the instruments on. `successor` takes its place.
    fn end_for(self, successor: Option<Variable>) {
        let address_sum = self.address_sum();
        failpoint::take_drop_addresses();
        record(|recorder| recorder.drop_map(self.variable, successor));
        instrumented(|| drop(self.inner));
        record(Recorder::done);
        require_dropped_at(address_sum);
    }

    pub(crate) fn end(self) {
        self.end_for(None);
    }

    /// Drops the old map as part of the op.
    pub(crate) fn replace(&mut self, new: Self) {
        mem::replace(self, new).end_for(Some(self.variable));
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

    fn lacks(&self, method: Method) -> bool {
        !self.descriptor.methods.contains(method)
    }

    pub(crate) fn get(&self, key: i64) -> Option<i64> {
        if self.lacks(Method::Get) {
            return self.list().into_iter().find(|entry| entry.0 == key).map(|entry| entry.1);
        }
        let get = || given(&self.vtable().get)(&*self.inner, key);
        self.query(Method::Get, key, get, |&value| Outcome::Value(value))
    }

    /// The first of `entries` that a lookup does not give.
    pub(crate) fn first_failed_lookup(&self, entries: &[Entry]) -> Option<Entry> {
        if self.lacks(Method::Get) {
            return first_extra(entries, &self.list());
        } else if record(|recorder| recorder.is_at_failure) {
            return entries.iter().copied().find(|&(key, value)| self.get(key) != Some(value));
        } else if !entries.is_empty() {
            calls::note_query(Method::Get);
        }
        given(&self.vtable().first_failed_lookup)(&*self.inner, entries)
    }

    pub(crate) fn len(&self) -> usize {
        self.query(
            Method::Len,
            0,
            || given(&self.vtable().len)(&*self.inner),
            |&len| Outcome::count(len),
        )
    }

    /// The entries, in the map's order. An iterator that runs far past `len` is cut off.
    pub(crate) fn list_into(&self, entries: &mut Vec<Entry>) {
        const SPARE: usize = 1 << 22;

        let len = self.len();
        entries.clear();
        entries.reserve(len.min(SPARE));
        let list = || {
            let iter = self.method(Method::Iter)(Receiver::Shared(&*self.inner), Args::default());
            iter.into_iterator().list(len.saturating_add(SPARE), entries);
        };
        self.query(Method::Iter, 0, list, |()| Outcome::Done);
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

    /// For a check that may be about to reject the map's contents.
    pub(crate) fn record_as_suspect(&self) {
        if record(|recorder| recorder.is_at_failure) {
            let entries = self.list();
            record(|recorder| recorder.suspect_listing(&entries));
        }
    }

    pub(crate) fn check_invariant(&self) -> Result<(), InvariantError> {
        let Some(check) = &self.vtable().check else { return Ok(()) };
        let result = self.query(Method::Check, 0, || check(&*self.inner), |_| Outcome::Done);
        record(|recorder| recorder.expect_valid(result.is_ok()));
        result
    }

    /// `method` is `Insert` or `Remove`.
    #[inline(always)]
    fn update(&mut self, method: Method, (key, value): Entry) -> Updated {
        let is_insert = method == Method::Insert;
        let update = given(if is_insert { &self.vtable().insert } else { &self.vtable().remove });
        let old = if update.omits_old_value { self.get(key) } else { None };
        calls::note_call(method);
        if is_recording() {
            self.announce(method, "&mut ", &Args { key, value, ..Args::default() });
        }
        let updated = match (update.call)(&mut *self.inner, key, value) {
            UpdateResult::Old(old) => Updated::Done(Some(old)),
            UpdateResult::Absent => Updated::Done(None),
            UpdateResult::Changed if is_insert => Updated::Done(None),
            UpdateResult::Unchanged if !is_insert => Updated::Done(None),
            UpdateResult::Changed | UpdateResult::Unchanged => Updated::Done(old.or(Some(0))),
            UpdateResult::Nothing => Updated::Done(old),
            UpdateResult::Refused => Updated::Refused,
        };
        record(|recorder| recorder.returned(&updated.outcome()));
        updated
    }

    /// Like `remove`, for a caller that runs the extension's hooks itself.
    pub(crate) fn remove_unhooked(&mut self, key: i64) -> Option<i64> {
        self.update(Method::Remove, (key, 0)).old()
    }

    /// What a check does in place of `remove`.
    fn rebuild_without(&mut self, key: i64) -> Option<i64> {
        let mut entries = self.list();
        let (_, old) = entries.remove(entries.iter().position(|entry| entry.0 == key)?);
        self.take(self.side).end();
        entries.into_iter().for_each(|entry| _ = self.insert(entry));
        Some(old)
    }

    pub(crate) fn remove(&mut self, key: i64) -> Option<i64> {
        if self.lacks(Method::Remove) {
            return self.rebuild_without(key);
        }
        let old = self.remove_unhooked(key);
        self.after_lookups(1);
        old
    }

    /// Like `insert`, for a caller that runs the extension's hooks itself.
    pub(crate) fn insert_unhooked(&mut self, entry: Entry) -> Updated {
        self.update(Method::Insert, entry)
    }

    pub(crate) fn insert(&mut self, entry: Entry) -> Updated {
        // A map that grows stands in for a fixed one, if the engine refuses for it.
        let stands_in = self.header.is_fixed() && !self.guarantees(Guarantee::FixedSlots);
        let is_spared = stands_in || !self.guarantees(Guarantee::RefusesWhenFull);
        let has = |key| self.get(key).is_some();
        if is_spared && self.side.refuses(self.header, entry.0, self.len(), has) {
            return Updated::Refused;
        }
        self.hooked(Call::Insert(entry.0), |map| map.insert_unhooked(entry))
    }

    pub(crate) fn clear(&mut self) {
        self.hooked(Call::Clear, |map| {
            map.dropping_in_place(|map| _ = map.call_mut(Method::Clear, Args::default()));
        });
    }

    pub(crate) fn clone_map(&mut self) -> Self {
        let copy = self.derive(Method::Clone, Args::default());
        copy.after_call(Call::Copy(self), TableSize::default());
        copy
    }

    pub(crate) fn clone_from_map(&mut self, source: &Self) {
        self.hooked(Call::Copy(source), |map| {
            map.call_mut(Method::CloneFrom, source.as_other());
            map.side = source.side;
            map.reserved_slots = source.reserved_slots.clone();
        });
    }
}
