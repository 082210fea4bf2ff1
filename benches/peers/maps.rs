//! The peers, behind one trait.

use std::collections::{BTreeMap, HashMap};

use intmap::IntMap;
use longmap::LongMap;
use rustc_hash::FxHashMap;

pub type Hashbrown<V> = hashbrown::HashMap<i64, V>;

pub trait Map<V: 'static>: Default + FromIterator<(i64, V)> {
    fn presized(capacity: usize) -> Self;
    fn put(&mut self, key: i64, value: V);
    fn find(&self, key: i64) -> Option<&V>;
    fn delete(&mut self, key: i64);
    fn entries(&self) -> impl Iterator<Item = (i64, &V)>;

    fn find_all<'a>(&'a self, keys: &[i64]) -> impl Iterator<Item = Option<&'a V>> {
        keys.iter().map(|&key| self.find(key))
    }

    fn with_same_hasher(&self) -> Self {
        Self::default()
    }

    fn is_valid(&self) -> Option<bool> {
        None
    }
}

macro_rules! std_like {
    ($map:ty, |$capacity:pat_param| $presized:expr $(, $extra:item)*) => {
        impl<V: 'static> Map<V> for $map {
            fn presized($capacity: usize) -> Self {
                $presized
            }

            #[inline(always)]
            fn put(&mut self, key: i64, value: V) {
                self.insert(key, value);
            }

            #[inline(always)]
            fn find(&self, key: i64) -> Option<&V> {
                self.get(&key)
            }

            #[inline(always)]
            fn delete(&mut self, key: i64) {
                self.remove(&key);
            }

            fn entries(&self) -> impl Iterator<Item = (i64, &V)> {
                self.iter().map(|(&key, value)| (key, value))
            }

            $($extra)*
        }
    };
}

macro_rules! hash_map {
    ($map:ty $(, $extra:item)*) => {
        std_like!(
            $map,
            |capacity| Self::with_capacity_and_hasher(capacity, Default::default()),
            fn with_same_hasher(&self) -> Self {
                Self::with_hasher(Clone::clone(self.hasher()))
            }
            $(, $extra)*
        );
    };
}

hash_map!(
    LongMap<V>,
    fn find_all<'a>(&'a self, keys: &[i64]) -> impl Iterator<Item = Option<&'a V>> {
        self.get_batch(keys)
    },
    fn is_valid(&self) -> Option<bool> {
        Some(self.check().is_ok())
    }
);
hash_map!(Hashbrown<V>);
hash_map!(HashMap<i64, V>);
hash_map!(FxHashMap<i64, V>);
std_like!(BTreeMap<i64, V>, |_| Self::new());

impl<V: 'static> Map<V> for IntMap<i64, V> {
    fn presized(capacity: usize) -> Self {
        Self::with_capacity(capacity)
    }

    #[inline(always)]
    fn put(&mut self, key: i64, value: V) {
        self.insert(key, value);
    }

    #[inline(always)]
    fn find(&self, key: i64) -> Option<&V> {
        self.get(key)
    }

    #[inline(always)]
    fn delete(&mut self, key: i64) {
        self.remove(key);
    }

    fn entries(&self) -> impl Iterator<Item = (i64, &V)> {
        self.iter()
    }
}
