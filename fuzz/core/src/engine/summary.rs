//! What runs have covered.

#[cfg(feature = "cli")]
mod bits;

use std::fmt;

use super::TableStats;
use super::map::MapUnderTest;
use crate::adapter::erased::Skip;
use crate::trace::method::{Method, Methods, method_names};
use crate::trace::op::{Opcodes, SPECS};
use crate::trace::{Failpoint, Op, counted};

/// Totals over runs that found nothing. `Display` gives one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// Traces that were run.
    pub traces: u64,
    /// Ops that were run and checked.
    pub ops_checked: u64,
    /// Ops that the map lacks, or whose precondition failed.
    pub ops_skipped: u64,
    /// Repacks that were seen. Several within one `extend` count as one.
    pub repacks: u64,
    /// Injected failures that fired.
    pub injected: u64,
    /// The most slots that a table had.
    pub largest_table: u64,
    /// The longest probe to a stored key, after any bulk op or at the end of a trace.
    pub longest_probe: u64,
    #[cfg_attr(feature = "cli", serde(with = "bits"))]
    skipped_codes: Opcodes,
    #[cfg_attr(feature = "cli", serde(with = "bits"))]
    lacking: Methods,
}

impl Summary {
    pub(crate) fn of_one_trace() -> Self {
        Self { traces: 1, ..Self::default() }
    }

    pub(crate) fn of_checked_op(injected: Option<Failpoint>, stats: TableStats) -> Self {
        Self {
            ops_checked: 1,
            repacks: stats.repacks,
            injected: injected.is_some().into(),
            largest_table: stats.slots as u64,
            longest_probe: stats.longest_probe as u64,
            ..Self::default()
        }
    }

    pub(crate) fn of_skipped_op(op: &Op, map: &MapUnderTest) -> Self {
        let mut summary = Self { ops_skipped: 1, ..Self::default() };
        let methods = map.descriptor.methods;
        // Nobody can add a method to the adapter of a built-in map.
        let lacking = if methods.contains(Method::Builtin) {
            Methods::empty()
        } else {
            op.info().needs - methods
        };
        summary.add_untried(op.spec().code.into(), lacking);
        summary
    }

    /// For a custom op, or another op on a machine.
    pub(crate) fn of_checked_call(injected: u64) -> Self {
        Self { ops_checked: 1, injected, ..Self::default() }
    }

    pub(crate) fn of_skipped_call(op: &Op, skip: Skip) -> Self {
        let codes = if skip == Skip::Unknown { op.spec().code.into() } else { Opcodes::empty() };
        Self { ops_skipped: 1, skipped_codes: codes, ..Self::default() }
    }

    /// Notes the ops that were left out, and the methods that would add them.
    pub(crate) fn add_untried(&mut self, codes: Opcodes, lacking: Methods) {
        self.skipped_codes |= codes;
        self.lacking |= lacking;
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.traces += other.traces;
        self.ops_checked += other.ops_checked;
        self.ops_skipped += other.ops_skipped;
        self.repacks += other.repacks;
        self.injected += other.injected;
        self.largest_table = self.largest_table.max(other.largest_table);
        self.longest_probe = self.longest_probe.max(other.longest_probe);
        self.add_untried(other.skipped_codes, other.lacking);
    }

    /// The names of the ops that were skipped or never tried, in at least one of their forms.
    pub fn skipped(&self) -> Vec<&'static str> {
        let skipped = SPECS.iter().filter(|spec| self.skipped_codes.contains(spec.code));
        skipped.map(|spec| spec.name).collect()
    }

    /// The methods of [`Adapter`](crate::Adapter) that would add those ops, and that suit this kind
    /// of map.
    pub fn lacking(&self) -> Vec<&'static str> {
        method_names(self.lacking)
    }
}

fn first_few(names: &[&str]) -> String {
    const SHOWN: usize = 5;

    match names.split_at_checked(SHOWN) {
        Some((shown, rest @ [_, _, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} checked", counted(self.ops_checked, "op"))?;
        if self.largest_table > 0 {
            let Self { largest_table, longest_probe, .. } = self;
            let repacks = counted(self.repacks, "repack");
            write!(f, ", {repacks}, {largest_table} slots, longest probe {longest_probe}")?;
        }
        if self.injected > 0 {
            write!(f, ", {} injected", counted(self.injected, "failure"))?;
        }
        if self.ops_skipped > 0 && self.skipped_codes.is_empty() {
            write!(f, ", {} skipped by their preconditions", self.ops_skipped)?;
        } else if self.ops_skipped > 0 {
            write!(
                f,
                ", {} skipped as the map lacks them ({})",
                self.ops_skipped,
                first_few(&self.skipped())
            )?;
        }
        let methods = self.lacking();
        if !methods.is_empty() {
            write!(f, "; for more ops, give the adapter: {}", first_few(&methods))?;
        }
        Ok(())
    }
}
