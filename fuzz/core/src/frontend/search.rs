//! Searching for failures in the calling process, with no libFuzzer.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fmt;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::finding::{self, Finding, Host, Patience, RunResult};
use super::supervise::crash_file::CrashFile;
use super::supervise::limits::Limits;
use super::supervise::watchdog::Watchdog;
use super::target::Target;
use crate::engine::observer::Observer;
use crate::engine::signature::Signature;
use crate::engine::{Failure, Summary, runner};
use crate::program::Edit;
use crate::trace::{CheckInterval, Trace, counted};

/// When a search ends. A `usize` and a `Duration` convert to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchLimit {
    /// After this many traces.
    Traces(usize),
    /// After this long. Shrinking that has begun goes on to its end.
    Time(Duration),
}

impl From<usize> for SearchLimit {
    fn from(traces: usize) -> Self {
        Self::Traces(traces)
    }
}

impl From<Duration> for SearchLimit {
    fn from(time: Duration) -> Self {
        Self::Time(time)
    }
}

/// What [`Target::search_all`] has found. `Display` gives each finding, and then the summary.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "a finding is not an error here, so look at `findings`"]
pub struct SearchReport {
    /// The distinct failures, shrunk, in the order in which they were found.
    pub findings: Vec<Finding>,
    /// The totals over the traces that passed.
    pub summary: Summary,
}

impl fmt::Display for SearchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{finding}"))?;
        write!(f, "# {}; {}", counted(self.findings.len(), "finding"), self.summary)
    }
}

/// One search. For a map of the user's, it outlives a hang or an abort well enough to report it.
struct Searcher {
    target: Target,
    start: Instant,
    watchdog: Option<Watchdog>,
    crash_file: Option<CrashFile>,
}

impl Host for Searcher {
    type Error = Infallible;

    fn target(&self) -> Target {
        self.target
    }

    fn interval(&self) -> CheckInterval {
        CheckInterval::EveryOp
    }

    /// A timeout would end this process, so it is always patient.
    fn run(&mut self, trace: &Trace, _: Patience) -> Result<RunResult, Infallible> {
        Ok(self.check(trace))
    }

    fn record(
        &mut self,
        trace: &Trace,
        failure: Option<&Failure>,
    ) -> Result<(RunResult, Vec<String>), Infallible> {
        let statements = Rc::new(RefCell::new(Vec::new()));
        let shared = Rc::clone(&statements);
        let output = Box::new(move |edit: Edit| edit.apply(&mut shared.borrow_mut()));
        let map = self.target.map(trace.header);
        let result = self.watch(trace, |observer| {
            runner::run_recorded(trace, failure, &map, CheckInterval::EveryOp, observer, output)
        });
        Ok((result, statements.take()))
    }
}

impl Searcher {
    fn new(target: Target) -> Self {
        let is_custom = !target.is_builtin();
        let watchdog = is_custom.then(|| Watchdog::in_a_test(target.name()));
        Self {
            target,
            start: Instant::now(),
            watchdog,
            crash_file: is_custom.then(CrashFile::start).flatten(),
        }
    }

    fn watch<T>(&mut self, trace: &Trace, run: impl FnOnce(&mut dyn Observer) -> T) -> T {
        let Some(watchdog) = &self.watchdog else { return run(&mut ()) };
        self.crash_file.iter_mut().for_each(|file| file.save(trace));
        watchdog.over(&trace.to_binary(), Limits::IN_A_TEST.timeout, run)
    }

    fn check(&mut self, trace: &Trace) -> RunResult {
        let target = self.target;
        self.watch(trace, |observer| target.run_observed(trace, CheckInterval::EveryOp, observer))
    }

    /// An empty summary that says which methods the adapter lacks, and the traces to run.
    fn begin(
        &mut self,
        seed: u64,
        limit: SearchLimit,
    ) -> (Summary, impl Iterator<Item = Trace> + use<>) {
        let (target, start, mut summary) = (self.target, self.start, Summary::default());
        let (codes, lacking) = target.config(&mut |trace| self.check(trace)).untried;
        summary.add_untried(codes, lacking);
        let is_within_limit = move |&(done, _): &(usize, Trace)| match limit {
            SearchLimit::Traces(traces) => done < traces,
            SearchLimit::Time(time) => start.elapsed() < time,
        };
        (
            summary,
            target.traces(seed).enumerate().take_while(is_within_limit).map(|(_, trace)| trace),
        )
    }

    fn shrink(&mut self, trace: &Trace, first: Failure) -> Finding {
        self.crash_file.iter_mut().for_each(|file| file.save_finding(trace, &first));
        let found_after = self.start.elapsed();
        let Ok(mut finding) = finding::shrink(self, trace, first);
        finding.found_after = found_after;
        finding
    }

    fn first_finding(mut self, seed: u64, limit: SearchLimit) -> Result<Summary, Box<Finding>> {
        let (mut summary, traces) = self.begin(seed, limit);
        for trace in traces {
            summary
                .add(self.check(&trace).map_err(|failure| Box::new(self.shrink(&trace, failure)))?);
        }
        Ok(summary)
    }

    fn all_findings(mut self, seed: u64, limit: SearchLimit) -> SearchReport {
        /// A failure may shrink to a known one by chance, so its signature gets several tries.
        const MOST_SHRINKS: usize = 3;
        const MOST_FAILURES_IN_A_TRACE: usize = 8;

        let (mut summary, traces) = self.begin(seed, limit);
        let (mut findings, mut known, mut shrinks) = (Vec::new(), Vec::new(), BTreeMap::new());
        for mut trace in traces {
            for _ in 0..MOST_FAILURES_IN_A_TRACE {
                let Err(failure) = self.check(&trace).map(|passed| summary.add(passed)) else {
                    break;
                };
                let (signature, failed_op) =
                    (Signature::of(&trace, &failure), failure.op_number - 1);
                let tries: &mut usize = shrinks.entry(signature.clone()).or_default();
                if *tries < MOST_SHRINKS && !known.contains(&signature) {
                    *tries += 1;
                    let finding = self.shrink(&trace, failure);
                    let shrunk = Signature::of(&finding.trace, &finding.failure);
                    if !known.contains(&shrunk) {
                        known.push(shrunk);
                        self.crash_file.iter_mut().for_each(|file| file.keep_as_comment(&finding));
                        findings.push(finding);
                    }
                    self.crash_file.iter_mut().for_each(CrashFile::resume);
                }
                // Without the failing op, the rest of the trace may show another bug.
                if failed_op >= trace.ops.len() {
                    break;
                }
                trace = trace.filtered(|index, _| index != failed_op);
            }
        }
        SearchReport { findings, summary }
    }
}

impl Target {
    /// Runs `count` random traces, with no libFuzzer. It is meant for a plain `#[test]`.
    ///
    /// If your map aborts or overflows its stack, the trace is printed and left in the temporary
    /// directory. So it is if an op takes 10 s, and the process then aborts. If that happens while a
    /// failure is being shrunk, the trace is the one that failed first.
    ///
    /// # Errors
    ///
    /// The first failure, shrunk.
    pub fn search(&self, seed: u64, count: usize) -> Result<Summary, Box<Finding>> {
        Searcher::new(*self).first_finding(seed, SearchLimit::Traces(count))
    }

    /// Like [`search`](Self::search), for a time.
    ///
    /// # Errors
    ///
    /// The first failure, shrunk.
    pub fn search_for(&self, seed: u64, time: Duration) -> Result<Summary, Box<Finding>> {
        Searcher::new(*self).first_finding(seed, SearchLimit::Time(time))
    }

    /// Like [`search`](Self::search), but it goes on after a finding. Two failures are distinct if
    /// they differ in their kind, their check or the method that failed, so one bug may give several.
    ///
    /// ```
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<_, u8, i64>::new(|_| std::collections::BTreeMap::new());
    /// # let target = forward!(adapter => basic).target();
    /// let report = target.search_all(1, std::time::Duration::from_millis(50));
    /// assert!(report.findings.is_empty(), "{report}");
    /// ```
    pub fn search_all(&self, seed: u64, limit: impl Into<SearchLimit>) -> SearchReport {
        Searcher::new(*self).all_findings(seed, limit.into())
    }
}
