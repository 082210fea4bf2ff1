//! The one allocation of a table: its groups, padding, its marks, and then its buckets.

use alloc::alloc::{Layout, alloc, alloc_zeroed, dealloc, handle_alloc_error};
use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::mem::{self, ManuallyDrop, MaybeUninit};
use core::ops::Range;
use core::ptr::NonNull;
use core::slice;

use super::bits::{self, GROUP, Group, MarkWord, Scan};
use super::{Buckets, StoredKey, hints};
use crate::key::IntKey;

/// What a block is allocated in. For any stricter alignment, the system's allocator would write
/// the zeros itself, and make the whole table resident.
#[repr(C)]
#[cfg_attr(target_pointer_width = "64", repr(align(16)))]
#[cfg_attr(not(target_pointer_width = "64"), repr(align(8)))]
struct Unit([MaybeUninit<u8>; 16]);

/// Up to this size, writing the keys is quicker than asking for zeroed memory.
const SMALL_BYTES: usize = 1024;

/// A table is sparse if fewer slots than one in so many are used.
pub(super) const SPARSE: usize = 8;

/// Past this size a wrong prediction costs less than to wait for the home slot.
const CACHED_BYTES: usize = 4 << 20;

/// Owns the buckets without naming their type. A `Drop` impl that named `V` would make borrowed
/// values outlive the map, which std's map does not ask.
pub(super) struct Block {
    pub(super) groups: NonNull<Group>,
    pub(super) buckets: NonNull<u8>,
    pub(super) len: usize,
    pub(super) mask: usize,
    /// The values that the block owns. While it is 0, dropping the block drops none.
    pub(super) entries: usize,
    release: unsafe fn(&mut Self),
    /// Whether a lookup reads both slots near home with no branch. Only its speed depends on that.
    pub(super) reads_pairs: bool,
    pub(super) has_marks: bool,
    has_huge_pages: bool,
}

/// The groups and the marks, which the buckets follow.
#[inline]
fn head_bytes(len: usize) -> usize {
    let marks = bits::mark_words(len) * size_of::<MarkWord>();
    bits::group_count(len) * size_of::<Group>() + marks.next_multiple_of(size_of::<Unit>())
}

#[inline]
fn layout_of<K: IntKey, V>(len: usize) -> Option<Layout> {
    let padding = Buckets::<K, V>::ALIGN.saturating_sub(align_of::<Unit>());
    let buckets = Buckets::<K, V>::bytes(len)?;
    let bytes = buckets.checked_add(head_bytes(len))?.checked_add(padding)?;
    Layout::array::<Unit>(bytes.div_ceil(size_of::<Unit>())).ok()
}

impl Block {
    pub(super) const NONE: Self = Self {
        groups: NonNull::dangling(),
        buckets: NonNull::<Unit>::dangling().cast(),
        len: 0,
        mask: 0,
        entries: 0,
        release: |_| {},
        reads_pairs: false,
        has_marks: false,
        has_huge_pages: false,
    };

    /// # Safety
    ///
    /// `start` must own memory of `layout_of::<K, V>(len)` from the global allocator. Its head and
    /// its keys must be initialised before they are read.
    #[inline]
    unsafe fn at<K: IntKey, V>(start: NonNull<u8>, len: usize) -> Self {
        assert!(len >= 8 && len.is_power_of_two(), "a slot count is a power of two");
        // SAFETY: the layout has room for the head, and for this padding after it.
        let buckets = unsafe {
            let head_end = start.add(head_bytes(len));
            head_end.add(head_end.addr().get().wrapping_neg() % Buckets::<K, V>::ALIGN)
        };
        Self {
            groups: start.cast(),
            buckets,
            len,
            mask: len - 1,
            release: release::<K, V>,
            ..Self::NONE
        }
    }

    /// Writes the key of an empty slot to each place.
    ///
    /// # Safety
    ///
    /// The places must exist, with buckets of `K` and `V`.
    #[inline]
    pub(super) unsafe fn empty_keys<K: IntKey, V>(&mut self, places: Range<usize>) {
        let buckets = self.buckets::<K, V>();
        // SAFETY: the caller's promise.
        places.for_each(|place| unsafe { buckets.key(place).write(StoredKey::EMPTY) });
    }

    /// Clears the bitmaps and the marks.
    ///
    /// # Safety
    ///
    /// No key that is read afterwards may be live.
    #[inline]
    pub(super) unsafe fn wipe_head(&mut self) {
        if self.len != 0 {
            // SAFETY: the head runs from the start of the block to its buckets.
            unsafe {
                self.groups
                    .cast::<u8>()
                    .write_bytes(0, self.buckets.offset_from_unsigned(self.groups.cast()))
            };
        }
        self.entries = 0;
        (self.has_marks, self.reads_pairs) = (false, false);
    }

    /// Zeroed pages are empty slots already, so a large table is not written.
    fn allocate<K: IntKey, V>(len: usize, incoming: usize) -> Option<Self> {
        let layout = layout_of::<K, V>(len)?;
        // An array of values needs no zeros, and keys that are soon used are soon resident anyway.
        let has_dense_keys = Buckets::<K, V>::ARE_APART && incoming >= len / SPARSE;
        if layout.size() > SMALL_BYTES && !has_dense_keys {
            // SAFETY: the layout is not zero-sized, and zeros are an empty table.
            return Some(unsafe {
                Self::at::<K, V>(NonNull::new(alloc_zeroed(layout))?, len).advised(layout, incoming)
            });
        }
        // SAFETY: the keys are written next.
        unsafe {
            let mut block = Self::without_keys::<K, V>(len, incoming)?;
            block.empty_keys::<K, V>(0..len + 2);
            Some(block)
        }
    }

    /// A block with no values.
    ///
    /// # Safety
    ///
    /// Until each key has been written, none may be read. Dropping the block reads none.
    #[inline]
    pub(super) unsafe fn without_keys<K: IntKey, V>(len: usize, incoming: usize) -> Option<Self> {
        let layout = layout_of::<K, V>(len)?;
        // SAFETY: the layout is not zero-sized. Advice reads none of the block, and cannot panic.
        unsafe {
            let mut block =
                Self::at::<K, V>(NonNull::new(alloc(layout))?, len).advised(layout, incoming);
            block.wipe_head();
            Some(block)
        }
    }

    /// # Safety
    ///
    /// The block must have this layout, and nothing but zeros may have been written to it.
    #[inline]
    unsafe fn advised(mut self, layout: Layout, incoming: usize) -> Self {
        // SAFETY: the caller's promise.
        self.has_huge_pages =
            unsafe { hints::ask_for_huge_pages(self.groups.cast(), layout.size(), incoming) };
        self
    }

    #[track_caller]
    pub(super) fn new<K: IntKey, V>(len: usize, incoming: usize) -> Self {
        if len == 0 {
            return Self::NONE;
        }
        let Some(layout) = layout_of::<K, V>(len) else {
            panic!("capacity overflow: the table would not fit in the address space");
        };
        Self::allocate::<K, V>(len, incoming).unwrap_or_else(|| handle_alloc_error(layout))
    }

    pub(super) fn try_new<K: IntKey, V>(
        len: usize,
        incoming: usize,
    ) -> Result<Self, TryReserveError> {
        if len == 0 {
            return Ok(Self::NONE);
        } else if let Some(block) = Self::allocate::<K, V>(len, incoming) {
            return Ok(block);
        }
        // `Vec` is the only stable source of the error. It may have more luck, too.
        let units =
            layout_of::<K, V>(len).map_or(usize::MAX, |layout| layout.size() / size_of::<Unit>());
        let mut memory = Vec::<MaybeUninit<Unit>>::new();
        memory.try_reserve_exact(units)?;
        memory.resize_with(units, MaybeUninit::zeroed);
        let start = NonNull::from(&mut **ManuallyDrop::new(memory.into_boxed_slice()));
        // SAFETY: the box had exactly the layout, is zeroed, and is never dropped.
        Ok(unsafe { Self::at::<K, V>(start.cast(), len) })
    }

    pub(super) fn allocation_size<K: IntKey, V>(&self) -> usize {
        layout_of::<K, V>(self.len).filter(|_| self.len != 0).map_or(0, |layout| layout.size())
    }

    /// Makes the block drop its values as `V`.
    ///
    /// # Safety
    ///
    /// `V` must be the type of its buckets, or a wider one.
    #[inline]
    pub(super) unsafe fn holds<K: IntKey, V>(&mut self) {
        self.release = release::<K, V>;
    }

    #[inline]
    pub(super) fn buckets<K: IntKey, V>(&self) -> Buckets<K, V> {
        Buckets::new(self.buckets, self.len)
    }

    #[inline]
    pub(super) fn groups(&self) -> &[Group] {
        // SAFETY: the block has that many groups, all initialised.
        unsafe { slice::from_raw_parts(self.groups.as_ptr(), bits::group_count(self.len)) }
    }

    /// # Safety
    ///
    /// The block must be allocated, and `place` under `len + 2`.
    #[inline]
    pub(super) unsafe fn group_mut(&mut self, place: usize) -> &mut Group {
        // SAFETY: each place has a group, borrowed uniquely through `self`.
        unsafe { self.groups.add(place / GROUP).as_mut() }
    }

    /// Keys collide in a table that has marks, so a bet on the home slot would often be lost.
    #[inline]
    pub(super) fn note_marks<K: IntKey, V>(&mut self) {
        self.has_marks = true;
        self.reads_pairs = !self.is_large::<K, V>();
    }

    #[inline]
    pub(super) fn is_large<K: IntKey, V>(&self) -> bool {
        self.mask >= CACHED_BYTES / Buckets::<K, V>::STRIDE
    }

    pub(super) fn clear_marks(&mut self) {
        if self.has_marks {
            // SAFETY: the block has that many words of marks.
            unsafe { self.marks().write_bytes(0, bits::mark_words(self.len)) };
        }
        (self.has_marks, self.reads_pairs) = (false, false);
    }

    pub(super) fn set_all_marks<K: IntKey, V>(&mut self) {
        // SAFETY: the block has that many words of marks.
        unsafe { self.marks().write_bytes(u8::MAX, bits::mark_words(self.len)) };
        self.note_marks::<K, V>();
    }

    /// The first word of the marks.
    #[inline]
    pub(super) fn marks(&self) -> NonNull<MarkWord> {
        // SAFETY: the marks end where the buckets start. Without a table there are no words.
        unsafe { self.buckets.cast::<MarkWord>().sub(bits::mark_words(self.len)) }
    }

    /// # Safety
    ///
    /// The block must be allocated.
    #[inline]
    pub(super) unsafe fn mark_word(&self, hash: u64) -> NonNull<MarkWord> {
        // SAFETY: the marks end where the buckets start, and the offset stays within them.
        unsafe { self.buckets.cast::<MarkWord>().offset(bits::mark_offset(hash, self.mask)) }
    }

    /// Drops each value where it lies, even if one of the drops panics. Moving a value out first
    /// would claim that what it borrows is still there.
    ///
    /// # Safety
    ///
    /// The buckets must be of `K` and `V`. They must then be wiped or freed: their keys stay live.
    pub(super) unsafe fn drop_values<K: IntKey, V>(&mut self) {
        struct Rest<'a, K: IntKey, V>(&'a Block, Scan, Buckets<K, V>);

        impl<K: IntKey, V> Rest<'_, K, V> {
            #[inline]
            fn drop_all(&mut self) {
                while let Some(place) = self.1.next(self.0.groups()) {
                    // SAFETY: the place has a value, and the scan has passed it for good.
                    unsafe { self.2.value(self.2.key(place)).drop_in_place() };
                }
            }
        }

        impl<K: IntKey, V> Drop for Rest<'_, K, V> {
            fn drop(&mut self) {
                self.drop_all();
            }
        }

        if mem::needs_drop::<V>() {
            let mut rest = Rest::<K, V>(self, Scan::new(self.entries), self.buckets());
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
unsafe fn release<K: IntKey, V>(block: &mut Block) {
    struct Free<'a>(&'a mut Block, Layout);

    impl Drop for Free<'_> {
        #[inline]
        fn drop(&mut self) {
            let Self(block, layout) = self;
            if block.has_huge_pages {
                hints::give_up_huge_pages(block.groups.cast(), layout.size());
            }
            // SAFETY: the block was allocated with this layout, and starts with its groups.
            unsafe { dealloc(block.groups.as_ptr().cast(), *layout) };
        }
    }

    let layout = layout_of::<K, V>(block.len).expect("it has been allocated");
    let free = Free(block, layout);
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
