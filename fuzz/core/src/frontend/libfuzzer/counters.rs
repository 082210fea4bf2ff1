//! Shapes what libFuzzer sees of the edges.

/// Reduces each edge's hit count to "hit". Counts here mostly echo the length of the trace, and
/// libFuzzer would spend half of its time filing them as discoveries.
#[cfg(all(fuzzing, target_os = "linux"))]
pub(super) fn clamp_hit_counts() {
    use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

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
pub(super) fn clamp_hit_counts() {}
