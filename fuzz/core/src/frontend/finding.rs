//! From a failure to its report: a Rust program, and then the shrunk trace.

use std::error::Error;
use std::fmt;
use std::time::{Duration, Instant};

use super::target::Target;
use crate::engine::signature::{Class, may_shrink_to};
use crate::engine::{Failure, FailureKind, Summary, runner};
use crate::program::{self, Program, Repetition, Symptom};
use crate::search::shrink::{self, Constraints};
use crate::trace::{CheckInterval, Trace};

pub(crate) type RunResult = Result<Summary, Failure>;

/// A map with a seed of its own may not fail each time.
const MOST_TRIES: usize = 64;
/// No more tries begin after this long.
const LONGEST_TRIES: Duration = Duration::from_secs(1);

/// A failure, and a small trace that shows it.
///
/// `Display` gives the report: a Rust program, and then the trace. So does `Debug`, for `unwrap`.
///
/// ```
/// # use std::collections::BTreeMap;
/// # use longmap_harness_core::{Adapter, Trace, forward};
/// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
/// let target = forward!(adapter => basic).contains_key(|_, _| true).target();
/// let finding = target.search(1, 100).unwrap_err();
/// assert!(finding.program().starts_with("#[test]"));
///
/// // The whole report reads as its trace.
/// let pasted = Trace::read(finding.to_string().as_bytes()).unwrap();
/// assert_eq!(target.run(&pasted), Err(finding.failure));
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Finding {
    /// The shrunk trace.
    pub trace: Trace,
    /// How it fails.
    pub failure: Failure,
    /// How long the search had run when the first trace failed. Shrinking came after that.
    pub found_after: Duration,
    /// If not, the trace is the one that failed first.
    pub(crate) is_repeatable: bool,
    program: Program,
    target: Target,
}

impl Finding {
    /// The failure as a `#[test]` function that needs only the map's own crate. Where that could not
    /// be written, a comment on the line starts with `fill in:`.
    pub fn program(&self) -> &str {
        &self.program.0
    }

    /// The trace as it is saved, under its failure as a comment.
    pub(crate) fn saved_text(&self) -> String {
        format!("{}{}", self.failure.to_comment(), self.target.text(&self.trace))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", self.program(), self.saved_text())
    }
}

impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // It follows a message on the same line.
        write!(f, "\n{self}")
    }
}

impl Error for Finding {}

/// How long a run may go on.
#[derive(Clone, Copy)]
pub(crate) enum Patience {
    Full,
    /// Enough to meet a failure of this kind, as in shrinking one. A host may stop the run early.
    Short(FailureKind),
}

/// Where a target's traces run: in this process, or in a worker.
pub(crate) trait Host {
    /// Why a trace could not be run at all.
    type Error;

    fn target(&self) -> Target;

    fn interval(&self) -> CheckInterval;

    fn run(&mut self, trace: &Trace, patience: Patience) -> Result<RunResult, Self::Error>;

    /// Like `run`, for the many traces of a search.
    fn explore(&mut self, trace: &Trace, patience: Patience) -> Result<RunResult, Self::Error> {
        self.run(trace, patience)
    }

    /// Also gives the statements of the program.
    fn record(
        &mut self,
        trace: &Trace,
        failure: Option<&Failure>,
    ) -> Result<(RunResult, Vec<String>), Self::Error>;
}

/// A comment for a last statement that does not return.
fn ending(failure: &Failure) -> Option<String> {
    match failure.kind {
        FailureKind::Panic => Some(format!("panics: {}", failure.first_line())),
        FailureKind::Hang => Some("never returns".to_owned()),
        FailureKind::Abort => Some(format!("ends the process ({})", failure.cause)),
        FailureKind::OutOfMemory => Some("uses up the memory".to_owned()),
        _ => None,
    }
}

/// A lack of memory counts too.
pub(crate) fn is_hang(failure: &Failure) -> bool {
    Class::of(failure).kind == FailureKind::Hang
}

/// Runs a trace that has passed for a little longer, in case its failure comes and goes.
pub(crate) fn retry<H: Host>(host: &mut H, trace: &Trace) -> Result<Option<Failure>, H::Error> {
    let (start, tries) = (Instant::now(), if host.target().is_builtin() { 0 } else { MOST_TRIES });
    for _ in (0..tries).take_while(|_| start.elapsed() < LONGEST_TRIES) {
        if let Err(failure) = host.run(trace, Patience::Full)? {
            return Ok(Some(failure));
        }
    }
    Ok(None)
}

/// Whether the trace sometimes passes, or fails in another way.
fn varies<H: Host>(
    host: &mut H,
    trace: &Trace,
    failure: Option<&Failure>,
) -> Result<bool, H::Error> {
    const RUNS: usize = 16;

    if host.target().is_builtin() || failure.is_none_or(is_hang) {
        return Ok(false);
    }
    let start = Instant::now();
    for _ in (0..RUNS).take_while(|_| start.elapsed() < LONGEST_TRIES) {
        if host.run(trace, Patience::Full)?.err().as_ref().map(Class::of) != failure.map(Class::of)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The program for a trace, and for its failure if it has one.
pub(crate) fn program<H: Host>(
    host: &mut H,
    trace: &Trace,
    failure: Option<&Failure>,
) -> Result<Program, H::Error> {
    let case = runner::case_of(trace, &host.target().map(trace.header), failure);
    let must_fail = !matches!(case.symptom, Symptom::None | Symptom::MemoryLeak);
    let (mut result, mut statements) = host.record(trace, failure)?;
    let start = Instant::now();
    let mut tries = 1;
    while must_fail && result.is_ok() && tries < MOST_TRIES && start.elapsed() < LONGEST_TRIES {
        (result, statements) = host.record(trace, failure)?;
        tries += 1;
    }
    let is_flaky = tries > 1 || varies(host, trace, failure)?;
    let repetition = if is_flaky { Repetition::Many } else { Repetition::Once };
    let ending = result.as_ref().err().and_then(ending);
    Ok(program::assemble(case, &statements, ending.as_deref(), repetition))
}

/// The smallest trace whose failure `is_wanted`. `trace` fails after `ops_run` ops.
fn smallest<H: Host>(
    host: &mut H,
    trace: &Trace,
    ops_run: usize,
    patience: Patience,
    is_wanted: &dyn Fn(&Failure) -> bool,
) -> Result<Trace, H::Error> {
    let target = host.target();
    let descriptor = target.map(trace.header).descriptor;
    let constraints = Constraints {
        adapt: &|header| target.adapt(header),
        calls_as_named: &|op| descriptor.calls_as_named(op),
        interval: host.interval(),
        keys: descriptor.keys.kind,
    };
    let mut host_error = None;
    let small = shrink::shrink(trace, ops_run, constraints, &mut |candidate| {
        let result =
            host.run(candidate, patience).map_err(|error| host_error = Some(error)).ok()?;
        Some(result.err().filter(is_wanted)?.op_number)
    });
    host_error.map_or(Ok(small), Err)
}

/// The smallest trace that fails as `first` does under this patience, and its failure.
pub(crate) fn reduce<H: Host>(
    host: &mut H,
    trace: &Trace,
    first: &Failure,
    patience: Patience,
) -> Result<(Trace, Failure), H::Error> {
    let is_alike = |failure: &Failure| may_shrink_to(first, failure);
    let mut small = smallest(host, trace, first.op_number, patience, &is_alike)?;
    let mut failure = fails_again(host, &small, first, patience)?;
    if !failure.as_ref().is_some_and(is_alike) && !is_hang(first) {
        // Undefined behaviour shows in one way and then in another, so any failure must do.
        small = smallest(host, trace, first.op_number, patience, &|other| !is_hang(other))?;
        failure = fails_again(host, &small, first, patience)?;
    }
    Ok(failure.map_or_else(|| (trace.clone(), first.clone()), |failure| (small, failure)))
}

/// Runs a trace that has failed as `first` did. Gives a failure like that, or else any other.
fn fails_again<H: Host>(
    host: &mut H,
    trace: &Trace,
    first: &Failure,
    patience: Patience,
) -> Result<Option<Failure>, H::Error> {
    const TRIES: usize = 4;

    // A hang is slow to repeat, and under short patience it may only be a slow run.
    if is_hang(first) {
        return Ok(host.run(trace, patience)?.err().filter(|again| may_shrink_to(first, again)));
    }
    let mut other = None;
    for _ in 0..TRIES {
        match host.run(trace, patience)? {
            Err(again) if may_shrink_to(first, &again) => return Ok(Some(again)),
            Err(again) if !is_hang(&again) => other = Some(again),
            _ => {}
        }
    }
    Ok(other)
}

/// The finding for a trace that has failed, given what `reduce` has made of it with short patience.
/// If it does not fail again, the trace is left whole.
pub(crate) fn confirm<H: Host>(
    host: &mut H,
    trace: &Trace,
    first: Failure,
    small: Trace,
) -> Result<Finding, H::Error> {
    let mut shrunk =
        fails_again(host, &small, &first, Patience::Full)?.map(|failure| (small, failure));
    if shrunk.is_none()
        && let Some(again) = fails_again(host, trace, &first, Patience::Full)?
    {
        shrunk = Some(reduce(host, trace, &again, Patience::Full)?);
    }
    let is_repeatable = shrunk.is_some();
    let (trace, failure) = shrunk.unwrap_or_else(|| (trace.clone(), first));
    let program = program(host, &trace, Some(&failure))?;
    Ok(Finding {
        trace,
        failure,
        found_after: Duration::ZERO,
        is_repeatable,
        program,
        target: host.target(),
    })
}

pub(crate) fn shrink<H: Host>(
    host: &mut H,
    trace: &Trace,
    first: Failure,
) -> Result<Finding, H::Error> {
    let (small, _) = reduce(host, trace, &first, Patience::Short(first.kind))?;
    confirm(host, trace, first, small)
}
