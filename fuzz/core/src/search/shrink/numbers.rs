//! Making the fields of ops short and small.

use std::collections::BTreeMap;

use super::{SIMPLE_HASHES, Shrinker};
use crate::trace::field::OperandKind;
use crate::trace::packed::CHOICES;
use crate::trace::{Header, KeyKind, KeyList, Op, Progression, SENTINELS};

/// Keys and steps under this are easy enough to read.
const SMALL: u64 = 1000;

/// Simpler numbers come first: 0, 1, −1, 2, …
fn rank(number: i64) -> u128 {
    2 * u128::from(number.unsigned_abs()) + u128::from(number < 0)
}

/// The op with each operand that `change` gives a new number for.
pub(super) fn changed(op: &Op, change: &dyn Fn(OperandKind, i64) -> Option<i64>) -> Op {
    let operands: Vec<i64> = op
        .kinds_and_operands()
        .into_iter()
        .map(|(operand_kind, operand)| change(operand_kind, operand).unwrap_or(operand))
        .collect();
    op.spec().build(&operands).unwrap_or(*op)
}

/// The same ops on keys that are numbered from 1 as they first come, so that equal keys stay equal
/// and each run has a step of 1 or −1.
fn renumbered(ops: &[Op], sentinels: &[i64]) -> Vec<Op> {
    let mut names: BTreeMap<i64, i64> = sentinels.iter().map(|&key| (key, key)).collect();
    let mut name = |key: i64| {
        let next = (names.len() - sentinels.len()) as i64 + 1;
        *names.entry(key).or_insert(next)
    };
    ops.iter()
        .for_each(|op| op.info().keys.for_each_run(|run| run.keys().for_each(|key| _ = name(key))));
    let rename = |op: &Op| {
        let (operand_kinds, mut operands): (Vec<OperandKind>, Vec<i64>) =
            op.kinds_and_operands().into_iter().unzip();
        for at in (0..operands.len()).filter(|&at| operand_kinds[at] == OperandKind::Key) {
            let start = name(operands[at]);
            if operand_kinds[at..].starts_with(Progression::OPERAND_KINDS) {
                operands[at + 2] =
                    name(operands[at].wrapping_add(operands[at + 2])).wrapping_sub(start).signum();
            }
            operands[at] = start;
        }
        op.spec().build(&operands).unwrap_or(*op)
    };
    ops.iter().map(rename).collect()
}

/// Small numbers that keep some of what `old` is: its low bits, its high bits, or its sign.
fn similar_small_numbers(old: i64) -> impl Iterator<Item = i64> {
    let low_bits = [4, 8, 12, 16, 24, 32].map(|bits| old & ((1 << bits) - 1));
    let powers = (1..63).map(|bits| 1 << bits);
    let mut numbers: Vec<i64> = [-1, 2, 3].into_iter().chain(low_bits).chain(powers).collect();
    numbers.retain(|&new| old.unsigned_abs() >= SMALL && rank(new) < rank(old));
    numbers.sort_by_key(|&new| rank(new));
    numbers.dedup();
    numbers.into_iter()
}

impl Shrinker<'_> {
    pub(super) fn operands_of_kind(&self, wanted: &[OperandKind]) -> Vec<i64> {
        let operands = self.best.ops.iter().flat_map(Op::kinds_and_operands);
        let mut operands: Vec<i64> = operands
            .filter(|operand| wanted.contains(&operand.0))
            .map(|operand| operand.1)
            .collect();
        operands.sort_unstable();
        operands.dedup();
        operands
    }

    /// Large keys may only be there to collide, which small ones do under a simpler hasher.
    pub(super) fn renumber(&mut self) {
        let is_large = |operand: &i64| operand.unsigned_abs() >= SMALL && *operand != i64::MIN;
        if !self.operands_of_kind(&[OperandKind::Key, OperandKind::Step]).iter().any(is_large) {
            return;
        }
        let header = self.best.header;
        for ops in [&[][..], &SENTINELS].map(|sentinels| renumbered(&self.best.ops, sentinels)) {
            let mut hashes = [header.hash].into_iter().chain(SIMPLE_HASHES);
            if hashes.any(|hash| self.attempt(Header { hash, ..header }, ops.clone())) {
                return;
            }
        }
    }

    /// Renames each key, step and label wherever it stands, so that ops on one key stay on one key.
    pub(super) fn rename_keys(&mut self) {
        for operand_kind in [OperandKind::Key, OperandKind::Step, OperandKind::Label] {
            let mut known = self.operands_of_kind(&[operand_kind]);
            for position in 0..known.len() {
                let old = known[position];
                let unused: Vec<i64> = (1..).filter(|new| !known.contains(new)).take(2).collect();
                let simpler = unused
                    .into_iter()
                    .chain([old & 0xF, old & 0xFF])
                    .chain(similar_small_numbers(old));
                for new in simpler.filter(|&new| rank(new) < rank(old)) {
                    let rename = |op| {
                        changed(op, &|r, operand| {
                            (r == operand_kind && operand == old).then_some(new)
                        })
                    };
                    if self.is_over_budget()
                        || self
                            .attempt(self.best.header, self.best.ops.iter().map(rename).collect())
                    {
                        known[position] = new;
                        break;
                    }
                }
            }
        }
    }

    fn change_op(&mut self, index: usize, change: impl FnOnce(&Op) -> Option<Op>) -> bool {
        self.best
            .ops
            .get(index)
            .and_then(change)
            .is_some_and(|op| self.replace(index..index + 1, &[op]))
    }

    fn set_operand(&mut self, index: usize, operand: usize, number: i64) -> bool {
        self.change_op(index, |op| op.with_operand(operand, number))
    }

    /// Drops items from lists, and calls from sequences.
    pub(super) fn shorten_fields(&mut self) {
        for index in 0..self.best.ops.len() {
            for item in (0..KeyList::MAX_ITEMS).rev() {
                self.change_op(index, |op| op.without_item(item));
            }
            for step in (0..crate::trace::packed::MAX_DIGITS).rev() {
                self.change_op(index, |op| {
                    let mut operands = op.kinds_and_operands().into_iter().enumerate();
                    let (at, (_, operand)) = operands.find(|(_, (operand_kind, _))| {
                        matches!(operand_kind, OperandKind::Choices(_))
                    })?;
                    let mut steps: Vec<usize> = CHOICES.unpack(operand).collect();
                    (step < steps.len()).then(|| steps.remove(step))?;
                    op.with_operand(at, CHOICES.pack(&steps)?)
                });
            }
        }
    }

    /// Bisects, as if every number above the least that fails failed too.
    fn lower_operand(&mut self, index: usize, operand: usize, mut passing: i64, mut failing: i64) {
        while failing - passing > 1 {
            // Halving the magnitude first saves many runs when the answer is small.
            let middle = match failing / (passing + 2) {
                8.. => (i128::from(passing + 2) * i128::from(failing)).isqrt() as i64,
                _ => passing + (failing - passing) / 2,
            };
            *if self.set_operand(index, operand, middle) { &mut failing } else { &mut passing } =
                middle;
        }
    }

    pub(super) fn simplify_operands(&mut self) {
        for index in 0..self.best.ops.len() {
            let Some(op) = self.best.ops.get(index).copied() else { return };
            for (operand, (operand_kind, old)) in op.kinds_and_operands().into_iter().enumerate() {
                let simplest = match operand_kind {
                    OperandKind::Name
                    | OperandKind::NameTail
                    | OperandKind::Tag
                    | OperandKind::Label => continue,
                    OperandKind::Key if self.constraints.keys == KeyKind::Text => continue,
                    OperandKind::Key | OperandKind::Value | OperandKind::Step => 1,
                    _ => *operand_kind.range().start().max(&0),
                };
                if rank(old) <= rank(simplest) || self.set_operand(index, operand, simplest) {
                    continue;
                }
                match operand_kind {
                    // The largest size has a name.
                    OperandKind::Size
                        if old.unsigned_abs() >> 32 > 0 && self.set_operand(index, operand, -1) => {
                    }
                    OperandKind::Value => {
                        _ = [0, 2, 3].into_iter().any(|new| {
                            new < old.abs_diff(0) && self.set_operand(index, operand, new as i64)
                        })
                    }
                    OperandKind::Key
                    | OperandKind::Step
                    | OperandKind::Choice(_)
                    | OperandKind::Choices(_) => {}
                    _ if old > 0 => self.lower_operand(index, operand, simplest, old),
                    _ => {}
                }
            }
        }
    }
}
