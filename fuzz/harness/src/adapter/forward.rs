//! The closures for methods that have std's signatures.

/// Adds methods to an [`Adapter`](crate::Adapter), each as a plain call on the map.
///
/// | write | to add |
/// |---|---|
/// | `basic` | `insert`, `get`, `remove`, `len`, `iter` |
/// | `common` | those, and the other methods that `HashMap` and `BTreeMap` share |
/// | `hash_map`, `btree_map` | all that the type has, but for `entry` |
/// | `get_mut` | one method of the adapter, by its name |
/// | `remove = swap_remove` | the same, where your map has another name for it |
/// | `entry = Entry` | entries, given the name of your enum |
///
/// A method may take its key by value or by reference.
///
/// ```
/// use std::collections::btree_map::{BTreeMap, Entry};
///
/// use longmap_harness::{Adapter, HeapValue, forward};
///
/// let adapter = Adapter::<BTreeMap<u32, HeapValue>, u32, HeapValue>::new(|_| BTreeMap::new());
/// forward!(adapter => btree_map, entry = Entry).target().search(1, 100).unwrap();
/// ```
#[macro_export]
macro_rules! forward {
    ($adapter:expr => $($method:ident $(= $name:ident)?),* $(,)?) => {{
        let adapter = $adapter;
        $(let adapter = $crate::forward_one!(adapter, $method, $($name,)? $method);)*
        adapter
    }};
}

/// The arguments are the adapter, its method, and the name that the map has for it.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_one {
    ($a:ident, $method:ident, $f:ident, $default:ident) => { $crate::forward_one!($a, $method, $f) };
    ($a:ident, basic, $f:ident) => { $crate::forward!($a => insert, get, remove, len, iter) };
    ($a:ident, common, $f:ident) => {
        $crate::forward!($a => basic, is_empty, contains_key, get_mut, get_key_value, remove_entry,
            index, keys, values, iter_mut, values_mut, into_iter, into_keys, into_values, clear,
            retain, or_insert, extend, collect, clone, clone_from, eq)
    };
    ($a:ident, hash_map, $f:ident) => {
        $crate::forward!($a => common, get_disjoint_mut, drain, extract_if, capacity, reserve,
            try_reserve, shrink_to, shrink_to_fit)
    };
    ($a:ident, btree_map, $f:ident) => {
        $crate::forward!($a.sorted() => common, first_key_value, last_key_value, pop_first, pop_last,
            range, range_mut, split_off, append)
    };
    ($a:ident, insert, $f:ident) => { $a.insert(|map, key, value| map.$f(key, value)) };
    ($a:ident, get, $f:ident) => {
        $a.get(|map, key| map.$f($crate::adapter::pass(&key)).map($crate::adapter::read))
    };
    ($a:ident, get_mut, $f:ident) => {
        $a.get_mut(|map, key, pen| pen.write(map.$f($crate::adapter::pass(&key))?))
    };
    ($a:ident, index, $f:ident) => { $a.index(|map, key| $crate::adapter::read(&map[&key])) };
    ($a:ident, get_disjoint_mut, $f:ident) => {
        $a.get_disjoint_mut(|map, keys, found| match keys {
            [] => map.$f([keys; 0].map(|keys| &keys[0])).into_iter().for_each(found),
            [a] => map.$f([a]).into_iter().for_each(found),
            [a, b] => map.$f([a, b]).into_iter().for_each(found),
            [a, b, c] => map.$f([a, b, c]).into_iter().for_each(found),
            [a, b, c, d] => map.$f([a, b, c, d]).into_iter().for_each(found),
            _ => map.$f([0, 1, 2, 3, 4, 5, 6, 7].map(|at| &keys[at])).into_iter().for_each(found),
        })
    };
    ($a:ident, or_insert, $f:ident) => {
        $a.or_insert(|map, key, value, pen| pen.write(map.entry(key).$f(value)))
    };
    ($a:ident, entry, $entry:ident) => {
        $a.entry(|map, key, plan| match map.entry(key) {
            $entry::Vacant(entry) => plan.write(entry.insert(plan.vacant()?)),
            #[allow(deprecated)]
            $entry::Occupied(mut entry) => {
                use $crate::adapter::{Occupied, read};
                match plan.occupied() {
                    Occupied::Get => Some(read(entry.get())),
                    Occupied::GetMut => plan.write(entry.get_mut()),
                    Occupied::IntoMut => plan.write(entry.into_mut()),
                    Occupied::Insert(value) => Some(read(entry.insert(value))),
                    Occupied::Remove => Some(read(entry.remove())),
                }
            }
        })
    };
    ($a:ident, retain, $f:ident) => {
        $a.retain(|map, mut keep| map.$f(|key, value| keep.ask(key, value)))
    };
    ($a:ident, extract_if, $f:ident) => {
        $a.extract_if(|map, mut take| $crate::items!(map.$f(move |key, value| take.ask(key, value))))
    };
    ($a:ident, collect, $f:ident) => { $a.collect(|entries| entries.collect()) };
    ($a:ident, clone, $f:ident) => { $a.clone(Clone::clone) };
    ($a:ident, eq, $f:ident) => { $a.eq(|a, b| a == b) };
    ($a:ident, remove, $f:ident) => { $crate::forward_one!(@key $a.remove, $f) };
    ($a:ident, contains_key, $f:ident) => { $crate::forward_one!(@key $a.contains_key, $f) };
    ($a:ident, split_off, $f:ident) => { $crate::forward_one!(@key $a.split_off, $f) };
    ($a:ident, get_key_value, $f:ident) => { $crate::forward_one!(@found $a.get_key_value, $f) };
    ($a:ident, remove_entry, $f:ident) => { $crate::forward_one!(@found $a.remove_entry, $f) };
    ($a:ident, first_key_value, $f:ident) => { $crate::forward_one!(@edge $a.first_key_value, $f) };
    ($a:ident, last_key_value, $f:ident) => { $crate::forward_one!(@edge $a.last_key_value, $f) };
    ($a:ident, pop_first, $f:ident) => { $crate::forward_one!(@edge $a.pop_first, $f) };
    ($a:ident, pop_last, $f:ident) => { $crate::forward_one!(@edge $a.pop_last, $f) };
    ($a:ident, iter, $f:ident) => { $a.iter(|map| $crate::items!(map.$f())) };
    ($a:ident, keys, $f:ident) => { $a.keys(|map| $crate::items!(map.$f())) };
    ($a:ident, values, $f:ident) => { $a.values(|map| $crate::items!(map.$f())) };
    ($a:ident, iter_mut, $f:ident) => { $a.iter_mut(|map| $crate::items!(map.$f())) };
    ($a:ident, values_mut, $f:ident) => { $a.values_mut(|map| $crate::items!(map.$f())) };
    ($a:ident, drain, $f:ident) => { $a.drain(|map| $crate::items!(map.$f())) };
    ($a:ident, into_iter, $f:ident) => { $a.into_iter(|map| $crate::items!(map.$f())) };
    ($a:ident, into_keys, $f:ident) => { $a.into_keys(|map| $crate::items!(map.$f())) };
    ($a:ident, into_values, $f:ident) => { $a.into_values(|map| $crate::items!(map.$f())) };
    ($a:ident, range, $f:ident) => { $a.range(|map, bounds| $crate::items!(map.$f(bounds))) };
    ($a:ident, range_mut, $f:ident) => { $a.range_mut(|map, bounds| $crate::items!(map.$f(bounds))) };
    ($a:ident, len, $f:ident) => { $a.len(|map| map.$f()) };
    ($a:ident, is_empty, $f:ident) => { $a.is_empty(|map| map.$f()) };
    ($a:ident, capacity, $f:ident) => { $a.capacity(|map| map.$f()) };
    ($a:ident, clear, $f:ident) => { $a.clear(|map| map.$f()) };
    ($a:ident, shrink_to_fit, $f:ident) => { $a.shrink_to_fit(|map| map.$f()) };
    ($a:ident, $method:ident, $f:ident) => { $a.$method(|map, argument| map.$f(argument)) };
    (@key $a:ident.$method:ident, $f:ident) => {
        $a.$method(|map, key| map.$f($crate::adapter::pass(&key)))
    };
    (@found $a:ident.$method:ident, $f:ident) => {
        $a.$method(|map, key| map.$f($crate::adapter::pass(&key)).map($crate::adapter::pair))
    };
    (@edge $a:ident.$method:ident, $f:ident) => {
        $a.$method(|map| map.$f().map($crate::adapter::pair))
    };
}
