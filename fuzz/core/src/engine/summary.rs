//! What runs have covered.

#[cfg(feature = "cli")]
mod bits;
#[cfg(feature = "cli")]
mod stored;

use std::fmt;

use super::TableStats;
use super::map::MapUnderTest;
use crate::adapter::erased::{Descriptor, Schedule, Skip};
use crate::instrument::calls::CallSet;
use crate::trace::method::{Method, Methods, method_names};
use crate::trace::op::{Opcodes, SPECS};
use crate::trace::{Failpoint, Name, Op, counted};

/// Totals over runs that found nothing. `Display` gives one line.
///
/// ```
/// # use std::collections::BTreeMap;
/// # use longmap_harness_core::{Adapter, forward};
/// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
/// // `or_insert_with` needs `entry` or `or_insert` beside it.
/// let summary = forward!(adapter => basic, or_insert_with).target().search(1, 100).unwrap();
/// assert_eq!(summary.never_called(), ["or_insert_with"]);
/// assert_eq!(summary.largest_size, 256);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
    /// The most entries or items that a collection had after an op.
    pub largest_size: u64,
    pub(crate) skipped_codes: Opcodes,
    pub(crate) lacking: Methods,
    pub(crate) called: CallSet,
    pub(crate) never_called: &'static [&'static str],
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

    /// After each op, with the size of each collection.
    pub(crate) fn note_op(&mut self, calls: CallSet, sizes: [usize; 2]) {
        self.called = self.called.union(calls);
        self.largest_size = self.largest_size.max(sizes[0].max(sizes[1]) as u64);
    }

    /// At the end of a search. The methods that have `failed` are in no run that passed.
    pub(crate) fn note_never_called(&mut self, descriptor: &Descriptor, failed: &[String]) {
        // The full-state check calls these.
        let called =
            self.called.union(CallSet::of_methods(Method::Get | Method::Len | Method::Iter));
        let is_check = |name| {
            descriptor
                .custom_ops
                .iter()
                .any(|op| op.header.name == name && op.header.schedule == Schedule::AfterEachOp)
        };
        let has_failed = |name| failed.iter().any(|failed| Name::new(failed) == Name::new(name));
        let mut given = descriptor.given_calls();
        given.retain(|&(name, calls)| {
            !called.intersects(calls) && !is_check(name) && !has_failed(name)
        });
        // A summary is `Copy`, so the list lives for ever.
        self.never_called = Vec::from_iter(given.into_iter().map(|(name, _)| name)).leak();
    }

    /// The methods and custom ops that were given, but that the search never ran.
    pub fn never_called(&self) -> Vec<&'static str> {
        self.never_called.to_vec()
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.largest_size = self.largest_size.max(other.largest_size);
        self.called = self.called.union(other.called);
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
        write!(f, ", largest size {}", self.largest_size)?;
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
        } else if self.ops_skipped > 0 && self.traces > 1 {
            // `skipped` also has the ops that a search has never drawn.
            write!(f, ", {} skipped", self.ops_skipped)?;
        } else if self.ops_skipped > 0 {
            write!(
                f,
                ", {} skipped as the map lacks them ({})",
                self.ops_skipped,
                first_few(&self.skipped())
            )?;
        }
        if !self.never_called.is_empty() {
            write!(f, "; given but never run: {}", self.never_called.join(", "))?;
        }
        let methods = self.lacking();
        if !methods.is_empty() {
            write!(f, "; for more ops, give the adapter: {}", first_few(&methods))?;
        }
        Ok(())
    }
}
