//! Trying each point at which one op can fail.
//!
//! A random `fail` seldom picks the one call that matters. So some traces are followed by copies of
//! themselves, with the failure at the first call of one op, then at the second, and so on.

use fastrand::Rng;

use super::GeneratorConfig;
use super::injection::CUSTOM_SITES;
use crate::trace::op_info::Cost;
use crate::trace::{Failpoint, KeyKind, Op, Trace};

/// An op that makes more calls at a site than this is left to chance there.
const MOST_POINTS: u64 = 128;

#[derive(Clone, Copy)]
enum Stage {
    /// No trace has been given yet.
    Start,
    /// The last trace had no `fail`.
    Baseline,
    /// It had one at this call.
    Point(u64),
}

pub(crate) struct Sweep {
    /// It has no `fail`.
    trace: Trace,
    /// That of the op.
    index: usize,
    /// Those that are left. The last is being swept.
    sites: Vec<Failpoint>,
    stage: Stage,
    /// What a run counts as injected with no `fail`, such as a forgotten iterator.
    baseline: u64,
}

/// Where the op may call back.
fn sites_of(config: &GeneratorConfig, op: &Op) -> Vec<Failpoint> {
    let mut sites = op.info().sites.to_vec();
    sites.dedup();
    let Some(descriptor) = config.custom else { return sites };
    let has_tracked_items =
        descriptor.values.is_counted() || descriptor.keys.kind == KeyKind::Tracked;
    let may_call = |site: &Failpoint| match site {
        _ if descriptor.spares(&Op::Fail(*site, 1)) => false,
        _ if matches!(op, Op::Call(..)) => true,
        Failpoint::Hash => true,
        Failpoint::Closure | Failpoint::Source => sites.contains(site),
        _ => has_tracked_items,
    };
    CUSTOM_SITES.into_iter().filter(may_call).collect()
}

impl Sweep {
    /// One for some of the traces that inject failures, so that sweeps take less time than the rest.
    pub(crate) fn draw(rng: &mut Rng, config: &GeneratorConfig, trace: &Trace) -> Option<Self> {
        const MOST_COST: u64 = 1 << 14;
        const FOLLOWING_OPS: usize = 2;

        let config = config.alternative_for(trace.header).filter(|_| rng.u8(..3) == 0)?;
        let mut ops = Vec::new();
        let mut failing = Vec::new();
        for op in trace.ops.iter() {
            if let Op::Fail(..) = op { failing.push(ops.len()) } else { ops.push(op) }
        }
        // An op on the whole map has the most points.
        let on_the_whole =
            |&index: &usize| ops.get(index).is_some_and(|op| op.info().cost != Cost::Lookups);
        let index = [rng.choice(&failing)?, rng.choice(&failing)?]
            .into_iter()
            .copied()
            .max_by_key(on_the_whole)?;
        let op = *ops.get(index)?;
        ops.truncate(index + 1 + FOLLOWING_OPS);
        let sites = sites_of(config, &op);
        let trace = Trace::trusted(trace.header, ops);
        (config.cost(&trace) <= MOST_COST).then_some(Self {
            trace,
            index,
            sites,
            stage: Stage::Start,
            baseline: 0,
        })
    }

    /// The next trace, given how many failures were injected into the last one.
    pub(crate) fn next(&mut self, injected: u64) -> Option<Trace> {
        const TOO_MANY: u64 = MOST_POINTS + 1;

        let has_fired = injected > self.baseline;
        let nth = match (self.stage, has_fired) {
            (Stage::Start, _) => {
                self.stage = Stage::Baseline;
                return Some(self.trace.clone());
            }
            (Stage::Baseline, _) => {
                self.baseline = injected;
                1
            }
            (Stage::Point(1), true) => TOO_MANY,
            (Stage::Point(TOO_MANY), false) => 2,
            (Stage::Point(nth), true) if nth < MOST_POINTS => nth + 1,
            (Stage::Point(_), _) => {
                self.sites.pop();
                1
            }
        };
        self.stage = Stage::Point(nth);
        let mut ops = self.trace.ops.to_vec();
        ops.insert(self.index, Op::Fail(*self.sites.last()?, nth));
        Some(Trace::trusted(self.trace.header, ops))
    }
}

#[test]
fn each_of_a_few_points_is_tried_once_and_many_are_not() {
    let trace = Trace::read(b"len\nclear").unwrap();
    let sites = vec![Failpoint::Hash, Failpoint::Clone, Failpoint::Drop];
    let mut sweep = Sweep { trace, index: 1, sites, stage: Stage::Start, baseline: 0 };
    let mut fired = Vec::new();
    let mut injected = 0;
    while let Some(trace) = sweep.next(injected) {
        let point = match trace.ops()[1] {
            Op::Fail(site @ Failpoint::Drop, nth @ ..=1000)
            | Op::Fail(site @ Failpoint::Hash, nth @ ..=4) => Some((site, nth)),
            _ => None,
        };
        injected = point.is_some().into();
        fired.extend(point);
    }
    let drops = [1, MOST_POINTS + 1].map(|nth| (Failpoint::Drop, nth));
    assert_eq!(fired, [&drops[..], &[1, 2, 3, 4].map(|nth| (Failpoint::Hash, nth))].concat());
}
