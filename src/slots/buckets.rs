//! Where the key and the value of each place are.
//!
//! A small value is beside its key, so that a hit costs one cache miss. Large values have an array
//! of their own after the keys, so that probes and `clear` touch little memory.

use core::marker::PhantomData;
use core::mem::{MaybeUninit, offset_of};
use core::ptr::NonNull;

use super::StoredKey;
use crate::key::IntKey;

#[repr(C)]
struct Pair<K, V> {
    key: StoredKey<K>,
    value: MaybeUninit<V>,
}

const LARGEST_PAIR: usize = 24;

/// The address of the key of a place. It stands for the place where an index would cost more.
pub(super) type KeyPtr<K> = NonNull<StoredKey<K>>;

/// The `len + 2` places of a table. It only computes addresses, and borrows nothing.
pub(super) struct Buckets<K, V> {
    start: NonNull<u8>,
    len: usize,
    pairs: PhantomData<(K, V)>,
}

impl<K: IntKey, V> Buckets<K, V> {
    pub(super) const ARE_APART: bool = size_of::<Pair<K, V>>() > LARGEST_PAIR;
    pub(super) const ALIGN: usize = align_of::<Pair<K, V>>();
    /// The distance from a key to the next.
    pub(super) const STRIDE: usize =
        if Self::ARE_APART { size_of::<K>() } else { size_of::<Pair<K, V>>() };

    /// The size of the buckets of `len` slots, unless it overflows.
    #[inline]
    pub(super) fn bytes(len: usize) -> Option<usize> {
        let places = len.checked_add(2)?;
        let keys = places.checked_mul(Self::STRIDE)?;
        if !Self::ARE_APART {
            return Some(keys);
        }
        let values = places.checked_mul(size_of::<V>())?;
        keys.checked_next_multiple_of(align_of::<V>())?.checked_add(values)
    }

    /// Unless `start` has `ALIGN` and `bytes(len)` of memory, no place exists.
    #[inline]
    pub(super) fn new(start: NonNull<u8>, len: usize) -> Self {
        Self { start, len, pairs: PhantomData }
    }

    /// # Safety
    ///
    /// The place must exist.
    #[inline]
    pub(super) unsafe fn key(&self, place: usize) -> KeyPtr<K> {
        // SAFETY: the caller's promise.
        unsafe { self.start.add(place * Self::STRIDE).cast() }
    }

    #[inline]
    pub(super) fn place_of(&self, key: KeyPtr<K>) -> usize {
        key.addr().get().wrapping_sub(self.start.addr().get()) / Self::STRIDE
    }

    /// # Safety
    ///
    /// `key` must be that of one of these places.
    #[inline]
    pub(super) unsafe fn value(&self, key: KeyPtr<K>) -> NonNull<V> {
        // SAFETY: `bytes` has counted this value, with the same arithmetic.
        unsafe {
            if Self::ARE_APART {
                let keys = ((self.len + 2) * Self::STRIDE).next_multiple_of(align_of::<V>());
                self.start.add(keys).cast::<V>().add(self.place_of(key))
            } else {
                key.byte_add(offset_of!(Pair<K, V>, value)).cast()
            }
        }
    }

    /// # Safety
    ///
    /// The place of `key` must have a value, and nothing may change it for `'a`.
    #[inline]
    pub(super) unsafe fn lend<'a>(&self, key: KeyPtr<K>) -> (&'a K, &'a V) {
        // SAFETY: the caller's promise.
        unsafe { (key.as_ref().as_key(), self.value(key).as_ref()) }
    }

    /// # Safety
    ///
    /// The place of `key` must have a value, and nothing else may use it for `'a`.
    #[inline]
    pub(super) unsafe fn lend_mut<'a>(&self, key: KeyPtr<K>) -> (&'a K, &'a mut V) {
        // SAFETY: the caller's promise.
        unsafe { (key.as_ref().as_key(), self.value(key).as_mut()) }
    }

    /// Copies the key and the value at `from` in `source` to `place`, bit for bit.
    ///
    /// # Safety
    ///
    /// Both places must exist, and be distinct.
    #[inline]
    pub(super) unsafe fn copy(&self, place: usize, source: &Self, from: KeyPtr<K>) {
        // SAFETY: the caller's promise.
        unsafe {
            let to = self.key(place);
            to.cast::<u8>().copy_from_nonoverlapping(from.cast(), Self::STRIDE);
            if Self::ARE_APART {
                self.value(to).copy_from_nonoverlapping(source.value(from), 1);
            }
        }
    }
}
