//! The one allocation of a table: its tags, padding, and then its buckets.

use alloc::boxed::Box;
use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::mem::{self, MaybeUninit};
use core::ptr::NonNull;
use core::slice;

use super::group::GROUP;
use super::{Buckets, Scan, Tag, hints};

/// What a block is allocated in. The system's allocator is slower for any stricter alignment.
#[repr(C)]
#[cfg_attr(target_pointer_width = "64", repr(align(16)))]
#[cfg_attr(not(target_pointer_width = "64"), repr(align(8)))]
struct Unit([u8; 16]);

type Memory = Box<[MaybeUninit<Unit>]>;

/// Owns the buckets without naming their type. A `Drop` impl that named `V` would make borrowed
/// values outlive the map, which std's map does not ask.
pub(super) struct Block {
    pub(super) tags: NonNull<Tag>,
    pub(super) buckets: NonNull<u8>,
    pub(super) len: usize,
    pub(super) mask: usize,
    /// The block owns the values of its first so many live tags.
    pub(super) entries: usize,
    release: unsafe fn(&mut Self),
    has_huge_pages: bool,
}

/// A whole group starts at each slot, and a scan reads whole groups.
#[inline]
fn tag_count(len: usize) -> usize {
    (len + 2 * GROUP - 1) / GROUP * GROUP
}

/// The size of a block, unless it would not fit in the address space.
#[inline]
fn units_for<K, V>(len: usize) -> Option<usize> {
    let padding = Buckets::<K, V>::ALIGN.saturating_sub(align_of::<Unit>());
    let buckets = Buckets::<K, V>::bytes(len).filter(|&bytes| bytes <= isize::MAX as usize)?;
    let bytes = buckets.checked_add(tag_count(len))?.checked_add(padding)?;
    Some(bytes.div_ceil(size_of::<Unit>()))
        .filter(|&units| units <= isize::MAX as usize / size_of::<Unit>())
}

impl Block {
    /// It has tags, which are never written, so that a lookup need not ask whether there is a table.
    pub(super) const NONE: Self = Self {
        tags: NonNull::new([Tag::EMPTY; GROUP].as_ptr().cast_mut()).unwrap(),
        buckets: NonNull::dangling(),
        len: 0,
        mask: 0,
        entries: 0,
        release: |_| {},
        has_huge_pages: false,
    };

    #[track_caller]
    pub(super) fn new<K, V>(len: usize, incoming: usize) -> Self {
        if len == 0 {
            return Self::NONE;
        }
        let Some(units) = units_for::<K, V>(len) else {
            panic!("capacity overflow: the table would not fit in the address space");
        };
        Self::in_memory::<K, V>(Box::new_uninit_slice(units), len, incoming)
    }

    pub(super) fn try_new<K, V>(len: usize, incoming: usize) -> Result<Self, TryReserveError> {
        if len == 0 {
            return Ok(Self::NONE);
        }
        let (mut memory, units) = (Vec::new(), units_for::<K, V>(len).unwrap_or(usize::MAX));
        memory.try_reserve_exact(units)?;
        // SAFETY: there is that much room, and a `MaybeUninit` needs no value.
        unsafe { memory.set_len(units) };
        Ok(Self::in_memory::<K, V>(memory.into_boxed_slice(), len, incoming))
    }

    #[inline]
    fn in_memory<K, V>(memory: Memory, len: usize, incoming: usize) -> Self {
        assert!(len >= 8 && len.is_power_of_two(), "a slot count is a power of two");
        assert!(Some(memory.len()) == units_for::<K, V>(len));
        let bytes = size_of_val(&*memory);
        let start = NonNull::from(Box::leak(memory)).cast::<u8>();
        // SAFETY: the memory is ours, and has room for the tags and for this padding after them.
        unsafe {
            let has_huge_pages = hints::ask_for_huge_pages(start, bytes, incoming);
            // The first write has a fixed size, so it needs no call.
            start.add(tag_count(len) - 2 * GROUP).write_bytes(Tag::TOMBSTONE.0, 2 * GROUP);
            start.write_bytes(Tag::EMPTY.0, len);
            let tags_end = start.add(tag_count(len));
            Self {
                tags: start.cast(),
                buckets: tags_end
                    .add(tags_end.addr().get().wrapping_neg() % Buckets::<K, V>::ALIGN),
                len,
                mask: len - 1,
                entries: 0,
                release: release::<K, V>,
                has_huge_pages,
            }
        }
    }

    pub(super) fn allocation_size<K, V>(&self) -> usize {
        units_for::<K, V>(self.len).filter(|_| self.len != 0).unwrap_or(0) * size_of::<Unit>()
    }

    /// Makes the block drop its values as `V`.
    ///
    /// # Safety
    ///
    /// `V` must be the type of its buckets, or a wider one.
    #[inline]
    pub(super) unsafe fn drop_values_as<K, V>(&mut self) {
        self.release = release::<K, V>;
    }

    #[inline]
    pub(super) fn has_place(&self, place: usize) -> bool {
        place < self.len || (self.len != 0 && place < self.len + 2)
    }

    #[inline]
    pub(super) fn buckets<K, V>(&self) -> Buckets<K, V> {
        Buckets::new(self.buckets, self.len)
    }

    #[inline]
    pub(super) fn tags(&self) -> &[Tag] {
        // SAFETY: each block has that many tags, all initialised.
        unsafe { slice::from_raw_parts(self.tags.as_ptr(), tag_count(self.len)) }
    }

    /// The tags of the places.
    ///
    /// # Safety
    ///
    /// The caller must keep the rules for live tags.
    #[inline]
    pub(super) unsafe fn tags_mut(&mut self) -> &mut [Tag] {
        let places = if self.len == 0 { 0 } else { self.len + 2 };
        // SAFETY: an allocated block has that many tags, borrowed uniquely through `self`.
        unsafe { slice::from_raw_parts_mut(self.tags.as_ptr(), places) }
    }

    /// Drops each value where it lies, even if one of the drops panics. Moving a value out first
    /// would claim that what it borrows is still there.
    ///
    /// # Safety
    ///
    /// The buckets must be of `K` and `V`. The tags stay live, so they must then be reset or freed.
    pub(super) unsafe fn drop_values<K, V>(&mut self) {
        struct Rest<'a, K, V>(&'a [Tag], Scan, Buckets<K, V>);

        impl<K, V> Rest<'_, K, V> {
            #[inline]
            fn drop_all(&mut self) {
                while let Some(place) = self.1.next(self.0) {
                    // SAFETY: the block owns this value, and the scan has passed it for good.
                    unsafe { self.2.value(place).drop_in_place() };
                }
            }
        }

        impl<K, V> Drop for Rest<'_, K, V> {
            fn drop(&mut self) {
                self.drop_all();
            }
        }

        if mem::needs_drop::<V>() {
            let mut rest = Rest::<K, V>(self.tags(), Scan::new(self.entries), self.buckets());
            rest.drop_all();
            mem::forget(rest);
        }
    }
}

/// Drops the values and frees the block, even if one of the drops panics.
///
/// # Safety
///
/// The block must be allocated, with buckets of `K` and `V`, and must not be used again.
unsafe fn release<K, V>(block: &mut Block) {
    struct Free<'a>(&'a mut Block, usize);

    impl Drop for Free<'_> {
        #[inline]
        fn drop(&mut self) {
            let Self(block, units) = self;
            if block.has_huge_pages {
                hints::give_up_huge_pages(block.tags.cast(), *units * size_of::<Unit>());
            }
            let memory = NonNull::slice_from_raw_parts(block.tags.cast(), *units);
            // SAFETY: this is the box that `in_memory` was given.
            drop(unsafe { Memory::from_raw(memory.as_ptr()) });
        }
    }

    let units = units_for::<K, V>(block.len).expect("it has been allocated");
    let free = Free(block, units);
    // SAFETY: the buckets are of `K` and `V`, and `free` frees them next.
    unsafe { free.0.drop_values::<K, V>() };
}

impl Drop for Block {
    #[inline]
    fn drop(&mut self) {
        if self.len != 0 {
            // SAFETY: `release` is for the buckets' type or a subtype of it, and no value has been
            // stored or lent mutably at a wider type since it was set.
            unsafe { (self.release)(self) }
        }
    }
}
