//! Its methods take a key type of its own, so each needs a closure that converts.

use longmap_harness_core::adapter::read;
use longmap_harness_core::{Adapter, HeapValue, forward, items};

use rart::{AdaptiveRadixTree, VectorKey};

pub type Map = AdaptiveRadixTree<VectorKey, HeapValue>;

pub fn adapter() -> Adapter<Map, Vec<u8>, HeapValue> {
    let raw = VectorKey::new_from_vec;
    let adapter = Adapter::<Map, Vec<u8>, HeapValue>::new(|_| Map::new())
        .insert(move |map, key, value| map.insert_k(&raw(key), value))
        .get(move |map, key| map.get_k(&raw(key)).map(read))
        .get_mut(move |map, key, writer| writer.write(map.get_mut_k(&raw(key))?))
        .remove(move |map, key| map.remove_k(&raw(key)))
        .len(|map| map.iter().count())
        .iter(|map| items!(map.iter().map(|(key, value)| (key.as_ref().to_vec(), value))));
    forward!(adapter.sorted() => is_empty, values = values_iter)
}
