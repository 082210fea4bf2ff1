//! The methods of std's map that the applications call.
//!
//! Each wrapper is always inlined, so the compiler sees a call of the peer's own method at each
//! place, and chooses what to inline as it would in a user's program.

use std::hash::Hash;

use longmap::{IntKey, IntMap};
use rustc_hash::FxHashMap;

pub trait StdMap<K, V>: Default {
    fn insert(&mut self, key: K, value: V) -> Option<V>;
    fn get(&self, key: K) -> Option<&V>;
    fn get_mut(&mut self, key: K) -> Option<&mut V>;
    fn contains_key(&self, key: K) -> bool;
    fn remove(&mut self, key: K) -> Option<V>;
    /// `entry(key).or_default()`.
    fn or_default(&mut self, key: K) -> &mut V
    where
        V: Default;
    fn retain(&mut self, keep: impl FnMut(&K, &mut V) -> bool);
    fn len(&self) -> usize;
    fn iter<'a>(&'a self) -> impl Iterator<Item = (&'a K, &'a V)>
    where
        K: 'a,
        V: 'a;
}

macro_rules! std_maps {
    ($($map:ty),*) => {$(
        impl<K: IntKey + Hash + Eq, V> StdMap<K, V> for $map {
            #[inline(always)]
            fn insert(&mut self, key: K, value: V) -> Option<V> {
                self.insert(key, value)
            }

            #[inline(always)]
            fn get(&self, key: K) -> Option<&V> {
                self.get(&key)
            }

            #[inline(always)]
            fn get_mut(&mut self, key: K) -> Option<&mut V> {
                self.get_mut(&key)
            }

            #[inline(always)]
            fn contains_key(&self, key: K) -> bool {
                self.contains_key(&key)
            }

            #[inline(always)]
            fn remove(&mut self, key: K) -> Option<V> {
                self.remove(&key)
            }

            #[inline(always)]
            fn or_default(&mut self, key: K) -> &mut V
            where
                V: Default,
            {
                self.entry(key).or_default()
            }

            #[inline(always)]
            fn retain(&mut self, keep: impl FnMut(&K, &mut V) -> bool) {
                self.retain(keep);
            }

            #[inline(always)]
            fn len(&self) -> usize {
                self.len()
            }

            #[inline(always)]
            fn iter<'a>(&'a self) -> impl Iterator<Item = (&'a K, &'a V)>
            where
                K: 'a,
                V: 'a,
            {
                self.iter()
            }
        }
    )*};
}

std_maps!(IntMap<K, V>, hashbrown::HashMap<K, V>, FxHashMap<K, V>);
