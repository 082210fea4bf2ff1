//! Where the key and the value of each place are.
//!
//! A value is beside its key, so that a hit reads one cache line. If it is large and the pair would
//! have padding, the values have an array of their own after the keys.

use core::marker::PhantomData;
use core::mem::offset_of;
use core::ptr::NonNull;

use super::hints;

#[repr(C)]
struct Pair<K, V> {
    key: K,
    value: V,
}

const LARGEST_PADDED_PAIR: usize = 24;

/// The `len + 2` places of a table. It only computes addresses, and borrows nothing.
pub(super) struct Buckets<K, V> {
    start: NonNull<u8>,
    /// The distance from the first key to the first value.
    gap: usize,
    pairs: PhantomData<(K, V)>,
}

impl<K, V> Buckets<K, V> {
    const PAIR: usize = size_of::<Pair<K, V>>();
    const ARE_APART: bool =
        Self::PAIR > LARGEST_PADDED_PAIR && Self::PAIR > size_of::<K>() + size_of::<V>();
    const KEY_STRIDE: usize = if Self::ARE_APART { size_of::<K>() } else { Self::PAIR };
    const VALUE_STRIDE: usize = if Self::ARE_APART { size_of::<V>() } else { Self::PAIR };
    pub(super) const ALIGN: usize = align_of::<Pair<K, V>>();

    /// The size of the buckets of `len` slots, unless it overflows.
    #[inline]
    pub(super) fn bytes(len: usize) -> Option<usize> {
        let places = len.checked_add(2)?;
        let keys = places.checked_mul(Self::KEY_STRIDE)?;
        if !Self::ARE_APART {
            return Some(keys);
        }
        let values = places.checked_mul(size_of::<V>())?;
        keys.checked_next_multiple_of(align_of::<V>())?.checked_add(values)
    }

    /// Unless `start` has `ALIGN` and `bytes(len)` of memory, no place exists.
    #[inline]
    pub(super) fn new(start: NonNull<u8>, len: usize) -> Self {
        let gap = match Self::ARE_APART {
            true => ((len + 2) * Self::KEY_STRIDE).next_multiple_of(align_of::<V>()),
            false => offset_of!(Pair<K, V>, value),
        };
        Self { start, gap, pairs: PhantomData }
    }

    /// The places from `first` on, numbered from 0.
    ///
    /// # Safety
    ///
    /// That place must exist.
    #[inline]
    pub(super) unsafe fn starting_at(&self, first: usize) -> Self {
        let gap = self.gap + first * Self::VALUE_STRIDE - first * Self::KEY_STRIDE;
        // SAFETY: the caller's promise.
        Self { start: unsafe { self.key(first) }.cast(), gap, pairs: PhantomData }
    }

    /// # Safety
    ///
    /// The place must exist.
    #[inline]
    pub(super) unsafe fn key(&self, place: usize) -> NonNull<K> {
        // SAFETY: the caller's promise.
        unsafe { self.start.add(place * Self::KEY_STRIDE).cast() }
    }

    /// # Safety
    ///
    /// The place must exist.
    #[inline]
    pub(super) unsafe fn value(&self, place: usize) -> NonNull<V> {
        // SAFETY: `bytes` has counted this value, with the same arithmetic.
        unsafe { self.start.add(place * Self::VALUE_STRIDE).add(self.gap).cast() }
    }

    /// Starts to load a bucket into the cache.
    #[inline]
    pub(super) fn prefetch(&self, place: usize) {
        hints::prefetch(self.start.as_ptr().wrapping_add(place * Self::KEY_STRIDE));
        if Self::ARE_APART {
            hints::prefetch(
                self.start.as_ptr().wrapping_add(place * Self::VALUE_STRIDE + self.gap),
            );
        }
    }

    /// # Safety
    ///
    /// The place must have an entry, and nothing may change it for `'a`.
    #[inline]
    pub(super) unsafe fn lend<'a>(&self, place: usize) -> (&'a K, &'a V) {
        // SAFETY: the caller's promise.
        unsafe { (self.key(place).as_ref(), self.value(place).as_ref()) }
    }

    /// # Safety
    ///
    /// The place must have an entry, and nothing else may use it for `'a`.
    #[inline]
    pub(super) unsafe fn lend_mut<'a>(&self, place: usize) -> (&'a K, &'a mut V) {
        // SAFETY: the caller's promise.
        unsafe { (self.key(place).as_ref(), self.value(place).as_mut()) }
    }

    /// # Safety
    ///
    /// The place must exist, and nothing may borrow it.
    #[inline]
    pub(super) unsafe fn write(&self, place: usize, key: K, value: V) {
        // SAFETY: the caller's promise.
        unsafe {
            self.key(place).write(key);
            self.value(place).write(value);
        }
    }

    /// Copies the key and the value at `from` in `source` to `place`, bit for bit.
    ///
    /// # Safety
    ///
    /// Both places must exist and be distinct, and nothing may borrow `place`.
    #[inline]
    pub(super) unsafe fn copy(&self, place: usize, source: &Self, from: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            let key = self.key(place).cast::<u8>();
            key.copy_from_nonoverlapping(source.key(from).cast(), Self::KEY_STRIDE);
            if Self::ARE_APART {
                self.value(place).copy_from_nonoverlapping(source.value(from), 1);
            }
        }
    }
}
