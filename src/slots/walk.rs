//! Walks that lend or move each value once.

use core::marker::PhantomData;
use core::ptr::NonNull;

use super::{Buckets, Group, Scan, Slots};
use crate::key::IntKey;

/// The entries of a table that is borrowed as `Loan` is: `&'a V` or `&'a mut V`. That also gives
/// the variance and the auto traits.
pub(crate) struct Lent<'a, K, Loan> {
    groups: &'a [Group],
    buckets: NonNull<u8>,
    slots: usize,
    scan: Scan,
    loan: PhantomData<(&'a K, Loan)>,
}

// SAFETY: it is a sequence of `Loan`s, and of shared references to keys.
unsafe impl<K: Sync, Loan: Send> Send for Lent<'_, K, Loan> {}
// SAFETY: a shared `Lent` gives out only shared references.
unsafe impl<K: Sync, Loan: Sync> Sync for Lent<'_, K, Loan> {}

impl<K: IntKey, Loan> Default for Lent<'_, K, Loan> {
    fn default() -> Self {
        Self {
            groups: &[],
            buckets: NonNull::dangling(),
            slots: 0,
            scan: Scan::default(),
            loan: PhantomData,
        }
    }
}

impl<'a, K: IntKey, Loan> Lent<'a, K, Loan> {
    #[inline]
    fn of<V>(slots: &'a Slots<K, V>) -> Self {
        let scan = Scan::new(slots.entries());
        Self {
            groups: slots.groups(),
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

impl<K: IntKey, V> Clone for Lent<'_, K, &V> {
    #[inline]
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, K: IntKey, V> Lent<'a, K, &'a V> {
    #[inline]
    pub(crate) fn next(&mut self) -> Option<(&'a K, &'a V)> {
        let place = self.scan.next(self.groups)?;
        let buckets = Buckets::new(self.buckets, self.slots);
        // SAFETY: the place has a value, and the table is borrowed for `'a`.
        Some(unsafe { buckets.lend(buckets.key(place)) })
    }

    #[inline]
    pub(crate) fn fold<B>(self, start: B, mut add: impl FnMut(B, (&'a K, &'a V)) -> B) -> B {
        let buckets = Buckets::new(self.buckets, self.slots);
        self.scan.fold(self.groups, start, |sum, place| {
            // SAFETY: as in `next`.
            add(sum, unsafe { buckets.lend(buckets.key(place)) })
        })
    }
}

impl<'a, K: IntKey, V> Lent<'a, K, &'a mut V> {
    #[inline]
    pub(crate) fn next(&mut self) -> Option<(&'a K, &'a mut V)> {
        let place = self.scan.next(self.groups)?;
        let buckets = Buckets::new(self.buckets, self.slots);
        // SAFETY: the place has a value and comes once, and the table is borrowed uniquely for `'a`.
        Some(unsafe { buckets.lend_mut(buckets.key(place)) })
    }

    /// The entries that have not been lent yet.
    #[inline]
    pub(crate) fn rest(&self) -> Lent<'_, K, &V> {
        Lent {
            groups: self.groups,
            buckets: self.buckets,
            slots: self.slots,
            scan: self.scan,
            loan: PhantomData,
        }
    }
}

impl<K: IntKey, V> Slots<K, V> {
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

/// The entries of a table that is used up. Its keys go stale, so it is never a table again.
pub(crate) struct Owned<K, V> {
    slots: Slots<K, V>,
    scan: Scan,
}

impl<K: IntKey, V> Owned<K, V> {
    #[inline]
    pub(crate) fn new(slots: Slots<K, V>) -> Self {
        Self { scan: Scan::new(slots.entries()), slots }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Option<(K, V)> {
        let place = self.scan.next(self.slots.groups())?;
        self.slots.block.entries -= 1;
        // SAFETY: the place has a value. With its bit cleared, nothing reads or drops that again.
        unsafe {
            self.slots.block.group_mut(place).live &= !super::bits::bit(place);
            let key = self.slots.buckets().key(place);
            Some((*key.as_ref().as_key(), self.slots.buckets().value(key).read()))
        }
    }

    #[inline]
    pub(crate) fn rest(&self) -> Lent<'_, K, &V> {
        self.slots.iter()
    }
}
