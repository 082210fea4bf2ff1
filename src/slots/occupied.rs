//! A place that is known to have an entry, so that using it needs no further check.

use core::mem;
use core::ptr::{self, NonNull};

use super::{Hit, Slots, Tag};

/// A place that has an entry, in a table that is borrowed uniquely.
pub(crate) struct Occupied<'a, K, V> {
    pub(super) slots: &'a mut Slots<K, V>,
    pub(super) place: usize,
}

impl<K, V> Slots<K, V> {
    #[inline]
    pub(crate) fn occupied_mut(&mut self, place: usize) -> Option<Occupied<'_, K, V>> {
        self.is_occupied(place).then_some(Occupied { slots: self, place })
    }

    /// The place that a search of these slots finds.
    #[inline(always)]
    pub(crate) fn find_mut<E>(
        &mut self,
        search: impl FnOnce(&Self) -> Result<Hit<'_, K, V>, E>,
    ) -> Result<Occupied<'_, K, V>, E> {
        let Hit { slots, place } = search(self)?;
        assert!(ptr::eq(slots, self), "a search finds a place in its own table");
        Ok(Occupied { slots: self, place })
    }
}

impl<'a, K, V> Occupied<'a, K, V> {
    /// What `search` finds in `owner`, or else `owner` again. The borrow checker refuses this in
    /// safe code, for it takes a borrow that one branch returns to last in both.
    #[inline(always)]
    pub(crate) fn or_owner<T, E>(
        owner: &'a mut T,
        search: impl FnOnce(&mut T) -> Result<Occupied<'_, K, V>, E>,
    ) -> Result<Self, (&'a mut T, E)> {
        let mut owner = NonNull::from(owner);
        // SAFETY: `search` works for any lifetime and `E` names none of them, so after an `Err`
        // nothing is left of the first borrow.
        search(unsafe { owner.as_mut() }).map_err(|error| (unsafe { owner.as_mut() }, error))
    }

    #[inline]
    pub(crate) fn entry(&self) -> (&K, &V) {
        // SAFETY: the place has an entry, which is borrowed through `self`.
        unsafe { self.slots.buckets().lend(self.place) }
    }

    #[inline]
    pub(crate) fn entry_mut(&mut self) -> (&K, &mut V) {
        Occupied { slots: self.slots, place: self.place }.into_entry()
    }

    #[inline]
    pub(crate) fn into_entry(self) -> (&'a K, &'a mut V) {
        self.slots.note_write();
        // SAFETY: the place has an entry, and its table is borrowed uniquely for `'a`.
        unsafe { self.slots.buckets().lend_mut(self.place) }
    }

    #[inline]
    pub(crate) fn replace(&mut self, value: V) -> V {
        mem::replace(self.entry_mut().1, value)
    }

    /// Leaves a tombstone. The caller then owns the value.
    #[inline]
    fn vacate(self) -> (K, NonNull<V>) {
        let buckets = self.slots.buckets();
        self.slots.block.entries -= 1;
        // SAFETY: the place has an entry.
        unsafe {
            self.slots.block.tags.add(self.place).write(Tag::TOMBSTONE);
            (buckets.key(self.place).read(), buckets.value(self.place))
        }
    }

    /// Moves the entry out, and leaves a tombstone.
    #[inline]
    pub(crate) fn take(self) -> (K, V) {
        let (key, value) = self.vacate();
        // SAFETY: the value is initialised, and no longer the table's.
        (key, unsafe { value.read() })
    }

    /// Drops the value in place, and leaves a tombstone.
    #[inline]
    pub(crate) fn discard(self) {
        // SAFETY: the value is initialised, and no longer the table's.
        unsafe { self.vacate().1.drop_in_place() };
    }
}
