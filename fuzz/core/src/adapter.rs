//! Describing anyone's map, one method at a time.
//!
//! An [`Adapter`] holds a closure for each method of the map. It wraps each so that keys are the
//! `i64`s of a trace and values are numbers, and stores the result in a table of methods. The rest
//! of the harness sees only that table, and so is compiled once for all maps.

mod access;
pub(crate) mod arguments;
mod custom_op;
mod declare;
pub(crate) mod erased;
mod forward;
#[allow(missing_docs, reason = "what has none is hidden, and only for the macros")]
mod iter;
mod key;
mod methods;

use std::any::type_name;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::panic::{Location, RefUnwindSafe};

use crate::instrument::failpoint::instrumented;
use crate::instrument::values::Value;
use crate::oracle::CustomOpRule;
use crate::trace::guarantee::{Guarantees, usual_guarantees};
use crate::trace::method::{Method, Methods, ordered_methods};
use crate::trace::{KeyRange, KeySpace, KeyType, Name, Order, ValueKind};
use erased::{
    Args, ClosureOrigin, ClosureText, Descriptor, DynMethod, MapVTable, Receiver, Reply, Setup,
    erase,
};

pub(crate) use access::ByDeref;
pub use access::{Observed, ValueWriter, read};
pub use arguments::{EntryPlan, Predicate, SourceIterator};
pub use custom_op::Arguments;
pub use declare::{Behavior, Check, PanicSafety};
#[doc(hidden)]
pub use forward::support::{self, pass};
pub(crate) use iter::WithoutProvidedMethods;
pub use iter::{Entries, EntriesMut, Items, Keys, Values, ValuesMut, pair};
#[doc(hidden)]
pub use iter::{Lacks, Probe, Provided, Traits};
pub use key::{AnyKey, Key};

pub use erased::Occupied;

// The names that earlier programs use.
#[doc(hidden)]
pub use {
    Observed as Seen, Predicate as Question, SourceIterator as Feed, ThreadSafe as Shareable,
    ValueWriter as Pen,
};

/// A thread-safe closure. One that captures nothing qualifies.
pub trait ThreadSafe: Send + Sync + RefUnwindSafe + 'static {}

impl<T: Send + Sync + RefUnwindSafe + 'static> ThreadSafe for T {}

/// The methods of a map `M` with keys `K` and values `V`, each as a closure that calls it.
///
/// `insert`, `get`, `remove`, `len` and `iter` are needed. Each other method adds ops.
/// [`forward!`](crate::forward) writes the closures for methods that have std's names, and its
/// source shows how to write any other.
///
/// ```
/// use std::collections::BTreeSet;
///
/// use longmap_harness_core::{Adapter, adapter::pair, forward};
///
/// let set = Adapter::<BTreeSet<String>, String, ()>::new(|_| BTreeSet::new()).sorted();
/// let set = forward!(set => basic_set, range, first_key_value = first)
///     .last_key_value(|set| set.iter().next_back().map(pair));
/// set.target().search(1, 100).unwrap();
/// ```
#[must_use = "it does nothing until `target` is called"]
pub struct Adapter<M, K, V> {
    /// Boxed, and with no type of the map's, so that each method compiles to little.
    builder: Box<DescriptorBuilder>,
    types: PhantomData<fn(M, K, V)>,
}

pub(crate) struct DescriptorBuilder {
    /// Its name is that of the map's type, in full.
    pub(crate) descriptor: Descriptor,
    pub(crate) given_name: Option<&'static str>,
    custom_rules: Vec<(Name, &'static CustomOpRule)>,
    /// Those that `without` has named.
    left_out: Methods,
}

/// A type's name with `HeapValue` for `longmap_harness_core::instrument::values::HeapValue`, and so on.
fn without_own_paths(name: &str) -> &'static str {
    let modules = ["values", "keys", "hasher"];
    let strip = |name: String, module| {
        name.replace(&format!("longmap_harness_core::instrument::{module}::"), "")
    };
    // The descriptor that holds it lives for ever too.
    modules.into_iter().fold(name.to_owned(), strip).leak()
}

impl DescriptorBuilder {
    #[inline(never)]
    pub(crate) fn new(
        type_names: [&'static str; 3],
        values: ValueKind,
        keys: KeySpace,
    ) -> Box<Self> {
        let others = std::iter::repeat_with(|| None).take(Method::COUNT).collect();
        let [map_type, key_type_name, value_type_name] = type_names;
        let descriptor = Descriptor {
            name: map_type,
            map_type,
            key_type_name,
            value_type_name,
            closures: Vec::new(),
            values,
            keys,
            key_type: KeyType::I64,
            order: None,
            bound: None,
            methods: Methods::empty(),
            guarantees: usual_guarantees(),
            panic_safety: PanicSafety::Strong,
            spared_sites: Vec::new(),
            waivers: Vec::new(),
            value_filter: None,
            custom_ops: Vec::new(),
            model: None,
            custom_rules: &[],
            vtable: MapVTable { others, ..MapVTable::default() },
        };
        Box::new(Self {
            descriptor,
            given_name: None,
            custom_rules: Vec::new(),
            left_out: Methods::empty(),
        })
    }

    #[inline(never)]
    #[track_caller]
    pub(crate) fn declare(&mut self, method: Method) {
        self.descriptor.methods |= method;
        let location = Some(Location::caller());
        self.descriptor.closures.push(ClosureOrigin {
            method,
            name: None,
            text: ClosureText::InSource,
            location,
        });
    }

    pub(crate) fn name(&self) -> &'static str {
        self.given_name.unwrap_or_else(|| without_own_paths(self.descriptor.name))
    }

    /// The descriptor then lives for ever.
    pub(crate) fn leak(mut self, name: &'static str) -> &'static Descriptor {
        self.descriptor.resolve_waivers();
        Box::leak(Box::new(Descriptor { name, ..self.descriptor }))
    }

    fn last_closure(&mut self) -> &mut ClosureOrigin {
        self.descriptor.closures.last_mut().expect("there is a constructor")
    }

    #[inline(never)]
    #[track_caller]
    fn add(&mut self, method: Method, call: DynMethod) {
        self.declare(method);
        self.descriptor.vtable.others[method as usize] = Some(call);
    }
}

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// Starts with how to make an empty map.
    #[track_caller]
    pub fn new(create: impl Fn(Setup) -> M + ThreadSafe) -> Self {
        let (low, high) = K::number_range();
        let range = KeyRange { low, high };
        let keys = KeySpace { kind: K::KEY_KIND, range, filter: None, debug: K::describe_number };
        let adapter = Self {
            builder: DescriptorBuilder::new(
                [type_name::<M>(), type_name::<K>(), type_name::<V>()],
                V::KIND,
                keys,
            ),
            types: PhantomData,
        };
        adapter.set(Method::New, |vtable| {
            vtable.create = Some(Box::new(move |setup| erase(instrumented(|| create(setup)))))
        })
    }

    /// Sets the name in reports, which is otherwise that of `M`.
    pub fn named(mut self, name: &'static str) -> Self {
        self.builder.given_name = Some(name);
        self
    }

    /// Uses only these keys.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// let summary = forward!(adapter.keys_within(1..=5) => basic).target().search(1, 100).unwrap();
    /// assert_eq!(summary.largest_size, 5);
    /// ```
    ///
    /// # Panics
    ///
    /// If there are none. For strings, use [`keys_where`](Self::keys_where).
    #[track_caller]
    pub fn keys_within(mut self, keys: RangeInclusive<K>) -> Self {
        let (low, high) = (keys.start().to_number(), keys.end().to_number());
        let order = self.builder.descriptor.keys.range.order();
        assert!(order.rank(low) <= order.rank(high), "`keys_within` was given an empty range");
        self.builder.descriptor.keys.range = KeyRange { low, high };
        self
    }

    /// Uses only the keys that `is_allowed` accepts, such as strings with no zero byte. A second
    /// call narrows them further.
    pub fn keys_where(mut self, is_allowed: impl Fn(&K) -> bool + ThreadSafe) -> Self {
        let earlier = self.builder.descriptor.keys.filter;
        let filter = move |number| {
            earlier.is_none_or(|earlier| earlier(number)) && is_allowed(&K::for_lookup(number))
        };
        self.builder.descriptor.keys.filter = Some(Box::leak(Box::new(filter)));
        self
    }

    /// Skips each op that names a value whose number `is_allowed` refuses, for a map that reserves
    /// some. Bulk ops count their values from 0, and some ops add a little to one.
    pub fn values_where(mut self, is_allowed: impl Fn(i64) -> bool + ThreadSafe) -> Self {
        self.builder.descriptor.value_filter = Some(Box::leak(Box::new(is_allowed)));
        self
    }

    /// The map iterates by rising key.
    pub fn sorted(self) -> Self {
        let (low, high) = K::number_range();
        self.ordered(KeyRange { low, high }.order())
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
    #[track_caller]
    pub fn persistent(self) -> Self {
        self.set(Method::Persistent, |_| ())
    }

    /// Adds a method that has a field of its own, or that is only declared.
    #[track_caller]
    pub(crate) fn set(mut self, method: Method, set: impl FnOnce(&mut MapVTable)) -> Self {
        self.builder.declare(method);
        set(&mut self.builder.descriptor.vtable);
        self
    }

    /// Adds any other method.
    #[track_caller]
    pub(crate) fn with(
        mut self,
        method: Method,
        call: impl for<'a> Fn(Receiver<'a>, Args<'a>) -> Reply<'a> + ThreadSafe,
    ) -> Self {
        self.builder.add(method, Box::new(call));
        self
    }

    /// Notes how `forward!` has written the last closure.
    #[doc(hidden)]
    pub fn forwarded(mut self, rule: &'static str, name: &'static str) -> Self {
        self.builder.last_closure().text = ClosureText::Forwarded { rule, name };
        self
    }

    /// For an adapter of the harness's own, whose source is no help to a program. `text_of` gives
    /// the text of each closure that `forward!` has not written.
    pub(crate) fn printed_by(mut self, text_of: impl Fn(Method) -> ClosureText) -> Self {
        for closure in &mut self.builder.descriptor.closures {
            closure.location = None;
            if matches!(closure.text, ClosureText::InSource) || closure.method == Method::Entry {
                closure.text = text_of(closure.method);
            }
        }
        self
    }

    pub(crate) fn guaranteeing(mut self, guarantees: Guarantees) -> Self {
        self.builder.descriptor.guarantees |= guarantees;
        self
    }

    pub(crate) fn with_key_type(mut self, key_type: KeyType) -> Self {
        self.builder.descriptor.key_type = key_type;
        self
    }

    #[track_caller]
    pub(crate) fn finish(self) -> &'static Descriptor {
        finish(self.builder)
    }
}

/// The engine can do without `get` and `remove`, but only if they are left out on purpose.
const REQUIRED: [Method; 5] =
    [Method::Insert, Method::Get, Method::Remove, Method::Len, Method::Iter];

#[track_caller]
#[allow(clippy::boxed_local, reason = "it is unboxed once, here")]
fn finish(mut builder: Box<DescriptorBuilder>) -> &'static Descriptor {
    let name = builder.name();
    builder.descriptor.custom_rules = builder.custom_rules.clone().leak();
    builder.descriptor.drop_replaced_rules();
    let (order, mut methods) = (builder.descriptor.order, builder.descriptor.methods);
    for method in REQUIRED.into_iter().filter(|&method| !builder.left_out.contains(method)) {
        assert!(methods.contains(method), "the adapter for {name} lacks `{}`", method.name());
    }
    if !methods.is_disjoint(Method::Entry | Method::EntrySteps) {
        methods |= Method::Entry | Method::OrInsert | Method::EntryRemove;
    }
    if let (None, Some(method)) = (order, (methods & ordered_methods()).into_iter().next()) {
        let method = method.name();
        panic!("the adapter for {name} has `{method}`, so it needs `sorted` or `ordered`");
    }
    builder.descriptor.methods = methods;
    builder.leak(name)
}
