//! The system allocator, with failures on demand and a count of what is held.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

use super::failpoint;

/// How much more a thread has allocated than freed.
#[derive(Clone, Copy)]
pub(crate) struct LiveMemory {
    pub(crate) blocks: isize,
    pub(crate) bytes: isize,
}

thread_local! {
    static LIVE_MEMORY: Cell<LiveMemory> = const { Cell::new(LiveMemory { blocks: 0, bytes: 0 }) };
}

pub(crate) fn live_memory() -> LiveMemory {
    LIVE_MEMORY.get()
}

fn record(blocks: isize, bytes: isize) {
    let old = LIVE_MEMORY.get();
    LIVE_MEMORY.set(LiveMemory {
        blocks: old.blocks.wrapping_add(blocks),
        bytes: old.bytes.wrapping_add(bytes),
    });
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

/// `malloc` serves most layouts. The way for the rest needs a place on the stack, which under a
/// sanitizer would cost every call.
fn allocate_counted(layout: Layout, allocate: impl FnOnce(Layout) -> *mut u8) -> *mut u8 {
    #[inline(never)]
    fn out_of_line(layout: Layout, allocate: impl FnOnce(Layout) -> *mut u8) -> *mut u8 {
        allocate(layout)
    }

    let block = if failpoint::should_fail_allocation() {
        ptr::null_mut()
    } else if layout.align() <= align_of::<u128>() && layout.align() <= layout.size() {
        allocate(layout)
    } else {
        out_of_line(layout, allocate)
    };
    if !block.is_null() {
        record(1, layout.size() as isize);
    }
    block
}

// SAFETY: each call goes to `System` unchanged, or returns null, which is always allowed.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that `System` needs.
        allocate_counted(layout, |layout| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that `System` needs.
        allocate_counted(layout, |layout| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if failpoint::should_fail_allocation() {
            return ptr::null_mut();
        }
        // SAFETY: the block came from `System`, and the caller's promise covers the rest.
        let moved = unsafe { System.realloc(block, layout, size) };
        if !moved.is_null() {
            record(0, size as isize - layout.size() as isize);
        }
        moved
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-1, -(layout.size() as isize));
        // SAFETY: the block came from `System`, and the caller's promise covers the rest.
        unsafe { System.dealloc(block, layout) }
    }
}
