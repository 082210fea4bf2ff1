//! The growing map: construction and insertion.

#[cfg(feature = "arbitrary")]
mod arbitrary;
mod capacity;
mod entry;
mod extend;
#[cfg(feature = "rayon")]
pub mod rayon;
#[cfg(feature = "serde")]
mod serde;
mod with_default;

use alloc::collections::TryReserveError;
use core::error::Error;
use core::fmt::{self, Debug};
use core::hash::{BuildHasher, BuildHasherDefault};

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use with_default::WithDefault;

use crate::common::{common_traits, lookup_methods, walk_methods};
use crate::fixed::FixedIntMap;
use crate::hash::{DefaultHashBuilder, DefaultHasher};
use crate::key::IntKey;
use crate::probe::Seek;
use crate::slots::{Slots, TaggedKey};
use crate::table::Table;

/// The map with `i64` keys, as in Scala. [`IntMap`] has its methods.
pub type LongMap<V, S = DefaultHashBuilder> = IntMap<i64, V, S>;

/// An [`IntMap`] whose hasher has a fixed seed, in place of `FxHashMap` or nohash's map. The same
/// calls give the same order in each run.
///
/// Anyone can work out keys that collide under that seed, so do not give it untrusted keys. The
/// order may differ on another target, or in another release.
///
/// ```
/// use longmap::DeterministicIntMap;
///
/// let mut squares = DeterministicIntMap::default();
/// squares.extend((1..100_u32).map(|n| (n, n * n)));
/// let again: DeterministicIntMap<_, _> = (1..100).map(|n| (n, n * n)).collect();
/// assert!(squares.iter().eq(&again));
/// ```
pub type DeterministicIntMap<K, V> = IntMap<K, V, BuildHasherDefault<DefaultHasher>>;

/// A hash map with [integer keys](IntKey), and the methods of `std::collections::HashMap<K, V, S>`.
///
/// A slot stores its key at the key's own size. Every value of `K` is a valid key: the two
/// sentinels, whose integers are zero or have only the top bit set, are stored beside the table.
///
/// Keys and tombstones fill less than half of its table. It repacks when an insert would break
/// that: see [`policy`](crate::policy).
///
/// ```
/// let mut map = longmap::IntMap::<u32, &str>::new();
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
///
/// After one value's `drop` has panicked, `clear`, a `Drain` and the map's own drop go on to drop
/// the rest. If a second one panics too, the process aborts, as it does with a `Vec`.
///
/// # How values are dropped
///
/// The map stores a pointer to the function that drops its values. That lets a borrowed value
/// dangle when the map is dropped, as std's map does, and has two consequences:
///
/// - The pointer is into the code that last created or changed the map. If that was a dynamic
///   library, drop the map before the library is unloaded.
/// - A map that is coerced to a supertype of `V` drops its values as the old type, on whichever
///   thread drops it, until it is next changed. This matters only if the two types differ in their
///   `Drop` or in `Send`, which takes impls that tell higher-ranked lifetimes apart.
pub struct IntMap<K, V, S = DefaultHashBuilder> {
    fixed: FixedIntMap<K, V, S>,
}

impl<K, V> IntMap<K, V> {
    /// Makes an empty map, without allocating.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes an empty map that takes `capacity` inserts without reallocating. It keeps that room
    /// until it is told to shrink.
    ///
    /// ```
    /// let map = longmap::LongMap::<u8>::with_capacity(100);
    /// assert!(map.capacity() >= 100);
    /// ```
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

impl<K, V, S> IntMap<K, V, S> {
    /// Makes an empty map with the given hasher, without allocating.
    pub const fn with_hasher(hasher: S) -> Self {
        Self::from_parts(Table::new(Slots::unallocated()), hasher)
    }

    /// Like [`with_capacity`](IntMap::with_capacity), with the given hasher.
    #[track_caller]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self::from_parts(capacity::table_for(capacity), hasher)
    }

    const fn from_parts(table: Table<K, V>, hasher: S) -> Self {
        Self { fixed: FixedIntMap::from_parts(table, hasher) }
    }

    #[inline]
    fn parts(&self) -> (&Table<K, V>, &S) {
        self.fixed.parts()
    }

    #[inline]
    pub(crate) fn table(&self) -> &Table<K, V> {
        &self.fixed.table
    }

    #[inline]
    pub(crate) fn table_mut(&mut self) -> &mut Table<K, V> {
        &mut self.fixed.table
    }

    fn into_table(self) -> Table<K, V> {
        self.fixed.into_table()
    }
}

impl<K, V, S: BuildHasher> IntMap<K, V, S> {
    /// Sets the value of `key`, and returns the old one. O(1) amortised.
    ///
    /// ```
    /// let mut map = longmap::LongMap::new();
    /// assert_eq!(map.insert(1, "a"), None);
    /// assert_eq!(map.insert(1, "b"), Some("a"));
    /// ```
    #[inline(always)]
    pub fn insert(&mut self, key: K, value: V) -> Option<V>
    where
        K: IntKey,
    {
        let _ = K::PACKING; // If the key is too wide, the error then points to the caller.
        let hash = self.hash(key);
        let near = match self.table_mut().search_near(key, hash) {
            Ok(mut entry) => return Some(entry.replace(value)),
            Err(near) => near,
        };
        match near {
            Some(slot) if self.has_room() => {
                self.table_mut().fill_near(slot, TaggedKey::new(key), hash, value)
            }
            _ => return self.insert_anywhere(key, hash, value),
        }
        None
    }

    /// Apart from `insert`, which then needs few enough registers to sit in a caller's loop.
    #[inline(never)]
    fn insert_anywhere(&mut self, key: K, hash: u64, value: V) -> Option<V>
    where
        K: IntKey,
    {
        match self.locate(key, hash) {
            Ok(place) => return self.table_mut().replace(place, value),
            Err(place) => self.table_mut().fill(place, TaggedKey::new(key), hash, value),
        };
        None
    }

    /// The key's place, or else a free one that it may take, after a repack if need be.
    #[inline(always)]
    fn locate(&mut self, key: K, hash: u64) -> Result<usize, usize>
    where
        K: IntKey,
    {
        match self.within_limit(self.table().search(key, hash)) {
            Seek::Found(place) => Ok(place),
            Seek::Open(place) => Err(place),
            Seek::Full => Err(self.make_room(key, hash)),
        }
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
    pub fn fallible_insert(&mut self, key: K, value: V) -> Result<Option<V>, InsertError<V, K>>
    where
        K: IntKey,
    {
        let hash = self.hash(key);
        let place = match self.within_limit(self.table().search(key, hash)) {
            Seek::Found(place) => return Ok(self.table_mut().replace(place, value)),
            Seek::Open(place) => place,
            Seek::Full => match self.try_make_room(key, hash) {
                Ok(place) => place,
                Err(cause) => return Err(InsertError { key, value, cause }),
            },
        };
        self.table_mut().fill(place, TaggedKey::new(key), hash, value);
        Ok(None)
    }

    /// The one load check: a table is `Full` for a key that would take it past its limit.
    #[inline]
    fn within_limit(&self, seek: Seek) -> Seek {
        match seek {
            Seek::Open(place) if self.would_overload(place) => Seek::Full,
            seek => seek,
        }
    }

    #[inline]
    fn would_overload(&self, place: usize) -> bool {
        !self.has_room() && self.table().is_empty_slot(place)
    }
}

lookup_methods!(IntMap);
walk_methods!(IntMap);
common_traits!(IntMap);

impl<K, V, S: Default> Default for IntMap<K, V, S> {
    #[inline]
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<K, V: Clone, S: Clone> Clone for IntMap<K, V, S> {
    fn clone(&self) -> Self {
        Self { fixed: self.fixed.clone() }
    }

    /// Reuses the table if it has as many slots as that of `source`.
    fn clone_from(&mut self, source: &Self) {
        self.fixed.clone_from(&source.fixed);
    }
}

/// The entry that [`IntMap::fallible_insert`] had no memory for.
#[derive(Clone, PartialEq, Eq)]
pub struct InsertError<V, K = i64> {
    /// The key that was not inserted.
    pub key: K,
    /// The value, handed back.
    pub value: V,
    /// Why the table could not be repacked.
    pub cause: TryReserveError,
}

// By hand, so that `unwrap` works for any `V`.
impl<K: Debug, V> Debug for InsertError<V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("InsertError");
        fields.field("key", &self.key).field("cause", &self.cause).finish_non_exhaustive()
    }
}

impl<K: Debug, V> fmt::Display for InsertError<V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no memory to insert key {:?}", self.key)
    }
}

impl<K: Debug, V> Error for InsertError<V, K> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.cause)
    }
}
