//! Hints to the processor and the kernel. They change speed, never results.

pub(super) use huge_pages::{ask_for_huge_pages, give_up_huge_pages};

/// Starts to load `address`, which need not be valid. Does nothing where there is no instruction.
#[inline]
pub(super) fn prefetch(address: *const u8) {
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"))]
    // SAFETY: SSE is present, and a prefetch never faults.
    unsafe {
        #[cfg(target_arch = "x86")]
        use core::arch::x86::{_MM_HINT_T0, _mm_prefetch};
        #[cfg(target_arch = "x86_64")]
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: a prefetch never faults, and changes no memory, register or flag.
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Huge pages save most page faults and TLB misses in a large table.
#[cfg(all(feature = "huge-pages", target_os = "linux", not(miri)))]
mod huge_pages {
    use core::ffi::{c_int, c_void};
    use core::ptr::NonNull;
    use std::io::Read;
    use std::sync::LazyLock;

    const LEAST_BYTES: usize = 32 << 20;
    /// With an entry for so many bytes, most small pages would be resident anyway.
    const BYTES_PER_ENTRY: usize = 2048;
    const HUGE_PAGE: usize = 2 << 20;
    const SMALLEST_PAGE: usize = 4096;
    const MADV_HUGEPAGE: c_int = 14;
    const MADV_NOHUGEPAGE: c_int = 15;

    // SAFETY: these are the signatures that each C library for Linux gives them.
    unsafe extern "C" {
        fn madvise(start: *mut c_void, bytes: usize, advice: c_int) -> c_int;
        fn mincore(start: *mut c_void, bytes: usize, residency: *mut u8) -> c_int;
    }

    /// Only in this mode does asking matter, and does the opposite advice give small pages again.
    static IS_ON_REQUEST: LazyLock<bool> = LazyLock::new(|| {
        let mut modes = [0; 64];
        let file = std::fs::File::open("/sys/kernel/mm/transparent_hugepage/enabled");
        let length = file.and_then(|mut file| file.read(&mut modes)).unwrap_or(0);
        modes[..length].windows(9).any(|mode| mode == b"[madvise]")
    });

    /// The start and the length of the whole huge pages in a block of `LEAST_BYTES` or more.
    fn whole_pages(start: NonNull<u8>, bytes: usize) -> (*mut u8, usize) {
        let head = start.addr().get().wrapping_neg() % HUGE_PAGE;
        (start.as_ptr().wrapping_add(head), (bytes - head) / HUGE_PAGE * HUGE_PAGE)
    }

    fn advise(start: NonNull<u8>, bytes: usize, advice: c_int) -> bool {
        let (first, length) = whole_pages(start, bytes);
        // SAFETY: this advice changes no byte, and a refusal is harmless.
        unsafe { madvise(first.cast(), length, advice) == 0 }
    }

    /// Whether a write leaves the rest of its huge page absent. If not, the allocator has asked for
    /// huge pages itself, or the memory is resident already. Advice would then gain nothing, and
    /// taking it back would override the allocator's, for Linux has no way to restore that.
    ///
    /// # Safety
    ///
    /// As for `ask_for_huge_pages`, and the block must have `LEAST_BYTES` or more.
    #[cold]
    unsafe fn has_fresh_small_pages(start: NonNull<u8>, bytes: usize) -> bool {
        let (first, length) = whole_pages(start, bytes);
        let last = first.wrapping_add(length - HUGE_PAGE);
        let mut residency = [0; HUGE_PAGE / SMALLEST_PAGE];
        // SAFETY: the huge page lies within the block, and `residency` has a byte for each page.
        let is_known = unsafe {
            last.write_volatile(0);
            mincore(last.cast(), HUGE_PAGE, residency.as_mut_ptr()) == 0
        };
        is_known && residency[1..].iter().all(|page| page & 1 == 0)
    }

    /// Returns whether the kernel has taken the advice.
    ///
    /// # Safety
    ///
    /// The caller must own the block, and any byte of it may be set to zero.
    #[inline]
    pub(crate) unsafe fn ask_for_huge_pages(
        start: NonNull<u8>,
        bytes: usize,
        entries: usize,
    ) -> bool {
        bytes >= LEAST_BYTES
            && entries >= bytes / BYTES_PER_ENTRY
            && *IS_ON_REQUEST
            // SAFETY: the caller's promise.
            && unsafe { has_fresh_small_pages(start, bytes) }
            && advise(start, bytes, MADV_HUGEPAGE)
    }

    /// The allocator may keep the memory for something sparse.
    pub(crate) fn give_up_huge_pages(start: NonNull<u8>, bytes: usize) {
        advise(start, bytes, MADV_NOHUGEPAGE);
    }
}

#[cfg(not(all(feature = "huge-pages", target_os = "linux", not(miri))))]
mod huge_pages {
    use core::ptr::NonNull;

    #[inline]
    pub(crate) unsafe fn ask_for_huge_pages(
        _start: NonNull<u8>,
        _bytes: usize,
        _entries: usize,
    ) -> bool {
        false
    }

    pub(crate) fn give_up_huge_pages(_start: NonNull<u8>, _bytes: usize) {}
}
