//! An allocator that counts this thread's requests, and can refuse them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static BYTES_ASKED: Cell<usize> = const { Cell::new(0) };
    static BYTES_FREED: Cell<usize> = const { Cell::new(0) };
    static IS_REFUSING: Cell<bool> = const { Cell::new(false) };
}

struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

fn admit(layout: Layout, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    BYTES_ASKED.set(BYTES_ASKED.get().wrapping_add(layout.size()));
    if IS_REFUSING.get() { std::ptr::null_mut() } else { allocate() }
}

// SAFETY: every block comes from `System` and goes back to it, and null means a refusal.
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
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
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
