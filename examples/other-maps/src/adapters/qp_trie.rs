//! A trie: a map, with ops of its own on prefixes.

use longmap_harness_core::{Adapter, HeapValue, forward, ops};
use qp_trie::Trie;

type Map = Trie<Vec<u8>, HeapValue>;

pub fn adapter() -> Adapter<Map, Vec<u8>, HeapValue> {
    let adapter = Adapter::<Map, Vec<u8>, HeapValue>::new(|_| Trie::new());
    let adapter = forward!(adapter => insert, get, remove, len = count, iter, get_mut);
    ops!(adapter => trie, entries;
        iter_prefix(prefix: Vec<u8>) -> unordered: trie.iter_prefix(&prefix)
            => entries.iter().filter(|entry| entry.0.starts_with(&prefix));
        remove_prefix(prefix: Vec<u8>) -> unordered: trie.remove_prefix(&prefix).into_iter()
            => entries.extract_if(.., |entry| entry.0.starts_with(&prefix));
    )
}
