//! The closures for methods that have std's signatures.

pub mod support;

/// Adds methods to an [`Adapter`](crate::Adapter), each as a plain call on the map.
///
/// | write | to add |
/// |---|---|
/// | `basic` | `insert`, `get`, `remove`, `len`, `iter` |
/// | `common` | those, `is_empty`, `contains_key`, `get_mut`, `get_key_value`, `remove_entry`, `index`, `keys`, `values`, `iter_mut`, `values_mut`, `into_iter`, `into_keys`, `into_values`, `clear`, `retain`, `or_insert`, `extend`, `collect`, `clone`, `clone_from`, `eq` |
/// | `hash_map` | `common`, `get_disjoint_mut`, `drain`, `extract_if`, `capacity`, `reserve`, `try_reserve`, `shrink_to`, `shrink_to_fit` |
/// | `btree_map` | `common`, `first_key_value`, `last_key_value`, `pop_first`, `pop_last`, `range`, `range_mut`, `split_off`, `append`; the map is then `sorted` |
/// | `entry = Entry` | vacant and occupied entries, given the name of your enum |
/// | `entry_api = Entry` | those, and `or_insert`, `or_insert_with`, `and_modify`, `entry_key` |
/// | `basic_set` | `set_insert`, `contains`, `set_remove`, `len`, `iter` |
/// | `hash_set`, `btree_set` | those that a set has of `hash_map` or `btree_map`, and `set_iterators`, `set_operators`, `set_relations` |
/// | `set_iterators` | `union`, `intersection`, `difference`, `symmetric_difference` |
/// | `set_operators` | `bitor`, `bitand`, `sub`, `bitxor`, on two references |
/// | `set_assignments` | `bitor_assign`, `bitand_assign`, `sub_assign`, `bitxor_assign` |
/// | `set_relations` | `is_subset`, `is_superset`, `is_disjoint` |
/// | `get_mut` | one method of the adapter, by its name |
/// | `set_retain` | the form for a set; so too `set_extend`, `set_collect`, `set_extract_if` |
/// | `remove = swap_remove` | the same, where your map has another name for it |
/// | `; except range, append` | last: leaves methods out of the groups, so they need not compile. `insert`, `len` and `iter` must stay. |
///
/// A method may take an integer key by value or by reference. It gets a key to look up of any other
/// type by reference.
///
/// ```
/// use std::collections::btree_map::{BTreeMap, Entry};
///
/// use longmap_harness_core::{Adapter, HeapValue, forward};
///
/// let adapter = Adapter::<BTreeMap<u32, HeapValue>, u32, HeapValue>::new(|_| BTreeMap::new());
/// let adapter = forward!(adapter => btree_map, entry_api = Entry; except append);
/// adapter.target().search(1, 100).unwrap();
/// ```
#[macro_export]
macro_rules! forward {
    ($adapter:expr => $($method:ident $(= $name:ident)?),* $(,)?) => {{
        let adapter = $adapter;
        $(let adapter = $crate::forward_group!(forward_any, adapter, $method, $($name,)? $method);)*
        adapter
    }};
    ($adapter:expr => $($method:ident $(= $name:ident)?),* ; except $($left_out:ident),+ $(,)?) => {{
        let adapter = $adapter;
        $($crate::forward_group!(@may_leave_out $left_out);)+
        macro_rules! forward_unless_left_out {
            $(
                ($a:ident, $left_out, $rule:ident, $f:ident) => { $a };
                ($a:ident, $plain:ident, $left_out, $f:ident) => { $a };
            )+
            ($a:ident, $plain:ident, $rule:ident, $f:ident) => { $crate::forward_one!(@noted $a, $rule, $f) };
        }
        $(let adapter = $crate::forward_group!(forward_unless_left_out, adapter, $method, $($name,)? $method);)*
        // This refuses a name that is no method.
        adapter$(.without(stringify!($left_out).trim_start_matches("set_")))+
    }};
}

/// Expands a group. The arguments are the macro that takes each method, the adapter, the group or
/// method, and the name that the map has for it.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_group {
    (@may_leave_out insert) => { compile_error!("`except` cannot leave out `insert`, `len` or `iter`") };
    (@may_leave_out set_insert) => { $crate::forward_group!(@may_leave_out insert) };
    (@may_leave_out len) => { $crate::forward_group!(@may_leave_out insert) };
    (@may_leave_out iter) => { $crate::forward_group!(@may_leave_out insert) };
    (@may_leave_out $method:ident) => {};
    (@all $each:ident, $a:expr => $($method:ident $(= $name:ident)?),*) => {{
        let adapter = $a;
        $(let adapter = $crate::forward_group!($each, adapter, $method, $($name,)? $method);)*
        adapter
    }};
    ($each:ident, $a:ident, set_insert, set_insert) => { $crate::forward_group!($each, $a, set_insert, insert) };
    ($each:ident, $a:ident, set_remove, set_remove) => { $crate::forward_group!($each, $a, set_remove, remove) };
    ($each:ident, $a:ident, set_retain, set_retain) => { $crate::forward_group!($each, $a, set_retain, retain) };
    ($each:ident, $a:ident, set_extend, set_extend) => { $crate::forward_group!($each, $a, set_extend, extend) };
    ($each:ident, $a:ident, set_extract_if, set_extract_if) => {
        $crate::forward_group!($each, $a, set_extract_if, extract_if)
    };
    ($each:ident, $a:ident, entry_key, entry_key) => { $crate::forward_group!($each, $a, entry_key, key) };
    ($each:ident, $a:ident, $method:ident, $f:ident, $default:ident) => {
        $crate::forward_group!($each, $a, $method, $f)
    };
    ($each:ident, $a:ident, basic, $f:ident) => {
        $crate::forward_group!(@all $each, $a => insert, get, remove, len, iter)
    };
    ($each:ident, $a:ident, common, $f:ident) => {
        $crate::forward_group!(@all $each, $a => basic, is_empty, contains_key, get_mut, get_key_value,
            remove_entry, index, keys, values, iter_mut, values_mut, into_iter, into_keys, into_values,
            clear, retain, or_insert, extend, collect, clone, clone_from, eq)
    };
    ($each:ident, $a:ident, hash_map, $f:ident) => {
        $crate::forward_group!(@all $each, $a => common, get_disjoint_mut, drain, extract_if, capacity,
            reserve, try_reserve, shrink_to, shrink_to_fit)
    };
    ($each:ident, $a:ident, btree_map, $f:ident) => {
        $crate::forward_group!(@all $each, $a.sorted() => common, first_key_value, last_key_value,
            pop_first, pop_last, range, range_mut, split_off, append)
    };
    ($each:ident, $a:ident, entry_api, $entry:ident) => {
        $crate::forward_group!(@all $each, $a => entry = $entry, or_insert, or_insert_with, and_modify,
            entry_key)
    };
    ($each:ident, $a:ident, basic_set, $f:ident) => {
        $crate::forward_group!(@all $each, $a => set_insert, contains, set_remove, len, iter)
    };
    ($each:ident, $a:ident, common_set, $f:ident) => {
        $crate::forward_group!(@all $each, $a => basic_set, is_empty, get_key_value = get,
            remove_entry = take, into_iter, clear, set_retain, set_extend, set_collect, clone,
            clone_from, eq, set_iterators, set_operators, set_relations)
    };
    ($each:ident, $a:ident, hash_set, $f:ident) => {
        $crate::forward_group!(@all $each, $a => common_set, drain, set_extract_if, capacity, reserve,
            try_reserve, shrink_to, shrink_to_fit)
    };
    ($each:ident, $a:ident, btree_set, $f:ident) => {
        $crate::forward_group!(@all $each, $a.sorted() => common_set, first_key_value = first,
            last_key_value = last, pop_first, pop_last, range, split_off, append)
    };
    ($each:ident, $a:ident, set_iterators, $f:ident) => {
        $crate::forward_group!(@all $each, $a => union, intersection, difference, symmetric_difference)
    };
    ($each:ident, $a:ident, set_operators, $f:ident) => {
        $crate::forward_group!(@all $each, $a => bitor, bitand, sub, bitxor)
    };
    ($each:ident, $a:ident, set_assignments, $f:ident) => {
        $crate::forward_group!(@all $each, $a => bitor_assign, bitand_assign, sub_assign, bitxor_assign)
    };
    ($each:ident, $a:ident, set_relations, $f:ident) => {
        $crate::forward_group!(@all $each, $a => is_subset, is_superset, is_disjoint)
    };
    (forward_any, $a:ident, $method:ident, $f:ident) => { $crate::forward_one!(@noted $a, $method, $f) };
    // `except` may name a set's method with or without `set_`.
    ($each:ident, $a:ident, set_remove, $f:ident) => { $each!($a, remove, set_remove, $f) };
    ($each:ident, $a:ident, set_retain, $f:ident) => { $each!($a, retain, set_retain, $f) };
    ($each:ident, $a:ident, set_extend, $f:ident) => { $each!($a, extend, set_extend, $f) };
    ($each:ident, $a:ident, set_collect, $f:ident) => { $each!($a, collect, set_collect, $f) };
    ($each:ident, $a:ident, set_extract_if, $f:ident) => { $each!($a, extract_if, set_extract_if, $f) };
    ($each:ident, $a:ident, $method:ident, $f:ident) => { $each!($a, $method, $method, $f) };
}

/// Writes one closure. The arguments are the adapter, its method, and the map's name for that.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_one {
    (@noted $a:ident, $rule:ident, $f:ident) => {
        $crate::forward_one!($a, $rule, $f).forwarded(stringify!($rule), stringify!($f))
    };
    (@by_key $map:ident.$f:ident($key:ident)) => {{
        #[allow(unused_imports)]
        use $crate::adapter::support::{ByReference as _, IsInferred as _};
        let parameter = $crate::adapter::support::Parameter::new();
        let result = $map.$f($crate::adapter::support::Lookup(&$key).pass(parameter));
        parameter.or_a_reference_to(&$key);
        result
    }};
    (@returns $kind:ident $method:ident: $($argument:expr),*) => {
        $crate::adapter::support::$kind($crate::adapter::support::method::$method, $($argument),*)
    };
    (@items $method:ident: $iter:expr) => {
        $crate::items!(
            @with |iter, traits| $crate::forward_one!(@returns items $method: iter, traits),
            $crate::forward_one!(@returns iterator $method: $iter)
        )
    };
    (@with_key_debug $adapter:expr) => {{
        #[allow(unused_imports)]
        use $crate::adapter::support::WithoutDebug as _;
        let adapter = $adapter;
        $crate::adapter::support::types(&adapter).with_key_debug(adapter)
    }};
    (@lookup $kind:ident $a:ident.$method:ident, $f:ident) => {{
        let types = $crate::adapter::support::types(&$a);
        $a.$method(move |map, key| {
            $crate::forward_one!(@returns $kind $method: types, $crate::forward_one!(@by_key map.$f(key)))
        })
    }};
    (@query $kind:ident $a:ident.$method:ident, $f:ident) => {{
        let types = $crate::adapter::support::types(&$a);
        $a.$method(move |map| $crate::forward_one!(@returns $kind $method: types, map.$f()))
    }};
    (@iterator $a:ident.$method:ident, $f:ident) => {
        $a.$method(|map| $crate::forward_one!(@items $method: map.$f()))
    };
    (@set_iterator $a:ident.$method:ident $operation:ident, $f:ident) => {
        $a.set_iterator($crate::SetOperation::$operation, |a, b| $crate::forward_one!(@items $method: a.$f(b)))
    };
    (@set_relation $a:ident.$method:ident $relation:ident, $f:ident) => {
        $a.set_relation($crate::SetRelation::$relation, |a, b| {
            $crate::forward_one!(@returns flag $method: (), a.$f(b))
        })
    };
    (@set_operator $a:ident $operation:ident $trait:ident, $f:ident) => {
        $a.set_operator($crate::SetOperation::$operation, |a, b| {
            #[allow(unused_imports)]
            use ::core::ops::$trait as _;
            a.$f(b)
        })
    };
    (@set_assignment $a:ident $operation:ident $trait:ident, $f:ident) => {
        $a.set_assignment($crate::SetOperation::$operation, |a, b| {
            #[allow(unused_imports)]
            use ::core::ops::$trait as _;
            _ = a.$f(b);
        })
    };

    ($a:ident, insert, $f:ident) => {
        $crate::forward_one!(@with_key_debug $a.insert(|map, key, value| map.$f(key, value)))
    };
    ($a:ident, remove, $f:ident) => { $a.remove(|map, key| $crate::forward_one!(@by_key map.$f(key))) };
    ($a:ident, get, $f:ident) => { $crate::forward_one!(@lookup value $a.get, $f) };
    ($a:ident, contains_key, $f:ident) => { $crate::forward_one!(@lookup flag $a.contains_key, $f) };
    ($a:ident, split_off, $f:ident) => { $crate::forward_one!(@lookup new_map $a.split_off, $f) };
    ($a:ident, get_key_value, $f:ident) => { $crate::forward_one!(@lookup entry $a.get_key_value, $f) };
    ($a:ident, remove_entry, $f:ident) => { $crate::forward_one!(@lookup entry $a.remove_entry, $f) };
    ($a:ident, get_mut, $f:ident) => {
        $a.get_mut(|map, key, writer| {
            $crate::forward_one!(@returns mutable get_mut: writer, $crate::forward_one!(@by_key map.$f(key)))
        })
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
        $a.or_insert(|map, key, value, writer| writer.write(map.entry(key).$f(value)))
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
    ($a:ident, or_insert_with, $f:ident) => {
        $a.or_insert_with(|map, key, make, writer| writer.write(map.entry(key).$f(make)))
    };
    ($a:ident, and_modify, $f:ident) => { $a.and_modify(|map, key, modify| _ = map.entry(key).$f(modify)) };
    ($a:ident, entry_key, $f:ident) => { $a.entry_key(|map, key, see| see(map.entry(key).$f())) };
    ($a:ident, retain, $f:ident) => {
        $a.retain(|map, mut keep| _ = map.$f(|key, value| keep.ask(key, value)))
    };
    ($a:ident, extract_if, $f:ident) => {
        $a.extract_if(|map, mut take| {
            $crate::forward_one!(@items extract_if: map.$f(move |key, value| take.ask(key, value)))
        })
    };
    ($a:ident, collect, $f:ident) => { $a.collect(|entries| entries.collect()) };
    ($a:ident, clone, $f:ident) => { $a.clone(Clone::clone) };
    ($a:ident, eq, $f:ident) => { $a.eq(|a, b| a == b) };
    ($a:ident, first_key_value, $f:ident) => { $crate::forward_one!(@query entry $a.first_key_value, $f) };
    ($a:ident, last_key_value, $f:ident) => { $crate::forward_one!(@query entry $a.last_key_value, $f) };
    ($a:ident, pop_first, $f:ident) => { $crate::forward_one!(@query entry $a.pop_first, $f) };
    ($a:ident, pop_last, $f:ident) => { $crate::forward_one!(@query entry $a.pop_last, $f) };
    ($a:ident, len, $f:ident) => { $crate::forward_one!(@query count $a.len, $f) };
    ($a:ident, capacity, $f:ident) => { $crate::forward_one!(@query count $a.capacity, $f) };
    ($a:ident, is_empty, $f:ident) => { $crate::forward_one!(@query flag $a.is_empty, $f) };
    ($a:ident, iter, $f:ident) => { $crate::forward_one!(@iterator $a.iter, $f) };
    ($a:ident, keys, $f:ident) => { $crate::forward_one!(@iterator $a.keys, $f) };
    ($a:ident, values, $f:ident) => { $crate::forward_one!(@iterator $a.values, $f) };
    ($a:ident, iter_mut, $f:ident) => { $crate::forward_one!(@iterator $a.iter_mut, $f) };
    ($a:ident, values_mut, $f:ident) => { $crate::forward_one!(@iterator $a.values_mut, $f) };
    ($a:ident, drain, $f:ident) => { $crate::forward_one!(@iterator $a.drain, $f) };
    ($a:ident, into_iter, $f:ident) => { $crate::forward_one!(@iterator $a.into_iter, $f) };
    ($a:ident, into_keys, $f:ident) => { $crate::forward_one!(@iterator $a.into_keys, $f) };
    ($a:ident, into_values, $f:ident) => { $crate::forward_one!(@iterator $a.into_values, $f) };
    ($a:ident, range, $f:ident) => { $a.range(|map, bounds| $crate::forward_one!(@items range: map.$f(bounds))) };
    ($a:ident, range_mut, $f:ident) => {
        $a.range_mut(|map, bounds| $crate::forward_one!(@items range_mut: map.$f(bounds)))
    };
    ($a:ident, clear, $f:ident) => { $a.clear(|map| _ = map.$f()) };
    ($a:ident, shrink_to_fit, $f:ident) => { $a.shrink_to_fit(|map| _ = map.$f()) };
    ($a:ident, try_reserve, $f:ident) => {
        $a.try_reserve(|map, more| $crate::forward_one!(@returns reserved try_reserve: map.$f(more)))
    };

    ($a:ident, set_insert, $f:ident) => {
        $crate::forward_one!(@with_key_debug $a.insert(|set, key, ()| {
            $crate::forward_one!(@returns set_update insert: set.$f(key))
        }))
    };
    ($a:ident, set_remove, $f:ident) => {
        $a.remove(|set, key| $crate::forward_one!(@returns set_update remove: $crate::forward_one!(@by_key set.$f(key))))
    };
    ($a:ident, contains, $f:ident) => {
        $a.get(|set, key| {
            let has = $crate::forward_one!(@returns flag contains: (), $crate::forward_one!(@by_key set.$f(key)));
            has.then(|| $crate::adapter::read(()))
        })
    };
    ($a:ident, set_retain, $f:ident) => { $a.retain(|set, mut keep| _ = set.$f(|key| keep.ask(key, &()))) };
    ($a:ident, set_extract_if, $f:ident) => {
        $a.extract_if(|set, mut take| $crate::forward_one!(@items extract_if: set.$f(move |key| take.ask(key, &()))))
    };
    ($a:ident, set_extend, $f:ident) => { $a.extend(|set, entries| _ = set.$f(entries.map(|entry| entry.0))) };
    ($a:ident, set_collect, $f:ident) => { $a.collect(|entries| entries.map(|entry| entry.0).collect()) };
    ($a:ident, union, $f:ident) => {
        $crate::forward_one!(@set_iterator $a.union Union, $f)
    };
    ($a:ident, intersection, $f:ident) => {
        $crate::forward_one!(@set_iterator $a.intersection Intersection, $f)
    };
    ($a:ident, difference, $f:ident) => {
        $crate::forward_one!(@set_iterator $a.difference Difference, $f)
    };
    ($a:ident, symmetric_difference, $f:ident) => {
        $crate::forward_one!(@set_iterator $a.symmetric_difference SymmetricDifference, $f)
    };
    ($a:ident, bitor, $f:ident) => { $crate::forward_one!(@set_operator $a Union BitOr, $f) };
    ($a:ident, bitand, $f:ident) => { $crate::forward_one!(@set_operator $a Intersection BitAnd, $f) };
    ($a:ident, sub, $f:ident) => { $crate::forward_one!(@set_operator $a Difference Sub, $f) };
    ($a:ident, bitxor, $f:ident) => { $crate::forward_one!(@set_operator $a SymmetricDifference BitXor, $f) };
    ($a:ident, bitor_assign, $f:ident) => { $crate::forward_one!(@set_assignment $a Union BitOrAssign, $f) };
    ($a:ident, bitand_assign, $f:ident) => { $crate::forward_one!(@set_assignment $a Intersection BitAndAssign, $f) };
    ($a:ident, sub_assign, $f:ident) => { $crate::forward_one!(@set_assignment $a Difference SubAssign, $f) };
    ($a:ident, bitxor_assign, $f:ident) => { $crate::forward_one!(@set_assignment $a SymmetricDifference BitXorAssign, $f) };
    ($a:ident, is_subset, $f:ident) => { $crate::forward_one!(@set_relation $a.is_subset Subset, $f) };
    ($a:ident, is_superset, $f:ident) => { $crate::forward_one!(@set_relation $a.is_superset Superset, $f) };
    ($a:ident, is_disjoint, $f:ident) => { $crate::forward_one!(@set_relation $a.is_disjoint Disjoint, $f) };
    ($a:ident, $method:ident, $f:ident) => { $a.$method(|map, argument| _ = map.$f(argument)) };
}
