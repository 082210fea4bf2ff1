//! Maps that spell their methods as std does, as subjects.

use longmap_harness::{HeapValue, Optional, Setup, Subject, TraceHash};

macro_rules! subject {
    ($name:ident, $map:ty, $entry:ty, $remove:ident) => {
        #[derive(Clone)]
        pub struct $name($map);

        impl Subject for $name {
            type Value = HeapValue;

            fn create(setup: Setup) -> Self {
                Self(<$map>::with_capacity_and_hasher(setup.capacity, setup.hasher))
            }

            fn insert(&mut self, key: i64, value: HeapValue) -> Option<HeapValue> {
                self.0.insert(key, value)
            }

            fn get(&self, key: i64) -> Option<&HeapValue> {
                self.0.get(&key)
            }

            fn remove(&mut self, key: i64) -> Option<HeapValue> {
                self.0.$remove(&key)
            }

            fn len(&self) -> usize {
                self.0.len()
            }

            fn iter(&self) -> impl Iterator<Item = (i64, &HeapValue)> {
                self.0.iter().map(|(&key, value)| (key, value))
            }

            fn clear(&mut self) -> Optional<()> {
                self.0.clear();
                Ok(())
            }

            fn entry_or_insert(&mut self, key: i64, value: HeapValue) -> Optional<&HeapValue> {
                Ok(self.0.entry(key).or_insert(value))
            }

            fn entry_remove(&mut self, key: i64) -> Optional<Option<HeapValue>> {
                type Entry<'a> = $entry;
                Ok(match self.0.entry(key) {
                    Entry::Occupied(entry) => Some(entry.$remove()),
                    Entry::Vacant(_) => None,
                })
            }

            fn retain(&mut self, mut keep: impl FnMut(i64, &HeapValue) -> bool) -> Optional<()> {
                self.0.retain(|&key, value| keep(key, value));
                Ok(())
            }

            fn duplicate(&self) -> Optional<Self> {
                Ok(self.clone())
            }

            fn equals(&self, other: &Self) -> Optional<bool> {
                Ok(self.0 == other.0)
            }

            fn capacity(&self) -> Optional<usize> {
                Ok(self.0.capacity())
            }

            fn reserve(&mut self, additional: usize) -> Optional<()> {
                self.0.reserve(additional);
                Ok(())
            }

            fn shrink_to_fit(&mut self) -> Optional<()> {
                self.0.shrink_to_fit();
                Ok(())
            }
        }
    };
}

subject!(
    Hashbrown,
    hashbrown::HashMap<i64, HeapValue, TraceHash>,
    hashbrown::hash_map::Entry<'a, i64, HeapValue, TraceHash>,
    remove
);
subject!(
    IndexMap,
    indexmap::IndexMap<i64, HeapValue, TraceHash>,
    indexmap::map::Entry<'a, i64, HeapValue>,
    swap_remove
);
