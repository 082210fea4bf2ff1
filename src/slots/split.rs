//! Splitting a walk into parts that threads can take, with no copy of an entry.

use core::mem;

use super::{Bits, CHUNK, Lent, Scan, Slots, walk};

impl<K, Loan> Lent<'_, K, Loan> {
    /// Keeps about the first half of the places that are still to come, and returns the others.
    /// From then on, the count of each half is only an upper bound.
    pub(crate) fn split_off(&mut self) -> Option<Self> {
        let scan = &mut self.scan;
        if scan.pending.0 == 0 && self.tags.len().saturating_sub(scan.end) <= CHUNK {
            // A small table has one chunk, and its entries may be costly enough to share out.
            scan.pending = walk::live_bits(self.tags, scan.end)?;
            scan.end += CHUNK;
        }
        let mut second = Self { ..*self };
        let unread_chunks = self.tags.len().saturating_sub(self.scan.end).div_ceil(CHUNK);
        if unread_chunks > 0 {
            let middle = self.scan.end + unread_chunks / 2 * CHUNK;
            self.tags = &self.tags[..middle];
            (second.scan.pending, second.scan.end) = (Bits::default(), middle);
        } else {
            let kept = self.scan.pending.0.count_ones() as usize / 2;
            second.scan.pending.nth(kept.checked_sub(1)?);
            self.scan.pending.0 ^= second.scan.pending.0;
        }
        Some(second)
    }
}

/// Entries that their table no longer owns. It drops those that it has not yielded.
pub(crate) struct Moving<'a, K, V>(Lent<'a, K, &'a mut V>);

// SAFETY: it owns its entries, and only reads the tags.
unsafe impl<K: Send, V: Send> Send for Moving<'_, K, V> {}

impl<K, V> Moving<'_, K, V> {
    pub(crate) fn split_off(&mut self) -> Option<Self> {
        self.0.split_off().map(Self)
    }
}

impl<K, V> Iterator for Moving<'_, K, V> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        let (key, value) = self.0.next()?;
        // SAFETY: each entry comes once, and its table will not use or drop it.
        Some(unsafe { ((&raw const *key).read(), (&raw const *value).read()) })
    }
}

impl<K, V> Drop for Moving<'_, K, V> {
    fn drop(&mut self) {
        /// Goes on after one value's drop has panicked.
        struct DropRest<'a, I: Iterator>(&'a mut I);

        impl<I: Iterator> Drop for DropRest<'_, I> {
            fn drop(&mut self) {
                self.0.for_each(drop);
            }
        }

        if mem::needs_drop::<V>() {
            DropRest(self).0.for_each(drop);
        }
    }
}

impl<K, V> Slots<K, V> {
    /// Hands the entries to `consume`, and then frees the table. Their tags stay live, but the
    /// table counts no entries, so it drops none.
    pub(crate) fn move_out<R>(mut self, consume: impl FnOnce(Moving<'_, K, V>) -> R) -> R {
        let entries = mem::take(&mut self.block.entries);
        let mut all = self.iter_mut();
        all.scan = Scan::new(entries);
        consume(Moving(all))
    }
}
