//! An allocator that counts this thread's requests, and can refuse them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

thread_local! {
    static BYTES_ASKED: Cell<usize> = const { Cell::new(0) };
    static BYTES_FREED: Cell<usize> = const { Cell::new(0) };
    static IS_REFUSING: Cell<bool> = const { Cell::new(false) };
    /// Zeroed memory that serves the next request of over 1 MiB, and is never freed.
    static ARENA: Cell<*mut u8> = const { Cell::new(ptr::null_mut()) };
    static LENT_ARENA: Cell<*mut u8> = const { Cell::new(ptr::null_mut()) };
}

struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

fn admit(layout: Layout, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    BYTES_ASKED.set(BYTES_ASKED.get().wrapping_add(layout.size()));
    if layout.size() > 1 << 20 && !ARENA.get().is_null() {
        LENT_ARENA.set(ARENA.take());
        return LENT_ARENA.get();
    }
    if IS_REFUSING.get() { ptr::null_mut() } else { allocate() }
}

// SAFETY: every block but the arena comes from `System` and goes back to it, and null means a refusal.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is passed on.
        admit(layout, || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is passed on.
        admit(layout, || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BYTES_FREED.set(BYTES_FREED.get().wrapping_add(layout.size()));
        if block != LENT_ARENA.get() {
            // SAFETY: the caller's promise is passed on.
            unsafe { System.dealloc(block, layout) }
        }
    }
}

pub fn bytes_allocated_by<T>(work: impl FnOnce() -> T) -> usize {
    let before = BYTES_ASKED.get();
    std::hint::black_box(work());
    BYTES_ASKED.get().wrapping_sub(before)
}

pub fn bytes_leaked_by(work: impl FnOnce()) -> usize {
    let freed = BYTES_FREED.get();
    bytes_allocated_by(work).wrapping_sub(BYTES_FREED.get().wrapping_sub(freed))
}

pub fn out_of_memory<T>(work: impl FnOnce() -> T) -> T {
    IS_REFUSING.set(true);
    let result = work();
    IS_REFUSING.set(false);
    result
}

/// Serves the next request, which must be of 1 to 100 MiB, as an allocator that asks for huge pages.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
pub fn use_an_arena_of_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    const MADV_HUGEPAGE: i32 = 14;
    unsafe extern "C" {
        fn madvise(start: *mut std::ffi::c_void, bytes: usize, advice: i32) -> i32;
    }

    let memory = vec![0_u8; 52 * HUGE_PAGE].leak().as_mut_ptr();
    let arena = memory.wrapping_add(memory.align_offset(HUGE_PAGE));
    // SAFETY: the advice changes no byte.
    assert_eq!(unsafe { madvise(arena.cast(), 50 * HUGE_PAGE, MADV_HUGEPAGE) }, 0);
    ARENA.set(arena);
}
