//! Storage, and the home of `unsafe`.
//!
//! One invariant carries all of it: a bucket's value is initialised exactly when its key is live.
//! Nothing here trusts a hasher, a counter or an index from the layers above.

mod hints;

use alloc::alloc::{Layout, alloc_zeroed, handle_alloc_error};
use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop, MaybeUninit};
use core::ptr::{self, NonNull};
use core::slice;

pub(crate) const EMPTY: i64 = 0;
pub(crate) const TOMBSTONE: i64 = i64::MIN;

/// The smallest page size in common use.
const PAGE_BYTES: usize = 4096;

/// Whether a slot can hold `key`. The two sentinels differ only in the top bit.
#[inline]
pub(crate) const fn is_live(key: i64) -> bool {
    key << 1 != 0
}

/// One slot. Key and value lie side by side, so that a hit costs one cache miss.
pub(crate) struct Bucket<V> {
    key: i64,
    value: MaybeUninit<V>,
}

impl<V> Bucket<V> {
    #[inline]
    pub(crate) fn key(&self) -> i64 {
        self.key
    }

    #[inline]
    pub(crate) fn entry(&self) -> Option<(&i64, &V)> {
        // SAFETY: the key is live, so the value is initialised.
        is_live(self.key).then(|| (&self.key, unsafe { self.value.assume_init_ref() }))
    }

    #[inline]
    pub(crate) fn entry_mut(&mut self) -> Option<(&i64, &mut V)> {
        // SAFETY: the key is live, so the value is initialised.
        is_live(self.key).then(|| (&self.key, unsafe { self.value.assume_init_mut() }))
    }

    /// Stores an entry in a free slot. Any value that was there leaks.
    #[inline]
    pub(crate) fn fill(&mut self, key: i64, value: V) -> &mut V {
        debug_assert!(is_live(key) && !is_live(self.key));
        self.key = key;
        self.value.write(value)
    }

    /// Moves a live entry out, and leaves a tombstone.
    #[inline]
    pub(crate) fn take(&mut self) -> Option<(i64, V)> {
        if !is_live(self.key) {
            return None;
        }
        let key = mem::replace(&mut self.key, TOMBSTONE);
        // SAFETY: the key was live, and the tombstone stops a second read.
        Some((key, unsafe { self.value.assume_init_read() }))
    }

    /// Any value that was there leaks.
    #[inline]
    pub(crate) fn mark_empty(&mut self) {
        self.key = EMPTY;
    }

    /// Any value that was there leaks.
    #[inline]
    pub(crate) fn mark_tombstone(&mut self) {
        self.key = TOMBSTONE;
    }
}

/// A view of the keys alone, which is all that probing and scanning need.
pub(crate) struct SlotKeys<'a, V>(&'a [Bucket<V>]);

impl<V> Clone for SlotKeys<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for SlotKeys<'_, V> {}

impl<V> SlotKeys<'_, V> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.0.len()
    }

    /// The mask changes no valid index, and costs less than a bounds check.
    #[inline]
    pub(crate) fn at(self, index: usize) -> i64 {
        self.0[index & (self.len() - 1)].key
    }

    /// Starts to load the home slot of `hash` into the cache.
    #[inline]
    pub(crate) fn prefetch(self, hash: u64) {
        let home = hash as usize & self.len().wrapping_sub(1);
        hints::prefetch(self.0.as_ptr().wrapping_add(home).cast());
    }
}

/// How many slots [`live_bits`] covers.
pub(crate) const GROUP: usize = u64::BITS as usize;

/// A bit for each live slot among the first [`GROUP`]. In a half-empty table a branch for each
/// slot would be a coin toss.
#[inline]
pub(crate) fn live_bits<V>(buckets: &[Bucket<V>]) -> u64 {
    let add_bit = |bits: u64, bucket: &Bucket<V>| 2 * bits + u64::from(is_live(bucket.key));
    // Read forwards and reverse the bits: reading backwards defeats the hardware prefetcher.
    match buckets.first_chunk::<GROUP>() {
        Some(group) => group.iter().fold(0, add_bit).reverse_bits(),
        None => buckets.iter().rfold(0, add_bit),
    }
}

/// Owns the buckets without naming their type. A `Drop` impl that named `V` would make borrowed
/// values outlive the map, which std's map does not ask.
struct Allocation {
    start: NonNull<u8>,
    len: usize,
    release: unsafe fn(NonNull<u8>, usize),
}

impl Drop for Allocation {
    #[inline]
    fn drop(&mut self) {
        if self.len != 0 {
            // SAFETY: `Slots<V>` keeps `release` in step with the buckets' type.
            unsafe { (self.release)(self.start, self.len) }
        }
    }
}

/// Frees the buckets and forgets their values.
///
/// # Safety
///
/// `start` must own exactly `len` buckets of `V` from the global allocator, and not be used again.
unsafe fn free<V>(start: NonNull<u8>, len: usize) {
    // SAFETY: the caller's promise is the one that `Vec` needs.
    drop(unsafe { Vec::from_raw_parts(start.cast::<Bucket<V>>().as_ptr(), 0, len) });
}

/// Drops the values and frees the buckets, even if one of the drops panics.
///
/// # Safety
///
/// As for [`free`], and the buckets must keep the module's invariant.
unsafe fn drop_and_free<V>(start: NonNull<u8>, len: usize) {
    #[repr(transparent)]
    struct Owning<V>(Bucket<V>);

    impl<V> Drop for Owning<V> {
        fn drop(&mut self) {
            if mem::needs_drop::<V>() {
                drop(self.0.take());
            }
        }
    }

    // SAFETY: the caller's promise is the one that `Vec` needs, and `Owning` is transparent.
    drop(unsafe { Vec::from_raw_parts(start.cast::<Owning<V>>().as_ptr(), len, len) });
}

/// An array of buckets that owns the live values.
pub(crate) struct Slots<V> {
    allocation: Allocation,
    /// Gives the variance, the drop check and the auto traits of a `V`.
    values: PhantomData<V>,
}

// SAFETY: `Slots` owns its values and shares nothing, as a `Vec` does.
unsafe impl<V: Send> Send for Slots<V> {}
// SAFETY: a shared `Slots` gives out only shared references.
unsafe impl<V: Sync> Sync for Slots<V> {}

impl<V> Slots<V> {
    pub(crate) const fn unallocated() -> Self {
        // SAFETY: there are no buckets.
        unsafe { Self::from_raw(NonNull::dangling(), 0) }
    }

    /// # Safety
    ///
    /// `start` must own exactly `len` buckets from the global allocator, all empty.
    const unsafe fn from_raw(start: NonNull<Bucket<V>>, len: usize) -> Self {
        let allocation = Allocation { start: start.cast(), len, release: drop_and_free::<V> };
        Self { allocation, values: PhantomData }
    }

    /// Allocates `len` empty slots. Zeroed pages are empty slots already, so nothing is written.
    #[track_caller]
    pub(crate) fn new(len: usize) -> Self {
        if len == 0 {
            return Self::unallocated();
        }
        let Ok(layout) = Layout::array::<Bucket<V>>(len) else {
            panic!("capacity overflow: the table would not fit in the address space");
        };
        // SAFETY: the layout is not zero-sized, for each bucket has a key.
        let Some(start) = NonNull::new(unsafe { alloc_zeroed(layout) }) else {
            handle_alloc_error(layout)
        };
        hints::prefer_huge_pages(start.as_ptr(), layout.size());
        // SAFETY: freshly allocated for `len` buckets, and a zeroed bucket is an empty one.
        unsafe { Self::from_raw(start.cast(), len) }
    }

    /// Like `new`, but through `Vec`, the only stable source of a `TryReserveError`.
    pub(crate) fn try_new(len: usize) -> Result<Self, TryReserveError> {
        let mut buckets = Vec::<Bucket<V>>::new();
        buckets.try_reserve_exact(len)?;
        hints::prefer_huge_pages(buckets.as_mut_ptr().cast(), len * size_of::<Bucket<V>>());
        buckets.resize_with(len, || Bucket { key: EMPTY, value: MaybeUninit::uninit() });
        let mut buckets = ManuallyDrop::new(buckets.into_boxed_slice());
        // SAFETY: the box owned exactly `len` empty buckets, and is never dropped.
        Ok(unsafe { Self::from_raw(NonNull::from(&mut **buckets).cast(), len) })
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.allocation.len
    }

    #[inline]
    pub(crate) fn keys(&self) -> SlotKeys<'_, V> {
        SlotKeys(self.buckets())
    }

    #[inline]
    pub(crate) fn buckets(&self) -> &[Bucket<V>] {
        // SAFETY: the allocation holds `len` buckets of `V`, borrowed through `self`.
        unsafe { slice::from_raw_parts(self.allocation.start.cast().as_ptr(), self.len()) }
    }

    #[inline]
    pub(crate) fn buckets_mut(&mut self) -> &mut [Bucket<V>] {
        if mem::needs_drop::<V>() {
            // Covariance may have widened `V`, and what is stored now must drop as the wider type.
            self.allocation.release = drop_and_free::<V>;
        }
        // SAFETY: the allocation holds `len` buckets of `V`, borrowed uniquely through `self`.
        unsafe { slice::from_raw_parts_mut(self.allocation.start.cast().as_ptr(), self.len()) }
    }

    /// Moves every entry to the slot of `target` that `place` picks, and becomes `target`.
    /// If `place` panics, nothing has changed.
    #[inline]
    pub(crate) fn move_into(
        &mut self,
        mut target: Self,
        mut place: impl FnMut(SlotKeys<'_, V>, i64) -> usize,
    ) {
        // Until the end `target` holds only copies, which it must not drop.
        target.allocation.release = free::<V>;
        // SAFETY: as in `buckets_mut`, which would undo the line above.
        let copies: &mut [Bucket<V>] = unsafe {
            slice::from_raw_parts_mut(target.allocation.start.cast().as_ptr(), target.len())
        };
        // Probing reads before it writes, which would fault each fresh page twice.
        for bucket in copies.iter_mut().step_by(PAGE_BYTES.div_ceil(size_of::<Bucket<V>>())) {
            // SAFETY: a write through a reference, of a key that claims no value.
            unsafe { ptr::write_volatile(&mut bucket.key, EMPTY) };
        }
        for group in self.buckets().chunks(GROUP) {
            let mut live = live_bits(group);
            while live != 0 {
                let bucket = &group[live.trailing_zeros() as usize];
                live &= live - 1;
                let index = place(SlotKeys(copies), bucket.key);
                // SAFETY: `place` sees only keys, so no copy is used before it owns its value.
                copies[index] = unsafe { ptr::read(bucket) };
            }
        }
        self.allocation.release = free::<V>;
        target.allocation.release = drop_and_free::<V>;
        *self = target;
    }
}
