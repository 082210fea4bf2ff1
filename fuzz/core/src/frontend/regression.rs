//! A regression test that embeds a trace, and runs it through the harness.

use super::supervise::watchdog::Watchdog;
use super::target::Target;
use crate::engine::observer::Observer;
use crate::instrument::allocator;
use crate::trace::{CheckInterval, Trace};

fn is_allocator_installed() -> bool {
    let before = allocator::live_memory().blocks;
    let _block = std::hint::black_box(Box::new(0_u8));
    allocator::live_memory().blocks != before
}

impl Target {
    /// Runs a text trace with each check that replay makes. `longmap-trace test` prints a test that
    /// calls it. If an op hangs or uses up the memory, the process aborts.
    ///
    /// ```
    /// #[global_allocator]
    /// static ALLOCATOR: longmap_harness_core::Allocator = longmap_harness_core::Allocator;
    ///
    /// fn main() {
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<_, u8, i64>::new(|_| std::collections::BTreeMap::new());
    /// # let target = forward!(adapter => basic).target();
    ///     target.assert_passes("insert 1 10\nremove 1 => 10");
    /// }
    /// ```
    ///
    /// # Panics
    ///
    /// With the report, if the trace fails. Also if the text is no trace, or if the program lacks
    /// [`Allocator`](crate::Allocator), without which some checks could not fail.
    #[track_caller]
    pub fn assert_passes(&self, trace: &str) {
        assert!(is_allocator_installed(), "make longmap_harness::Allocator the global allocator");
        let read = |interval| Ok((Trace::read_for(trace.as_bytes(), interval)?, interval));
        let (trace, interval) = read(CheckInterval::EveryOp)
            .or_else(|_: crate::trace::ReadError| read(CheckInterval::Auto))
            .unwrap_or_else(|error| panic!("the text is no trace: {error}"));
        let run = |observer: &mut dyn Observer| self.run_observed(&trace, interval, observer);
        let result = match cfg!(miri) {
            true => run(&mut ()),
            false => Watchdog::in_a_test(self.name()).within_test_limits(&trace, run),
        };
        if let Err(failure) = result {
            panic!("{failure}");
        }
    }
}
