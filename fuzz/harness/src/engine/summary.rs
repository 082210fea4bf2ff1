//! What runs have covered.

use std::fmt;

use super::runner::CheckedOp;
use crate::adapter::erased::MapDescriptor;
use crate::trace::feature::Features;
use crate::trace::op::SPECS;

const _: () = assert!(SPECS.len() <= u64::BITS as usize, "`skipped_codes` needs more bits");

/// Totals over runs that found nothing. `Display` gives one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// Traces that were run.
    pub traces: u64,
    /// Ops that were run and checked.
    pub ops_checked: u64,
    /// Ops that the subject lacks.
    pub ops_skipped: u64,
    /// Repacks that were seen. Several within one `extend` count as one.
    pub repacks: u64,
    /// Injected failures that fired.
    pub injected: u64,
    /// The most slots that a table had.
    pub largest_table: u64,
    /// The longest probe to a stored key, after any bulk op or at the end of a trace.
    pub longest_probe: u64,
    /// A bit for each opcode.
    skipped_codes: u64,
    lacking: Features,
}

impl Summary {
    pub(crate) fn of_one_trace() -> Self {
        Self { traces: 1, ..Self::default() }
    }

    pub(crate) fn add_step(
        &mut self,
        step: &CheckedOp<'_>,
        repacks: u64,
        descriptor: &MapDescriptor,
    ) {
        if step.is_skipped {
            let lacking = step.op.info().needs.without(descriptor.features);
            self.ops_skipped += 1;
            let is_adapted = descriptor.vtable.ours.is_none();
            return self.add_untried(
                1 << step.op.spec().code,
                if is_adapted { lacking } else { Features::NONE },
            );
        }
        self.add(Self {
            ops_checked: 1,
            repacks,
            injected: step.injected.is_some().into(),
            largest_table: step.table.map_or(0, |table| table.table_size().slots as u64),
            longest_probe: step.stats.map_or(0, |stats| stats.max_probes as u64),
            ..Self::default()
        });
    }

    /// Notes a bit for each opcode that was left out, and the methods that would add them.
    pub(crate) fn add_untried(&mut self, codes: u64, lacking: Features) {
        self.skipped_codes |= codes;
        self.lacking = self.lacking.union(lacking);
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
        let skipped = SPECS.iter().filter(|spec| self.skipped_codes >> spec.code & 1 == 1);
        skipped.map(|spec| spec.name).collect()
    }

    /// The methods of [`Adapter`](crate::Adapter) that would add those ops.
    pub fn lacking(&self) -> Vec<&'static str> {
        self.lacking.names()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ops checked", self.ops_checked)?;
        if self.largest_table > 0 {
            let Self { repacks, largest_table, longest_probe, .. } = self;
            write!(f, ", {repacks} repacks, {largest_table} slots, longest probe {longest_probe}")?;
        }
        if self.injected > 0 {
            write!(f, ", {} failures injected", self.injected)?;
        }
        let (ops, methods) = (self.skipped().join(", "), self.lacking().join(", "));
        if self.ops_skipped > 0 {
            write!(f, ", {} skipped as the map lacks them ({ops})", self.ops_skipped)?;
        } else if !ops.is_empty() {
            write!(f, "; never tried in some form: {ops}")?;
        }
        if !methods.is_empty() {
            write!(f, "; to add them, give the adapter: {methods}")?;
        }
        Ok(())
    }
}
