//! The growing map: construction and insertion.

#[cfg(feature = "arbitrary")]
mod arbitrary;
mod capacity;
mod entry;
mod extend;
#[cfg(feature = "serde")]
mod serde;
mod with_default;

use alloc::collections::TryReserveError;
use core::error::Error;
use core::fmt;
use core::hash::BuildHasher;

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use with_default::WithDefault;

use crate::common::{common_traits, lookup_methods, walk_methods};
use crate::slots::is_live;
use crate::table::{Place, Search, Table};
use crate::{DefaultHashBuilder, FixedLongMap};

/// A hash map with `i64` keys, and the methods of `std::collections::HashMap<i64, V, S>`.
///
/// Keys and tombstones fill less than half of its table. It repacks when an insert would break
/// that: see [`policy`](crate::policy).
///
/// ```
/// let mut map = longmap::LongMap::new();
/// assert_eq!(map.insert(7, "a"), None);
/// assert_eq!(map.insert(7, "b"), Some("a"));
/// assert_eq!(map.get(&7), Some(&"b"));
/// assert_eq!(map.remove(&7), Some("b"));
/// assert!(map.is_empty());
/// ```
///
/// # Panics in your code
///
/// If a hasher, a closure, a source iterator, `Clone` or `Drop` panics, the map stays valid, and
/// no value leaks or is dropped twice. A hasher that changes its answers may make keys
/// unreachable, but causes no undefined behaviour and no hang.
pub struct LongMap<V, S = DefaultHashBuilder> {
    fixed: FixedLongMap<V, S>,
}

impl<V> LongMap<V> {
    /// Makes an empty map, without allocating.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes an empty map that takes `capacity` inserts without reallocating.
    ///
    /// # Panics
    ///
    /// If the table would not fit in the address space.
    #[must_use]
    #[track_caller]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_and_hasher(capacity, DefaultHashBuilder::new())
    }
}

impl<V, S> LongMap<V, S> {
    /// Makes an empty map with the given hasher, without allocating.
    pub const fn with_hasher(hasher: S) -> Self {
        Self::from_parts(Table::unallocated(), hasher)
    }

    /// Like [`with_capacity`](LongMap::with_capacity), with the given hasher.
    #[track_caller]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self::from_parts(capacity::table_for(capacity), hasher)
    }

    const fn from_parts(table: Table<V>, hasher: S) -> Self {
        Self { fixed: FixedLongMap::from_parts(table, hasher) }
    }

    #[inline]
    fn parts(&self) -> (&Table<V>, &S) {
        self.fixed.parts()
    }

    #[inline]
    pub(crate) fn table(&self) -> &Table<V> {
        &self.fixed.table
    }

    #[inline]
    pub(crate) fn table_mut(&mut self) -> &mut Table<V> {
        &mut self.fixed.table
    }

    fn into_table(self) -> Table<V> {
        self.fixed.table
    }
}

impl<V, S: BuildHasher> LongMap<V, S> {
    /// Sets the value of `key`, and returns the old one. O(1) amortised.
    #[inline(always)]
    pub fn insert(&mut self, key: i64, value: V) -> Option<V> {
        let hash = self.hasher().hash_one(key);
        if self.room() == 0 || !is_live(key) {
            return self.insert_rare(key, hash, value);
        }
        // A table with room refuses nothing.
        self.table_mut().insert(key, hash, value).unwrap_or(None)
    }

    /// Kept out of line, so that the common case needs few registers.
    #[cold]
    #[inline(never)]
    fn insert_rare(&mut self, key: i64, hash: u64, value: V) -> Option<V> {
        let place = match self.search_within_limit(key, hash) {
            Search::Occupied(place) => return self.table_mut().replace(place, value),
            Search::Vacant(place) => place,
            Search::Full => self.make_room(hash),
        };
        self.table_mut().fill(place, key, value);
        None
    }

    /// Like [`insert`](Self::insert), but it survives running out of memory.
    ///
    /// # Errors
    ///
    /// If the map must repack and cannot allocate. It is then unchanged, and the error holds the
    /// value.
    ///
    /// ```
    /// let mut map = longmap::LongMap::new();
    /// assert_eq!(map.fallible_insert(1, "a")?, None);
    /// # Ok::<(), longmap::InsertError<&str>>(())
    /// ```
    pub fn fallible_insert(&mut self, key: i64, value: V) -> Result<Option<V>, InsertError<V>> {
        let hash = self.hasher().hash_one(key);
        let place = match self.search_within_limit(key, hash) {
            Search::Occupied(place) => return Ok(self.table_mut().replace(place, value)),
            Search::Vacant(place) => place,
            Search::Full => match self.try_make_room(hash) {
                Ok(place) => place,
                Err(cause) => return Err(InsertError { key, value, cause }),
            },
        };
        self.table_mut().fill(place, key, value);
        Ok(None)
    }

    /// The one load check: a table is `Full` for a key that would take it past its limit.
    #[inline]
    fn search_within_limit(&self, key: i64, hash: u64) -> Search {
        match self.table().search(key, hash) {
            Search::Vacant(place) if self.would_overload(place) => Search::Full,
            search => search,
        }
    }

    #[inline]
    fn would_overload(&self, place: Place) -> bool {
        self.room() == 0 && self.table().is_empty_slot(place)
    }
}

lookup_methods!(LongMap);
walk_methods!(LongMap);
common_traits!(LongMap);

impl<V, S: Default> Default for LongMap<V, S> {
    #[inline]
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<V: Clone, S: Clone> Clone for LongMap<V, S> {
    fn clone(&self) -> Self {
        Self { fixed: self.fixed.clone() }
    }

    /// Reuses the table if it has as many slots as that of `source`.
    fn clone_from(&mut self, source: &Self) {
        self.fixed.clone_from(&source.fixed);
    }
}

/// The entry that [`LongMap::fallible_insert`] had no memory for.
#[derive(Clone, PartialEq, Eq)]
pub struct InsertError<V> {
    /// The key that was not inserted.
    pub key: i64,
    /// The value, handed back.
    pub value: V,
    /// Why the table could not be repacked.
    pub cause: TryReserveError,
}

// By hand, so that `unwrap` works for any `V`.
impl<V> fmt::Debug for InsertError<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("InsertError");
        fields.field("key", &self.key).field("cause", &self.cause).finish_non_exhaustive()
    }
}

impl<V> fmt::Display for InsertError<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no memory to insert key {}", self.key)
    }
}

impl<V> Error for InsertError<V> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.cause)
    }
}
