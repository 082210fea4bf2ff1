//! Drawing two sets that are empty, equal, nested, disjoint or of very different sizes.

use super::{Generator, any_amount, pick};
use crate::trace::field::OperandKind;
use crate::trace::op::{Opcode, SPECS};
use crate::trace::op_info::Effect;
use crate::trace::{Op, Progression};

const SET_OPS: [Opcode; 3] = [Opcode::SetIterate, Opcode::SetCombine, Opcode::SetRelate];

impl Generator<'_> {
    pub(super) fn has_set_algebra(&self) -> bool {
        SET_OPS.into_iter().any(|code| self.config.has_op(code))
    }

    fn related_to(&mut self, run: Progression) -> Progression {
        let inside = run.key(self.rng.u64(..run.count.max(1)) as i64);
        let twice = run.step.wrapping_mul(2);
        match self.rng.u8(..10) {
            0 => Progression { count: 0, ..run },
            1 => run,
            // Nested: a start, and every second key.
            2 => Progression { count: any_amount(self.rng, run.count), ..run },
            3 => Progression { count: run.count.div_ceil(2), step: twice, ..run },
            // Disjoint: just after it, and perhaps between its keys.
            4 => Progression { start: run.key(run.count as i64), ..run },
            5 => Progression { start: run.start.wrapping_add(1), ..run },
            6 => Progression { start: inside, ..run },
            7 | 8 => Progression { start: inside, count: self.rng.u64(1..=3), ..run },
            _ => Progression { count: self.count(), step: self.operand(OperandKind::Step), ..run },
        }
    }

    /// Fills both maps, which are empty, and goes on with ops on the two.
    pub(super) fn pair_and_set_ops(&mut self) -> Vec<Op> {
        let count =
            if self.rng.bool() { self.count() } else { self.rng.u64(self.scale / 4..=self.scale) };
        let step = if self.rng.bool() { 1 } else { self.operand(OperandKind::Step) };
        let start = self.operand(OperandKind::Key);
        let first = self.keys.within_key_range(Progression { start, count, step });
        let second = self.related_to(first);
        let mut runs = [first, self.keys.within_key_range(second)];
        self.rng.shuffle(&mut runs);

        let mut ops = vec![Op::Fill(runs[0]), Op::Swap, Op::Fill(runs[1])];
        if self.rng.u8(..4) == 0 {
            // Nearly equal, or nearly nested.
            ops.push(if self.rng.bool() {
                Op::Remove(runs[1].start)
            } else {
                Op::Insert(self.operand(OperandKind::Key), 0)
            });
        }
        ops.retain(|op| self.config.offers(self.header, op));
        ops.iter().for_each(|op| self.keys.remember(op));
        let specs = Vec::from_iter(
            SPECS
                .iter()
                .filter(|spec| SET_OPS.contains(&spec.code) && self.config.has_op(spec.code)),
        );
        for _ in 0..self.rng.u8(2..=8) {
            let spec = pick(self.rng, &specs);
            // An op that changes the first set would leave the rest another pair, so it comes last.
            ops.push(self.offered(spec, |op| op.info().effect == Effect::Nothing));
            if self.rng.u8(..3) == 0 {
                ops.push(Op::Swap);
            }
        }
        if self.config.has_op(Opcode::SetCombine) {
            ops.push(self.offered(&SPECS[Opcode::SetCombine as usize], |op| {
                op.info().effect != Effect::Nothing
            }));
        }
        ops
    }
}
