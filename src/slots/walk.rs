//! Walks that lend or move each value once.

use core::marker::PhantomData;
use core::ptr::NonNull;

use super::{Bucket, Group, Scan, Slots};
use crate::key::IntKey;

/// # Safety
///
/// `bucket` must be within a table.
#[inline]
pub(super) unsafe fn value_of<K: IntKey, V>(bucket: NonNull<Bucket<K, V>>) -> NonNull<V> {
    // SAFETY: the field is within the bucket.
    unsafe { NonNull::new_unchecked(&raw mut (*bucket.as_ptr()).value).cast() }
}

/// # Safety
///
/// The bucket must have a value, and nothing may change it for `'a`.
#[inline]
pub(super) unsafe fn lend<'a, K: IntKey, V>(bucket: NonNull<Bucket<K, V>>) -> (&'a K, &'a V) {
    // SAFETY: the caller's promise.
    unsafe { ((*bucket.as_ptr()).key.as_key(), value_of(bucket).as_ref()) }
}

/// # Safety
///
/// The bucket must have a value, and nothing else may use it for `'a`.
#[inline]
pub(super) unsafe fn lend_mut<'a, K: IntKey, V>(
    bucket: NonNull<Bucket<K, V>>,
) -> (&'a K, &'a mut V) {
    // SAFETY: the caller's promise.
    unsafe { ((*bucket.as_ptr()).key.as_key(), value_of(bucket).as_mut()) }
}

/// The entries of a table that is borrowed as `Loan` is: `&'a V` or `&'a mut V`. That also gives
/// the variance and the auto traits.
pub(crate) struct Lent<'a, K, Loan> {
    groups: &'a [Group],
    buckets: NonNull<u8>,
    scan: Scan,
    loan: PhantomData<(&'a K, Loan)>,
}

// SAFETY: it is a sequence of `Loan`s, and of shared references to keys.
unsafe impl<K: Sync, Loan: Send> Send for Lent<'_, K, Loan> {}
// SAFETY: a shared `Lent` gives out only shared references.
unsafe impl<K: Sync, Loan: Sync> Sync for Lent<'_, K, Loan> {}

impl<K: IntKey, Loan> Default for Lent<'_, K, Loan> {
    fn default() -> Self {
        Self { groups: &[], buckets: NonNull::dangling(), scan: Scan::default(), loan: PhantomData }
    }
}

impl<'a, K: IntKey, Loan> Lent<'a, K, Loan> {
    #[inline]
    fn of<V>(slots: &'a Slots<K, V>) -> Self {
        let scan = Scan::new(slots.entries());
        Self { groups: slots.groups(), buckets: slots.block.buckets, scan, loan: PhantomData }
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
        // SAFETY: the place has a value, and the table is borrowed for `'a`.
        Some(unsafe { lend(self.buckets.cast::<Bucket<K, V>>().add(place)) })
    }
}

impl<'a, K: IntKey, V> Lent<'a, K, &'a mut V> {
    #[inline]
    pub(crate) fn next(&mut self) -> Option<(&'a K, &'a mut V)> {
        let place = self.scan.next(self.groups)?;
        // SAFETY: the place has a value and comes once, and the table is borrowed uniquely for `'a`.
        Some(unsafe { lend_mut(self.buckets.cast::<Bucket<K, V>>().add(place)) })
    }

    /// The entries that have not been lent yet.
    #[inline]
    pub(crate) fn rest(&self) -> Lent<'_, K, &V> {
        Lent { groups: self.groups, buckets: self.buckets, scan: self.scan, loan: PhantomData }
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
            let bucket = self.slots.bucket(place);
            Some((*(*bucket.as_ptr()).key.as_key(), value_of(bucket).read()))
        }
    }

    #[inline]
    pub(crate) fn rest(&self) -> Lent<'_, K, &V> {
        self.slots.iter()
    }
}
