use indexmap::IndexMap;
use indexmap::map::Entry;
use longmap_harness::{Adapter, HeapValue, Order, TraceHash, forward, items};

type Map = IndexMap<i64, HeapValue, TraceHash>;

pub fn adapter() -> Adapter<Map, i64, HeapValue> {
    let adapter = Adapter::<Map, i64, HeapValue>::new(|setup| {
        Map::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    forward!(adapter.ordered(Order::InsertionSwap) => insert, get, remove = swap_remove, len, iter,
        remove_entry = swap_remove_entry, is_empty, contains_key, get_mut, get_key_value, index, keys,
        values, iter_mut, values_mut, into_iter, into_keys, into_values, clear, retain, extend, collect,
        clone, clone_from, eq, get_disjoint_mut, capacity, reserve, try_reserve, shrink_to,
        shrink_to_fit, first_key_value = first, last_key_value = last, pop_last = pop, append,
        entry = Entry)
    .drain(|map| items!(map.drain(..)))
    .extract_if(|map, mut take| items!(map.extract_if(.., move |key, value| take.ask(key, value))))
    .op("truncate", |map, given| map.truncate(given.count), |entries, given| entries.truncate(given.count))
    .op("reverse", |map, _| map.reverse(), |entries, _| entries.reverse())
    .op("sort", |map, _| map.sort_keys(), |entries, _| entries.sort_by_key(|entry| entry.0))
    .op(
        "shift-remove",
        |map, given| map.shift_remove(&given.key),
        |entries, given| Some(entries.remove(entries.iter().position(|entry| entry.0 == given.key)?).1),
    )
}
