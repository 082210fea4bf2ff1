//! The methods of maps that have an order.

use std::any::Any;
use std::ops::Bound;

use super::erased::{cast, cast_mut, erase};
use super::iter::{Entries, EntriesMut, Items};
use super::{Adapter, AnyKey, Observed, ThreadSafe};
use crate::instrument::values::Value;
use crate::trace::method::Method;
use crate::trace::{Access, FirstOrLast};

type Range<K> = (Bound<K>, Bound<K>);

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    fn peek(
        self,
        edge: FirstOrLast,
        peek: impl Fn(&M) -> Option<Observed<(K, V)>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &dyn Any| Some(peek(cast(map))?.0);
        let method = edge.pick(Method::First, Method::Last);
        self.with(method, |vtable| vtable.peek[edge as usize] = Some(Box::new(call)))
    }

    fn pop(
        self,
        edge: FirstOrLast,
        pop: impl Fn(&mut M) -> Option<Observed<(K, V)>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any| Some(pop(cast_mut(map))?.0);
        let method = edge.pick(Method::PopFirst, Method::PopLast);
        self.with(method, |vtable| vtable.pop[edge as usize] = Some(Box::new(call)))
    }

    fn ranged<T>(
        self,
        access: Access,
        open: impl Fn(&mut M, Range<K>) -> Items<'_, K, V, T> + ThreadSafe,
    ) -> Self {
        self.with(access, |vtable| {
            vtable.range[access as usize] = Some(Box::new(move |map, (from, to)| {
                open(cast_mut(map), (from.map(K::for_lookup), to.map(K::for_lookup))).0
            }));
        })
    }

    /// Such as `|map| map.first_key_value().map(pair)`.
    pub fn first_key_value(
        self,
        peek: impl Fn(&M) -> Option<Observed<(K, V)>> + ThreadSafe,
    ) -> Self {
        self.peek(FirstOrLast::First, peek)
    }

    /// The last entry.
    pub fn last_key_value(
        self,
        peek: impl Fn(&M) -> Option<Observed<(K, V)>> + ThreadSafe,
    ) -> Self {
        self.peek(FirstOrLast::Last, peek)
    }

    /// Such as `|map| map.pop_first().map(pair)`.
    pub fn pop_first(self, pop: impl Fn(&mut M) -> Option<Observed<(K, V)>> + ThreadSafe) -> Self {
        self.pop(FirstOrLast::First, pop)
    }

    /// Removes the last entry.
    pub fn pop_last(self, pop: impl Fn(&mut M) -> Option<Observed<(K, V)>> + ThreadSafe) -> Self {
        self.pop(FirstOrLast::Last, pop)
    }

    /// Such as `|map, bounds| items!(map.range(bounds))`. The bounds never cross.
    pub fn range(
        self,
        open: impl Fn(&M, Range<K>) -> Items<'_, K, V, Entries> + ThreadSafe,
    ) -> Self {
        self.ranged(Access::Shared, move |map, bounds| open(map, bounds))
    }

    /// A range, with mutable values.
    pub fn range_mut(
        self,
        open: impl Fn(&mut M, Range<K>) -> Items<'_, K, V, EntriesMut> + ThreadSafe,
    ) -> Self {
        self.ranged(Access::Mutable, open)
    }

    /// Moves the entries from a key on into a new map.
    pub fn split_off(self, split: impl Fn(&mut M, K) -> M + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, key| erase(split(cast_mut(map), K::for_lookup(key)));
        self.with(Method::SplitOff, |vtable| vtable.split_off = Some(Box::new(call)))
    }

    /// Moves the second map's entries into the first.
    pub fn append(self, append: impl Fn(&mut M, &mut M) + ThreadSafe) -> Self {
        let call = move |a: &mut dyn Any, b: &mut dyn Any| append(cast_mut(a), cast_mut(b));
        self.with(Method::Append, |vtable| vtable.append = Some(Box::new(call)))
    }
}
