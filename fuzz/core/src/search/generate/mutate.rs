//! Mutation on whole ops.

use fastrand::Rng;

use super::{Generator, GeneratorConfig, draw_budget, draw_header, generate, pick};
use crate::trace::cost::FUZZ_LIMIT;
use crate::trace::field::OperandKind;
use crate::trace::{Header, Op, Trace};

/// Longer traces run slower, and find little that short ones miss.
const MAX_OPS: usize = 256;

fn draw_range(rng: &mut Rng, ops: &[Op]) -> std::ops::Range<usize> {
    let start = rng.usize(0..=ops.len());
    start..ops.len().min(start + pick(rng, &[1, 1, 2, 4, 16]))
}

impl Generator<'_> {
    fn change_operand(&mut self, op: Op) -> Option<Op> {
        let (index, (operand_kind, old)) =
            self.rng.choice(op.kinds_and_operands().into_iter().enumerate())?;
        if matches!(operand_kind, OperandKind::Name | OperandKind::NameTail | OperandKind::Tag) {
            return None;
        }
        let new = match self.rng.u8(..6) {
            0 | 1 => old.wrapping_add(pick(self.rng, &[-2, -1, 1, 2])),
            2 => pick(self.rng, &[old / 2, old.wrapping_mul(2)]),
            _ => self.operand(operand_kind),
        };
        op.with_operand(index, new).filter(|op| self.config.offers(self.header, op))
    }

    fn edit(&mut self, header: &mut Header, ops: &mut Vec<Op>, budget: u64) {
        let place = draw_range(self.rng, ops);
        ops[..place.start].iter().for_each(|op| self.remember(op));
        match self.rng.u8(..12) {
            0..=3 => {
                let new: Vec<Op> = (0..self.rng.u8(1..=4)).flat_map(|_| self.draw()).collect();
                ops.splice(place.start..place.start, new);
            }
            4 => drop(ops.splice(place, self.draw())),
            5 | 6 => drop(ops.drain(place)),
            7 => {
                let (copy, at) = (ops[place].to_vec(), self.rng.usize(0..=ops.len()));
                ops.splice(at..at, copy);
            }
            8 => {
                let new = draw_header(self.rng, self.config, budget);
                let old = *header;
                let (map, hash) =
                    (Header { map: new.map, ..old }, Header { hash: new.hash, ..old });
                *header = pick(self.rng, &[map, hash, Header { values: new.values, ..old }]);
            }
            _ => {
                if let Some(op) = ops.get_mut(place.start) {
                    *op = self.change_operand(*op).unwrap_or(*op);
                }
            }
        }
    }
}

/// A variant of `parent`, or as often a new trace: those reach large tables sooner.
pub(crate) fn mutate(rng: &mut Rng, config: &GeneratorConfig, parent: Option<Trace>) -> Trace {
    /// A parent with n times this work is used once in n times, or the corpus's largest inputs
    /// would take all the time.
    const PARENT_COST_LIMIT: u64 = 1 << 16;

    let budget = draw_budget(rng);
    if let Some(trace) = parent.filter(|_| rng.bool())
        && let Some(config) = config.alternative_for(trace.header)
    {
        let parent_cost = config.cost(&trace);
        if rng.u64(..=parent_cost) <= PARENT_COST_LIMIT {
            let budget = FUZZ_LIMIT.min(budget.max(parent_cost.saturating_mul(2)));
            let mut header = trace.header;
            let mut ops = trace.ops.to_vec();
            for _ in 0..rng.u8(1..=3) {
                Generator::new(rng, config, header, budget).edit(&mut header, &mut ops, budget);
            }
            let trace = Trace::trusted(header, ops);
            if trace.ops.len() <= MAX_OPS && config.cost(&trace) <= budget {
                return trace;
            }
        }
    }
    generate(rng, config, budget)
}
