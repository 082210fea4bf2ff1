//! Bytes for each entry, at rest and at the peak of growth, as the allocator is asked for them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

use intmap::IntMap;
use longmap::LongMap;

use crate::maps::{Hashbrown, Map};

/// Off while anything is timed, so that peers that allocate often pay nothing for it.
static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

fn count(change: isize) {
    if IS_COUNTING.load(Relaxed) {
        PEAK.fetch_max(HELD.fetch_add(change, Relaxed) + change, Relaxed);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[allow(unsafe_code)]
// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Left alone, glibc moves its thresholds, and may keep one peer's freed pages but not another's.
#[allow(unsafe_code)]
pub fn fix_malloc_thresholds() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        // The most that glibc's own threshold rises to.
        assert_eq!(mallopt(M_MMAP_THRESHOLD, 32 << 20), 1);
        assert_eq!(mallopt(M_TRIM_THRESHOLD, 1 << 30), 1);
    }
}

fn measure<V: Default + 'static, M: Map<V>>(entries: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    HELD.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    IS_COUNTING.store(true, Relaxed);
    let mut map = M::default();
    (0..entries).for_each(|_| map.put(rng.i64(..), V::default()));
    IS_COUNTING.store(false, Relaxed);
    std::hint::black_box(map);
    let [held, peak] = [&HELD, &PEAK].map(|bytes| bytes.load(Relaxed) as f64 / entries as f64);
    format!("{held:.1} / {peak:.1}")
}

fn print_row<V: Default + 'static>(value: &str, entries: usize) {
    let cells = [
        measure::<V, LongMap<V>>(entries),
        measure::<V, Hashbrown<V>>(entries),
        measure::<V, HashMap<i64, V>>(entries),
        measure::<V, IntMap<i64, V>>(entries),
        measure::<V, BTreeMap<i64, V>>(entries),
    ];
    println!("| `{value}`, {entries} | {} |", cells.join(" | "));
}

pub fn print() {
    println!("\n### Memory\n\nBytes for each entry: at rest / at the peak of growth.\n");
    println!("| value, entries | LongMap | Hashbrown | Std | IntMap | BTree |");
    println!("|---|--:|--:|--:|--:|--:|");
    for entries in [600_000, 900_000, 1_000_000, 1 << 20] {
        print_row::<i64>("i64", entries);
    }
    print_row::<()>("()", 900_000);
    print_row::<[i64; 8]>("[i64; 8]", 900_000);
}
