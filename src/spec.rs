//! The specification of both maps.

use alloc::vec::Vec;

use crate::fixed::FixedLongMap;
use crate::iter::Iter;
use crate::map::LongMap;

/// An immutable map, as a list in strict key order. It is meant to be plainly right, not fast:
/// each update makes a new list, in O(len).
///
/// ```
/// let mut map = longmap::LongMap::from([(2, 'b')]);
/// let before = map.to_list();
/// map.insert(1, 'a');
/// assert_eq!(map.to_list(), before.insert(1, 'a'));
/// assert_eq!(map.to_list().as_slice(), [(1, 'a'), (2, 'b')]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ListLongMap<V> {
    entries: Vec<(i64, V)>,
}

impl<V> ListLongMap<V> {
    /// The empty list.
    pub const fn new() -> Self {
        Self { entries: Vec::new() }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The value of `key`.
    pub fn get(&self, key: &i64) -> Option<&V> {
        self.iter().find(|(stored, _)| *stored == key).map(|(_, value)| value)
    }

    /// Whether `key` has a value.
    pub fn contains_key(&self, key: &i64) -> bool {
        self.get(key).is_some()
    }

    /// The entries, by rising key.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&i64, &V)> {
        Entries(self.entries.iter())
    }

    /// The entries, by rising key.
    pub fn as_slice(&self) -> &[(i64, V)] {
        &self.entries
    }
}

impl<V: Clone> ListLongMap<V> {
    /// This list with `key` set to `value`: the paper's `+`.
    #[must_use = "the list is immutable, and this returns a new one"]
    pub fn insert(&self, key: i64, value: V) -> Self {
        let below = self.entries.iter().filter(|entry| entry.0 < key).cloned();
        let above = self.entries.iter().filter(|entry| entry.0 > key).cloned();
        Self { entries: below.chain([(key, value)]).chain(above).collect() }
    }

    /// This list without `key`: the paper's `-`.
    #[must_use = "the list is immutable, and this returns a new one"]
    pub fn remove(&self, key: &i64) -> Self {
        Self { entries: self.entries.iter().filter(|entry| entry.0 != *key).cloned().collect() }
    }

    /// Keeps any duplicate, so that the list of a broken map equals no true list.
    fn sorted(entries: Iter<'_, V>) -> Self {
        let mut entries: Vec<_> = entries.map(|(&key, value)| (key, value.clone())).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        Self { entries }
    }
}

impl<V> Default for ListLongMap<V> {
    fn default() -> Self {
        Self::new()
    }
}

/// The last value of a repeated key wins.
/// By hand, for `Map` would make `count` visit every entry.
struct Entries<'a, V>(core::slice::Iter<'a, (i64, V)>);

impl<'a, V> Iterator for Entries<'a, V> {
    type Item = (&'a i64, &'a V);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, value)| (key, value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    fn count(self) -> usize {
        self.len()
    }
}

impl<V> ExactSizeIterator for Entries<'_, V> {}

impl<V> FromIterator<(i64, V)> for ListLongMap<V> {
    fn from_iter<I: IntoIterator<Item = (i64, V)>>(entries: I) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.reverse();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by_key(|entry| entry.0);
        Self { entries }
    }
}

impl<V: Clone, S> FixedLongMap<V, S> {
    /// The map's contents as its specification, in O(slots + len · log len).
    pub fn to_list(&self) -> ListLongMap<V> {
        ListLongMap::sorted(self.iter())
    }
}

impl<V: Clone, S> LongMap<V, S> {
    /// The map's contents as its specification, in O(slots + len · log len).
    pub fn to_list(&self) -> ListLongMap<V> {
        ListLongMap::sorted(self.iter())
    }
}
