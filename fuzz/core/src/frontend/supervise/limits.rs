//! When an op counts as hung, and a run as out of memory.

use std::time::Duration;

use crate::trace::Trace;
use crate::trace::cost::{CostEstimator, USUAL_MEMORY_BYTES};

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// For one op.
    pub(crate) timeout: Duration,
    pub(crate) memory_bytes: u64,
}

impl Limits {
    /// Many times what a light op takes, under a sanitizer too.
    pub(crate) const USUAL: Self =
        Self { timeout: Duration::from_secs(3), memory_bytes: USUAL_MEMORY_BYTES };

    /// A test is seldom optimised.
    pub(crate) const IN_A_TEST: Self = Self { timeout: Duration::from_secs(10), ..Self::USUAL };

    /// These, and many times what the trace's heaviest op should take.
    pub(crate) fn widened_for(self, trace: &Trace) -> Self {
        let cost = CostEstimator::exact(trace.header, &trace.ops);
        Self {
            timeout: self.timeout + Duration::from_micros(cost.costliest_op),
            memory_bytes: self.memory_bytes.saturating_add(cost.peak_bytes()),
        }
    }
}

/// The limits for any trace.
#[derive(Clone, Copy)]
pub(crate) struct LimitRule {
    /// These are widened for a heavy trace.
    pub(crate) usual: Limits,
    /// Those that the user has set, which are not.
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory_bytes: Option<u64>,
}

impl LimitRule {
    pub(crate) fn for_trace(self, trace: &Trace) -> Limits {
        let usual = self.usual.widened_for(trace);
        Limits {
            timeout: self.timeout.unwrap_or(usual.timeout),
            memory_bytes: self.memory_bytes.unwrap_or(usual.memory_bytes),
        }
    }
}

/// A figure of Linux's on this process's memory, in bytes.
pub(crate) fn memory_field(name: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kib = status.lines().find_map(|line| line.strip_prefix(name)?.strip_suffix("kB"))?;
    kib.trim().parse::<u64>().ok().map(|kib| kib << 10)
}
