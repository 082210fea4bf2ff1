//! What a map promises, what it does differently from std's, and what is left unchecked.

use super::erased::Descriptor;
use super::{Adapter, AnyKey};
use crate::instrument::values::Value;
use crate::trace::Failpoint;
use crate::trace::guarantee::Guarantee;
use crate::trace::method::{Method, Methods};

/// What must hold after a panic in a key, a value, a hasher, a closure or a source iterator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PanicSafety {
    /// Nothing is dropped twice, or used after its drop. Leaks and lost entries are allowed, and so
    /// are wrong answers and panics afterwards. Any safe API owes this much.
    Sound,
    /// Also, `len`, iteration and lookups agree with each other, and the map goes on working.
    Consistent,
    /// Also, nothing leaks and no other entry is lost. An op on one key has happened or has not, and
    /// a bulk op has made its writes up to the panic.
    Strong,
}

/// A way in which a map differs from std's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Behavior {
    /// It may drop keys and values, and free memory, later than it removes them, as with epoch-based
    /// reclamation. Leaks then go unseen.
    LateDrops,
    /// Of two equal keys, `collect` keeps the first one's value.
    FirstDuplicateWins,
    /// `extend` never overwrites a value.
    ExtendKeepsExisting,
    /// `insert` on a key that the map has replaces the stored key too.
    InsertReplacesKey,
    /// Its owning iterators and `drain` need not have the order of `iter`.
    IntoIterInAnyOrder,
    /// A panic may leave one of its locks held, so that any later call would wait for ever. At
    /// [`PanicSafety::Sound`], the map is then only dropped.
    PanicMayLeakLock,
    /// Stricter: all iterators of an unchanged map have the same order.
    StableOrder,
    /// Stricter: `extend` and `collect` are right even if the source's `size_hint` is wrong.
    ToleratesWrongSizeHint,
    /// Stricter: forgetting a borrowing iterator leaks nothing, and a forgotten `drain` leaves the
    /// entries that it has not yielded.
    ForgetSafe,
    /// It can also be made with a fixed number of slots, when [`Setup`](crate::Setup) asks for that.
    /// It then refuses a new key once each slot has one, but for `0` and `i64::MIN`, which take none.
    FixedSlots,
    /// It may keep values, or clones of them, beyond those of its entries. One that outlives the map
    /// is still a leak.
    SpareValues,
    /// It needs a thread or a connection that was made before the search, or its closures record
    /// something for the caller. [`search_all`](crate::Target::search_all) then does not fork, and so
    /// does not survive a crash.
    ForkUnsafe,
}

/// A check that can be [waived](Adapter::waive). A report names the one that has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// An iterator's `size_hint` bounds what is left.
    SizeHint,
    /// That of an `ExactSizeIterator` is exact, and so is its `len`.
    ExactSize,
    /// A `FusedIterator` yields nothing after its end.
    Fused,
    /// A `DoubleEndedIterator` yields the right items from the back.
    DoubleEnded,
    /// A clone of an iterator has the same items left.
    IteratorClone,
    /// Iteration has the order that the adapter declares.
    Order,
    /// After `reserve`, `capacity` covers what was asked.
    Capacity,
    /// Of two equal [`HeapKey`](crate::HeapKey)s, the map keeps and returns the right one.
    KeyIdentity,
    /// No key, value or memory leaks.
    Leak,
}

impl Check {
    /// The [`cause`](crate::Failure::cause) of its failure. A leak's says what has leaked.
    pub(crate) const fn cause(self) -> &'static str {
        match self {
            Self::SizeHint => "size_hint bounds what is left",
            Self::ExactSize => "an exact size_hint",
            Self::Fused => "a fused iterator yields nothing after the end",
            Self::DoubleEnded => "an iterator that is read from the back",
            Self::IteratorClone => "a clone of an iterator has as many items left",
            Self::Order => "order",
            Self::Capacity => "reserve makes room",
            Self::KeyIdentity => "which of two equal keys",
            Self::Leak => "memory",
        }
    }

    pub(crate) fn with_cause(cause: &str) -> Option<Self> {
        use Check::*;
        let all =
            [SizeHint, ExactSize, Fused, DoubleEnded, IteratorClone, Order, Capacity, KeyIdentity];
        all.into_iter().find(|check| check.cause() == cause)
    }
}

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// Injects panics, and says what must hold after one. They come from the `Drop`, `Clone`, `Hash`,
    /// `Eq` and `Ord` of [`HeapKey`](crate::HeapKey) and [`HeapValue`](crate::HeapValue), from
    /// [`TraceHash`](crate::TraceHash), from each closure, and from a source iterator.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, HeapValue, PanicSafety, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, HeapValue>, u8, HeapValue>::new(|_| BTreeMap::new());
    /// let adapter = forward!(adapter => basic, retain, clone).panic_safety(PanicSafety::Sound);
    /// assert!(adapter.target().search(1, 100).unwrap().injected > 0);
    /// ```
    pub fn panic_safety(mut self, level: PanicSafety) -> Self {
        self.builder.descriptor.panic_safety = level;
        self.guaranteeing(Guarantee::PanicSafe.into())
    }

    /// Injects no panic at this site, where the map has a known bug or aborts by design.
    pub fn without_panics_at(mut self, site: Failpoint) -> Self {
        self.builder.descriptor.spared_sites.push(site);
        self
    }

    /// Holds the map to this behaviour, in place of std's.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, Behavior, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// let adapter = forward!(adapter => basic).declare(Behavior::ExtendKeepsExisting);
    /// let adapter = adapter.extend(|map, entries| {
    ///     entries.for_each(|(key, value)| _ = map.entry(key).or_insert(value));
    /// });
    /// adapter.target().search(1, 100).unwrap();
    /// ```
    pub fn declare(mut self, behavior: Behavior) -> Self {
        self.builder.descriptor.declare(behavior);
        self
    }

    /// Turns one check off, so that a known bug hides no other.
    pub fn waive(mut self, check: Check) -> Self {
        self.builder.descriptor.waive(check);
        self
    }

    /// Turns one check off for the ops that call one method, and keeps it for the others.
    ///
    /// Once a method that may leak has run, only leaked values are found in the rest of that trace.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, Check, HeapValue, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, HeapValue>, u8, HeapValue>::new(|_| BTreeMap::new());
    /// let leaky = forward!(adapter => basic).clear(|map| std::mem::forget(std::mem::take(map)));
    /// leaky.waive_in("clear", Check::Leak).target().search(1, 100).unwrap();
    /// ```
    ///
    /// # Panics
    ///
    /// In [`target`](Self::target), if the adapter has no such method or op.
    #[track_caller]
    pub fn waive_in(mut self, method: &str, check: Check) -> Self {
        self.builder.descriptor.waive_in(method, check);
        self
    }

    /// Takes out a method that was added, by its name, such as `"range"`. For one that would not
    /// compile, use the `except` of [`forward!`](crate::forward).
    ///
    /// Only `insert`, `len` and `iter` must stay. In place of `get` (a set's `contains`) the checks
    /// iterate, and in place of `remove` they build a new map. That is slow, so the maps then stay small.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// let clears_nothing = forward!(adapter => basic).clear(|_| ());
    /// clears_nothing.without("clear").target().search(1, 100).unwrap();
    /// ```
    ///
    /// # Panics
    ///
    /// If no optional method has that name.
    #[track_caller]
    pub fn without(mut self, method: &str) -> Self {
        let named = optional_methods_named(if method == "contains" { "get" } else { method });
        assert!(!named.is_empty(), "`{method}` is not an optional method of an adapter");
        self.builder.left_out |= named;
        self.builder.descriptor.remove_methods(named);
        self
    }
}

impl Descriptor {
    pub(crate) fn declare(&mut self, behavior: Behavior) {
        let guarantees = &mut self.guarantees;
        match behavior {
            Behavior::LateDrops => *guarantees -= Guarantee::PromptDrops,
            Behavior::FirstDuplicateWins => *guarantees -= Guarantee::LastDuplicateWins,
            Behavior::ExtendKeepsExisting => *guarantees -= Guarantee::ExtendOverwrites,
            Behavior::InsertReplacesKey => *guarantees -= Guarantee::KeepsStoredKey,
            Behavior::IntoIterInAnyOrder => *guarantees -= Guarantee::OrderedIntoIter,
            Behavior::PanicMayLeakLock => *guarantees -= Guarantee::ReturnsAfterPanic,
            Behavior::SpareValues => *guarantees -= Guarantee::KeepsNoSpareValue,
            Behavior::ForkUnsafe => *guarantees -= Guarantee::ForkSafe,
            Behavior::StableOrder => *guarantees |= Guarantee::StableOrder,
            Behavior::ToleratesWrongSizeHint => *guarantees |= Guarantee::ToleratesWrongSizeHint,
            Behavior::ForgetSafe => *guarantees |= Guarantee::ForgetSafe,
            Behavior::FixedSlots => *guarantees |= Guarantee::FixedSlots,
        }
    }

    pub(super) fn drop_replaced_rules(&mut self) {
        self.remove_methods(self.replaced_methods());
        // The harness needs `insert` to fill the map, and so gives up only the case of a full one.
        if self.called_ops().any(|op| op.header.name == "insert") {
            self.guarantees -= Guarantee::RefusesWhenFull;
        }
    }

    fn remove_methods(&mut self, methods: Methods) {
        self.methods -= methods;
        methods.into_iter().for_each(|method| self.vtable.others[method as usize] = None);
    }
}

pub(super) fn optional_methods_named(name: &str) -> Methods {
    use Method::*;
    let mut named = Methods::full() - Builtin - New - Check - Insert - Len - Iter;
    named.retain(|method| method.name() == name);
    named
}
