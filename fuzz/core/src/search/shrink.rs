//! Cutting a failing trace down, while it keeps failing.

mod calls;
mod numbers;
mod runs;
mod text_keys;

use std::time::{Duration, Instant};

use crate::trace::{
    CheckInterval, EntryAction, FillMethod, HashKind, Header, KeyKind, MapKind, Op, Order,
    Progression, Trace, ValueKind,
};

/// Runs of up to this many keys are tried as single ops.
const MAX_SPLIT: u64 = 32;

/// The simplest first.
const SIMPLE_HASHES: [HashKind; 4] =
    [HashKind::Constant(0), HashKind::Identity, HashKind::Scala, HashKind::Default(0)];

/// With more keys than this, collisions show nothing to a reader, and make each run quadratic.
const MOST_COLLIDING_KEYS: u64 = 1024;
const SPREADING_HASHES: [HashKind; 2] = [HashKind::Default(0), HashKind::Identity];

/// Shrinking stops once its candidates have had this many ops in all.
const MOST_OPS_TRIED: usize = 60_000_000;

/// Nothing bounds the time of a custom op, so on a machine it also stops after this long.
const LONGEST_ON_A_MACHINE: Duration = Duration::from_secs(20);

/// Says after how many ops a candidate fails in the same way, or `None` if it does not.
pub(crate) type StillFails<'a> = &'a mut dyn FnMut(&Trace) -> Option<usize>;

/// What candidates must keep to.
#[derive(Clone, Copy)]
pub(crate) struct Constraints<'a> {
    /// The header that the map would run, given another.
    pub(crate) adapt: &'a dyn Fn(Header) -> Header,
    /// Whether an op names only methods that the map has.
    pub(crate) calls_as_named: &'a dyn Fn(&Op) -> bool,
    pub(crate) interval: CheckInterval,
    pub(crate) keys: KeyKind,
}

/// A trace whose ops can be edited.
#[derive(Clone, PartialEq)]
struct Candidate {
    header: Header,
    ops: Vec<Op>,
}

impl Candidate {
    fn to_trace(&self) -> Trace {
        Trace::trusted(self.header, self.ops.iter().copied())
    }
}

struct Shrinker<'a> {
    best: Candidate,
    constraints: Constraints<'a>,
    still_fails: StillFails<'a>,
    ops_tried: usize,
    start: Instant,
}

/// The plainest ops that may do what this one does.
fn split(op: &Op) -> Option<Vec<Op>> {
    let each = |run: Progression, single: &dyn Fn(i64, i64) -> Vec<Op>| {
        (run.count <= MAX_SPLIT).then(|| run.entries().flat_map(|(k, v)| single(k, v)).collect())
    };
    match *op {
        Op::Fill(run) | Op::Extend(_, run) | Op::Collect(_, run) => {
            each(run, &|key, value| vec![Op::Insert(key, value)])
        }
        Op::FillBy(FillMethod::Entry, run) => {
            each(run, &|key, value| vec![Op::Entry(EntryAction::OrInsert, key, value)])
        }
        Op::FillBy(FillMethod::FallibleInsert, run) => {
            each(run, &|key, value| vec![Op::FallibleInsert(key, value)])
        }
        Op::ExtendList(_, keys) | Op::CollectList(_, keys) => {
            let singles = keys.entries().into_iter().map(|(key, value)| Op::Insert(key, value));
            (singles.len() as u64 <= MAX_SPLIT).then(|| singles.collect())
        }
        Op::Entry(_, key, value) | Op::Chain(key, value, _) | Op::FallibleInsert(key, value) => {
            Some(vec![Op::Insert(key, value)])
        }
        Op::Call(name, arguments) if (2..=MAX_SPLIT).contains(&arguments.times()) => Some(
            (0..arguments.times()).map(|at| Op::Call(name, arguments.repetition(at))).collect(),
        ),
        Op::RemoveRun(run) => each(run, &|key, _| vec![Op::Remove(key)]),
        Op::Churn(run, lag) => each(run, &|key, position| {
            let behind = (position as u64 >= lag).then(|| run.key(position - lag as i64));
            [Op::Insert(key, position)].into_iter().chain(behind.map(Op::Remove)).collect()
        }),
        _ => None,
    }
}

impl Shrinker<'_> {
    /// Keeps a candidate that still fails, up to its failing op.
    fn attempt(&mut self, header: Header, ops: Vec<Op>) -> bool {
        self.ops_tried += ops.len();
        let mut candidate = Candidate { header: (self.constraints.adapt)(header), ops };
        let misnamed =
            |ops: &[Op]| ops.iter().filter(|op| !(self.constraints.calls_as_named)(op)).count();
        if candidate == self.best
            || candidate.header.validate().is_err()
            || misnamed(&candidate.ops) > misnamed(&self.best.ops)
        {
            return false;
        }
        let Ok(trace) = candidate.to_trace().within_limits(self.constraints.interval) else {
            return false;
        };
        let Some(ops_run) = (self.still_fails)(&trace) else {
            return false;
        };
        candidate.ops.truncate(ops_run);
        self.best = candidate;
        true
    }

    fn is_over_budget(&self) -> bool {
        let is_machine = self.best.header.map == MapKind::Custom;
        self.ops_tried > MOST_OPS_TRIED
            || (is_machine && self.start.elapsed() > LONGEST_ON_A_MACHINE)
    }

    fn replace(&mut self, range: std::ops::Range<usize>, with: &[Op]) -> bool {
        if self.is_over_budget() {
            return false;
        }
        let mut ops = self.best.ops.clone();
        ops.splice(range.start.min(ops.len())..range.end.min(ops.len()), with.iter().copied());
        self.attempt(self.best.header, ops)
    }

    /// In a long trace, most ops are of no use to the failure, and are best dropped by their kind.
    fn drop_kinds(&mut self) {
        let Some(last) = self.best.ops.last().copied() else { return };
        let key_of = |op: &Op| op.info().key();
        let mut keep = |is_kept: &dyn Fn(&Op) -> bool| {
            let mut ops = self.best.ops.clone();
            let last = ops.pop();
            ops.retain(is_kept);
            ops.extend(last);
            self.attempt(self.best.header, ops);
        };
        keep(&|op| key_of(op).is_none_or(|key| Some(key) == key_of(&last)));
        keep(&|op| op.info().effect != crate::trace::op_info::Effect::Nothing);
        keep(&|op| !matches!(op, Op::Remove(_)));
    }

    fn drop_ops(&mut self) {
        let mut width = self.best.ops.len().next_power_of_two() / 2;
        while width > 0 {
            let mut start = 0;
            while start < self.best.ops.len() && !self.is_over_budget() {
                if !self.replace(start..start + width, &[]) {
                    start += if width == 2 { 1 } else { width };
                }
            }
            width /= 2;
        }
    }

    /// A split is kept only if the trace then shrinks to no more ops than it had.
    fn split_bulk_ops(&mut self) {
        for index in (0..self.best.ops.len()).rev() {
            let Some(singles) = self.best.ops.get(index).and_then(split) else { continue };
            let before = self.best.clone();
            if self.replace(index..index + 1, &singles) {
                self.drop_ops();
                if self.best.ops.len() > before.ops.len() {
                    self.best = before;
                }
            }
        }
    }

    /// Many ops often only build up a state that one bulk op can reach.
    fn merge_leading_ops(&mut self) {
        const MOST_KEPT: usize = 6;
        /// Fewer single ops are as easy to read.
        const LEAST_MERGED: usize = 4;

        if self.best.header.map == MapKind::Custom {
            return;
        }
        for kept in 0..MOST_KEPT.min((self.best.ops.len() + 1).saturating_sub(LEAST_MERGED)) {
            let merged = self.best.ops.len() - kept;
            let most_bits = if merged > MOST_KEPT { 12.max(merged.ilog2() + 1) } else { 0 };
            let thresholds =
                (2..=most_bits).flat_map(|bits| [(1 << bits) - 1, 1 << bits, 3 << bits]);
            for count in thresholds.chain([merged as u64]) {
                let run = Progression { start: 1, count, step: 1 };
                let bulk = [Op::Fill(run), Op::Churn(run, 0), Op::Churn(run, count / 4)];
                if bulk.into_iter().any(|op| self.replace(0..merged, &[op])) {
                    return;
                }
            }
        }
    }

    fn simplify_header(&mut self) {
        let plain = Header::default();
        if self.best.header.keys != plain.keys {
            self.attempt(Header { keys: plain.keys, ..self.best.header }, self.best.ops.clone());
        }
        if self.best.header.is_fixed() {
            self.attempt(Header { map: plain.map, ..self.best.header }, self.best.ops.clone());
        }
        let (kind, size) = self.best.header.map.tag_and_number();
        let sizes = [0].into_iter().chain((3..u64::BITS).map(|bits| 1 << bits));
        let maps = sizes.take_while(|&less| less < size).filter_map(|n| MapKind::from_tag(kind, n));
        self.first_that_fails(maps, |header, map| Header { map, ..header });
        self.first_that_fails([Order::Signed].into_iter(), |header, order| Header {
            order,
            ..header
        });
        let keys: u64 = self.best.ops.iter().map(|op| op.info().inserted().count()).sum();
        let hashes =
            if keys > MOST_COLLIDING_KEYS { &SPREADING_HASHES[..] } else { &SIMPLE_HASHES };
        self.first_that_fails(hashes.iter().copied(), |header, hash| Header { hash, ..header });
        let values = [ValueKind::Int, ValueKind::Heap];
        self.first_that_fails(values.into_iter(), |header, values| Header { values, ..header });
    }

    fn first_that_fails<T>(
        &mut self,
        choices: impl Iterator<Item = T>,
        set: fn(Header, T) -> Header,
    ) {
        for choice in choices {
            let header = (self.constraints.adapt)(set(self.best.header, choice));
            if header == self.best.header || self.attempt(header, self.best.ops.clone()) {
                return;
            }
        }
    }
}

/// The smallest trace found that `still_fails` still accepts. `trace` fails after `ops_run` ops.
pub(crate) fn shrink(
    trace: &Trace,
    ops_run: usize,
    constraints: Constraints<'_>,
    still_fails: StillFails<'_>,
) -> Trace {
    /// Passes can undo one another, so their number is bounded.
    const MAX_PASSES: usize = 8;
    const LONG: usize = 256;

    let ops = trace.ops.iter().take(ops_run).collect();
    let mut shrinker = Shrinker {
        best: Candidate { header: trace.header, ops },
        constraints,
        still_fails,
        ops_tried: 0,
        start: Instant::now(),
    };
    for _ in 0..MAX_PASSES {
        let before = shrinker.best.clone();
        if before.ops.len() > LONG {
            shrinker.drop_kinds();
            shrinker.merge_leading_ops();
        }
        shrinker.drop_ops();
        if shrinker.is_over_budget() {
            break;
        }
        shrinker.simplify_header();
        shrinker.merge_leading_ops();
        shrinker.shorten_fields();
        if constraints.keys != KeyKind::Text {
            shrinker.renumber();
        }
        shrinker.simplify_operands();
        shrinker.simplify_calls();
        shrinker.simplify_iterator_calls();
        shrinker.trim_the_starts_of_runs();
        shrinker.cut_the_middles_of_runs();
        shrinker.split_bulk_ops();
        match constraints.keys {
            KeyKind::Integer | KeyKind::Tracked => shrinker.rename_keys(),
            KeyKind::Text => shrinker.shorten_text_keys(),
        }
        if shrinker.best == before {
            break;
        }
    }
    shrinker.best.to_trace()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shrunk(text: &str, fails_at: impl Fn(&[Op]) -> Option<usize>) -> Trace {
        let trace = Trace::read(text.as_bytes()).unwrap();
        let constraints = Constraints {
            adapt: &|header| header,
            calls_as_named: &|_| true,
            interval: CheckInterval::EveryOp,
            keys: KeyKind::Integer,
        };
        shrink(&trace, trace.ops.len(), constraints, &mut |trace| {
            fails_at(trace.ops()).map(|index| index + 1)
        })
    }

    #[test]
    fn a_bulk_op_is_split_and_its_key_renamed_everywhere() {
        let removes_a_live_key = |ops: &[Op]| {
            let was_inserted = |end: usize, key: i64| {
                let mut is_found = false;
                let mut search = |run: Progression| is_found |= run.keys().any(|k| k == key);
                ops[..end].iter().for_each(|op| op.info().inserted().for_each_run(&mut search));
                is_found
            };
            (0..ops.len()).find(|&at| matches!(ops[at], Op::Remove(key) if was_inserted(at, key)))
        };
        let text = "hash narrow 3\nvalues heap\nlen\nfill 900 20 3\nget 4\nremove 930\nclear";
        let trace = shrunk(text, removes_a_live_key);
        assert_eq!(trace.ops(), [Op::Insert(1, 0), Op::Remove(1)]);
        assert_eq!(trace.header, Header { hash: HashKind::Constant(0), ..Header::default() });
    }

    #[test]
    fn a_run_loses_the_keys_before_and_between_those_that_matter() {
        let keys_of = |op: &Op| op.info().inserted().entries().into_iter().map(|entry| entry.0);
        for wanted in [[238, 239], [45, 239]] {
            let has_both = |ops: &[Op]| {
                let keys = Vec::from_iter(ops.iter().flat_map(keys_of));
                let ends_with_an_insert = matches!(ops.last(), Some(Op::Insert(239, _)));
                (ends_with_an_insert && keys.contains(&wanted[0])).then(|| ops.len() - 1)
            };
            let trace = shrunk("fill 45 195 1\ninsert 239 0", has_both);
            assert!(
                matches!(trace.ops(), [Op::Insert(a, _), Op::Insert(b, _)] if [*a, *b] == wanted),
                "{trace}"
            );
        }
        let has_both_ends = |ops: &[Op]| {
            let keys = Vec::from_iter(ops.iter().flat_map(keys_of));
            (ops.len() > 1 && keys.contains(&45) && keys.contains(&239)).then(|| ops.len() - 1)
        };
        assert_eq!(
            shrunk("fill 45 195 1\nlen", has_both_ends).ops().iter().flat_map(keys_of).count(),
            2
        );
    }

    #[test]
    fn a_count_ends_at_its_threshold() {
        let is_large = |op: &Op| matches!(op, Op::Fill(run) if run.count >= 1234);
        let trace = shrunk("hash constant\nfill -77 9000 64", |ops| ops.iter().position(is_large));
        assert_eq!(trace.ops(), [Op::Fill(Progression { start: 1, count: 1234, step: 1 })]);
        assert_eq!(trace.header, Header::default(), "so many keys need not collide");
    }

    #[test]
    fn so_does_a_size_whose_square_overflows() {
        let threshold = 5 << 60;
        let is_huge =
            |op: &Op| matches!(op, Op::TryReserve(size) if (threshold..u64::MAX).contains(size));
        let trace = shrunk("try-reserve 0x7000000000000000", |ops| ops.iter().position(is_huge));
        assert_eq!(trace.ops(), [Op::TryReserve(threshold)]);
    }

    #[test]
    fn a_run_and_a_key_within_it_become_small_together() {
        let removes_the_100th = |ops: &[Op]| match *ops {
            [Op::Fill(run), Op::Remove(key)] => {
                (run.count > 99 && run.step != 0 && run.key(99) == key).then_some(1)
            }
            _ => None,
        };
        let trace =
            shrunk("fill 7000000000000 100 90000000001\nremove 15910000000099", removes_the_100th);
        assert_eq!(
            trace.ops(),
            [Op::Fill(Progression { start: 1, count: 100, step: 1 }), Op::Remove(100)]
        );
    }

    #[test]
    fn lists_and_rows_of_calls_lose_what_is_not_needed() {
        let has_both = |op: &Op| ["nth-2", "+"].iter().all(|word| op.to_string().contains(word));
        let trace =
            shrunk("batch next,nth-2,count 5 900+30 7", |ops| ops.iter().position(has_both));
        assert_eq!(trace.ops()[0].to_string(), "batch nth-2 1+1");
    }
}
