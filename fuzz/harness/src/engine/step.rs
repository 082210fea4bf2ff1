//! One op, and the checks that follow it.

use std::cmp::Ordering;

use super::check::{contents, panic_safety};
use super::exec::Executor;
use super::failure::PendingFailure;
use super::map::MapUnderTest;
use super::runner::{CheckedOp, Observer};
use super::{FailureKind, Summary};
use crate::adapter::erased::MapDescriptor;
use crate::builtin::capacity::take_repack_count;
use crate::builtin::introspect::TableView;
use crate::instrument::panics::{self, Caught};
use crate::instrument::{failpoint, values};
use crate::oracle::Oracle;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::feature::Feature;
use crate::trace::op_info::Effect;
use crate::trace::{HashKind, Header, Op, Site};

pub(crate) struct TraceRun {
    header: Header,
    descriptor: &'static MapDescriptor,
    executor: Executor,
    oracle: Oracle,
    /// Each map's entries in its own order, if they matched the oracle before this op.
    verified: [Option<Vec<Entry>>; 2],
    /// A list to reuse.
    spare: Vec<Entry>,
    /// Set by `fail`, for the next op.
    planned: Option<(Site, u64)>,
}

enum Ending {
    Skipped,
    Completed,
    Injected(Site),
}

impl TraceRun {
    pub(crate) fn new(descriptor: &'static MapDescriptor, header: Header) -> Self {
        let (executor, oracle) =
            (Executor::new(descriptor, header), Oracle::new(header, descriptor.custom_rules));
        Self {
            header,
            descriptor,
            executor,
            oracle,
            verified: [None, None],
            spare: Vec::new(),
            planned: None,
        }
    }

    pub(crate) fn table(&self) -> Option<&dyn TableView> {
        self.executor.maps[0].ours().ok().map(|ours| ours as &dyn TableView)
    }

    pub(crate) fn entries(&self) -> usize {
        self.oracle.models.iter().map(|model| model.len()).sum()
    }

    pub(crate) fn end(self) {
        self.executor.maps.into_iter().for_each(MapUnderTest::end);
    }

    fn compare(&mut self, op: &Op, is_due: bool) -> Result<Ending, PendingFailure> {
        let (planned, info) = (self.planned.take(), op.info());
        if self.oracle.skips(op) {
            return Ok(Ending::Skipped);
        }
        let refusal = self.oracle.refusal(op);
        let may_fail = planned.is_some() || (is_due && refusal.is_some());
        let table_before = may_fail.then(|| self.executor.maps[0].table_checksum());
        if let Some((site, nth)) = planned {
            failpoint::arm(site, nth);
        }
        let attempt = panics::catch(&mut || self.executor.apply(op, &info));
        let has_fired = failpoint::end_op();
        let injected = planned.filter(|_| has_fired).and_then(|(site, _)| match (site, &attempt) {
            // A method may try again, and succeed.
            (Site::AllocOnce, Ok(Outcome::Error)) => Some(Site::Alloc),
            (Site::AllocOnce, _) => None,
            _ => Some(site),
        });
        let actual = match (attempt, &refusal) {
            (Ok(Outcome::Skipped), _) => return Ok(Ending::Skipped),
            (Ok(Outcome::Error), _) if injected == Some(Site::Alloc) => None,
            (Ok(outcome), _) => Some(outcome),
            (Err(Caught::Injected), _) => None,
            // Only our maps promise the words.
            (Err(Caught::Panic { message, .. }), Some(Outcome::Panic(phrase))) => {
                Some(Outcome::Panic(if self.table().is_some() { message } else { phrase.clone() }))
            }
            (Err(caught), _) => return Err(caught.into()),
        };
        let expected = self.oracle.apply(op);
        let must_be_unchanged =
            info.is_atomic() && matches!(injected, Some(Site::Hash | Site::Alloc));
        match actual {
            Some(actual) => match expected.difference(actual) {
                Some(detail) => {
                    return Err(PendingFailure::new(FailureKind::Divergence, "result", detail));
                }
                None => self.verified.rotate_left(usize::from(info.effect == Effect::Swap)),
            },
            None => self.check_structure()?,
        }
        let table_after = || Some(self.executor.maps[0].table_checksum());
        if may_fail && (must_be_unchanged || refusal.is_some()) && table_before != table_after() {
            let detail = "the op failed, yet the slots or the capacity changed";
            return Err(PendingFailure::new(
                FailureKind::Contract,
                "a failed op changes nothing",
                detail,
            ));
        }
        if let Op::Fail(site, nth) = *op {
            self.planned = Some((site, nth));
        }
        let Some(site) = injected else { return Ok(Ending::Completed) };
        panic_safety::check_and_resync(
            &mut self.executor,
            &self.oracle,
            &info,
            site,
            must_be_unchanged,
        )?;
        Ok(Ending::Injected(site))
    }

    /// The checks that read no value, and so are safe on a map that holds a dropped one.
    fn check_structure(&self) -> Result<(), PendingFailure> {
        let maps = &self.executor.maps;
        maps.iter().try_for_each(MapUnderTest::check_invariant)?;
        let stored =
            if self.header.values.is_counted() { maps[0].len() + maps[1].len() } else { 0 };
        check_drop_counts((!self.descriptor.features.has(Feature::Persistent)).then_some(stored))
    }

    fn check(&mut self) -> Result<(), PendingFailure> {
        self.check_structure()?;
        for (index, name) in ["", "in the other map, "].into_iter().enumerate() {
            let (map, model) = (&self.executor.maps[index], &self.oracle.models[index]);
            let (before, mut listing) =
                (self.verified[index].take(), std::mem::take(&mut self.spare));
            map.list_into(&mut listing);
            contents::check(map, model, before.as_deref(), &listing)
                .map_err(|pending| pending.prefixed(name))?;
            (self.verified[index], self.spare) = (Some(listing), before.unwrap_or_default());
        }
        let mut snapshots = self.executor.snapshots.iter();
        snapshots.try_for_each(|(map, entries)| contents::check_snapshot(map, entries))
    }

    /// After each op that has to do with a map's room.
    fn check_reserved_slots(&self, op: &Op, has_failed: bool) {
        let [map, other] = &self.executor.maps;
        match op.info().effect {
            Effect::ReplaceOther => other.check_reserved_slots(),
            Effect::Resize(_) | Effect::ReplaceWithOther | Effect::Empty => {
                map.check_reserved_slots()
            }
            _ if has_failed => map.check_reserved_slots(),
            Effect::Nothing
            | Effect::Edit
            | Effect::Insert
            | Effect::InsertOther
            | Effect::Swap => {}
        }
    }

    pub(crate) fn step(
        &mut self,
        op: &Op,
        is_due: bool,
        is_last: bool,
        summary: &mut Summary,
        observer: &mut dyn Observer,
    ) -> Result<(), PendingFailure> {
        let ending = self.compare(op, is_due)?;
        let is_skipped = matches!(ending, Ending::Skipped);
        if is_skipped {
            self.oracle.begin_op();
        }
        if is_due {
            self.check()?;
            self.check_reserved_slots(op, matches!(ending, Ending::Injected(_)));
        } else {
            self.verified = [None, None];
        }
        let is_bulk = self.oracle.models[0].journal().len() > 1;
        let must_spread = must_spread(self.header, self.oracle.models[0].len());
        let is_measured = is_last || (is_bulk && (must_spread || observer.follows_probes()));
        let stats = self.table().filter(|_| is_due && is_measured).map(TableView::stats);
        stats.as_ref().filter(|_| must_spread).map_or(Ok(()), check_spread)?;
        let injected = if let Ending::Injected(site) = ending { Some(site) } else { None };
        let step =
            CheckedOp { op, table: self.table(), stats: stats.as_ref(), injected, is_skipped };
        summary.add_step(&step, take_repack_count(), self.descriptor);
        observer.after(&step);
        Ok(())
    }
}

fn must_spread(header: Header, keys: usize) -> bool {
    const LEAST_KEYS: usize = 256;

    matches!(header.hash, HashKind::Default(_)) && !header.is_fixed() && keys >= LEAST_KEYS
}

/// A weak hash gives right results slowly, which no comparison sees. Chance alone gives a mean of
/// at most 2.2 probes, give or take 0.1 at the least number of keys.
fn check_spread(stats: &longmap::Stats) -> Result<(), PendingFailure> {
    const MOST_MEAN_PROBES: f64 = 4.0;

    if stats.mean_probes > MOST_MEAN_PROBES {
        let detail = stats.to_string();
        return Err(PendingFailure::new(
            FailureKind::Contract,
            "the default hash spreads keys",
            detail,
        ));
    }
    Ok(())
}

/// Maps that share values do not tell how many are `stored`.
pub(crate) fn check_drop_counts(stored: Option<usize>) -> Result<(), PendingFailure> {
    let values::DropCounts { alive, dropped_twice } = values::drop_counts();
    let stored = stored.map_or(alive, |stored| stored as isize);
    let kind = match alive.cmp(&stored) {
        _ if dropped_twice > 0 => FailureKind::DoubleDrop,
        Ordering::Less => FailureKind::DoubleDrop,
        Ordering::Equal => return Ok(()),
        Ordering::Greater => FailureKind::Leak,
    };
    let detail =
        format!("the maps hold {stored} values, {alive} are alive, {dropped_twice} dropped twice");
    Err(PendingFailure::new(kind, "values", detail))
}
