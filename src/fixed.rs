//! The map that never reallocates.

use core::error::Error;
use core::fmt::{self, Debug};
use core::hash::BuildHasher;

use crate::common::{common_traits, lookup_methods, walk_methods};
use crate::hash::DefaultHashBuilder;
use crate::key::IntKey;
use crate::policy;
use crate::probe::Seek;
use crate::slots::{Slots, TaggedKey};
use crate::table::Table;

/// The fixed map with `i64` keys. [`FixedIntMap`] has its methods.
pub type FixedLongMap<V, S = DefaultHashBuilder> = FixedIntMap<i64, V, S>;

/// A map with a fixed number of slots, all of which it can fill.
///
/// The two [sentinels](crate::IntMap) take no slot. Tombstones are reused but only
/// [`clear`](Self::clear) sweeps them, so a miss costs up to O(slots) once few slots are empty.
///
/// ```
/// let mut map = longmap::FixedLongMap::with_slots(8);
/// for key in 1..=8 {
///     assert_eq!(map.insert(key, "in"), Ok(None));
/// }
/// assert_eq!(map.insert(9, "out").unwrap_err().value, "out");
/// ```
pub struct FixedIntMap<K, V, S = DefaultHashBuilder> {
    pub(crate) table: Table<K, V>,
    pub(crate) hasher: S,
}

impl<K, V> FixedIntMap<K, V> {
    /// Makes an empty map with `slots` slots.
    ///
    /// # Panics
    ///
    /// Unless `slots` is a power of two, at least 8, and the table fits in the address space.
    #[track_caller]
    pub fn with_slots(slots: usize) -> Self {
        Self::with_slots_and_hasher(slots, DefaultHashBuilder::new())
    }
}

impl<K, V, S> FixedIntMap<K, V, S> {
    /// Like [`with_slots`](FixedIntMap::with_slots), with the given hasher.
    #[track_caller]
    pub fn with_slots_and_hasher(slots: usize, hasher: S) -> Self {
        assert!(
            policy::is_valid_mask(slots.wrapping_sub(1)),
            "the slot count must be a power of two, at least 8, but is {slots}"
        );
        Self::from_parts(Table::new(Slots::new(slots, 0)), hasher)
    }

    /// How many entries the map can hold: one for each slot, and any it has for the sentinels.
    pub fn capacity(&self) -> usize {
        self.len() + (self.table.slots.len() - self.table.size())
    }

    pub(crate) const fn from_parts(table: Table<K, V>, hasher: S) -> Self {
        Self { table, hasher }
    }

    #[inline]
    pub(crate) fn parts(&self) -> (&Table<K, V>, &S) {
        (&self.table, &self.hasher)
    }

    #[inline]
    pub(crate) fn table(&self) -> &Table<K, V> {
        &self.table
    }

    #[inline]
    fn table_mut(&mut self) -> &mut Table<K, V> {
        &mut self.table
    }

    pub(crate) fn into_table(self) -> Table<K, V> {
        // If the hasher's drop panicked with the table already being returned, that would leak.
        let Self { table, hasher } = self;
        drop(hasher);
        table
    }
}

impl<K, V, S: BuildHasher> FixedIntMap<K, V, S> {
    /// Sets the value of `key`, and returns the old one.
    ///
    /// # Errors
    ///
    /// If the key is new and every slot holds a key. The map is then unchanged.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Result<Option<V>, Full<V, K>>
    where
        K: IntKey,
    {
        let _ = K::PACKING; // If the key is too wide, the error then points to the caller.
        let hash = self.hash(key);
        match self.table.search(key, hash) {
            Seek::Found(place) => return Ok(self.table.replace(place, value)),
            Seek::Open(place) => self.table.fill(place, TaggedKey::new(key), hash, value),
            Seek::Full => return Err(Full { key, value }),
        };
        Ok(None)
    }
}

lookup_methods!(FixedIntMap);
walk_methods!(FixedIntMap);
common_traits!(FixedIntMap);

impl<K, V: Clone, S: Clone> Clone for FixedIntMap<K, V, S> {
    fn clone(&self) -> Self {
        self.map_values(V::clone)
    }

    /// Reuses the table if it has as many slots as that of `source`.
    fn clone_from(&mut self, source: &Self) {
        // An empty table is valid under any hasher, so a panic below leaves a valid map.
        self.clear();
        self.hasher.clone_from(&source.hasher);
        if self.table.slots.len() != source.table.slots.len() {
            self.table = Table::new(Slots::new(source.table.slots.len(), source.len()));
        }
        self.table.copy_from(&source.table, V::clone);
    }
}

/// The entry that a full [`FixedIntMap`] refused.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Full<V, K = i64> {
    /// The key that found no slot.
    pub key: K,
    /// The value, handed back.
    pub value: V,
}

// By hand, so that `unwrap` works for any `V`.
impl<K: Debug, V> Debug for Full<V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Full").field("key", &self.key).finish_non_exhaustive()
    }
}

impl<K: Debug, V> fmt::Display for Full<V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no slot is free for key {:?}", self.key)
    }
}

impl<K: Debug, V> Error for Full<V, K> {}
