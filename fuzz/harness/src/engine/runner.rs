//! The differential run: each op on a subject and on the oracle, then the whole check.

use std::mem::ManuallyDrop;

use super::failure::PendingFailure;
use super::step::{TraceRun, check_drop_counts};
use super::{Failure, FailureKind, Summary};
use crate::adapter::erased::MapDescriptor;
use crate::builtin::MapSource;
use crate::builtin::capacity::take_repack_count;
use crate::builtin::introspect::TableView;
use crate::instrument::hasher::TraceHash;
use crate::instrument::{allocator, failpoint, panics, values};
use crate::oracle::{CustomOpRules, Oracle};
use crate::trace::{CheckInterval, Header, Op, Site, Trace};

/// An op that has passed every check.
pub(crate) struct CheckedOp<'a> {
    pub(crate) op: &'a Op,
    pub(crate) table: Option<&'a dyn TableView>,
    /// Seldom measured, for it costs a pass over the table.
    pub(crate) stats: Option<&'a longmap::Stats>,
    pub(crate) injected: Option<Site>,
    pub(crate) is_skipped: bool,
}

/// Follows a run.
pub(crate) trait Observer {
    /// `index` is that of the op, or the number of ops while the maps are dropped.
    fn before(&mut self, _subject: &'static str, _index: usize, _layout: Option<&dyn TableView>) {}

    fn after(&mut self, _step: &CheckedOp<'_>) {}

    /// Whether to measure the table after each bulk op, as well as after the last op.
    fn follows_probes(&self) -> bool {
        true
    }
}

impl Observer for () {}

fn catch_failure<T>(
    mut work: impl FnMut() -> Result<T, PendingFailure>,
) -> Result<T, PendingFailure> {
    let result = panics::catch(&mut work);
    failpoint::end_op();
    result.unwrap_or_else(|caught| Err(caught.into()))
}

/// A trace on one map.
struct TraceRunner<'a> {
    trace: &'a Trace,
    descriptor: &'static MapDescriptor,
    header: Header,
    observer: &'a mut dyn Observer,
    /// How many ops had run at the last whole check that passed.
    checked: usize,
}

impl TraceRunner<'_> {
    /// Runs the first `count` ops, and drops the maps.
    fn run(&mut self, count: usize, interval: CheckInterval) -> Result<Summary, Failure> {
        let Self { trace, descriptor, header, .. } = *self;
        let (name, mut summary) = (descriptor.name, Summary::of_one_trace());
        values::reset_drop_tracker();
        take_repack_count();
        TraceHash::set_default(header.hash);
        self.checked = 0;
        self.observer.before(name, 0, None);
        let run = catch_failure(|| Ok(TraceRun::new(descriptor, header)))
            .map_err(|f| f.at(name, trace, 0, None))?;
        // A broken map may crash when it is dropped.
        let mut run = ManuallyDrop::new(run);
        for (index, op) in trace.ops[..count].iter().enumerate() {
            let (done, is_last) = (index + 1, index + 1 == count);
            let is_due = is_last || interval.is_due(done, done - self.checked, run.entries());
            let result = catch_failure(|| {
                self.observer.before(name, index, run.table());
                run.step(op, is_due, is_last, &mut summary, self.observer)
            });
            result.map_err(|pending| pending.at(name, trace, index, run.table()))?;
            self.checked = if is_due { done } else { self.checked };
        }
        self.observer.before(name, trace.ops.len(), None);
        let mut run = Some(ManuallyDrop::into_inner(run));
        let dropped = catch_failure(|| {
            run.take().into_iter().for_each(TraceRun::end);
            check_drop_counts(Some(0))
        });
        values::reset_drop_tracker();
        dropped.map(|()| summary).map_err(|pending| pending.at(name, trace, trace.ops.len(), None))
    }

    /// Checks ever more often between the last check that passed and the failure.
    fn first_failure(&mut self, mut failure: Failure) -> Failure {
        const CHECKS: usize = 8;

        let count = self.trace.ops.len();
        while failure.op_number <= count && failure.op_number - self.checked > 1 {
            let gap = failure.op_number - self.checked;
            let interval = CheckInterval::Every { ops: gap.div_ceil(CHECKS), from: self.checked };
            let from = self.checked;
            let Err(earlier) = self.run(failure.op_number, interval) else { break };
            // A map with a seed of its own may fail elsewhere this time.
            if earlier.op_number <= from || earlier.op_number - self.checked.max(from) >= gap {
                break;
            }
            (failure, self.checked) = (earlier, self.checked.max(from));
        }
        failure
    }

    /// Also gives what is wrong with the memory that is left.
    fn run_and_count_memory(
        &mut self,
        interval: CheckInterval,
    ) -> Result<(Summary, Option<String>), Failure> {
        let before = allocator::live_memory();
        let summary =
            self.run(self.trace.ops.len(), interval).map_err(|f| self.first_failure(f))?;
        let after = allocator::live_memory();
        // Another map may keep a buffer that grows, or free on another thread.
        let is_ours = self.descriptor.vtable.ours.is_some();
        let leak = match (after.blocks - before.blocks, after.bytes - before.bytes) {
            (blocks @ 1.., _) => Some(format!("{blocks} blocks of memory were never freed")),
            (0, bytes) if bytes != 0 && is_ours => {
                Some(format!("a block was freed with a size that is wrong by {bytes} bytes"))
            }
            _ => None,
        };
        Ok((summary, leak))
    }
}

/// Runs a trace on one subject.
pub(crate) fn run(
    trace: &Trace,
    map_source: MapSource,
    interval: CheckInterval,
    observer: &mut dyn Observer,
) -> Result<Summary, Failure> {
    panics::install_hook();
    let (descriptor, header) = map_source.resolve(trace.header);
    let mut runner = TraceRunner { trace, descriptor, header, observer, checked: 0 };
    match runner.run_and_count_memory(interval)? {
        (summary, None) => Ok(summary),
        // The first run may only have set something up for good.
        _ => match runner.run_and_count_memory(interval)? {
            (summary, None) => Ok(summary),
            (_, Some(detail)) => {
                let pending = PendingFailure::new(FailureKind::Leak, "memory", detail);
                Err(pending.at(descriptor.name, trace, trace.ops.len(), None))
            }
        },
    }
}

/// Compares the results that a text trace gives with the oracle's, up to an op that it lacks.
pub(crate) fn check_expected_results(
    trace: &Trace,
    custom_rules: CustomOpRules,
) -> Result<(), Failure> {
    let (mut oracle, mut ops) =
        (Oracle::new(trace.header, custom_rules), trace.ops.iter().enumerate());
    for expected in &trace.expected_results {
        for (index, op) in ops.by_ref() {
            if !oracle.knows(op) {
                return Ok(());
            }
            let outcome = oracle.apply(op);
            if index < expected.op {
                continue;
            } else if outcome.to_string() == expected.result {
                break;
            }
            let (line, result) = (expected.line, &expected.result);
            let detail = format!("line {line} expects {result}, actual {outcome}");
            let pending = PendingFailure::new(FailureKind::Divergence, "given result", detail);
            return Err(pending.at("the oracle", trace, index, None));
        }
    }
    Ok(())
}
