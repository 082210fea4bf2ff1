//! Hints to the processor and the kernel. They change speed, never results.

/// Starts to load `address`, which need not be valid. Does nothing where there is no instruction.
#[inline]
pub(super) fn prefetch(address: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: SSE is present, and a prefetch never faults.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}

/// Asks for huge pages, which save most page faults and TLB misses in a large table.
#[cfg(all(feature = "huge-pages", target_os = "linux", not(miri)))]
pub(super) fn prefer_huge_pages(start: *mut u8, bytes: usize) {
    use core::ffi::{c_int, c_void};

    const HUGE_PAGE: usize = 2 << 20;
    const MADV_HUGEPAGE: c_int = 14;

    unsafe extern "C" {
        fn madvise(start: *mut c_void, bytes: usize, advice: c_int) -> c_int;
    }

    // Anything smaller may not span one aligned huge page.
    if bytes >= 2 * HUGE_PAGE {
        let head = start.addr().wrapping_neg() % HUGE_PAGE;
        let whole_pages = (bytes - head) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: this advice changes no byte and no mapping, and a refusal is harmless.
        unsafe { madvise(start.wrapping_add(head).cast(), whole_pages, MADV_HUGEPAGE) };
    }
}

#[cfg(not(all(feature = "huge-pages", target_os = "linux", not(miri))))]
pub(super) fn prefer_huge_pages(_start: *mut u8, _bytes: usize) {}
