use longmap_harness::{Adapter, HeapValue, forward, items};
use vec_map::{Entry, VecMap};

use super::bare;

type Map = VecMap<HeapValue>;

pub fn adapter() -> Adapter<Map, usize, HeapValue> {
    let adapter = Adapter::<Map, usize, HeapValue>::new(|setup| Map::with_capacity(setup.capacity));
    forward!(adapter.sorted().keys_within(0..=300) => insert, get, remove, len, is_empty, contains_key,
        get_mut, index, clear, retain, extend, collect, clone, clone_from, eq, shrink_to_fit,
        split_off, append, entry = Entry)
    .iter(|map| items!(bare(map.iter())))
    .keys(|map| items!(bare(map.keys())))
    .values(|map| items!(bare(map.values())))
    .iter_mut(|map| items!(bare(map.iter_mut())))
    .values_mut(|map| items!(bare(map.values_mut())))
    .into_iter(|map| items!(bare(map.into_iter())))
    .drain(|map| items!(bare(map.drain())))
}

pub fn whole() -> Adapter<Map, usize, HeapValue> {
    forward!(adapter() => iter, keys, values, iter_mut, values_mut, into_iter, drain)
}
