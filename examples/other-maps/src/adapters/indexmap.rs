use indexmap::IndexSet;
use longmap_harness_core::{
    Adapter, HeapKey, HeapValue, Order, PanicSafety, TraceHash, forward, items,
};

use super::indexmap_1::{self, Map};

type Set = IndexSet<HeapKey, TraceHash>;

pub fn set() -> Adapter<Set, HeapKey, ()> {
    let adapter = Adapter::<Set, HeapKey, ()>::new(|setup| Set::with_hasher(setup.hasher));
    forward!(adapter.ordered(Order::InsertionSwap).panic_safety(PanicSafety::Sound) => set_insert,
        contains, set_remove = swap_remove, len, iter, get_key_value = get, remove_entry = swap_take,
        set_retain, set_extend, set_collect, clone, clone_from, eq, set_iterators, set_operators,
        set_relations)
}

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    forward!(indexmap_1::adapter().panic_safety(PanicSafety::Sound) => into_keys, into_values,
        get_disjoint_mut, try_reserve, shrink_to, append)
    .drain(|map| items!(map.drain(..)))
    .extract_if(|map, mut take| items!(map.extract_if(.., move |key, value| take.ask(key, value))))
    .op(
        "truncate",
        |map, given| map.truncate(given.count),
        |entries, given| entries.truncate(given.count),
    )
    .op("reverse", |map, _| map.reverse(), |entries, _| entries.reverse())
    .op("sort", |map, _| map.sort_keys(), |entries, _| entries.sort_by(|a, b| a.0.cmp(&b.0)))
    .op(
        "shift-remove",
        |map, given| map.shift_remove(&given.key),
        |entries, given| {
            Some(entries.remove(entries.iter().position(|entry| entry.0 == given.key)?).1)
        },
    )
}
