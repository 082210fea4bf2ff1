//! The system allocator, with failures on demand and a count of live blocks.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

use crate::calls;

thread_local! {
    static BLOCKS: Cell<isize> = const { Cell::new(0) };
}

/// How many more blocks this thread has allocated than freed.
pub(crate) fn live_blocks() -> isize {
    BLOCKS.get()
}

/// The global allocator that `fail alloc` and the checks on memory need.
///
/// [`fuzz_target!`](crate::fuzz_target) and `longmap-trace` install it. Without it, no allocation
/// fails or is counted, and only leaked values are found.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: longmap_harness::Allocator = longmap_harness::Allocator;
/// # fn main() {}
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Allocator;

fn admit(allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let block = if calls::refuses_memory() { ptr::null_mut() } else { allocate() };
    BLOCKS.set(BLOCKS.get().wrapping_add(isize::from(!block.is_null())));
    block
}

// SAFETY: each call goes to `System` unchanged, or returns null, which is always allowed.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that `System` needs.
        admit(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that `System` needs.
        admit(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if calls::refuses_memory() {
            return ptr::null_mut();
        }
        // SAFETY: the block came from `System`, and the caller's promise covers the rest.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BLOCKS.set(BLOCKS.get().wrapping_sub(1));
        // SAFETY: the block came from `System`, and the caller's promise covers the rest.
        unsafe { System.dealloc(block, layout) }
    }
}
