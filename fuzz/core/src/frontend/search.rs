//! Searching for failures, with no libFuzzer.

mod all_findings;
mod in_process;
mod searcher;

use std::fmt;
use std::time::Duration;

use super::finding::Finding;
use super::supervise::crash_file::CrashFile;
use super::supervise::limits::{LimitRule, Limits};
use super::target::Target;
use super::worker::{Launch, Settings, Worker};
use crate::engine::Summary;
use crate::trace::guarantee::Guarantee;
use crate::trace::{CheckInterval, counted};
use in_process::InProcess;

pub(super) use searcher::Searcher;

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

impl SearchReport {
    /// The last line, which a text trace takes for a comment.
    pub(super) fn totals(&self) -> String {
        format!("# {}; {}", counted(self.findings.len(), "finding"), self.summary)
    }
}

impl fmt::Display for SearchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{finding}"))?;
        f.write_str(&self.totals())
    }
}

impl Target {
    /// Whether a search guards against the map. Miri has neither processes nor files to do that with.
    fn is_supervised(&self) -> bool {
        !self.is_builtin() && !cfg!(miri)
    }

    fn crash_file(&self) -> Option<CrashFile> {
        self.is_supervised().then(CrashFile::start).flatten()
    }

    fn first_finding(&self, seed: u64, limit: SearchLimit) -> Result<Summary, Box<Finding>> {
        let Ok(result) =
            Searcher::new(InProcess::new(*self), self.crash_file()).first_finding(seed, limit);
        result
    }

    /// Runs `count` random traces in this process, up to the first failure. It is meant for a plain
    /// `#[test]`.
    ///
    /// A map that aborts, crashes, takes 10 s for an op or uses 2 GiB ends the process. The trace is
    /// then printed, and left in the temporary directory. [`search_all`](Self::search_all) survives that.
    ///
    /// ```
    /// use std::collections::BTreeMap;
    ///
    /// use longmap_harness_core::{Adapter, FailureKind, forward};
    ///
    /// let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// let clears_nothing = forward!(adapter => basic).clear(|_| ());
    /// let finding = clears_nothing.target().search(1, 1000).unwrap_err();
    /// assert_eq!(finding.failure.kind, FailureKind::Divergence);
    /// assert_eq!(finding.trace.ops().len(), 2);
    /// ```
    ///
    /// # Errors
    ///
    /// The first failure, shrunk.
    pub fn search(&self, seed: u64, count: usize) -> Result<Summary, Box<Finding>> {
        self.first_finding(seed, SearchLimit::Traces(count))
    }

    /// Like [`search`](Self::search), for a time.
    ///
    /// # Errors
    ///
    /// The first failure, shrunk.
    pub fn search_for(&self, seed: u64, time: Duration) -> Result<Summary, Box<Finding>> {
        self.first_finding(seed, SearchLimit::Time(time))
    }

    /// Like [`search`](Self::search), but it goes on after a finding. Two failures are distinct if
    /// they differ in their kind, their check or the method that failed, so one bug may give several.
    ///
    /// On Unix, a map of your own runs in a fork of this process. So an abort, a crash, a hang and a
    /// lack of memory are findings too, but what its closures write to a `static` is not seen here.
    /// With [`Behavior::ForkUnsafe`](crate::Behavior::ForkUnsafe), and on other systems, it runs as in `search`.
    ///
    /// ```
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<_, u8, i64>::new(|_| std::collections::BTreeMap::new());
    /// let aborts = forward!(adapter => basic).clear(|_| std::process::abort());
    /// # #[cfg(unix)] {
    /// let report = aborts.contains_key(|_, _| true).target().search_all(1, 100);
    /// assert_eq!(report.findings.len(), 2, "{report}");
    /// # }
    /// ```
    ///
    /// # Panics
    ///
    /// If the system refuses a new process in the course of the search.
    pub fn search_all(&self, seed: u64, limit: impl Into<SearchLimit>) -> SearchReport {
        let settings = Settings {
            target: *self,
            interval: CheckInterval::EveryOp,
            limits: LimitRule { usual: Limits::IN_A_TEST, timeout: None, memory_bytes: None },
            launch: Launch::Fork,
            monitor: &(),
        };
        let may_fork =
            self.is_supervised() && self.descriptor().guarantees.contains(Guarantee::ForkSafe);
        let crash_file = self.crash_file();
        match may_fork.then(|| Worker::for_search(settings)) {
            Some(Ok(worker)) => Searcher::new(worker, crash_file)
                .all_findings(seed, limit.into(), &mut |_| Ok(()))
                .unwrap_or_else(|error| panic!("{error}")),
            None | Some(Err(_)) => {
                let searcher = Searcher::new(InProcess::new(*self), crash_file);
                let Ok(report) = searcher.all_findings(seed, limit.into(), &mut |_| Ok(()));
                report
            }
        }
    }
}
