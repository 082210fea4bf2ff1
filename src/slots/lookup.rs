//! Reading the tags and the keys at a key's first probes.

use super::group::{self, GROUP, Group};
use super::{Slots, Tag, hints};
use crate::key::{IntKey, are_equal};

/// The first three probes, as bits of the group that starts at the home slot.
const NEAR_PROBES: u16 = 1 << 0 | 1 << 1 | 1 << 10;

/// A place that has an entry.
pub(crate) struct Hit<'a, K, V> {
    pub(super) slots: &'a Slots<K, V>,
    pub(super) place: usize,
}

impl<'a, K, V> Hit<'a, K, V> {
    #[inline]
    pub(crate) fn entry(&self) -> (&'a K, &'a V) {
        // SAFETY: the place has an entry, and its table is borrowed for `'a`.
        unsafe { self.slots.buckets().lend(self.place) }
    }

    #[inline]
    pub(crate) fn place(&self) -> usize {
        self.place
    }
}

/// Why the first three probes have not given a key's entry.
pub(crate) enum Miss {
    /// None of them has the key's tag.
    NoMatch,
    /// The first that has it holds another key.
    OtherKey,
}

/// Whether `slot` is one of the first three probes from `home`, with no wrapping round.
#[inline]
pub(crate) fn is_near(slot: usize, home: usize) -> bool {
    let offset = slot.wrapping_sub(home);
    offset < GROUP && NEAR_PROBES >> offset & 1 != 0
}

impl<K: IntKey, V> Slots<K, V> {
    #[inline]
    pub(crate) fn occupied(&self, place: usize) -> Option<Hit<'_, K, V>> {
        self.is_occupied(place).then_some(Hit { slots: self, place })
    }

    /// The tag of a slot. The index wraps round.
    #[inline]
    pub(crate) fn tag(&self, index: usize) -> Tag {
        self.home(index as u64).1[0]
    }

    /// The entry at the place that `search` gives. All of it runs out of line.
    #[inline(always)]
    pub(crate) fn seek_far(
        &self,
        search: impl FnOnce(&Self) -> Option<usize>,
    ) -> Option<Hit<'_, K, V>> {
        self.occupied_place(search).map(|place| Hit { slots: self, place })
    }

    #[cold]
    #[inline(never)]
    fn occupied_place(&self, search: impl FnOnce(&Self) -> Option<usize>) -> Option<usize> {
        search(self).filter(|&place| self.is_occupied(place))
    }

    /// The home slot of a hash, and the group that starts there.
    #[inline]
    fn home(&self, hash: u64) -> (usize, &Group) {
        let home = hash as usize & self.mask();
        // SAFETY: a whole group starts at each slot, and at 0 while there is no table.
        (home, unsafe { self.block.tags.add(home).cast().as_ref() })
    }

    /// The entry of `key`, if it is in its home slot.
    #[inline(always)]
    pub(crate) fn seek_home(&self, key: K, hash: u64) -> Option<Hit<'_, K, V>> {
        let (place, group) = self.home(hash);
        let hit = (group[0] == Tag::of(key)).then_some(Hit { slots: self, place })?;
        are_equal(*hit.entry().0, key).then_some(hit)
    }

    /// The entry of `key`, if it is in the first [near](is_near) slot that has its tag.
    #[inline(always)]
    pub(crate) fn seek_near(&self, key: K, hash: u64) -> Result<Hit<'_, K, V>, Miss> {
        let (home, group) = self.home(hash);
        let matches = group::equal(group, Tag::of(key)) & NEAR_PROBES;
        if matches == 0 {
            return Err(Miss::NoMatch);
        }
        // If the processor predicts a match, this starts before the tags have arrived.
        self.buckets().prefetch(home);
        // The tag of a key is live, so the place has an entry.
        let hit = Hit { slots: self, place: home + matches.trailing_zeros() as usize };
        if are_equal(*hit.entry().0, key) { Ok(hit) } else { Err(Miss::OtherKey) }
    }

    /// Whether an empty slot ends a path [near](is_near) its home.
    ///
    /// A probe that would wrap round reads a tag after the slots instead. That is never empty, and
    /// neither are those of the later probes, which would wrap too.
    #[inline(always)]
    pub(crate) fn ends_near(&self, hash: u64) -> bool {
        group::equal(self.home(hash).1, Tag::EMPTY) & NEAR_PROBES != 0
    }

    /// The first free slot on a path, if the path ends near its home. While nothing is allocated,
    /// that is a slot 0 that does not exist, so the caller must check for room.
    #[inline(always)]
    pub(crate) fn open_near(&self, hash: u64) -> Option<usize> {
        let (home, group) = self.home(hash);
        self.buckets().prefetch(home);
        // If the first two probes are taken, the third is the empty one.
        let free = group::free(group) & NEAR_PROBES | 1 << 10;
        self.ends_near(hash).then_some(home + free.trailing_zeros() as usize)
    }

    /// Starts to load the home slot and its tag into the cache.
    #[inline]
    pub(crate) fn prefetch(&self, hash: u64) {
        let (home, group) = self.home(hash);
        hints::prefetch(group.as_ptr().cast());
        self.buckets().prefetch(home);
    }
}
