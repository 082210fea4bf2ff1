//! Shapes what libFuzzer sees: table states, which code coverage cannot tell apart, and edges
//! without their hit counts.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use crate::run::Step;

/// Each feature is a pair of small numbers.
#[derive(Clone, Copy)]
enum Feature {
    ProbeLengthBySize,
    LoadBySize,
    TombstonesBySize,
    SiteByOp,
    SizeByOp,
}

const FEATURES: usize = Feature::SizeByOp as usize + 1;
const ROWS: usize = 64;
const COLUMNS: usize = 16;

// SAFETY: libFuzzer reads and clears this section as plain bytes, between inputs.
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
// Nothing in Rust reads it, so without this the optimiser would remove it.
#[used]
static COUNTERS: [[[AtomicU8; COLUMNS]; ROWS]; FEATURES] =
    [const { [const { [const { AtomicU8::new(0) }; COLUMNS] }; ROWS] }; FEATURES];

fn mark(feature: Feature, row: usize, column: usize) {
    COUNTERS[feature as usize][row % ROWS][column % COLUMNS].store(1, Relaxed);
}

fn magnitude(number: usize) -> usize {
    (usize::BITS - number.leading_zeros()) as usize
}

pub(super) fn record(step: &Step<'_>) {
    let Some(layout) = step.layout else { return };
    let (code, size) = (usize::from(step.op.spec().code), magnitude(layout.shape().slots));
    mark(Feature::SizeByOp, code, size / 5);
    if let Some(site) = step.injected {
        mark(Feature::SiteByOp, code, site as usize);
    }
    if let Some(stats) = step.stats {
        let eighths = |count: usize| 8 * count / stats.slots.max(1);
        mark(Feature::ProbeLengthBySize, size, magnitude(stats.max_probes));
        mark(Feature::LoadBySize, size, eighths(stats.keys));
        mark(Feature::TombstonesBySize, size, eighths(stats.tombstones));
    }
}

/// Reduces each edge's hit count to "hit". Counts here mostly echo the length of the trace, and
/// libFuzzer would spend half of its time filing them as discoveries.
#[cfg(all(fuzzing, target_os = "linux"))]
pub(super) fn forget_hit_counts() {
    use std::sync::atomic::AtomicU64;

    const ONES: u64 = u64::MAX / 0xFF;
    const LOW_BITS: u64 = 0x7F * ONES;

    // A coverage build has no counters, and the linker names only the ends of a section that exists.
    // SAFETY: it adds no byte to the section.
    #[unsafe(link_section = "__sancov_cntrs")]
    #[used]
    static NO_COUNTERS: [AtomicU8; 0] = [];

    unsafe extern "C" {
        static __start___sancov_cntrs: AtomicU8;
        static __stop___sancov_cntrs: AtomicU8;
    }

    let (start, stop) = (&raw const __start___sancov_cntrs, &raw const __stop___sancov_cntrs);
    // SAFETY: the linker puts these symbols round the edge counters, which are plain bytes that
    // live for ever, and any value is a valid count.
    let (_, words, _) = unsafe {
        std::slice::from_raw_parts(start, stop.addr() - start.addr()).align_to::<AtomicU64>()
    };
    // Eight counters at a time and no comparison, for this loop is instrumented too.
    for word in words {
        let counts = word.load(Relaxed);
        word.store(((((counts & LOW_BITS) + LOW_BITS) | counts) >> 7) & ONES, Relaxed);
    }
}

#[cfg(not(all(fuzzing, target_os = "linux")))]
pub(super) fn forget_hit_counts() {}
