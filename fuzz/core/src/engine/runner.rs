//! The differential run: each op on a map and on the oracle, then the full-state check.

use std::mem::ManuallyDrop;

use super::check::drops::{check_no_misuse, check_none_alive};
use super::failure::PendingFailure;
use super::hidden_check::HiddenCheck;
use super::machine::MachineRun;
use super::map::{MapConfig, MapUnderTest};
use super::observer::Observer;
use super::step::MapRun;
use super::{Failure, FailureKind, Summary};
use crate::adapter::Check;
use crate::instrument::drop_tracker::Survivors;
use crate::instrument::hasher::TraceHash;
use crate::instrument::{allocator, drop_tracker, failpoint, keys, panics};
use crate::oracle::{CustomOpRules, Oracle};
use crate::program::{Case, Edit, Recorder, Symptom, record};
use crate::trace::guarantee::Guarantee;
use crate::trace::{CheckInterval, Op, Trace, counted};

/// Where an op stands in its trace.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// In a long trace, only its result is compared.
    BetweenChecks,
    Checked,
    Last,
}

impl Position {
    pub(super) fn is_checked(self) -> bool {
        self != Self::BetweenChecks
    }
}

/// The collections of one run and their models, between ops.
pub(super) trait Run {
    /// Runs an op and its checks. Returns what it adds to the run's summary.
    fn step(
        &mut self,
        op: &Op,
        position: Position,
        observer: &mut dyn Observer,
    ) -> Result<Summary, PendingFailure>;

    /// The map that ops act on, if it is a map.
    fn map(&self) -> Option<&MapUnderTest> {
        None
    }

    /// The number of entries in both collections.
    fn entries(&self) -> usize;

    fn may_leak(&self) -> bool;

    /// Drops the collections.
    fn end(self: Box<Self>);
}

fn begin_run(config: &MapConfig) -> Box<dyn Run> {
    if config.descriptor.is_machine() {
        Box::new(MachineRun::new(config.descriptor))
    } else {
        Box::new(MapRun::new(config))
    }
}

fn catch_failure<T>(
    mut work: impl FnMut() -> Result<T, PendingFailure>,
) -> Result<T, PendingFailure> {
    HiddenCheck::take_interrupted();
    let result = panics::catch(&mut work);
    failpoint::end_op();
    // A read of a dropped value panics, and the drop is then the cause to report.
    result.unwrap_or_else(|caught| check_no_misuse().and(Err(caught.into())))
}

/// If no call of a program shows a failure, the invariant may. Returns the failure to end it with.
fn assert_invariant_instead(
    failure: Failure,
    trace: &Trace,
    index: usize,
    map: &MapUnderTest,
) -> Failure {
    if record(|recorder| recorder.lacks_assertion(failure.symptom()))
        && let Err(broken) = catch_failure(|| Ok(map.check_invariant()?))
    {
        return broken.at(map.descriptor.name, trace, index);
    }
    failure
}

/// The failure, with what the extension says of the table.
fn report(pending: PendingFailure, trace: &Trace, index: usize, map: &MapUnderTest) -> Failure {
    let focus = trace.ops.get(index).and_then(|op| pending.focus(&op));
    let mut describe = || Some(map.extension.as_ref()?.describe(map, focus).into());
    let slots = panics::catch(&mut describe).ok().flatten();
    let failure = Failure { slots, ..pending.at(map.descriptor.name, trace, index) };
    match HiddenCheck::take_interrupted() {
        Some(check) => failure.in_hidden_check(check),
        None => failure,
    }
}

/// A trace on one map.
struct TraceRunner<'a> {
    trace: &'a Trace,
    config: &'a MapConfig,
    observer: &'a mut dyn Observer,
    /// How many ops had run at the last full-state check that passed.
    checked: usize,
}

impl TraceRunner<'_> {
    /// Runs the first `count` ops, and drops the maps.
    fn run(&mut self, count: usize, interval: CheckInterval) -> Result<Summary, Failure> {
        let Self { trace, config, .. } = *self;
        let (name, mut summary) = (config.descriptor.name, Summary::of_one_trace());
        let drops_promptly = config.descriptor.guarantees.contains(Guarantee::PromptDrops);
        drop_tracker::reset(if drops_promptly {
            Survivors::AreLeaks
        } else {
            Survivors::MayDropLater
        });
        TraceHash::set_default(config.header.hash);
        self.checked = 0;
        self.observer.before(name, 0, None);
        let run = catch_failure(|| Ok(begin_run(config))).map_err(|f| f.at(name, trace, 0))?;
        // A broken map may crash when it is dropped.
        let mut run = ManuallyDrop::new(run);
        for (index, op) in trace.ops.iter().take(count).enumerate() {
            let done = index + 1;
            let position = if done == count {
                Position::Last
            } else if interval.is_due(done, done - self.checked, run.entries()) {
                Position::Checked
            } else {
                Position::BetweenChecks
            };
            record(|recorder| recorder.begin_op(index));
            let result = catch_failure(|| {
                self.observer.before(name, index, run.map());
                run.step(&op, position, self.observer)
            });
            summary.add(result.map_err(|pending| {
                let Some(map) = run.map() else { return pending.at(name, trace, index) };
                assert_invariant_instead(report(pending, trace, index, map), trace, index, map)
            })?);
            if position.is_checked() {
                self.checked = done;
            }
        }
        self.observer.before(name, trace.ops.len(), None);
        record(|recorder| recorder.begin_op(trace.ops.len()));
        let (may_leak, mut run) = (run.may_leak(), Some(ManuallyDrop::into_inner(run)));
        let dropped = catch_failure(|| {
            run.take().into_iter().for_each(Run::end);
            check_none_alive(may_leak)
        });
        // These free their memory, which would otherwise count as a leak.
        drop_tracker::reset(Survivors::AreLeaks);
        keys::begin_op();
        dropped.map(|()| summary).map_err(|pending| pending.at(name, trace, trace.ops.len()))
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
        // Without it, a map may keep a buffer that grows, or free on another thread.
        let is_exact = self.config.descriptor.guarantees.contains(Guarantee::ExactDeallocation);
        let leak = match (after.blocks - before.blocks, after.bytes - before.bytes) {
            _ if self.config.descriptor.may_leak(summary.injected) => None,
            (blocks @ 1.., _) => {
                Some(format!("memory was never freed: {}", counted(blocks, "block")))
            }
            (0, bytes) if bytes != 0 && is_exact => Some(format!(
                "a block was freed with a size that is wrong by {}",
                counted(bytes, "byte")
            )),
            _ => None,
        };
        Ok((summary, leak))
    }
}

/// Runs a trace on one map.
pub(crate) fn run(
    trace: &Trace,
    config: &MapConfig,
    interval: CheckInterval,
    observer: &mut dyn Observer,
) -> Result<Summary, Failure> {
    panics::install_hook();
    let mut runner = TraceRunner { trace, config, observer, checked: 0 };
    match runner.run_and_count_memory(interval)? {
        (summary, None) => Ok(summary),
        // The first run may only have set something up for good.
        _ => match runner.run_and_count_memory(interval)? {
            (summary, None) => Ok(summary),
            (_, Some(detail)) => {
                let pending = PendingFailure::new(FailureKind::Leak, Check::Leak.cause(), detail);
                Err(pending.at(config.descriptor.name, trace, trace.ops.len()))
            }
        },
    }
}

/// What the program for a trace, and for its failure if it has one, has to show.
pub(crate) fn case_of<'a>(
    trace: &'a Trace,
    config: &MapConfig,
    failure: Option<&Failure>,
) -> Case<'a> {
    Case {
        descriptor: config.descriptor,
        header: config.header,
        trace,
        symptom: failure.map_or(Symptom::None, Failure::symptom),
        op_index: failure.map_or(trace.ops.len(), |failure| failure.op_number - 1),
    }
}

/// Runs a trace once more, up to its failure, and gives `output` the statements of its program.
pub(crate) fn run_recorded(
    trace: &Trace,
    failure: Option<&Failure>,
    config: &MapConfig,
    interval: CheckInterval,
    observer: &mut dyn Observer,
    output: Box<dyn FnMut(Edit)>,
) -> Result<Summary, Failure> {
    panics::install_hook();
    let case = case_of(trace, config, failure);
    let mut runner = TraceRunner { trace, config, observer, checked: 0 };
    Recorder::during(case, output, || {
        let result = runner.run(trace.ops.len().min(case.op_index + 1), interval);
        record(|recorder| match (&result, case.symptom) {
            (Err(failure), _) => recorder.conclude(failure.symptom(), &failure.summary()),
            // The recorder's own memory keeps this run from counting blocks.
            (Ok(_), Symptom::None | Symptom::MemoryLeak) => recorder.conclude(case.symptom, ""),
            (Ok(_), _) => recorder.conclude(Symptom::WrongAnswer, "a failure that comes and goes"),
        });
        result
    })
}

/// Compares the results that a text trace gives with the oracle's, up to an op that it lacks.
pub(crate) fn check_expected_results(
    trace: &Trace,
    custom_rules: CustomOpRules,
) -> Result<(), Failure> {
    let (mut oracle, mut ops) =
        (Oracle::new(trace.header, custom_rules), trace.ops.iter().enumerate());
    for expected in trace.expected_results.iter() {
        for (index, op) in ops.by_ref() {
            if !oracle.knows(&op) {
                return Ok(());
            }
            let outcome = oracle.apply(&op).text_for(&op);
            if index < expected.op {
                continue;
            } else if outcome == expected.result {
                break;
            }
            let (line, result) = (expected.line, &expected.result);
            let detail = format!("line {line} expects {result}, actual {outcome}");
            let pending = PendingFailure::new(FailureKind::Divergence, "given result", detail);
            return Err(pending.at("the oracle", trace, index));
        }
    }
    Ok(())
}
