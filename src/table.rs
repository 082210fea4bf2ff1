//! The core of both maps: the slots, their counts, and the places of the two sentinels.
//!
//! It holds no hasher, so that entries and iterators need no hasher in their types. Wherever user
//! code runs, either the counts are right or a guard empties the table on unwind.

use core::hash::BuildHasher;
use core::mem;

use crate::key::{IntKey, hash_of};
use crate::probe::{self, Probes, Seek};
use crate::slots::{Hit, RawKey, Scan, Slots, TOMBSTONE, is_near};

pub(crate) struct Table<K, V> {
    pub(crate) slots: Slots<K, V>,
    /// Keys and tombstones in the slots.
    pub(crate) used: usize,
    /// The slots that the user has asked for. An automatic repack keeps at least so many.
    pub(crate) floor: usize,
}

impl<K: IntKey, V> Table<K, V> {
    pub(crate) const fn new(slots: Slots<K, V>) -> Self {
        Self { slots, used: 0, floor: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.slots.entries()
    }

    /// Live keys in the slots.
    pub(crate) fn size(&self) -> usize {
        let has = |sentinel| usize::from(self.slots.is_occupied(self.slots.len() + sentinel));
        self.len().wrapping_sub(has(0) + has(1))
    }

    /// Tombstones in the slots.
    pub(crate) fn vacant(&self) -> usize {
        self.used.wrapping_sub(self.size())
    }

    /// The place after the slots that is for a sentinel.
    #[inline]
    fn place_of(&self, sentinel: RawKey) -> usize {
        self.slots.len() + usize::from(sentinel == TOMBSTONE)
    }

    #[cold]
    fn find_sentinel(&self, key: RawKey) -> Option<usize> {
        Some(self.place_of(key)).filter(|&place| self.slots.is_occupied(place))
    }

    /// The entry of a key. All but the common cases are out of line, which keeps a caller's loop tight.
    #[inline]
    pub(crate) fn get(&self, key: RawKey, hash: u64) -> Option<Hit<'_, K, V>> {
        let view = self.slots.view()?;
        if let Some(hit) = view.hit_near(key, hash) {
            return Some(hit);
        } else if key.is_live() && !view.is_marked(hash) {
            return None;
        }
        self.get_far(key, hash)
    }

    #[cold]
    #[inline(never)]
    fn get_far(&self, key: RawKey, hash: u64) -> Option<Hit<'_, K, V>> {
        let view = self.slots.view()?;
        if key.is_live() {
            probe::seek_far(view, hash, key)
        } else {
            view.occupant(self.place_of(key))
        }
    }

    #[inline]
    pub(crate) fn find(&self, key: RawKey, hash: u64) -> Option<usize> {
        Some(self.get(key, hash)?.place())
    }

    /// Where a key is, or where it would go. Without a table, there is no place for any.
    #[inline]
    pub(crate) fn search(&self, key: RawKey, hash: u64) -> Seek {
        let quick =
            self.open_near(key, hash).map(Seek::Open).or_else(|| self.search_home(key, hash));
        quick.unwrap_or_else(|| self.search_out_of_line(key, hash))
    }

    #[inline(never)]
    fn search_out_of_line(&self, key: RawKey, hash: u64) -> Seek {
        self.search_anywhere(key, hash)
    }

    /// The same as `search`, for a caller that has tried its two shortcuts.
    #[inline(always)]
    pub(crate) fn search_anywhere(&self, key: RawKey, hash: u64) -> Seek {
        let Some(view) = self.slots.view() else { return Seek::Full };
        if key.is_live() {
            probe::seek_entry_or_open(view, hash, key)
        } else {
            self.find_sentinel(key).map_or(Seek::Open(self.place_of(key)), Seek::Found)
        }
    }

    /// The empty slot near home that an absent key should take, if that is all there is to it.
    #[inline]
    pub(crate) fn open_near(&self, key: RawKey, hash: u64) -> Option<usize> {
        probe::seek_empty_near(self.slots.view().filter(|_| key.is_live())?, hash, key)
    }

    /// Whether a key is at home, or should take the tombstone there.
    #[inline]
    pub(crate) fn search_home(&self, key: RawKey, hash: u64) -> Option<Seek> {
        probe::seek_home(self.slots.view().filter(|_| key.is_live())?, hash, key)
    }

    /// Where a key that is known to be absent would go.
    pub(crate) fn free_place(&self, key: RawKey, hash: u64) -> Option<usize> {
        if key.is_live() {
            probe::seek_free(self.slots.view()?, hash)
        } else {
            Some(self.place_of(key))
        }
    }

    /// Swaps the value at an occupied place.
    #[inline]
    pub(crate) fn replace(&mut self, place: usize, value: V) -> Option<V> {
        Some(mem::replace(self.slots.entry_mut(place)?.1, value))
    }

    /// Whether filling a free place would use up an empty slot.
    #[inline]
    pub(crate) fn is_empty_slot(&self, place: usize) -> bool {
        place < self.slots.len() && self.slots.view().is_some_and(|view| !view.is_used(place))
    }

    /// Stores an entry in an empty slot near its home.
    #[inline]
    pub(crate) fn fill_near(&mut self, slot: usize, key: K, value: V) {
        self.used += 1;
        self.slots.fill_empty(slot, key, value);
    }

    /// Stores an entry at the free place that a search has given.
    #[inline]
    pub(crate) fn fill(&mut self, place: usize, key: K, hash: u64, value: V) -> &mut V {
        let is_live = RawKey::of(key).is_live();
        if is_live && !is_near(place, hash as usize & self.slots.mask()) {
            self.slots.mark(hash);
        }
        let (value, was_tombstone) = self.slots.fill(place, key, value);
        self.used += usize::from(is_live && !was_tombstone);
        value
    }

    #[inline]
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        let mut scan = Scan::new(self.len());
        while let Some(place) = scan.next(self.slots.groups()) {
            if self.slots.entry_mut(place).is_some_and(|(key, value)| !keep(key, value)) {
                self.slots.discard(place);
            }
        }
    }

    /// Empties the table, even if one value's `drop` panics.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.used != 0 || self.len() != 0 {
            self.slots.clear(mem::take(&mut self.used));
        }
    }

    /// Moves the entries into `slots`, which are empty and outnumber them.
    /// If the hasher panics, nothing has changed.
    pub(crate) fn rehash_into(&mut self, slots: Slots<K, V>, hasher: &impl BuildHasher) {
        self.slots.move_into(slots, |key| hash_of(hasher, key), Probes::new);
        self.used = self.size();
    }

    /// A table with the same layout, and values made by `convert`.
    pub(crate) fn map_values<W>(&self, convert: impl FnMut(&V) -> W) -> Table<K, W> {
        let slots = match self.used + self.len() {
            0 => Slots::new(self.slots.len(), 0),
            _ => Slots::copy_of(&self.slots, self.used, convert),
        };
        Table { slots, used: self.used, floor: self.floor }
    }

    /// Copies `source` slot for slot into this table, which is empty and of the same size.
    /// If `convert` panics, this table is empty again.
    pub(crate) fn copy_from<U>(&mut self, source: &Table<K, U>, convert: impl FnMut(&U) -> V) {
        self.floor = source.floor;
        if source.used != 0 || source.len() != 0 {
            self.slots.copy_from(&source.slots, source.used, convert);
            self.used = source.used;
        }
    }
}
