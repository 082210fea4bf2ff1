//! A hash set of integers, and its iterators.

mod algebra;
mod iter;
#[cfg(feature = "rayon")]
pub mod rayon;
#[cfg(feature = "serde")]
mod serde;
mod traits;

use alloc::collections::TryReserveError;
use core::hash::{BuildHasher, BuildHasherDefault};

pub use algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use iter::{Drain, ExtractIf, IntoIter, Iter};

use crate::hash::{DefaultHashBuilder, DefaultHasher};
use crate::key::IntKey;
use crate::map::IntMap;

/// The set of `i64`s. [`IntSet`] has its methods.
pub type LongSet<S = DefaultHashBuilder> = IntSet<i64, S>;

/// An [`IntSet`] whose hasher has a fixed seed, in place of `FxHashSet` or nohash's set. See
/// [`DeterministicIntMap`](crate::DeterministicIntMap).
pub type DeterministicIntSet<K> = IntSet<K, BuildHasherDefault<DefaultHasher>>;

/// A hash set of [integer keys](IntKey), with the methods of `std::collections::HashSet<K, S>`.
///
/// It is an [`IntMap`] whose values are `()`, and has that map's costs and promises.
///
/// ```
/// use longmap::IntSet;
///
/// let mut seen = IntSet::<u32>::from([1, 2]);
/// assert!(seen.insert(3) && !seen.insert(1));
/// assert_eq!(&seen & &IntSet::from([3, 4]), IntSet::from([3]));
/// ```
pub struct IntSet<K, S = DefaultHashBuilder> {
    pub(crate) map: IntMap<K, (), S>,
}

impl<K> IntSet<K> {
    /// Makes an empty set, without allocating.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self { map: IntMap::new() }
    }

    /// Makes an empty set that takes `capacity` inserts without reallocating.
    ///
    /// # Panics
    ///
    /// If the table would not fit in the address space.
    #[must_use]
    #[track_caller]
    pub fn with_capacity(capacity: usize) -> Self {
        Self { map: IntMap::with_capacity(capacity) }
    }
}

impl<K, S> IntSet<K, S> {
    /// Makes an empty set with the given hasher, without allocating.
    pub const fn with_hasher(hasher: S) -> Self {
        Self { map: IntMap::with_hasher(hasher) }
    }

    /// Like [`with_capacity`](IntSet::with_capacity), with the given hasher.
    #[track_caller]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self { map: IntMap::with_capacity_and_hasher(capacity, hasher) }
    }

    /// The number of keys.
    #[inline]
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Whether there are no keys.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// How many keys the set can hold without reallocating.
    pub fn capacity(&self) -> usize {
        self.map.capacity()
    }

    /// The bytes that the table has from the allocator.
    pub fn allocation_size(&self) -> usize {
        self.map.allocation_size()
    }

    /// The set's hasher.
    pub fn hasher(&self) -> &S {
        self.map.hasher()
    }

    /// Removes every key, and keeps the table.
    pub fn clear(&mut self) {
        self.map.clear();
    }

    /// The keys, in no set order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K> {
        Iter(self.map.keys())
    }

    /// Moves the keys out, and keeps the table. Dropping the iterator empties the set.
    pub fn drain(&mut self) -> Drain<'_, K> {
        Drain(self.map.drain())
    }

    /// Moves out the keys that `predicate` accepts, as the iterator reaches them.
    pub fn extract_if<F: FnMut(&K) -> bool>(&mut self, predicate: F) -> ExtractIf<'_, K, F> {
        ExtractIf(crate::ExtractIf::new(self.map.table_mut(), predicate))
    }

    /// Keeps only the keys that `keep` accepts.
    ///
    /// ```
    /// let mut set = longmap::IntSet::from([1_u32, 2, 3]);
    /// set.retain(|key| key % 2 == 0);
    /// assert_eq!(Vec::from_iter(set), [2]);
    /// ```
    pub fn retain<F: FnMut(&K) -> bool>(&mut self, mut keep: F) {
        self.map.retain(|key, ()| keep(key));
    }
}

impl<K, S: BuildHasher> IntSet<K, S> {
    /// Adds `key`, and returns whether it is new.
    ///
    /// ```
    /// let mut set = longmap::IntSet::from([1_u32, 2, 3]);
    /// assert!(set.insert(4));
    /// assert!(!set.insert(4));
    /// ```
    #[inline(always)]
    pub fn insert(&mut self, key: K) -> bool
    where
        K: IntKey,
    {
        let _ = K::PACKING; // If the key is too wide, the error then points to the caller.
        self.map.insert(key, ()).is_none()
    }

    /// Adds `key`, and returns it if it was there already. Equal keys are identical.
    #[inline(always)]
    pub fn replace(&mut self, key: K) -> Option<K>
    where
        K: IntKey,
    {
        self.map.insert(key, ()).map(|()| key)
    }

    /// Whether the set has `key`.
    ///
    /// ```
    /// let set = longmap::IntSet::from([1_u32, 2, 3]);
    /// assert!(set.contains(&1) && !set.contains(&4));
    /// ```
    #[inline(always)]
    pub fn contains(&self, key: &K) -> bool
    where
        K: IntKey,
    {
        self.map.contains_key(key)
    }

    /// The stored key that equals `key`.
    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&K>
    where
        K: IntKey,
    {
        self.map.get_key_value(key).map(|(stored, ())| stored)
    }

    /// Removes `key`, and returns whether it was there.
    ///
    /// ```
    /// let mut set = longmap::IntSet::from([1_u32, 2, 3]);
    /// assert!(set.remove(&1));
    /// assert!(!set.remove(&1));
    /// ```
    #[inline(always)]
    pub fn remove(&mut self, key: &K) -> bool
    where
        K: IntKey,
    {
        self.map.remove(key).is_some()
    }

    /// Removes `key`, and returns it if it was there.
    #[inline(always)]
    pub fn take(&mut self, key: &K) -> Option<K>
    where
        K: IntKey,
    {
        self.map.remove_entry(key).map(|(stored, ())| stored)
    }
}

impl<K: IntKey, S: BuildHasher> IntSet<K, S> {
    /// Makes room for `additional` inserts: see [`IntMap::reserve`].
    #[track_caller]
    pub fn reserve(&mut self, additional: usize) {
        self.map.reserve(additional);
    }

    /// Like [`reserve`](Self::reserve), but it reports failure.
    ///
    /// # Errors
    ///
    /// If the table cannot be allocated. The set is then unchanged.
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.map.try_reserve(additional)
    }

    /// Shrinks to the smallest table that holds the keys.
    pub fn shrink_to_fit(&mut self) {
        self.map.shrink_to_fit();
    }

    /// Shrinks to the smallest table with a capacity of at least `min_capacity` and `len()`.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.map.shrink_to(min_capacity);
    }
}
