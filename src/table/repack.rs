//! The two kinds of repack: a rehash into new slots, and a purge in place.

use core::hash::BuildHasher;

use super::{Displacement, Table};
use crate::key::{IntKey, hash_of, is_sentinel};
use crate::probe::{self, Probes};
use crate::slots::{Bits, CHUNK, Slots, Tag};

/// The keys as one pass of a purge has left them.
struct Pass {
    /// How many probes they are from home, in all.
    distance: u64,
    /// Whether one has passed a later slot, which may have become a tombstone since.
    has_wrapped: bool,
    displacement: Displacement,
}

impl<K: IntKey, V> Table<K, V> {
    /// Moves the entries into `slots`, which are empty and outnumber them. In the order of their
    /// old slots, each takes the first free slot on its path. If the hasher panics, nothing has changed.
    pub(crate) fn rehash_into(&mut self, slots: Slots<K, V>, hasher: &impl BuildHasher) {
        let (len, mut displacement) = (slots.len(), Displacement::NONE);
        self.slots.move_into(slots, |tags, key| {
            if is_sentinel(key) {
                return probe::place_of_sentinel(len, key);
            }
            let hash = hash_of(hasher, key);
            let home = hash as usize & (len - 1);
            if !tags[home].is_live() {
                displacement.add_keys_at_home(1);
                return home;
            }
            let slot = probe::first_free(&tags[..len], hash).expect("the new table has room");
            displacement.add(slot, home);
            slot
        });
        (self.used, self.displacement) = (self.size(), displacement);
    }

    /// Removes the tombstones, with no allocation. Each key moves to the first tombstone on its
    /// path, until none can move. No path then crosses a tombstone, so they all become empty.
    ///
    /// The table is valid after each move. So if the hasher panics, only the order has changed.
    pub(crate) fn purge(&mut self, hasher: &impl BuildHasher) {
        let (mut before, mut pass) = (u64::MAX, self.purge_pass(hasher));
        // Each move lowers the distance, and the loop ends even if the hasher changes its answers.
        while pass.has_wrapped && pass.distance < before {
            (before, pass) = (pass.distance, self.purge_pass(hasher));
        }
        self.slots.empty_tombstones();
        (self.used, self.displacement) = (self.size(), pass.displacement);
    }

    /// Calls `purge_slot` for each slot in turn, but skips those in which it would move nothing.
    fn purge_pass(&mut self, hasher: &impl BuildHasher) -> Pass {
        let mut pass = Pass { distance: 0, has_wrapped: false, displacement: Displacement::NONE };
        for first in (0..self.slots.len()).step_by(CHUNK) {
            // A branch on whether a key is at home would often be predicted wrongly.
            let mut displaced = Bits::default();
            for offset in self.slots.live_slots(first) {
                let Some(key) = self.slots.key(first + offset) else { continue };
                let is_at_home = self.home(hash_of(hasher, key)) == first + offset;
                displaced.0 |= u64::from(!is_at_home) << offset;
                pass.displacement.add_keys_at_home(is_at_home.into());
            }
            while let Some(offset) = displaced.next() {
                let to = self.purge_slot(first + offset, hasher, &mut pass);
                if (first + offset + 1..first + CHUNK).contains(&to) {
                    displaced.0 |= 1 << (to - first);
                }
            }
        }
        pass
    }

    /// Moves the key in slot `from` to the first tombstone before it on its path, if there is one.
    /// Returns its slot.
    #[inline]
    fn purge_slot(&mut self, from: usize, hasher: &impl BuildHasher, pass: &mut Pass) -> usize {
        let Some(key) = self.slots.key(from) else { return from };
        let (hash, mut to, mut distance) = (hash_of(hasher, key), from, 0);
        for slot in Probes::new(hash, self.slots.len()).take_while(|&slot| slot != from) {
            match self.slots.tag(slot) {
                Tag::TOMBSTONE => {
                    self.slots.move_entry(from, slot);
                    to = slot;
                    break;
                }
                // The hasher has changed its answer.
                Tag::EMPTY => break,
                _ => distance += 1,
            }
            pass.has_wrapped |= slot > from;
        }
        // The pass meets a key that has moved to a later slot again, and counts it there.
        if to <= from {
            pass.distance += distance;
            pass.displacement.add(to, self.home(hash));
        }
        to
    }
}
