//! The bitmaps and the marks. Both follow from the keys, and only save reading them.

use core::num::NonZero;

/// How many places a [`Group`] covers.
pub(crate) const GROUP: usize = u64::BITS as usize;

/// A bit for each place that has a value, and one for each tombstone.
#[derive(Clone, Copy, Default)]
pub(crate) struct Group {
    pub(crate) live: u64,
    pub(crate) tombstones: u64,
}

#[inline]
pub(super) fn bit(place: usize) -> u64 {
    1 << (place % GROUP)
}

impl Group {
    #[inline]
    pub(super) fn used(self) -> u64 {
        self.live | self.tombstones
    }

    /// Makes the place live, and returns whether it was a tombstone.
    #[inline]
    pub(super) fn fill(&mut self, place: usize) -> bool {
        let was_tombstone = self.tombstones & bit(place) != 0;
        self.tombstones &= !bit(place);
        self.live |= bit(place);
        was_tombstone
    }

    #[inline]
    pub(super) fn vacate(&mut self, place: usize) {
        self.live &= !bit(place);
        self.tombstones |= bit(place);
    }
}

/// The groups of a table, with its two places for sentinels.
#[inline]
pub(super) fn group_count(slots: usize) -> usize {
    if slots == 0 { 0 } else { slots / GROUP + 1 }
}

/// The bits of group number `group` that are for slots, and not for sentinels.
#[inline]
pub(crate) fn slots_of_group(group: usize, slots: usize) -> u64 {
    if group == slots / GROUP { bit(slots) - 1 } else { u64::MAX }
}

/// Calls `visit` with each place of group number `group` whose bit is set.
#[inline]
pub(super) fn for_each_place(group: usize, mut bits: u64, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(group * GROUP + bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

pub(super) type MarkWord = u32;
const MARKS_PER_SLOT: usize = 4;
const MARKS_PER_WORD: usize = MarkWord::BITS as usize;

#[inline]
pub(super) fn mark_words(slots: usize) -> usize {
    slots / (MARKS_PER_WORD / MARKS_PER_SLOT)
}

/// Whether a key needs no mark: every seek reads the home slot and the one after it.
#[inline]
pub(crate) fn is_near(slot: usize, home: usize) -> bool {
    slot.wrapping_sub(home) < 2
}

/// The first slot near `home` whose bit is clear, and that bit, if it is in the group of `home`.
#[inline]
pub(super) fn first_clear_near(bits: u64, home: usize, mask: usize) -> Option<(usize, u64)> {
    let clear = NonZero::new(!bits & 3 << (home % GROUP))?;
    let slot = home / GROUP * GROUP + clear.trailing_zeros() as usize;
    (slot <= mask).then_some((slot, clear.get() & clear.get().wrapping_neg()))
}

/// The word that a hash marks, counted back from the end. Its home and two bits more choose the mark.
#[inline]
pub(super) fn mark_offset(hash: u64, mask: usize) -> isize {
    ((hash as usize / MARKS_PER_WORD) | !mark_words(mask)) as isize
}

#[inline]
pub(super) fn mark_bit(hash: u64) -> MarkWord {
    1 << (hash as usize % MARKS_PER_WORD)
}

/// A position in a walk over the live places. It borrows nothing, so those behind it may change.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scan {
    /// The live places of the current group that are still to come.
    pending: u64,
    /// The first place of the next group.
    end: usize,
    left: usize,
}

impl Scan {
    #[inline]
    pub(crate) fn new(entries: usize) -> Self {
        Self { pending: 0, end: 0, left: entries }
    }

    /// How many places are still to come.
    #[inline]
    pub(crate) fn left(&self) -> usize {
        self.left
    }

    #[inline]
    pub(crate) fn next(&mut self, groups: &[Group]) -> Option<usize> {
        while self.pending == 0 {
            // The count spares a sparse table the rest of its groups.
            self.pending = groups.get(self.end / GROUP).filter(|_| self.left > 0)?.live;
            self.end += GROUP;
        }
        let place = self.end - GROUP + self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        self.left = self.left.wrapping_sub(1);
        Some(place)
    }

    /// The same as a loop of `next`, but it counts nothing.
    #[inline]
    pub(super) fn fold<B>(
        self,
        groups: &[Group],
        start: B,
        mut add: impl FnMut(B, usize) -> B,
    ) -> B {
        let Self { mut pending, mut end, left } = self;
        let mut sum = start;
        if left == 0 {
            return sum;
        }
        loop {
            while pending != 0 {
                sum = add(sum, end - GROUP + pending.trailing_zeros() as usize);
                pending &= pending - 1;
            }
            let Some(group) = groups.get(end / GROUP) else { return sum };
            (pending, end) = (group.live, end + GROUP);
        }
    }
}
