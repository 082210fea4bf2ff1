//! Drawing a chain of keys, each of which has probed past the one before.
//!
//! Once the first is removed, each can move only when the one before it has. Random keys seldom
//! make such a chain longer than two, so this follows the table, under the identity hash.

use super::{Generator, pick};
use crate::trace::{Failpoint, HashKind, MapKind, Op};

/// How far a probe is from home, after this many steps.
fn probe_offset(steps: usize) -> usize {
    (2 * steps.pow(3) + 6 * steps.pow(2) - 5 * steps) / 3
}

/// Which slots the keys so far have taken.
struct Table {
    is_live: Vec<bool>,
    keys: Vec<i64>,
}

impl Table {
    fn slot(&self, home: usize, steps: usize) -> usize {
        (home + probe_offset(steps)) % self.is_live.len()
    }

    fn has_room(&self) -> bool {
        2 * (self.keys.len() + 1) < self.is_live.len()
    }

    /// Adds a key with this home, and returns its slot.
    fn insert(&mut self, home: usize) -> usize {
        let mut slots = (0..).map(|steps| self.slot(home, steps));
        let slot = slots.find(|&slot| !self.is_live[slot]).expect("half of the slots are empty");
        self.is_live[slot] = true;
        let same_home = self.keys.iter().filter(|&&key| key as usize % self.is_live.len() == home);
        self.keys.push((home + (1 + same_home.count()) * self.is_live.len()) as i64);
        slot
    }
}

impl Generator<'_> {
    pub(super) fn starts_with_a_chain(&mut self) -> bool {
        self.config.is_builtin(self.header)
            && self.header.hash == HashKind::Identity
            && self.header.map == MapKind::Growing(0)
            && self.rng.u8(..3) == 0
    }

    /// The inserts, a removal, and a repack that keeps the size.
    pub(super) fn chain_and_purge(&mut self) -> Vec<Op> {
        let slots = pick(self.rng, &[16, 32, 32, 64, 64, 128]);
        let mut table = Table { is_live: vec![false; slots], keys: Vec::new() };
        let mut last = table.insert(self.rng.usize(..slots));
        // With fewer keys, the repack would shrink the table.
        let keys = self.rng.usize(slots / 4..slots / 2);
        while table.keys.len() < keys {
            // The new key meets the last one after `steps`, and comes to rest after `total`.
            let steps = pick(self.rng, &[0, 0, 0, 1, 2]);
            let total = steps + self.rng.usize(1..=4);
            let home = (last + slots - probe_offset(steps) % slots) % slots;
            for passed in 0..total {
                let slot = table.slot(home, passed);
                if !table.is_live[slot] && table.has_room() {
                    table.insert(slot);
                }
            }
            if table.has_room() {
                last = table.insert(home);
            }
        }
        let mut ops = vec![Op::Reserve(slots as u64 / 2 - 1)];
        ops.extend(table.keys.iter().map(|&key| Op::Insert(key, 1)));
        ops.push(Op::Remove(table.keys[0]));
        if self.injection_interval.is_some() && self.rng.bool() {
            ops.push(Op::Fail(Failpoint::Hash, self.rng.u64(1..=4 * keys as u64)));
        }
        ops.push(if self.config.has(&Op::Repack) { Op::Repack } else { Op::ShrinkToFit });
        ops.retain(|op| self.config.offers(self.header, op));
        ops.iter().for_each(|op| self.keys.remember(op));
        ops
    }
}

#[test]
fn the_offsets_are_those_of_the_table() {
    assert_eq!([0, 1, 2, 3, 4].map(probe_offset), [0, 1, 10, 31, 68]);
}
