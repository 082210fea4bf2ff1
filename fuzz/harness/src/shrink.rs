//! Cutting a failing trace down, while it keeps failing.

use crate::trace::field::Role;
use crate::trace::{EntryAction, HashKind, Header, MapKind, Op, Run, Trace, ValueKind, Way};

/// Runs of up to this many keys are tried as single ops.
const MAX_SPLIT: u64 = 32;

/// Says after how many ops a candidate fails in the same way, or `None` if it does not.
pub(crate) type Judge<'a> = &'a mut dyn FnMut(&Trace) -> Option<usize>;

struct Shrinker<'a> {
    best: Trace,
    judge: Judge<'a>,
}

/// Simpler numbers come first: 0, 1, −1, 2, …
fn rank(number: i64) -> u128 {
    2 * u128::from(number.unsigned_abs()) + u128::from(number < 0)
}

/// The single ops that do what a short bulk op does.
fn split(op: &Op) -> Option<Vec<Op>> {
    let each = |run: Run, single: &dyn Fn(i64, i64) -> Vec<Op>| {
        (run.count <= MAX_SPLIT).then(|| run.entries().flat_map(|(k, v)| single(k, v)).collect())
    };
    match *op {
        Op::Fill(run) | Op::Extend(_, run) | Op::Collect(_, run) => {
            each(run, &|key, value| vec![Op::Insert(key, value)])
        }
        Op::FillBy(Way::Entry, run) => {
            each(run, &|key, value| vec![Op::Entry(EntryAction::OrInsert, key, value)])
        }
        Op::FillBy(Way::FallibleInsert, run) => {
            each(run, &|key, value| vec![Op::FallibleInsert(key, value)])
        }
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
        let Some(mut candidate) = Trace::new(header, ops).ok().filter(|new| *new != self.best)
        else {
            return false;
        };
        let Some(ops_run) = (self.judge)(&candidate) else {
            return false;
        };
        candidate.ops.truncate(ops_run);
        self.best = candidate;
        true
    }

    fn replace(&mut self, range: std::ops::Range<usize>, with: &[Op]) -> bool {
        let mut ops = self.best.ops.clone();
        ops.splice(range.start.min(ops.len())..range.end.min(ops.len()), with.iter().copied());
        self.attempt(self.best.header, ops)
    }

    fn drop_ops(&mut self) {
        let mut width = self.best.ops.len().next_power_of_two() / 2;
        while width > 0 {
            let mut start = 0;
            while start < self.best.ops.len() {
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
            let before = self.best.clone();
            let Some(singles) = before.ops.get(index).and_then(split) else { continue };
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
        const SHORT: usize = 6;

        for kept in 0..SHORT.min(self.best.ops.len().saturating_sub(SHORT)) {
            let merged = self.best.ops.len() - kept;
            for count in (2..=12).flat_map(|bits| [(1 << bits) - 1, 1 << bits, 3 << bits]) {
                let run = Run { start: 1, count, step: 1 };
                let bulk = [Op::Fill(run), Op::Churn(run, 0), Op::Churn(run, count / 4)];
                if bulk.into_iter().any(|op| self.replace(0..merged, &[op])) {
                    return;
                }
            }
        }
    }

    fn simplify_header(&mut self) {
        let plain = Header::default();
        if self.best.header.is_fixed() {
            self.attempt(Header { map: plain.map, ..self.best.header }, self.best.ops.clone());
        }
        let (kind, size) = self.best.header.map.parts();
        let sizes = [0].into_iter().chain((3..u64::BITS).map(|bits| 1 << bits));
        let maps =
            sizes.take_while(|&less| less < size).filter_map(|n| MapKind::from_parts(kind, n));
        self.first_that_fails(maps, |header, map| Header { map, ..header });
        let hashes = [HashKind::Constant(0), HashKind::Identity, HashKind::Scala, plain.hash];
        self.first_that_fails(hashes.into_iter(), |header, hash| Header { hash, ..header });
        let values = [ValueKind::Int, ValueKind::Heap];
        self.first_that_fails(values.into_iter(), |header, values| Header { values, ..header });
    }

    fn first_that_fails<T>(
        &mut self,
        choices: impl Iterator<Item = T>,
        set: fn(Header, T) -> Header,
    ) {
        for choice in choices {
            let header = set(self.best.header, choice);
            if header == self.best.header || self.attempt(header, self.best.ops.clone()) {
                return;
            }
        }
    }

    /// Renames each key wherever it stands, so that ops on one key stay on one key.
    fn rename_keys(&mut self) {
        let keys_of = |op: &Op| op.spec().roles().zip(op.parts()).enumerate();
        let all =
            self.best.ops.iter().flat_map(keys_of).filter(|(_, (role, _))| *role == Role::Key);
        let mut keys: Vec<i64> = all.map(|(_, (_, key))| key).collect();
        keys.sort_unstable();
        keys.dedup();
        for position in 0..keys.len() {
            let old = keys[position];
            let unused = (1..).filter(|key| !keys.contains(key)).take(2);
            let simpler: Vec<i64> = unused.chain([old & 0xF, old & 0xFF, old & 0xFFFF]).collect();
            for new in simpler.into_iter().filter(|&new| rank(new) < rank(old)) {
                let rename = |op: &Op| {
                    let places = keys_of(op).filter(|&(_, part)| part == (Role::Key, old));
                    places.fold(*op, |op, (index, _)| op.with_part(index, new).unwrap_or(op))
                };
                if self.attempt(self.best.header, self.best.ops.iter().map(rename).collect()) {
                    keys[position] = new;
                    break;
                }
            }
        }
    }

    fn set_part(&mut self, index: usize, part: usize, number: i64) -> bool {
        let changed = self.best.ops.get(index).and_then(|op| op.with_part(part, number));
        changed.is_some_and(|op| self.replace(index..index + 1, &[op]))
    }

    /// Bisects, as if every number above the least that fails failed too.
    fn lower_part(&mut self, index: usize, part: usize, mut passing: i64, mut failing: i64) {
        while failing - passing > 1 {
            // Halving the magnitude first saves many runs when the answer is small.
            let middle = match failing / (passing + 2) {
                8.. => (i128::from(passing + 2) * i128::from(failing)).isqrt() as i64,
                _ => passing + (failing - passing) / 2,
            };
            *if self.set_part(index, part, middle) { &mut failing } else { &mut passing } = middle;
        }
    }

    fn simplify_parts(&mut self) {
        for index in 0..self.best.ops.len() {
            let Some(op) = self.best.ops.get(index).copied() else { return };
            for (part, (role, old)) in op.spec().roles().zip(op.parts()).enumerate() {
                let simplest = match role {
                    Role::Key | Role::Value | Role::Step => 1,
                    _ => *role.range().start().max(&0),
                };
                if rank(old) <= rank(simplest) || self.set_part(index, part, simplest) {
                    continue;
                }
                let is_amount = !matches!(role, Role::Key | Role::Value | Role::Choice(_));
                if is_amount && role != Role::Step && old > 0 {
                    self.lower_part(index, part, simplest, old);
                }
            }
        }
    }
}

/// The smallest trace found that `judge` still accepts. `trace` fails after `ops_run` ops.
pub(crate) fn shrink(trace: &Trace, ops_run: usize, judge: Judge<'_>) -> Trace {
    /// Passes can undo one another, so their number is bounded.
    const MAX_PASSES: usize = 8;

    let ops = trace.ops.iter().copied().take(ops_run).collect();
    let mut shrinker = Shrinker { best: Trace::trusted(trace.header, ops), judge };
    for _ in 0..MAX_PASSES {
        let before = shrinker.best.clone();
        shrinker.drop_ops();
        shrinker.simplify_header();
        shrinker.merge_leading_ops();
        shrinker.simplify_parts();
        shrinker.split_bulk_ops();
        shrinker.rename_keys();
        if shrinker.best == before {
            break;
        }
    }
    shrinker.best
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shrunk(text: &str, fails_at: impl Fn(&[Op]) -> Option<usize>) -> Trace {
        let trace = Trace::read(text.as_bytes()).unwrap();
        shrink(&trace, trace.ops.len(), &mut |trace| fails_at(&trace.ops).map(|index| index + 1))
    }

    #[test]
    fn a_bulk_op_is_split_and_its_key_renamed_everywhere() {
        let removes_a_live_key = |ops: &[Op]| {
            let was_inserted = |end: usize, key: i64| {
                ops[..end].iter().filter_map(Op::inserted).any(|run| run.keys().any(|k| k == key))
            };
            (0..ops.len()).find(|&at| matches!(ops[at], Op::Remove(key) if was_inserted(at, key)))
        };
        let text = "hash narrow 3\nvalues heap\nlen\nfill 900 20 3\nget 4\nremove 930\nclear";
        let trace = shrunk(text, removes_a_live_key);
        assert_eq!(trace.ops, [Op::Insert(1, 1), Op::Remove(1)]);
        assert_eq!(trace.header, Header { hash: HashKind::Constant(0), ..Header::default() });
    }

    #[test]
    fn a_count_ends_at_its_threshold() {
        let is_large = |op: &Op| matches!(op, Op::Fill(run) if run.count >= 1234);
        let trace = shrunk("fill -77 9000 64", |ops| ops.iter().position(is_large));
        assert_eq!(trace.ops, [Op::Fill(Run { start: 1, count: 1234, step: 1 })]);
    }

    #[test]
    fn so_does_a_size_whose_square_overflows() {
        let threshold = 5 << 60;
        let is_huge = |op: &Op| matches!(op, Op::TryReserve(size) if *size >= threshold);
        let trace = shrunk("try-reserve 0x7000000000000000", |ops| ops.iter().position(is_huge));
        assert_eq!(trace.ops, [Op::TryReserve(threshold)]);
    }
}
