//! A map from a key to several values. It has no standard shape, so it has a model of its own.

use std::collections::BTreeMap;

use longmap_harness_core::machine::{Elements, Predicate};
use longmap_harness_core::{HeapValue, Machine, machine, ops};
use multimap::MultiMap;

type Model = BTreeMap<u8, Vec<HeapValue>>;

pub fn machine() -> Machine<MultiMap<u8, HeapValue>, Model> {
    machine! {
        map: MultiMap<u8, HeapValue>, model: Model;
        new(): MultiMap::new() => Model::new();
        iter_all() -> unordered: map.iter_all() => model.iter(), after each op;
        len(): map.len() => model.len(), after each op;
        iter() -> unordered: map.iter() => model.iter().filter_map(|(key, values)| Some((key, values.first()?)));
        insert(key: u8, value: HeapValue): map.insert(key, value) => model.entry(key).or_default().push(value);
        insert_many(key: u8, values: Elements<HeapValue>): map.insert_many(key, values)
            => model.entry(key).or_default().extend(values);
        get(key: u8): map.get(&key) => model.get(&key).and_then(|values| values.first());
        pop(key: u8): map.get_vec_mut(&key).and_then(Vec::pop) => model.get_mut(&key).and_then(Vec::pop);
        remove(key: u8): map.remove(&key) => model.remove(&key);
        retain(keep: Predicate<HeapValue>): map.retain(|_, value| keep(value))
            => model.retain(|_, values| { values.retain(&keep); !values.is_empty() });
    }
}

/// Since 0.9.1, `iter` ends at a key that has no value. This lets it.
pub fn without_known_bug() -> Machine<MultiMap<u8, HeapValue>, Model> {
    ops!(machine() => map, model;
        iter() -> judged: Vec::from_iter(map.iter()) => |items| {
            let may_end_early = model.values().any(Vec::is_empty);
            items.iter().all(|(key, value)| model[key].first() == Some(value)) && (may_end_early || items.len() == model.len())
        };
    )
}
