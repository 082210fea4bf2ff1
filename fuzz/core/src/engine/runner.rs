//! The differential run: each op on a map and on the oracle, then the full-state check.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::check::drops::{check_no_misuse, check_none_alive};
use super::diagnosis::{self, Diagnosis};
use super::failure::PendingFailure;
use super::hidden_check::{self, BlamedTable};
use super::machine::MachineRun;
use super::map::{MapConfig, MapUnderTest};
use super::observer::Observer;
use super::step::MapRun;
use super::{Failure, FailureKind, Summary};
use crate::adapter::Check;
use crate::instrument::drop_tracker::Survivors;
use crate::instrument::hasher::TraceHash;
use crate::instrument::{allocator, calls, drop_tracker, failpoint, keys, panics};
use crate::oracle::{CustomOpRules, Oracle};
use crate::program::{Case, Edit, Recorder, Symptom, record};
use crate::trace::guarantee::Guarantee;
use crate::trace::method::Method;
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

    /// The two maps, if the collections are maps. Ops act on the first.
    fn maps(&self) -> &[MapUnderTest] {
        &[]
    }

    /// The number of items in each model.
    fn sizes(&self) -> [usize; 2];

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
    hidden_check::take_interrupted();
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

/// The methods that the latest hidden check has called on the map, such as `iter, get or len`.
fn calls_of_check(map: &MapUnderTest) -> String {
    use Method::*;
    let called = calls::made_by_check();
    let methods =
        [Iter, Get, Len, Insert, Remove, Check].into_iter().filter(|&one| called.contains(one));
    let names = Vec::from_iter(methods.map(|method| map.descriptor.own_name(method)));
    match names.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "new".to_owned(),
    }
}

/// The failure, with what the extension says of the table.
fn report(pending: PendingFailure, trace: &Trace, index: usize, maps: &[MapUnderTest]) -> Failure {
    let map = &maps[pending.map_index];
    let (check, table) = hidden_check::take_interrupted();
    let slots = match table {
        BlamedTable::OfTheOp => {
            map.describe(trace.ops.get(index).and_then(|op| pending.focus(&op)))
        }
        BlamedTable::OfACheck(slots) => slots.map(|slots| format!("the copy's {slots}")),
    };
    let failure =
        Failure { slots: slots.map(Into::into), ..pending.at(map.descriptor.name, trace, index) };
    match check {
        Some(check) => {
            let calls = check.method.map_or_else(|| calls_of_check(map), str::to_owned);
            failure.in_hidden_check(check, &calls)
        }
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
    /// Whether the last run was free to leak.
    may_have_leaked: bool,
    /// For the last op that is run.
    diagnosis: Option<Diagnosis>,
}

impl<'a> TraceRunner<'a> {
    fn new(trace: &'a Trace, config: &'a MapConfig, observer: &'a mut dyn Observer) -> Self {
        panics::install_hook();
        Self { trace, config, observer, checked: 0, may_have_leaked: false, diagnosis: None }
    }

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
        self.may_have_leaked = false;
        Diagnosis::set(None);
        self.observer.before(name, 0, None);
        let run = catch_failure(|| Ok(begin_run(config))).map_err(|f| f.at(name, trace, 0))?;
        // A broken map may crash when it is dropped.
        let mut run = ManuallyDrop::new(run);
        for (index, op) in trace.ops.iter().take(count).enumerate() {
            let done = index + 1;
            let position = if done == count {
                Position::Last
            } else if interval.is_due(done, done - self.checked, run.sizes().iter().sum()) {
                Position::Checked
            } else {
                Position::BetweenChecks
            };
            record(|recorder| recorder.begin_op(index));
            calls::begin_op();
            if position == Position::Last && self.diagnosis.is_some() {
                Diagnosis::set(self.diagnosis);
                // Fewer values may be alive than the map holds.
                drop_tracker::check_reads();
            }
            let result = catch_failure(|| {
                self.observer.before(name, index, run.maps().first());
                run.step(&op, position, self.observer)
            });
            summary.add(result.map_err(|pending| match run.maps() {
                [] => pending.at(name, trace, index),
                maps @ [map, ..] => {
                    assert_invariant_instead(report(pending, trace, index, maps), trace, index, map)
                }
            })?);
            summary.note_op(calls::made_by_op(), run.sizes());
            self.may_have_leaked |= !config.descriptor.checks(Check::Leak);
            if position.is_checked() {
                self.checked = done;
            }
        }
        self.observer.before(name, trace.ops.len(), None);
        record(|recorder| recorder.begin_op(trace.ops.len()));
        self.may_have_leaked |= run.may_leak();
        let mut run = Some(ManuallyDrop::into_inner(run));
        let dropped = catch_failure(|| {
            run.take().into_iter().for_each(Run::end);
            check_none_alive(self.may_have_leaked)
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

    /// What may explain a failure in one of the ops.
    fn diagnosis_of(&self, failure: &Failure) -> Option<Diagnosis> {
        Diagnosis::of(failure).filter(|_| failure.op_number <= self.trace.ops.len())
    }

    /// The wrong result that a failure follows from, or else that failure.
    fn cause_of(&mut self, failure: Failure, interval: CheckInterval) -> Failure {
        self.diagnosis = self.diagnosis_of(&failure);
        let rerun = self.diagnosis.and_then(|_| self.run(failure.op_number, interval).err());
        let cause = rerun
            .filter(|cause| diagnosis::is_cause(cause) && cause.op_number == failure.op_number);
        cause.unwrap_or(failure)
    }

    /// Writes the whole program, from its first statement.
    fn record(
        &mut self,
        case: Case<'_>,
        interval: CheckInterval,
        output: Rc<RefCell<impl FnMut(Edit) + 'static>>,
    ) -> Result<Summary, Failure> {
        Recorder::during(case, Box::new(move |edit| output.borrow_mut()(edit)), || {
            let result = self.run(self.trace.ops.len().min(case.op_index + 1), interval);
            record(|recorder| match (&result, case.symptom) {
                (Err(failure), _) => recorder.conclude(failure.symptom(), &failure.summary()),
                // The recorder's own memory keeps this run from counting blocks.
                (Ok(_), Symptom::None | Symptom::MemoryLeak) => recorder.conclude(case.symptom, ""),
                (Ok(_), _) => {
                    recorder.conclude(Symptom::WrongAnswer, "a failure that comes and goes")
                }
            });
            result
        })
    }

    /// Also gives what is wrong with the memory that is left.
    fn run_and_count_memory(
        &mut self,
        interval: CheckInterval,
    ) -> Result<(Summary, Option<String>), Failure> {
        let before = allocator::live_memory();
        let summary = self.run(self.trace.ops.len(), interval).map_err(|failure| {
            let first = self.first_failure(failure);
            self.cause_of(first, interval)
        })?;
        let after = allocator::live_memory();
        // Without it, a map may keep a buffer that grows, or free on another thread.
        let is_exact = self.config.descriptor.guarantees.contains(Guarantee::ExactDeallocation);
        let leak = match (after.blocks - before.blocks, after.bytes - before.bytes) {
            _ if self.may_have_leaked => None,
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
    let mut runner = TraceRunner::new(trace, config, observer);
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
    let case = case_of(trace, config, failure);
    let mut runner = TraceRunner::new(trace, config, observer);
    let output = Rc::new(RefCell::new(output));
    let result = runner.record(case, interval, Rc::clone(&output));
    // The failure may be one that only a diagnosis meets.
    let symptom = result.as_ref().err().filter(|_| failure.is_some_and(diagnosis::is_cause));
    runner.diagnosis = symptom.and_then(|symptom| runner.diagnosis_of(symptom));
    if runner.diagnosis.is_some() { runner.record(case, interval, output) } else { result }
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
