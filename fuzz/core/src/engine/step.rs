//! One op on a map: run it, compare its result with the oracle's, check the state.

mod custom_op;

use super::check::{contents, drops, key_identity, panic_safety};
use super::custom_op::Caller;
use super::exec::Executor;
use super::failure::PendingFailure;
use super::hidden_check::{AFTER_INJECTION, FULL_STATE};
use super::map::extension::FinishedOp;
use super::map::{MapConfig, MapUnderTest};
use super::observer::{CheckedOp, Observer};
use super::runner::{Position, Run};
use super::{FailureKind, Summary, TableChecksum, TableStats};
use crate::adapter::PanicSafety;
use crate::instrument::panics::{self, Caught};
use crate::instrument::{failpoint, keys};
use crate::oracle::Oracle;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::program::{Recorder, is_recording, record};
use crate::trace::action::Action;
use crate::trace::guarantee::Guarantee;
use crate::trace::op_info::{Effect, OpInfo};
use crate::trace::{Failpoint, KeyKind, Op};

/// The two maps and the oracle, between ops.
pub(super) struct MapRun {
    executor: Executor,
    caller: Caller,
    oracle: Oracle,
    /// Each map's entries in its own order, if they matched the oracle before this op.
    verified: [Option<Vec<Entry>>; 2],
    /// A list to reuse.
    scratch: Vec<Entry>,
    /// The failure that a `fail` op has asked for in the next op.
    planned: Option<(Failpoint, u64)>,
    /// How many injected failures have fired.
    injected: u64,
}

/// What the map did with an op.
struct Execution {
    /// `None` if an injected failure ended the op.
    outcome: Option<Outcome>,
    /// Where an injected failure fired.
    injected: Option<Failpoint>,
    /// The table before the op, if the op failed in a way that must leave it as it was.
    table_before: Option<TableChecksum>,
}

impl Run for MapRun {
    fn step(
        &mut self,
        op: &Op,
        position: Position,
        observer: &mut dyn Observer,
    ) -> Result<Summary, PendingFailure> {
        if let Action::Custom(name, arguments) = op.action()
            && let Some(custom) = self.map().descriptor.custom_op(name)
        {
            return self.custom_step(op, custom, arguments, position);
        }
        let info = op.info();

        // 1. Run it on the map.
        let execution = self.execute(op, &info, position)?;
        let is_skipped = execution.is_none();
        let injected = execution.as_ref().and_then(|execution| execution.injected);

        // 2. Run it on the oracle, and compare the results.
        match execution {
            Some(execution) => self.compare(op, &info, execution)?,
            None => self.oracle.begin_op(),
        }

        // 3. Check the invariant, the drops and the contents, then what the extension knows.
        if position.is_checked() {
            FULL_STATE.run(|| self.check_state())?;
            if self.tracks_keys() && !is_skipped && injected.is_none() {
                key_identity::check(self.map(), &self.oracle.models[0], op)?;
            }
        } else {
            self.verified = [None, None];
        }
        let stats = self.check_extension(op, injected, position, observer)?;

        observer.after(&CheckedOp { op, map: self.map(), is_skipped });
        Ok(if is_skipped {
            Summary::of_skipped_op(op, self.map())
        } else {
            Summary::of_checked_op(injected, stats)
        })
    }

    fn maps(&self) -> &[MapUnderTest] {
        &self.executor.maps
    }

    fn may_leak(&self) -> bool {
        self.map().descriptor.may_leak(self.injected)
    }

    fn sizes(&self) -> [usize; 2] {
        self.oracle.models.each_ref().map(|model| model.len())
    }

    fn end(self: Box<Self>) {
        // The program for a trace that passes asserts the final state.
        for map in self.executor.maps.iter().filter(|_| is_recording()) {
            let _ = map.check_invariant();
            let entries = map.list();
            record(|recorder| recorder.keep_listing(&entries));
        }
        self.executor.maps.into_iter().for_each(MapUnderTest::end);
    }
}

impl MapRun {
    /// After an injected failure.
    fn recover(
        &mut self,
        info: &OpInfo,
        site: Failpoint,
        level: PanicSafety,
    ) -> Result<(), PendingFailure> {
        self.injected += 1;
        self.verified = [None, None];
        AFTER_INJECTION.run(|| {
            panic_safety::check_and_resync(&mut self.executor, &self.oracle, info, site, level)
        })
    }

    /// `None` if the op is skipped.
    fn execute(
        &mut self,
        op: &Op,
        info: &OpInfo,
        position: Position,
    ) -> Result<Option<Execution>, PendingFailure> {
        let planned = self.planned.take();
        if self.oracle.skips(op) {
            return Ok(None);
        }
        let refusal = self.oracle.refusal(op);
        let may_fail = planned.is_some() || (position.is_checked() && refusal.is_some());
        let table_before = if may_fail { self.map().checksum() } else { None };

        if self.tracks_keys() {
            keys::begin_op();
        }
        if let Some((site, nth)) = planned {
            failpoint::arm(site, nth);
        }
        let attempt = panics::catch(&mut || self.executor.apply(op, info));
        let has_fired = failpoint::end_op();
        self.executor.waived_leaks.note_op(self.map().descriptor);
        if !matches!(attempt, Err(Caught::CheckFailed(_))) {
            record(Recorder::clear_suspect);
        }

        let injected = planned.filter(|_| has_fired).and_then(|(site, _)| match (site, &attempt) {
            // A method may try again, and succeed.
            (Failpoint::AllocOnce, Ok(Outcome::Error)) => Some(Failpoint::Alloc),
            (Failpoint::AllocOnce, _) => None,
            _ => Some(site),
        });
        let outcome = match (attempt, &refusal) {
            (Ok(Outcome::Skipped) | Err(Caught::Skipped), _) => return Ok(None),
            (Ok(Outcome::Error), _) if injected == Some(Failpoint::Alloc) => None,
            (Ok(outcome), _) => Some(outcome),
            (Err(Caught::Injected), _) => None,
            (Err(Caught::Panic { message, .. }), Some(Outcome::Panic(phrase))) => {
                let has_words = self.map().guarantees(Guarantee::PanicMessages);
                Some(Outcome::Panic(if has_words { message } else { phrase.clone() }))
            }
            (Err(caught), _) => return drops::check_no_misuse().and(Err(caught.into())),
        };
        if let Action::Fail(site, nth) = op.action() {
            self.planned = Some((site, nth));
        }
        let table_before = table_before.filter(|_| {
            refusal.is_some()
                || injected.is_some_and(|site| panic_safety::must_change_nothing(info, site))
        });
        Ok(Some(Execution { outcome, injected, table_before }))
    }

    fn compare(
        &mut self,
        op: &Op,
        info: &OpInfo,
        execution: Execution,
    ) -> Result<(), PendingFailure> {
        let Execution { outcome, injected, table_before } = execution;
        let expected = self.oracle.apply(op);
        if let Some(actual) = outcome {
            if let Some(detail) = expected.difference(&actual, &self.map().descriptor.keys) {
                // If no one call shows it, the state may.
                if is_recording() && !record(|recorder| recorder.expect_of_op(&expected, &actual)) {
                    self.check_state()?;
                }
                return Err(PendingFailure::new(FailureKind::Divergence, "result", detail));
            } else if let Outcome::Panic(_) = actual {
                record(|recorder| recorder.returned(&actual));
            }
            if info.effect == Effect::Swap {
                self.verified.swap(0, 1);
            }
        }
        if let Some(before) = table_before
            && self.map().checksum().is_some_and(|after| !before.is_kept_by(&after, injected))
        {
            let detail = "the op failed, yet the slots or the capacity changed";
            return Err(PendingFailure::new(
                FailureKind::Contract,
                "a failed op changes nothing",
                detail,
            ));
        }
        if let Some(site) = injected {
            self.recover(info, site, self.map().descriptor.panic_safety)?;
        }
        Ok(())
    }

    fn tracks_keys(&self) -> bool {
        self.map().descriptor.keys.kind == KeyKind::Tracked
    }

    /// The full-state check.
    fn check_state(&mut self) -> Result<(), PendingFailure> {
        for (index, map) in self.executor.maps.iter().enumerate() {
            map.check_invariant().map_err(|broken| PendingFailure::from(broken).in_map(index))?;
        }
        let len = self.executor.maps.iter().map(MapUnderTest::len).fold(0, usize::wrapping_add);
        let descriptor = self.map().descriptor;
        let may_leak = self.may_leak();
        // A wrong length would pass for a leak or a double drop. The check of the contents reports it.
        match len == self.sizes().iter().sum::<usize>() {
            true => drops::check_held(descriptor, len, may_leak, &mut self.executor.waived_leaks)?,
            false => drops::check_no_misuse()?,
        }
        for index in 0..self.executor.maps.len() {
            let (map, model) = (&self.executor.maps[index], &self.oracle.models[index]);
            let (before, mut listing) =
                (self.verified[index].take(), std::mem::take(&mut self.scratch));
            map.list_into(&mut listing);
            contents::check(map, model, before.as_deref(), &listing)
                .map_err(|pending| pending.in_map(index))?;
            (self.verified[index], self.scratch) = (Some(listing), before.unwrap_or_default());
        }
        let mut snapshots = self.executor.snapshots.iter();
        snapshots.try_for_each(|(map, entries)| contents::check_snapshot(map, entries))
    }

    fn check_extension(
        &self,
        op: &Op,
        injected: Option<Failpoint>,
        position: Position,
        observer: &dyn Observer,
    ) -> Result<TableStats, PendingFailure> {
        let Some(extension) = &self.map().extension else { return Ok(TableStats::default()) };
        let is_bulk = self.oracle.models[0].journal().len() > 1;
        extension.after_op(&FinishedOp {
            op,
            maps: &self.executor.maps,
            was_interrupted: injected.is_some(),
            was_checked: position.is_checked(),
            is_bulk,
            wants_probes: position == Position::Last || (is_bulk && observer.follows_probes()),
        })
    }

    pub(super) fn new(config: &MapConfig) -> Self {
        Self {
            executor: Executor::new(config),
            caller: Caller::new(config.descriptor),
            oracle: Oracle::new(config.header, config.descriptor.custom_rules),
            verified: [None, None],
            scratch: Vec::new(),
            planned: None,
            injected: 0,
        }
    }

    /// The map that ops act on.
    fn map(&self) -> &MapUnderTest {
        &self.executor.maps[0]
    }
}
