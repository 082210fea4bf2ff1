//! Describing anyone's map, one method at a time.
//!
//! An [`Adapter`] holds a closure for each method of the map. It wraps each so that keys are the
//! `i64`s of a trace and values are numbers, and stores the result in a table of methods. The rest
//! of the harness sees only that table, and so is compiled once for all maps.

mod access;
mod collection;
mod custom_op;
mod entry;
pub(crate) mod erased;
mod forward;
#[allow(missing_docs, reason = "what has none is hidden, and only for the macros")]
mod iter;
mod key;
mod lookup;
mod ordered;

use std::any::type_name;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::panic::RefUnwindSafe;

use crate::instrument::failpoint::instrumented;
use crate::instrument::values::Value;
use crate::oracle::CustomOpRule;
use crate::trace::feature::{Feature, Features, ordered_features};
use crate::trace::guarantee::Guarantees;
use crate::trace::{KeyRange, Name, Order, ValueKind};
use erased::{InvariantError, MapDescriptor, MapVTable, Setup, cast, erase};

pub(crate) use access::ByDeref;
pub use access::{Pen, Seen, read};
pub use collection::{Feed, Question};
pub use custom_op::Arguments;
pub use entry::EntryPlan;
pub use iter::{Entries, EntriesMut, Items, Keys, Values, ValuesMut, pair};
#[doc(hidden)]
pub use iter::{Lacks, Probe, Traits};
pub use key::Key;
#[doc(hidden)]
pub use key::pass;

pub use erased::Occupied;

/// A thread-safe closure. One that captures nothing qualifies.
#[doc(alias = "ThreadSafeClosure")]
pub trait Shareable: Send + Sync + RefUnwindSafe + 'static {}

impl<T: Send + Sync + RefUnwindSafe + 'static> Shareable for T {}

/// The methods of a map `M` with keys `K` and values `V`, each as a closure that calls it.
///
/// `insert`, `get`, `remove`, `len` and `iter` are needed. Each other method adds ops.
/// [`forward!`](crate::forward) writes the closures for methods that have std's names, and its
/// source shows how to write any other.
///
/// ```
/// use std::collections::BTreeSet;
///
/// use longmap_harness::{Adapter, adapter::read, forward};
///
/// let set = Adapter::<BTreeSet<u8>, u8, ()>::new(|_| BTreeSet::new()).sorted();
/// let set = forward!(set => remove, len, iter, range, first_key_value = first)
///     .insert(|set, key, ()| set.insert(key))
///     .get(|set, key| set.contains(&key).then(|| read(())));
/// set.target().search(1, 100).unwrap();
/// ```
#[must_use = "it does nothing until `target` is called"]
pub struct Adapter<M, K, V> {
    /// Boxed, and with no type of the map's, so that each method compiles to little.
    builder: Box<DescriptorBuilder>,
    types: PhantomData<fn(M, K, V)>,
}

struct DescriptorBuilder {
    descriptor: MapDescriptor,
    custom_rules: Vec<(Name, &'static CustomOpRule)>,
}

impl DescriptorBuilder {
    #[inline(never)]
    fn new(name: &'static str, values: ValueKind, key_range: KeyRange) -> Box<Self> {
        let (features, vtable) = (Features::empty(), MapVTable::default());
        let descriptor = MapDescriptor {
            name,
            values,
            key_range,
            order: None,
            bound: None,
            features,
            guarantees: Guarantees::empty(),
            custom_rules: &[],
            vtable,
        };
        Box::new(Self { descriptor, custom_rules: Vec::new() })
    }
}

impl<M: 'static, K: Key, V: Value> Adapter<M, K, V> {
    /// Starts with how to make an empty map.
    pub fn new(create: impl Fn(Setup) -> M + Shareable) -> Self {
        let key_range = KeyRange { low: K::LOWEST.to_trace(), high: K::HIGHEST.to_trace() };
        let adapter = Self {
            builder: DescriptorBuilder::new(type_name::<M>(), V::KIND, key_range),
            types: PhantomData,
        };
        adapter.set(|vtable| {
            vtable.create = Some(Box::new(move |setup| erase(instrumented(|| create(setup)))))
        })
    }

    /// Sets the name in reports, which is otherwise that of `M`.
    pub fn named(mut self, name: &'static str) -> Self {
        self.builder.descriptor.name = name;
        self
    }

    /// Uses only these keys.
    ///
    /// # Panics
    ///
    /// If there are none.
    #[track_caller]
    pub fn keys_within(mut self, keys: RangeInclusive<K>) -> Self {
        let (low, high) = (keys.start().to_trace(), keys.end().to_trace());
        let order = self.builder.descriptor.key_range.order();
        assert!(order.rank(low) <= order.rank(high), "`keys_within` was given an empty range");
        self.builder.descriptor.key_range = KeyRange { low, high };
        self
    }

    /// The map iterates by rising key.
    pub fn sorted(self) -> Self {
        self.ordered(KeyRange { low: K::LOWEST.to_trace(), high: K::HIGHEST.to_trace() }.order())
    }

    /// The map iterates in this order, such as [`Order::Insertion`].
    pub fn ordered(mut self, order: Order) -> Self {
        self.builder.descriptor.order = Some(order);
        self
    }

    /// The map refuses a new key once it has this many entries, and then changes nothing.
    pub fn bounded(mut self, entries: usize) -> Self {
        self.builder.descriptor.bound = Some(entries as u64);
        self
    }

    /// Clones share structure. Old versions are kept, and must not change.
    pub fn persistent(self) -> Self {
        self.with(Feature::Persistent, |_| ())
    }

    /// Checks the map's own invariant. It is called after every op.
    pub fn check(self, check: impl Fn(&M) -> Result<(), String> + Shareable) -> Self {
        let invariant_error =
            |message| InvariantError { clause: "check".into(), message, slot: None };
        self.set(|vtable| {
            vtable.check = Some(Box::new(move |map| check(cast(map)).map_err(invariant_error)))
        })
    }

    pub(crate) fn set(mut self, set: impl FnOnce(&mut MapVTable)) -> Self {
        set(&mut self.builder.descriptor.vtable);
        self
    }

    pub(crate) fn with(
        mut self,
        features: impl Into<Features>,
        set: impl FnOnce(&mut MapVTable),
    ) -> Self {
        self.builder.descriptor.features |= features.into();
        self.set(set)
    }

    pub(crate) fn guaranteeing(mut self, guarantees: Guarantees) -> Self {
        self.builder.descriptor.guarantees |= guarantees;
        self
    }

    #[track_caller]
    pub(crate) fn finish(self) -> &'static MapDescriptor {
        finish(self.builder)
    }
}

#[track_caller]
#[allow(clippy::boxed_local, reason = "it is unboxed once, here")]
fn finish(builder: Box<DescriptorBuilder>) -> &'static MapDescriptor {
    let descriptor =
        MapDescriptor { custom_rules: builder.custom_rules.leak(), ..builder.descriptor };
    let MapDescriptor { name, vtable, features, order, .. } = &descriptor;
    let needed = [
        ("insert", vtable.insert.is_some()),
        ("get", vtable.get.is_some()),
        ("remove", vtable.remove.is_some()),
        ("len", vtable.len.is_some()),
        ("iter", vtable.iterators[0].is_some()),
    ];
    for (method, is_given) in needed {
        assert!(is_given, "the adapter for {name} lacks `{method}`");
    }
    if let (None, Some(feature)) = (order, (*features & ordered_features()).iter().next()) {
        let method = feature.method();
        panic!("the adapter for {name} has `{method}`, so it needs `sorted` or `ordered`");
    }
    Box::leak(Box::new(descriptor))
}
