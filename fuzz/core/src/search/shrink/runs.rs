//! Cutting keys out of a run. Lowering its count takes them only from its end.

use super::Shrinker;
use crate::trace::field::OperandKind;
use crate::trace::{Op, Progression};

/// The run of an op, and the index of its first operand.
fn run_of(op: &Op) -> Option<(usize, Progression)> {
    let (kinds, operands): (Vec<OperandKind>, Vec<i64>) =
        op.kinds_and_operands().into_iter().unzip();
    let at = kinds
        .windows(Progression::OPERAND_KINDS.len())
        .position(|window| window == Progression::OPERAND_KINDS)?;
    Some((
        at,
        Progression { start: operands[at], count: operands[at + 1] as u64, step: operands[at + 2] },
    ))
}

/// The op on the keys before these positions of its run, and then on those after them.
fn without_keys(op: &Op, positions: std::ops::Range<u64>) -> Vec<Op> {
    let Some((at, run)) = run_of(op) else { return vec![*op] };
    let parts =
        [0..positions.start, positions.end..run.count].into_iter().filter(|part| !part.is_empty());
    let with_part = |part: std::ops::Range<u64>| {
        op.with_operand(at, run.key(part.start as i64))?
            .with_operand(at + 1, (part.end - part.start) as i64)
    };
    parts.filter_map(with_part).collect()
}

impl Shrinker<'_> {
    fn count_at(&self, index: usize) -> u64 {
        self.best.ops.get(index).and_then(run_of).map_or(0, |(_, run)| run.count)
    }

    fn cut(&mut self, index: usize, positions: std::ops::Range<u64>) -> bool {
        self.replace(index..index + 1, &without_keys(&self.best.ops[index], positions))
    }

    pub(super) fn trim_the_starts_of_runs(&mut self) {
        for index in 0..self.best.ops.len() {
            // Most runs are as short as they can be, which one try shows.
            if self.count_at(index) < 2 || !self.cut(index, 0..1) {
                continue;
            }
            let mut width = self.count_at(index) / 2;
            while width > 0 {
                if width >= self.count_at(index) || !self.cut(index, 0..width) {
                    width /= 2;
                }
            }
        }
    }

    /// Each cut adds an op, so they are kept only if the trace then shrinks to no more ops than it had.
    pub(super) fn cut_the_middles_of_runs(&mut self) {
        const MOST_ADDED: usize = 8;

        let before = self.best.clone();
        let mut index = 0;
        while index < self.best.ops.len() && self.best.ops.len() < before.ops.len() + MOST_ADDED {
            let count = self.count_at(index);
            let middles =
                [1..count.saturating_sub(1), count / 4..count / 2, count / 2..count - count / 4];
            if count < 4 || !middles.into_iter().any(|middle| self.cut(index, middle)) {
                index += 1;
            }
        }
        if self.best != before {
            self.drop_ops();
            self.split_bulk_ops();
        }
        if self.best.ops.len() > before.ops.len() {
            self.best = before;
        }
    }
}
