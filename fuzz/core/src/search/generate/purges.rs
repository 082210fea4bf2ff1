//! Drawing purges one after another. What one does rests on how removals have left the table, so
//! the rare cases, such as a key that moves only in a later pass, take many tries.

use super::{Generator, pick};
use crate::trace::field::OperandKind;
use crate::trace::{Failpoint, HashKind, KeyFilter, Op, Progression};

impl Generator<'_> {
    /// Later passes have most to do when some dozens of keys share a few homes at the table's end.
    pub(super) fn starts_with_purges(&mut self) -> bool {
        let eighths = if matches!(self.header.hash, HashKind::Narrow(_)) { 6 } else { 1 };
        self.config.injects_into_repacks() && !self.header.is_fixed() && self.rng.u8(..8) < eighths
    }

    fn new_run(&mut self, count: u64) -> Progression {
        let start = self.rng.i64(-1000..1000);
        let step = self.operand(OperandKind::Step);
        self.keys.within_key_range(Progression { start, count, step })
    }

    /// Rounds of inserts, removals and a repack, which a panic in the hasher may stop.
    pub(super) fn purge_rounds(&mut self) -> Vec<Op> {
        let most_keys = pick(self.rng, &[16, 32, self.scale]).min(self.scale);
        let mut ops = Vec::new();
        for _ in 0..self.rng.u8(1..=16) {
            let count = self.rng.u64(most_keys / 2..=most_keys);
            let modulus = self.operand(OperandKind::Modulus);
            let share = KeyFilter { modulus, below: self.rng.i64(1..modulus) };
            ops.extend([Op::Fill(self.new_run(count)), Op::RemoveShare(share)]);
            if self.rng.bool() {
                // Each pass hashes a key once or twice.
                ops.extend([
                    Op::Fail(Failpoint::Hash, self.rng.u64(1..=4 * most_keys)),
                    Op::Repack,
                ]);
            }
            if self.rng.u8(..4) == 0 {
                // Tombstones build up until an insert repacks, which must keep the reserved room.
                let room = self.rng.u64(..=2 * most_keys);
                ops.push(pick(self.rng, &[Op::Reserve(room), Op::ShrinkTo(room)]));
                ops.push(Op::Churn(self.new_run(8 * most_keys), 0));
            } else {
                ops.push(Op::Repack);
            }
        }
        ops.iter().for_each(|op| self.keys.remember(op));
        ops
    }
}
