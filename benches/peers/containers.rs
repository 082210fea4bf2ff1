//! The maps and sets that the sweep and the programs run on, behind one trait.

use std::collections::hash_map;
use std::hash::Hash;
use std::marker::PhantomData;

use clap::ValueEnum;
use longmap::{IntKey, IntMap, IntSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::peer::Peer;
use crate::std_map::StdMap;

/// A key or a value.
pub trait Word: Copy + Default + 'static {
    /// Truncates.
    fn of(bits: u64) -> Self;
    fn bits(self) -> u64;
}

macro_rules! words {
    ($($int:ty)*) => {$(
        impl Word for $int {
            fn of(bits: u64) -> Self {
                bits as Self
            }

            fn bits(self) -> u64 {
                self as u64
            }
        }
    )*};
}

words!(i64 u32);

/// A value of 64 bytes.
pub type Large = [i64; 8];

impl Word for Large {
    fn of(bits: u64) -> Self {
        [bits as i64; 8]
    }

    fn bits(self) -> u64 {
        self[7] as u64
    }
}

/// A map stores each key as its value, unless it counts.
pub trait Container: Default {
    type Key: Word;
    const HAS_VALUES: bool;

    fn put(&mut self, key: Self::Key);
    /// The value, or 0.
    fn find(&self, key: Self::Key) -> u64;
    fn delete(&mut self, key: Self::Key);
    /// A map counts the key through `entry`. A set inserts it.
    fn update(&mut self, key: Self::Key);
    /// Removes the key if it is present, and else inserts it.
    fn toggle(&mut self, key: Self::Key);
    fn entries(&self) -> impl Iterator<Item = (Self::Key, u64)>;
    fn wipe(&mut self);
}

macro_rules! map_container {
    ($map:ty, $($entry:ident)::+) => {
        impl<K: Word + IntKey + Hash + Eq, V: Word> Container for $map {
            type Key = K;
            const HAS_VALUES: bool = true;

            #[inline(always)]
            fn put(&mut self, key: K) {
                self.insert(key, V::of(key.bits()));
            }

            #[inline(always)]
            fn find(&self, key: K) -> u64 {
                self.get(&key).map_or(0, |value| value.bits())
            }

            #[inline(always)]
            fn delete(&mut self, key: K) {
                self.remove(&key);
            }

            #[inline(always)]
            fn update(&mut self, key: K) {
                let count = self.entry(key).or_insert(V::default());
                *count = V::of(count.bits().wrapping_add(1));
            }

            #[inline(always)]
            fn toggle(&mut self, key: K) {
                match self.entry(key) {
                    $($entry)::+::Occupied(entry) => _ = entry.remove(),
                    $($entry)::+::Vacant(entry) => _ = entry.insert(V::of(key.bits())),
                }
            }

            fn entries(&self) -> impl Iterator<Item = (K, u64)> {
                self.iter().map(|(&key, value)| (key, value.bits()))
            }

            fn wipe(&mut self) {
                self.clear();
            }
        }
    };
}

map_container!(IntMap<K, V>, longmap::Entry);
map_container!(hashbrown::HashMap<K, V>, hashbrown::hash_map::Entry);
map_container!(FxHashMap<K, V>, hash_map::Entry);

macro_rules! set_containers {
    ($($set:ty),*) => {$(
        impl Container for $set {
            type Key = i64;
            const HAS_VALUES: bool = false;

            #[inline(always)]
            fn put(&mut self, key: i64) {
                self.insert(key);
            }

            #[inline(always)]
            fn find(&self, key: i64) -> u64 {
                self.contains(&key).into()
            }

            #[inline(always)]
            fn delete(&mut self, key: i64) {
                self.remove(&key);
            }

            #[inline(always)]
            fn update(&mut self, key: i64) {
                self.insert(key);
            }

            #[inline(always)]
            fn toggle(&mut self, key: i64) {
                if !self.remove(&key) {
                    self.insert(key);
                }
            }

            fn entries(&self) -> impl Iterator<Item = (i64, u64)> {
                self.iter().map(|&key| (key, key.bits()))
            }

            fn wipe(&mut self) {
                self.clear();
            }
        }
    )*};
}

set_containers!(IntSet<i64>, hashbrown::HashSet<i64>, FxHashSet<i64>);

/// One peer's collections for one family.
pub trait Collections {
    type Key: Word + Ord;
    /// The family's own map or set.
    type Container: Container<Key = Self::Key>;
    type Map<V>: StdMap<Self::Key, V>;
    type WithLarge: Container;
}

/// Defines a peer's `Collections`, for the family of the container `C`.
macro_rules! collections {
    ($name:ident, $($map:ident)::+) => {
        struct $name<C>(PhantomData<C>);

        impl<C: Container<Key: IntKey + Hash + Ord>> Collections for $name<C> {
            type Key = C::Key;
            type Container = C;
            type Map<V> = $($map)::+<C::Key, V>;
            type WithLarge = $($map)::+<C::Key, Large>;
        }
    };
}

collections!(Ours, IntMap);
collections!(Hashbrown, hashbrown::HashMap);
collections!(Fx, FxHashMap);

/// Work that is generic over the peer and the family.
pub trait Job {
    type Output;

    fn run<P: Collections>(&self) -> Self::Output;
}

/// The types that are compared with each other.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Family {
    I64,
    U32,
    Set,
}

impl Family {
    pub const ALL: [Self; 3] = [Self::I64, Self::U32, Self::Set];
    pub const PEERS: [Peer; 3] = [Peer::LongMap, Peer::Hashbrown, Peer::Fx];

    pub fn name(self) -> &'static str {
        match self {
            Self::I64 => "i64 map",
            Self::U32 => "u32 map",
            Self::Set => "i64 set",
        }
    }

    pub fn run<J: Job>(self, peer: Peer, job: &J) -> J::Output {
        match self {
            Self::I64 => run_on_map::<i64, J>(peer, job),
            Self::U32 => run_on_map::<u32, J>(peer, job),
            Self::Set => match peer {
                Peer::LongMap => job.run::<Ours<IntSet<i64>>>(),
                Peer::Hashbrown => job.run::<Hashbrown<hashbrown::HashSet<i64>>>(),
                _ => job.run::<Fx<FxHashSet<i64>>>(),
            },
        }
    }
}

fn run_on_map<K: Word + IntKey + Hash + Ord, J: Job>(peer: Peer, job: &J) -> J::Output {
    match peer {
        Peer::LongMap => job.run::<Ours<IntMap<K, K>>>(),
        Peer::Hashbrown => job.run::<Hashbrown<hashbrown::HashMap<K, K>>>(),
        _ => job.run::<Fx<FxHashMap<K, K>>>(),
    }
}

#[inline(never)]
pub fn put_all<C: Container>(container: &mut C, keys: &[u64]) {
    for &key in keys {
        container.put(Word::of(key));
    }
}

pub fn filled<C: Container>(keys: &[u64]) -> C {
    let mut container = C::default();
    put_all(&mut container, keys);
    container
}

#[inline(never)]
pub fn find_all<C: Container>(container: &C, keys: &[u64]) -> u64 {
    let mut sum = 0_u64;
    for &key in keys {
        sum = sum.wrapping_add(container.find(Word::of(key)));
    }
    sum
}

#[inline(never)]
pub fn update_all<C: Container>(container: &mut C, keys: &[u64]) {
    for &key in keys {
        container.update(Word::of(key));
    }
}

/// Inserts a key of `new` and removes one of `old`, in turns.
#[inline(never)]
pub fn replace_all<C: Container>(container: &mut C, new: &[u64], old: &[u64]) {
    for (&new, &old) in new.iter().zip(old) {
        container.put(Word::of(new));
        container.delete(Word::of(old));
    }
}
