//! The system allocator, with failures on demand and a count of what is held.

mod reentry;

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
    /// The most that `LIVE_MEMORY` may come to, in bytes.
    static LIMIT: Cell<isize> = const { Cell::new(isize::MAX) };
}

pub(crate) fn live_memory() -> LiveMemory {
    LIVE_MEMORY.get()
}

/// Leaves what `work` allocates and frees out of this thread's count.
#[cfg(feature = "builtin")]
pub(crate) fn without_counting(work: impl FnOnce()) {
    let before = live_memory();
    work();
    LIVE_MEMORY.set(before);
}

/// Makes this thread's allocations fail past so many more bytes than it has now.
pub(crate) fn limit_memory(more_bytes: Option<u64>) {
    let more = more_bytes.and_then(|bytes| isize::try_from(bytes).ok());
    LIMIT.set(more.map_or(isize::MAX, |more| live_memory().bytes.saturating_add(more)));
}

/// Counts a request for `more_bytes`, and says whether it must fail.
fn must_refuse(more_bytes: isize) -> bool {
    /// A sanitizer would abort on more, where `try_reserve` should get its error.
    const LARGEST_REQUEST: i64 = 1 << 39;

    let is_over = |limit| {
        LIVE_MEMORY.try_with(|live| live.get().bytes.saturating_add(more_bytes) > limit) == Ok(true)
    };
    let decide =
        || failpoint::should_fail_allocation() || LIMIT.try_with(Cell::get).is_ok_and(is_over);
    reentry::unless_reentered(decide).unwrap_or(false) || more_bytes as i64 > LARGEST_REQUEST
}

fn record(blocks: isize, bytes: isize) {
    let add = |old: LiveMemory| LiveMemory {
        blocks: old.blocks.wrapping_add(blocks),
        bytes: old.bytes.wrapping_add(bytes),
    };
    reentry::unless_reentered(|| LIVE_MEMORY.try_with(|live| live.update(add)));
}

/// The global allocator that `fail alloc` and the checks on memory need.
///
/// [`fuzz_target!`](crate::fuzz_target) and `longmap-trace` install it. Without it, no allocation
/// fails or is counted, only leaked values are found, and the memory limit holds only on Linux.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: longmap_harness_core::Allocator = longmap_harness_core::Allocator;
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

    let block = if must_refuse(layout.size() as isize) {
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
        if must_refuse(size as isize - layout.size() as isize) {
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
