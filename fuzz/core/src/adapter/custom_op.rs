//! Ops of the user's own.

use std::fmt::Debug;

use super::erased::DynMethod;
use super::{Adapter, AnyKey, ThreadSafe};
use crate::instrument::values::Value;
use crate::oracle::CustomOpOperands;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::Name;
use crate::trace::method::Method;

/// What an op of your own is given. It uses whichever it needs.
#[derive(Debug)]
#[non_exhaustive]
pub struct Arguments<K, V> {
    /// A key, often one that the map has.
    pub key: K,
    /// A number up to about the size of the map.
    pub count: usize,
    /// A new value.
    pub value: V,
}

impl<K: AnyKey, V: Value> Arguments<K, V> {
    fn new((key, count, number): CustomOpOperands) -> Self {
        Self { key: K::from_number(key), count: count as usize, value: V::new(number) }
    }
}

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// Adds an op of your own: its name, the call on your map, and its effect on a list of the
    /// entries. The two results must print alike with `Debug`.
    ///
    /// The list is in the map's order, or by key if it has none. In a trace the op is
    /// `own NAME KEY COUNT VALUE`.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// # let adapter = forward!(adapter => basic);
    /// let adapter = adapter.op(
    ///     "cut-from",
    ///     |map, given| drop(map.split_off(&given.key)),
    ///     |entries, given| entries.retain(|entry| entry.0 < given.key),
    /// );
    /// # adapter.target().search(1, 50).unwrap();
    /// ```
    ///
    /// # Panics
    ///
    /// If the name is taken, or is not 1 to 24 small letters, digits, `-` and `_`.
    #[track_caller]
    pub fn op<R: Debug>(
        mut self,
        name: &str,
        call: impl Fn(&mut M, Arguments<K, V>) -> R + ThreadSafe,
        effect: impl Fn(&mut Vec<(K, V)>, Arguments<K, V>) -> R + ThreadSafe,
    ) -> Self {
        let Some(known) = Name::new(name) else {
            panic!("`{name}` cannot name an op: use 1 to 24 small letters, digits, `-` and `_`");
        };
        assert!(
            self.builder.custom_rules.iter().all(|rule| rule.0 != known),
            "two ops are named `{name}`"
        );
        let rule = move |entries: &mut Vec<Entry>, fields| {
            let typed = |&(key, number): &Entry| (K::from_number(key), V::new(number));
            let mut list = entries.iter().map(typed).collect();
            let result = format!("{:?}", effect(&mut list, Arguments::new(fields)));
            *entries = list.iter().map(|(key, value)| (key.to_number(), value.number())).collect();
            result
        };
        self.builder.custom_rules.push((known, Box::leak(Box::new(rule))));
        let call: DynMethod = Box::new(move |map, args| {
            let given = Arguments::new((args.key, args.size as u64, args.value));
            Outcome::Custom(format!("{:?}", call(map.mutable(), given))).into()
        });
        self = self.set(Method::CustomOp, |vtable| vtable.custom_ops.push((known, call)));
        self.builder.last_closure().name = Some(known);
        self
    }
}
