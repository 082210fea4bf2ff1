//! The loop of a search, wherever its traces run.

use std::ops::ControlFlow;
use std::time::Instant;

use super::SearchLimit;
use crate::engine::Summary;
use crate::frontend::finding::{self, Finding, Host, Patience};
use crate::frontend::supervise::crash_file::CrashFile;
use crate::search::generate::Sweep;
use crate::trace::Trace;

pub(crate) struct Searcher<H> {
    pub(super) host: H,
    pub(super) start: Instant,
    /// For when this process is ended, by the map or from outside.
    pub(super) crash_file: Option<CrashFile>,
}

/// What a search does with a trace: it gives the summary of a run that has passed, or ends the search.
type Step<'a, H, End> = &'a mut dyn FnMut(
    &mut Searcher<H>,
    Trace,
) -> Result<ControlFlow<End, Summary>, <H as Host>::Error>;

impl<H: Host> Searcher<H> {
    pub(crate) fn new(host: H, crash_file: Option<CrashFile>) -> Self {
        Self { host, start: Instant::now(), crash_file }
    }

    pub(super) fn with_crash_file(&mut self, work: impl FnOnce(&mut CrashFile)) {
        self.crash_file.as_mut().map(work);
    }

    /// Gives `step` each random trace, and after some of them a sweep of one op's failure points.
    pub(super) fn each_trace<End>(
        &mut self,
        seed: u64,
        limit: SearchLimit,
        step: Step<'_, H, End>,
    ) -> Result<ControlFlow<End, Summary>, H::Error> {
        let target = self.host.target();
        let mut host_error = None;
        let config = target.config(&mut |trace| {
            self.with_crash_file(|file| file.save(trace));
            self.host.run(trace, Patience::Full).unwrap_or_else(|error| {
                host_error = Some(error);
                Ok(Summary::default())
            })
        });
        host_error.map_or(Ok(()), Err)?;
        let mut total = Summary::default();
        total.add_untried(config.untried.0, config.untried.1);
        // Sweeps draw from a stream of their own, so that the traces are those of `Target::traces`.
        let mut rng = fastrand::Rng::with_seed(seed.wrapping_add(2));
        for (done, trace) in target.traces(seed).enumerate() {
            let start = self.start;
            let is_over = || match limit {
                SearchLimit::Traces(traces) => done >= traces,
                SearchLimit::Time(time) => start.elapsed() >= time,
            };
            if is_over() {
                break;
            }
            let mut sweep = Sweep::draw(&mut rng, &config, &trace);
            let mut next = Some((trace, 1));
            while let Some((trace, new_traces)) = next.filter(|_| !is_over()) {
                self.with_crash_file(|file| file.save(&trace));
                let summary = match step(self, trace)? {
                    ControlFlow::Continue(summary) => summary,
                    ControlFlow::Break(end) => return Ok(ControlFlow::Break(end)),
                };
                // A sweep counts with the trace that it is of.
                total.add(Summary { traces: summary.traces * new_traces, ..summary });
                next = sweep
                    .as_mut()
                    .and_then(|sweep| sweep.next(summary.injected))
                    .map(|trace| (trace, 0));
            }
        }
        Ok(ControlFlow::Continue(total))
    }

    /// `failed` has the methods that have run only in traces that failed.
    pub(super) fn finish(&self, mut summary: Summary, failed: &[String]) -> Summary {
        let target = self.host.target();
        if !target.is_builtin() {
            summary.note_never_called(target.descriptor(), failed);
        }
        summary
    }

    pub(super) fn first_finding(
        mut self,
        seed: u64,
        limit: SearchLimit,
    ) -> Result<Result<Summary, Box<Finding>>, H::Error> {
        let ending = self.each_trace(seed, limit, &mut |searcher, trace| {
            let failure = match searcher.host.run(&trace, Patience::Full)? {
                Ok(summary) => return Ok(ControlFlow::Continue(summary)),
                Err(failure) => failure,
            };
            searcher.with_crash_file(|file| file.save_finding(&trace, &failure));
            let found_after = searcher.start.elapsed();
            let mut finding = finding::shrink(&mut searcher.host, &trace, failure)?;
            finding.found_after = found_after;
            Ok(ControlFlow::Break(finding))
        })?;
        Ok(match ending {
            ControlFlow::Continue(summary) => Ok(self.finish(summary, &[])),
            ControlFlow::Break(finding) => Err(Box::new(finding)),
        })
    }
}
