//! Walks over the places that have an entry.

use core::marker::PhantomData;
use core::num::NonZero;
use core::ptr::NonNull;

use super::group::{self, GROUP};
use super::{Buckets, Slots, Tag};

/// How many tags a scan reads at once. The end of each chunk costs a wrong prediction.
pub(crate) const CHUNK: usize = u64::BITS as usize;

/// The positions of the set bits, lowest first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bits(pub(crate) u64);

impl Iterator for Bits {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lowest = NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(lowest as usize)
    }
}

/// The live tags of the chunk that starts at `first`, unless that is past the end.
#[inline]
pub(super) fn live_bits(tags: &[Tag], first: usize) -> Option<Bits> {
    if first >= tags.len() {
        return None;
    }
    let (groups, _) = tags[first..].as_chunks();
    let live = |index| groups.get(index).map_or(0, |group| !group::free(group));
    Some(Bits(
        (0..CHUNK / GROUP).fold(0, |all, index| all | u64::from(live(index)) << (index * GROUP)),
    ))
}

/// A position in a walk. It borrows nothing, so the places behind it may change.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scan {
    /// The live places of the current chunk that are still to come.
    pub(super) pending: Bits,
    /// The first place of the next chunk.
    pub(super) end: usize,
    left: usize,
}

impl Scan {
    /// A walk over the first `entries` live tags.
    #[inline]
    pub(crate) fn new(entries: usize) -> Self {
        Self { left: entries, ..Self::default() }
    }

    /// How many places are still to come.
    #[inline]
    pub(crate) fn left(&self) -> usize {
        self.left
    }

    #[inline]
    pub(crate) fn next(&mut self, tags: &[Tag]) -> Option<usize> {
        if self.left == 0 {
            return None;
        }
        loop {
            if let Some(offset) = self.pending.next() {
                self.left -= 1;
                return Some(self.end - CHUNK + offset);
            }
            self.pending = live_bits(tags, self.end)?;
            self.end += CHUNK;
        }
    }

    /// Folds over the live tags that are still to come, and counts nothing. `add` gets the first
    /// place and the live bits of each chunk that has any.
    #[inline]
    pub(super) fn fold_chunks<B>(
        self,
        tags: &[Tag],
        start: B,
        mut add: impl FnMut(B, usize, Bits) -> B,
    ) -> B {
        let Self { mut pending, mut end, left } = self;
        let mut sum = start;
        if left == 0 {
            return sum;
        }
        loop {
            if pending.0 != 0 {
                sum = add(sum, end - CHUNK, pending);
            }
            let Some(live) = live_bits(tags, end) else { return sum };
            (pending, end) = (live, end + CHUNK);
        }
    }
}

/// The entries of a table that is borrowed as `Loan` is: `&'a V` or `&'a mut V`. That also gives
/// the variance and the auto traits.
pub(crate) struct Lent<'a, K, Loan> {
    pub(super) tags: &'a [Tag],
    pub(super) buckets: NonNull<u8>,
    pub(super) slots: usize,
    pub(super) scan: Scan,
    pub(super) loan: PhantomData<(&'a K, Loan)>,
}

// SAFETY: it is a sequence of `Loan`s, and of shared references to keys.
unsafe impl<K: Sync, Loan: Send> Send for Lent<'_, K, Loan> {}
// SAFETY: a shared `Lent` gives out only shared references.
unsafe impl<K: Sync, Loan: Sync> Sync for Lent<'_, K, Loan> {}

impl<K, Loan> Default for Lent<'_, K, Loan> {
    fn default() -> Self {
        Self {
            tags: &[],
            buckets: NonNull::dangling(),
            slots: 0,
            scan: Scan::default(),
            loan: PhantomData,
        }
    }
}

impl<'a, K, Loan> Lent<'a, K, Loan> {
    #[inline]
    fn of<V>(slots: &'a Slots<K, V>) -> Self {
        let scan = Scan::new(slots.entries());
        Self {
            tags: slots.tags(),
            buckets: slots.block.buckets,
            slots: slots.len(),
            scan,
            loan: PhantomData,
        }
    }

    #[inline]
    pub(crate) fn left(&self) -> usize {
        self.scan.left()
    }
}

impl<K, V> Clone for Lent<'_, K, &V> {
    #[inline]
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, K, V> Lent<'a, K, &'a V> {
    #[inline]
    pub(crate) fn next(&mut self) -> Option<(&'a K, &'a V)> {
        let place = self.scan.next(self.tags)?;
        let buckets = Buckets::new(self.buckets, self.slots);
        // SAFETY: the place has an entry, and the table is borrowed for `'a`.
        Some(unsafe { buckets.lend(place) })
    }

    #[inline]
    pub(crate) fn fold<B>(self, start: B, mut add: impl FnMut(B, (&'a K, &'a V)) -> B) -> B {
        let buckets = Buckets::new(self.buckets, self.slots);
        self.scan.fold_chunks(self.tags, start, |sum, first, bits| {
            // SAFETY: a place of this chunk has an entry, so the first one exists.
            let chunk = unsafe { buckets.starting_at(first) };
            // SAFETY: as in `next`.
            bits.fold(sum, |sum, offset| add(sum, unsafe { chunk.lend(offset) }))
        })
    }
}

impl<'a, K, V> Lent<'a, K, &'a mut V> {
    #[inline]
    pub(crate) fn next(&mut self) -> Option<(&'a K, &'a mut V)> {
        let place = self.scan.next(self.tags)?;
        let buckets = Buckets::new(self.buckets, self.slots);
        // SAFETY: the place has an entry and comes once, and the table is borrowed uniquely for `'a`.
        Some(unsafe { buckets.lend_mut(place) })
    }

    /// The entries that have not been lent yet.
    #[inline]
    pub(crate) fn rest(&self) -> Lent<'_, K, &V> {
        Lent {
            tags: self.tags,
            buckets: self.buckets,
            slots: self.slots,
            scan: self.scan,
            loan: PhantomData,
        }
    }
}

impl<K, V> Slots<K, V> {
    /// Calls `visit` with each place that has an entry, in order.
    #[inline]
    pub(super) fn for_each_place(&self, mut visit: impl FnMut(usize)) {
        Scan::new(self.entries()).fold_chunks(self.tags(), (), |(), first, bits| {
            bits.for_each(|offset| visit(first + offset));
        });
    }

    /// The slots that have an entry in the chunk that starts at slot `first`, counted from there.
    #[inline]
    pub(crate) fn live_slots(&self, first: usize) -> Bits {
        // In a small table, the chunk has the places of the sentinels too.
        let slots = u64::MAX.unbounded_shr(CHUNK.saturating_sub(self.len()) as u32);
        Bits(live_bits(self.tags(), first).unwrap_or_default().0 & slots)
    }

    /// How many of all the tags are empty, tombstones and live.
    pub(crate) fn count_tags(&self) -> [usize; 3] {
        self.tags().as_chunks().0.iter().fold([0; 3], |[empty, tombstones, live], group| {
            let count = |tag| group::equal(group, tag).count_ones() as usize;
            let here = group::free(group).count_zeros() as usize;
            [empty + count(Tag::EMPTY), tombstones + count(Tag::TOMBSTONE), live + here]
        })
    }

    #[inline]
    pub(crate) fn iter(&self) -> Lent<'_, K, &V> {
        Lent::of(self)
    }

    #[inline]
    pub(crate) fn iter_mut(&mut self) -> Lent<'_, K, &mut V> {
        self.note_write();
        Lent::of(self)
    }
}
