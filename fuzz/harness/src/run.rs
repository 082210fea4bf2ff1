//! The differential run: each op on a subject and on the oracle, then the full check.

mod contents;
mod failure;
mod panics;
mod summary;

use std::mem::ManuallyDrop;

use failure::Fault;
pub use failure::{Failure, FailureKind};
pub use summary::Summary;

use crate::allocator::live_blocks;
use crate::hasher::TraceHash;
use crate::oracle::Oracle;
use crate::outcome::{Entry, Outcome};
use crate::subjects::{Entrant, Layout, Pair, take_repack_count};
use crate::trace::{HashKind, Header, Op, Site, Trace};
use crate::{inject, values};
use panics::Caught;

/// An op that has passed every check.
pub(crate) struct Step<'a> {
    pub(crate) op: &'a Op,
    pub(crate) layout: Option<&'a dyn Layout>,
    /// Measured after bulk ops and the last op only, for it costs a pass over the table.
    pub(crate) stats: Option<&'a longmap::Stats>,
    pub(crate) injected: Option<Site>,
}

/// Follows a run.
pub(crate) trait Observer {
    /// `index` is that of the op, or the number of ops while the maps are dropped.
    fn before(&mut self, _subject: &'static str, _index: usize, _layout: Option<&dyn Layout>) {}

    fn after(&mut self, _step: &Step<'_>) {}
}

impl Observer for () {}

struct Run {
    header: Header,
    pair: Box<dyn Pair>,
    oracle: Oracle,
    /// Each map's entries in its own order, as they were when they last matched the oracle.
    verified: [Vec<Entry>; 2],
    /// Set by `fail`, for the next op.
    planned: Option<(Site, u64)>,
}

impl Run {
    fn slots(&mut self) -> Option<Vec<longmap::Slot>> {
        self.pair.maps()[0].layout().map(Layout::slot_list)
    }

    /// Returns `None` if the op was skipped, or else the site where a failure was injected.
    fn step(&mut self, op: &Op) -> Result<Option<Option<Site>>, Fault> {
        let planned = self.planned.take();
        let may_be_refused =
            matches!(*op, Op::Insert(key, _) if self.oracle.models[0].refuses(key));
        let slots_before = (planned.is_some() || may_be_refused).then(|| self.slots());
        if let Some((site, nth)) = planned {
            inject::arm(site, nth);
        }
        let attempt = panics::catch(&mut || self.pair.apply(self.header, op));
        let injected = planned.filter(|_| inject::disarm()).map(|(site, _)| site);
        let actual = match attempt {
            Ok(Outcome::Skipped) => return Ok(None),
            Ok(Outcome::Error) if injected == Some(Site::Alloc) => None,
            Ok(outcome) => Some(outcome),
            Err(Caught::Injected) => None,
            Err(Caught::Panic { ref message, .. }) if op.may_panic() => {
                Some(Outcome::Panic(message.clone()))
            }
            Err(caught) => return Err(caught.into()),
        };
        let expected = self.oracle.apply(op);
        let is_whole_or_nothing = op.key().is_some() || op.only_resizes();
        let must_change_nothing = match actual {
            None => is_whole_or_nothing && matches!(injected, Some(Site::Hash | Site::Alloc)),
            Some(ref outcome) => *outcome == Outcome::Full && may_be_refused,
        };
        if must_change_nothing
            && (slots_before != Some(self.slots())
                || self.pair.maps()[0].list() != self.verified[0])
        {
            let detail = "the op failed, yet the table or its entries changed";
            return Err(Fault::new(FailureKind::Contract, "a failed op changes nothing", detail));
        }
        match actual.map(|actual| expected.difference(actual)) {
            Some(Some(detail)) => {
                return Err(Fault::new(FailureKind::Divergence, "result", detail));
            }
            Some(None) => {}
            None => self.settle()?,
        }
        self.check()?;
        if let Op::Fail(site, nth) = *op {
            self.planned = Some((site, nth));
        }
        Ok(Some(injected))
    }

    /// How far an interrupted op got depends on the layout. So this checks that the maps are in a
    /// state that the op passes through, then finishes its effect with plain inserts and removals.
    fn settle(&mut self) -> Result<(), Fault> {
        self.check_structure()?;
        for (index, model) in self.oracle.models.iter().enumerate() {
            let map = &mut *self.pair.maps()[index];
            contents::check_interrupted(map, model)?;
            if map.layout().is_some_and(|layout| layout.hash().side != model.side) {
                self.pair.recreate(index, self.header, model.side);
            }
            contents::catch_up(self.pair.maps()[index], self.header, model);
        }
        Ok(())
    }

    /// The checks that read no value, and so are safe on a map that holds a dropped one.
    fn check_structure(&mut self) -> Result<(), Fault> {
        let maps = self.pair.maps();
        maps.iter().try_for_each(|map| map.verify())?;
        check_ledger(self.header, maps.iter().map(|map| map.count()).sum())
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.check_structure()?;
        let maps = self.pair.maps().into_iter().zip(&self.oracle.models);
        for (name, ((map, model), verified)) in
            ["", "in the other map, "].into_iter().zip(maps.zip(&mut self.verified))
        {
            contents::check(map, model, verified).map_err(|fault| fault.prefixed(name))?;
        }
        Ok(())
    }

    fn observed_step(
        &mut self,
        op: &Op,
        is_last: bool,
        summary: &mut Summary,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let injected = self.step(op)?;
        let is_bulk = self.oracle.models[0].journal().len() > 1 && injected.is_some();
        let [map, _] = self.pair.maps();
        let layout = map.layout();
        let stats = layout.filter(|_| is_bulk || is_last).map(Layout::measure);
        stats.as_ref().map_or(Ok(()), |stats| check_spread(self.header, stats))?;
        let step = Step { op, layout, stats: stats.as_ref(), injected: injected.flatten() };
        match injected {
            Some(_) => summary.add_step(&step, take_repack_count()),
            None => summary.add_skip(op),
        }
        observer.after(&step);
        Ok(())
    }
}

/// A weak hash gives right results slowly, which no comparison sees. Chance alone gives a mean of
/// at most 2.2 probes, give or take 0.1 at the least number of keys.
fn check_spread(header: Header, stats: &longmap::Stats) -> Result<(), Fault> {
    const LEAST_KEYS: usize = 256;
    const MOST_MEAN_PROBES: f64 = 4.0;

    let is_promised = matches!(header.hash, HashKind::Default(_)) && !header.is_fixed();
    if is_promised && stats.keys >= LEAST_KEYS && stats.mean_probes > MOST_MEAN_PROBES {
        let detail = stats.to_string();
        return Err(Fault::new(FailureKind::Contract, "the default hash spreads keys", detail));
    }
    Ok(())
}

fn check_ledger(header: Header, stored: usize) -> Result<(), Fault> {
    let values::Balance { alive, dropped_twice } = values::balance();
    let kind = match alive.cmp(&(stored as isize)) {
        _ if !header.values.is_counted() => return Ok(()),
        _ if dropped_twice > 0 => FailureKind::DoubleDrop,
        std::cmp::Ordering::Less => FailureKind::DoubleDrop,
        std::cmp::Ordering::Equal => return Ok(()),
        std::cmp::Ordering::Greater => FailureKind::Leak,
    };
    let detail =
        format!("the maps hold {stored} values, {alive} are alive, {dropped_twice} dropped twice");
    Err(Fault::new(kind, "values", detail))
}

fn guarded<T>(mut work: impl FnMut() -> Result<T, Fault>) -> Result<T, Fault> {
    panics::catch(&mut work).unwrap_or_else(|caught| Err(caught.into()))
}

/// Runs the ops, and returns the maps undropped.
pub(crate) fn run_ops(
    trace: &Trace,
    entrant: Entrant,
    observer: &mut dyn Observer,
) -> Result<(Summary, ManuallyDrop<Box<dyn Pair>>), Failure> {
    panics::install_hook();
    let (name, header) = ((entrant.name)(), (entrant.adapt)(trace.header));
    values::reset_ledger();
    take_repack_count();
    TraceHash::set_default(header.hash);
    observer.before(name, 0, None);
    let pair = guarded(|| Ok((entrant.start)(header))).map_err(|f| f.at(name, trace, 0, None))?;
    let (oracle, mut summary) = (Oracle::new(header), Summary::of_one_trace());
    let mut run = Run { header, pair, oracle, verified: Default::default(), planned: None };
    for (index, op) in trace.ops.iter().enumerate() {
        let is_last = index + 1 == trace.ops.len();
        let result = guarded(|| {
            observer.before(name, index, run.pair.maps()[0].layout());
            run.observed_step(op, is_last, &mut summary, observer)
        });
        if let Err(fault) = result {
            let failure = fault.at(name, trace, index, run.pair.maps()[0].layout());
            // A broken map may crash when it is dropped.
            std::mem::forget(run.pair);
            return Err(failure);
        }
    }
    Ok((summary, ManuallyDrop::new(run.pair)))
}

fn run_once(
    trace: &Trace,
    entrant: Entrant,
    observer: &mut dyn Observer,
) -> Result<Summary, Failure> {
    let (name, header) = ((entrant.name)(), (entrant.adapt)(trace.header));
    let (summary, pair) = run_ops(trace, entrant, observer)?;
    observer.before(name, trace.ops.len(), None);
    let mut pair = Some(ManuallyDrop::into_inner(pair));
    let dropped = guarded(|| {
        drop(pair.take());
        check_ledger(header, 0)
    });
    values::reset_ledger();
    dropped.map(|()| summary).map_err(|fault| fault.at(name, trace, trace.ops.len(), None))
}

/// Runs a trace on one subject.
pub(crate) fn run(
    trace: &Trace,
    entrant: Entrant,
    observer: &mut dyn Observer,
) -> Result<Summary, Failure> {
    let mut attempt = || {
        let before = live_blocks();
        run_once(trace, entrant, observer).map(|summary| (summary, live_blocks() - before))
    };
    match attempt()? {
        (summary, ..=0) => Ok(summary),
        // The first run may only have set something up for good.
        _ => match attempt()? {
            (summary, ..=0) => Ok(summary),
            (_, blocks) => {
                let detail = format!("{blocks} blocks of memory were never freed");
                let fault = Fault::new(FailureKind::Leak, "memory", detail);
                Err(fault.at((entrant.name)(), trace, trace.ops.len(), None))
            }
        },
    }
}

/// Compares the results that a text trace gives with the oracle's.
pub(crate) fn check_given(trace: &Trace) -> Result<(), Failure> {
    let (mut oracle, mut ops) = (Oracle::new(trace.header), trace.ops.iter().enumerate());
    for given in &trace.given {
        for (index, op) in ops.by_ref() {
            let outcome = oracle.apply(op);
            if index < given.op {
                continue;
            } else if outcome.to_string() == given.result {
                break;
            }
            let (line, result) = (given.line, &given.result);
            let detail = format!("line {line} expects {result}, actual {outcome}");
            let fault = Fault::new(FailureKind::Divergence, "given result", detail);
            return Err(fault.at("the oracle", trace, index, None));
        }
    }
    Ok(())
}
