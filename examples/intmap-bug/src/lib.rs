//! `intmap` as a subject.

use intmap::{Entry, IntMap};
use longmap_harness::{HeapValue, Optional, Setup, Subject};

pub struct IntMapSubject(IntMap<i64, HeapValue>);

impl Subject for IntMapSubject {
    type Value = HeapValue;

    fn create(setup: Setup) -> Self {
        Self(if setup.capacity == 0 {
            IntMap::new()
        } else {
            IntMap::with_capacity(setup.capacity)
        })
    }

    fn insert(&mut self, key: i64, value: HeapValue) -> Option<HeapValue> {
        self.0.insert(key, value)
    }

    fn get(&self, key: i64) -> Option<&HeapValue> {
        self.0.get(key)
    }

    fn remove(&mut self, key: i64) -> Option<HeapValue> {
        self.0.remove(key)
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn iter(&self) -> impl Iterator<Item = (i64, &HeapValue)> {
        self.0.iter()
    }

    fn clear(&mut self) -> Optional<()> {
        self.0.clear();
        Ok(())
    }

    fn entry_or_insert(&mut self, key: i64, value: HeapValue) -> Optional<&HeapValue> {
        Ok(match self.0.entry(key) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(value),
        })
    }

    fn entry_remove(&mut self, key: i64) -> Optional<Option<HeapValue>> {
        Ok(match self.0.entry(key) {
            Entry::Occupied(entry) => Some(entry.remove()),
            Entry::Vacant(_) => None,
        })
    }

    fn retain(&mut self, mut keep: impl FnMut(i64, &HeapValue) -> bool) -> Optional<()> {
        self.0.retain(|key, value| keep(key, value));
        Ok(())
    }

    fn duplicate(&self) -> Optional<Self> {
        Ok(Self(self.0.clone()))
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
}
