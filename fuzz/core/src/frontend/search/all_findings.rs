//! A search that goes on after each finding, and reports each bug once.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::ops::ControlFlow;

use super::{SearchLimit, SearchReport, Searcher};
use crate::engine::signature::{Bug, Class, Signature, methods_of};
use crate::engine::{Failure, FailureKind, Summary};
use crate::frontend::finding::{self, Finding, Host, Patience, is_hang};
use crate::frontend::supervise::crash_file::CrashFile;
use crate::trace::Trace;

type Listener<'a, H> = &'a mut dyn FnMut(&Finding) -> Result<(), <H as Host>::Error>;

/// What a search has learnt.
#[derive(Default)]
struct Knowledge {
    findings: Vec<Finding>,
    bugs: Vec<Bug>,
    /// How often a failure has shrunk to a known bug.
    fruitless_shrinks: BTreeMap<Signature, usize>,
    /// What has exceeded the short limits, but kept within the full ones.
    slow: BTreeSet<Signature>,
    /// How often each set of methods has hung, or used up the memory.
    hangs: BTreeMap<Vec<String>, usize>,
    failed_methods: BTreeSet<String>,
    traces: usize,
}

impl Knowledge {
    fn is_known(&self, bug: &Bug) -> bool {
        self.bugs.iter().any(|known| known.explains(bug))
    }

    fn is_worth_shrinking(&self, bug: &Bug) -> bool {
        // A failure may shrink to a known one by chance, and an iterator has many methods.
        let most = if bug.iterator_methods.is_empty() { 3 } else { 12 };
        !self.is_known(bug)
            && self.fruitless_shrinks.get(&bug.signature).is_none_or(|&count| count < most)
    }

    /// Each hang costs a timeout. So the more often a method has hung, the fewer traces keep its ops.
    fn without_frequent_hangs(&self, trace: Trace) -> Trace {
        let is_kept = |hangs: &usize| self.traces.is_multiple_of(1 + hangs / 2);
        if self.hangs.values().all(is_kept) {
            return trace;
        }
        trace.filtered(|_, op| self.hangs.get(&methods_of(op)).is_none_or(is_kept))
    }

    /// A hang is confirmed only once it has been shrunk, so until then a short wait will do.
    fn patience(&self) -> Patience {
        Patience::Short(if self.hangs.is_empty() { FailureKind::Abort } else { FailureKind::Hang })
    }
}

impl<H: Host> Searcher<H> {
    /// Shrinks a failure, and keeps it if it is new. Returns whether it is a failure at all.
    fn triage(
        &mut self,
        knowledge: &mut Knowledge,
        trace: &Trace,
        first: Failure,
        listener: Listener<'_, H>,
    ) -> Result<bool, H::Error> {
        let signature = Signature::of(trace, &first);
        self.with_crash_file(|file| file.save_finding(trace, &first));
        let found_after = self.start.elapsed();
        let (small, failure) =
            finding::reduce(&mut self.host, trace, &first, Patience::Short(first.kind))?;
        let mut finding = None;
        if !knowledge.is_known(&Bug::of(&small, &failure)) {
            finding = Some(finding::confirm(&mut self.host, trace, first, small)?);
        }
        self.with_crash_file(CrashFile::resume);
        let is_unconfirmed =
            |finding: &Finding| is_hang(&finding.failure) && !finding.is_repeatable;
        if finding.as_ref().is_some_and(is_unconfirmed) && knowledge.slow.insert(signature.clone())
        {
            return Ok(false);
        }
        let is_new = |finding: &Finding| {
            let is_alike =
                |known: &Finding| Class::of(&known.failure) == Class::of(&finding.failure);
            // Memory that is damaged crashes anywhere, so one report of that will do.
            let is_erratic = !finding.is_repeatable && finding.failure.kind.ends_the_process();
            !(knowledge.is_known(&Bug::of(&finding.trace, &finding.failure))
                || (is_erratic && knowledge.findings.iter().any(is_alike)))
        };
        let Some(mut finding) = finding.filter(is_new) else {
            *knowledge.fruitless_shrinks.entry(signature).or_default() += 1;
            return Ok(true);
        };
        finding.found_after = found_after;
        if finding.is_repeatable || !finding.failure.kind.ends_the_process() {
            knowledge.bugs.push(Bug::of(&finding.trace, &finding.failure));
        }
        self.with_crash_file(|file| file.keep_as_comment(&finding));
        listener(&finding)?;
        knowledge.findings.push(finding);
        Ok(true)
    }

    /// Runs a trace, and then runs it without each op that fails, for the rest may show another bug.
    fn run_past_failures(
        &mut self,
        knowledge: &mut Knowledge,
        trace: Trace,
        listener: Listener<'_, H>,
    ) -> Result<Summary, H::Error> {
        const MOST_FAILURES: usize = 8;

        knowledge.traces += 1;
        let mut trace = knowledge.without_frequent_hangs(trace);
        for _ in 0..MOST_FAILURES {
            let mut result = self.host.explore(&trace, knowledge.patience())?;
            if result
                .as_ref()
                .is_err_and(|failure| knowledge.slow.contains(&Signature::of(&trace, failure)))
            {
                result = self.host.explore(&trace, Patience::Full)?;
            }
            let failure = match result {
                Ok(summary) => return Ok(summary),
                Err(failure) => failure,
            };
            let index = failure.op_number - 1;
            let has_hung = is_hang(&failure);
            if knowledge.is_worth_shrinking(&Bug::of(&trace, &failure))
                && !self.triage(knowledge, &trace, failure, listener)?
            {
                continue;
            }
            let Some(methods) = trace.ops.get(index).as_ref().map(methods_of) else { break };
            knowledge.failed_methods.extend(methods.iter().cloned());
            trace = trace.filtered(|at, op| {
                at != index && !(has_hung && at > index && methods_of(op) == methods)
            });
            if has_hung {
                *knowledge.hangs.entry(methods).or_default() += 1;
            }
        }
        Ok(Summary::default())
    }

    /// `listener` is given each finding as it is made.
    pub(crate) fn all_findings(
        mut self,
        seed: u64,
        limit: SearchLimit,
        listener: Listener<'_, H>,
    ) -> Result<SearchReport, H::Error> {
        let mut knowledge = Knowledge::default();
        let ControlFlow::Continue(summary) =
            self.each_trace::<Infallible>(seed, limit, &mut |searcher, trace| {
                searcher
                    .run_past_failures(&mut knowledge, trace, listener)
                    .map(ControlFlow::Continue)
            })?;
        let summary = self.finish(summary, &Vec::from_iter(knowledge.failed_methods));
        Ok(SearchReport { findings: knowledge.findings, summary })
    }
}
