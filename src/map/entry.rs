//! The entry API.

use core::fmt::{self, Debug};
use core::hash::BuildHasher;

use super::IntMap;
use crate::key::IntKey;
use crate::slots::{Occupied, TaggedKey};
use crate::table::Table;

impl<K, V, S: BuildHasher> IntMap<K, V, S> {
    /// The entry of `key`, to read and change with one lookup.
    ///
    /// As std's map does, it makes room for an absent key at once, inserted or not.
    ///
    /// ```
    /// let mut groups = longmap::LongMap::<Vec<i64>>::new();
    /// for number in 1..=6 {
    ///     groups.entry(number % 2).or_default().push(number);
    /// }
    /// assert_eq!(groups[&0], [2, 4, 6]);
    /// ```
    #[inline(always)]
    pub fn entry(&mut self, key: K) -> Entry<'_, V, K>
    where
        K: IntKey,
    {
        let _ = K::PACKING; // If the key is too wide, the error then points to the caller.
        let hash = self.hash(key);
        let (map, near) = match Occupied::or_owner(
            self,
            #[inline(always)]
            |map| map.table_mut().search_near(key, hash),
        ) {
            Ok(entry) => return Entry::Occupied(OccupiedEntry(entry)),
            Err(absent) => absent,
        };
        let place = match near {
            Some(slot) if map.has_room() => Err(slot),
            _ => map.locate_out_of_line(key, hash),
        };
        let table = map.table_mut();
        match place {
            Ok(place) => {
                let entry = table.slots.occupied_mut(place).expect("the key has been found");
                Entry::Occupied(OccupiedEntry(entry))
            }
            Err(place) => {
                Entry::Vacant(VacantEntry { table, place, key: TaggedKey::new(key), hash })
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn locate_out_of_line(&mut self, key: K, hash: u64) -> Result<usize, usize>
    where
        K: IntKey,
    {
        self.locate(key, hash)
    }
}

/// One key's place in a map, from [`IntMap::entry`].
///
/// ```
/// use longmap::{Entry, LongMap};
///
/// let mut stock = LongMap::from([(7, 1)]);
/// match stock.entry(7) {
///     Entry::Occupied(entry) => assert_eq!(entry.remove(), 1),
///     Entry::Vacant(entry) => _ = entry.insert(0),
/// }
/// assert!(stock.is_empty());
/// ```
pub enum Entry<'a, V, K = i64> {
    /// The key has a value.
    Occupied(OccupiedEntry<'a, V, K>),
    /// The key has none.
    Vacant(VacantEntry<'a, V, K>),
}

impl<'a, K, V> Entry<'a, V, K> {
    /// The value, after inserting `default` if there was none.
    #[inline]
    pub fn or_insert(self, default: V) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default),
        }
    }

    /// The value, after inserting `default()` if there was none.
    #[inline]
    pub fn or_insert_with<F: FnOnce() -> V>(self, default: F) -> &'a mut V {
        self.or_insert_with_key(|_| default())
    }

    /// The value, after inserting `default(key)` if there was none.
    #[inline]
    pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, default: F) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => {
                let value = default(entry.key());
                entry.insert(value)
            }
        }
    }

    /// The value, after inserting `V::default()` if there was none.
    #[inline]
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// The entry's key.
    #[inline]
    pub fn key(&self) -> &K {
        match self {
            Self::Occupied(entry) => entry.key(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// Calls `modify` on the value, if there is one.
    ///
    /// ```
    /// let mut map = longmap::LongMap::from([(1, 10), (2, 20)]);
    /// map.entry(1).and_modify(|count| *count += 1).or_insert(1);
    /// map.entry(3).and_modify(|count| *count += 1).or_insert(1);
    /// assert_eq!((map[&1], map[&3]), (11, 1));
    /// ```
    #[inline]
    pub fn and_modify<F: FnOnce(&mut V)>(mut self, modify: F) -> Self {
        if let Self::Occupied(entry) = &mut self {
            modify(entry.get_mut());
        }
        self
    }

    /// Sets the value, and returns the entry, now occupied.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, V, K> {
        match self {
            Self::Occupied(mut entry) => {
                entry.insert(value);
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }
}

/// The [`Entry`] of a key that has a value.
pub struct OccupiedEntry<'a, V, K = i64>(Occupied<'a, K, V>);

impl<'a, K, V> OccupiedEntry<'a, V, K> {
    /// The entry's key.
    #[inline]
    pub fn key(&self) -> &K {
        self.0.entry().0
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        self.0.entry().1
    }

    /// The value, mutably.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        self.0.entry_mut().1
    }

    /// The value, mutably, for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'a mut V {
        self.0.into_entry().1
    }

    /// Sets the value, and returns the old one.
    #[inline]
    pub fn insert(&mut self, value: V) -> V {
        self.0.replace(value)
    }

    /// Removes the entry, and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        self.remove_entry().1
    }

    /// Removes the entry, and returns its key and value.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        self.0.take()
    }
}

/// The [`Entry`] of a key that has no value.
pub struct VacantEntry<'a, V, K = i64> {
    table: &'a mut Table<K, V>,
    place: usize,
    key: TaggedKey<K>,
    hash: u64,
}

impl<'a, K, V> VacantEntry<'a, V, K> {
    /// The entry's key.
    #[inline]
    pub fn key(&self) -> &K {
        self.key.key()
    }

    /// The entry's key, inserting nothing.
    #[inline]
    pub fn into_key(self) -> K {
        self.key.into_key()
    }

    /// Sets the value, and lends it.
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V {
        self.insert_entry(value).into_mut()
    }

    /// Sets the value, and returns the entry, now occupied.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, V, K> {
        OccupiedEntry(self.table.fill(self.place, self.key, self.hash, value))
    }
}

impl<K: Debug, V: Debug> Debug for Entry<'_, V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry: &dyn Debug = match self {
            Self::Occupied(entry) => entry,
            Self::Vacant(entry) => entry,
        };
        f.debug_tuple("Entry").field(entry).finish()
    }
}

impl<K: Debug, V: Debug> Debug for OccupiedEntry<'_, V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("OccupiedEntry");
        fields.field("key", self.key()).field("value", self.get()).finish_non_exhaustive()
    }
}

impl<K: Debug, V> Debug for VacantEntry<'_, V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}
