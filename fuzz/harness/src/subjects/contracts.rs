//! Promises about the table, which a `BTreeMap` knows nothing of.

use std::cell::Cell;
use std::hash::BuildHasher;

use longmap::{Slot, policy};

use super::{Layout, Map, Refused, require};
use crate::inject;
use crate::oracle::policy as wide;
use crate::outcome::Outcome;
use crate::trace::{HashKind, Header, Op};

thread_local! {
    static REPACKS: Cell<u64> = const { Cell::new(0) };
}

/// The repacks that the contracts have seen since the last call.
pub(crate) fn take_repack_count() -> u64 {
    REPACKS.take()
}

fn is_sentinel(key: i64) -> bool {
    key == 0 || key == i64::MIN
}

/// Inserts, and checks that a new key takes the first free slot on its path.
pub(super) fn placing(
    map: &mut dyn Map,
    header: Header,
    key: i64,
    value: i64,
) -> Result<Option<i64>, Refused> {
    let expected = inject::paused(|| {
        let layout = map.layout().filter(|layout| layout.room() > 0)?;
        let slots = layout.slot_list();
        layout.path(key).into_iter().find(|&slot| !matches!(slots[slot], Slot::Key(_)))
    });
    let old = map.put(header, key, value)?;
    if let (None, Some(slot), Some(layout)) = (old, expected, map.layout()) {
        let actual = inject::paused(|| layout.slot_list().get(slot).copied());
        require("a new key takes the first free slot on its path", Some(Slot::Key(key)), actual);
    }
    Ok(old)
}

/// A growing map's table before an op, read in O(1).
#[derive(Clone, Copy)]
pub(super) struct Before {
    slots: usize,
    room: usize,
    len: usize,
}

impl Before {
    pub(super) fn new(slots: usize, capacity: usize, len: usize) -> Self {
        Self { slots, room: capacity.wrapping_sub(len), len }
    }

    /// The mask, `size` and `vacant`, given how many of the entries lay beside the table.
    fn counts(self, beside: usize) -> (u128, u128, u128) {
        let (mask, size) = (self.slots.saturating_sub(1), self.len.saturating_sub(beside));
        (mask as u128, size as u128, (mask / 2).saturating_sub(self.room + size) as u128)
    }

    /// After an op that may have inserted `key`.
    #[inline]
    pub(super) fn check_insert(self, map: &dyn Map, after: Self, key: i64) {
        if after.slots != self.slots || (self.room == 0 && after.room > 0) {
            self.check_growth(map, after, key);
        }
    }

    fn check_growth(self, map: &dyn Map, after: Self, key: i64) {
        REPACKS.set(REPACKS.get() + 1);
        require("the room left before a repack", 0, self.room);
        require("a sentinel causes no repack", false, is_sentinel(key));
        let (mask, size, vacant) = self.counts(beside(map));
        let expected = if self.slots == 0 { 7 } else { wide::next_mask(mask, size + 1, vacant) };
        require("an insert repacks to the policy's size", expected + 1, after.slots as u128);
    }

    /// After an op that changes only the table, and has succeeded.
    pub(super) fn check_resize(self, map: &dyn Map, after: Self, op: &Op) {
        let (mask, size, vacant) = self.counts(beside(map));
        let shrunk = |capacity: u128| {
            let mask = (capacity > 0).then(|| wide::mask_for_capacity(capacity));
            Some(mask.map_or(0, |mask| mask + 1)).filter(|&slots| slots < self.slots as u128)
        };
        let repacked_slots = match *op {
            Op::Reserve(more) | Op::TryReserve(more) => (more > self.room as u64)
                .then(|| wide::mask_for_reserve(mask, size, vacant, more.into()) + 1),
            Op::ShrinkTo(capacity) => shrunk(size.max(capacity.into())),
            Op::ShrinkToFit => shrunk(size),
            _ => (self.slots > 0).then(|| wide::next_mask(mask, size, vacant) + 1),
        };
        REPACKS.set(REPACKS.get() + u64::from(repacked_slots.is_some()));
        let unchanged = (self.slots as u128, self.room as u128);
        let swept = |slots: u128| (slots, slots.saturating_sub(1) / 2 - size);
        let actual = (after.slots as u128, after.room as u128);
        require(
            "the slots and room after a resize",
            repacked_slots.map_or(unchanged, swept),
            actual,
        );
    }

    /// After `clear`, or a dropped `drain`.
    pub(super) fn check_cleared(self, after: Self) {
        let expected = (self.slots, self.slots.saturating_sub(1) / 2);
        require("the slots and room after emptying", expected, (after.slots, after.room));
    }

    /// After at most `count` inserts.
    pub(super) fn check_extend(self, after: Self, count: usize) {
        if count <= self.room {
            require("inserts that fit keep the table", self.slots, after.slots);
        }
        REPACKS.set(REPACKS.get() + u64::from(after.slots != self.slots));
    }
}

pub(super) fn check_new(layout: &dyn Layout, capacity: usize) {
    let expected = if capacity == 0 { 0 } else { wide::mask_for_capacity(capacity as u128) + 1 };
    require("the slots of a new map", expected, layout.slot_count() as u128);
}

fn beside(map: &dyn Map) -> usize {
    inject::paused(|| [0, i64::MIN].into_iter().filter_map(|key| map.read(key)).count())
}

/// Probe `x` lies at the sum of `2i(i + 1) − 3`, for `i` from 1 to `x`, from home.
fn path_by_definition(slots: &[Slot], hash: u64, key: i64) -> Vec<usize> {
    let mut path = Vec::new();
    for x in (0..slots.len() as u128).take_while(|_| !is_sentinel(key)) {
        let offset = 2 * x * (x + 1) * (x + 2) / 3 - 3 * x;
        let slot = ((u128::from(hash) + offset) % slots.len() as u128) as usize;
        path.push(slot);
        if slots[slot] == Slot::Empty || slots[slot] == Slot::Key(key) {
            break;
        }
    }
    path
}

fn scala_hash_by_definition(key: i64) -> u64 {
    let folded = (key ^ (key >> 32)) as u32;
    let spread = (folded ^ (folded >> 16)).wrapping_mul(0x85EB_CA6B);
    (spread ^ (spread >> 13)).into()
}

pub(super) fn inspect(layout: &dyn Layout, header: Header, key: i64) {
    let (slots, stats, hasher) = (layout.slot_list(), layout.measure(), layout.hash());
    let path = |key: i64| path_by_definition(&slots, hasher.hash_one(key), key);
    require("a probe path", path(key), layout.path(key));
    if hasher.kind == HashKind::Scala {
        let expected = scala_hash_by_definition(key) + hasher.side.salt();
        require("Scala's hash", expected, hasher.hash_one(key));
    }
    let mut lengths = Vec::new();
    for slot in &slots {
        if let Slot::Key(key) = *slot {
            lengths.push(path(key).len());
        }
    }
    let mut histogram = vec![0; lengths.iter().copied().max().unwrap_or(0)];
    lengths.iter().for_each(|length| histogram[length - 1] += 1);
    let mean = lengths.iter().sum::<usize>() as f64 / lengths.len().max(1) as f64;
    let tombstones = slots.iter().filter(|&&slot| slot == Slot::Tombstone).count();
    require(
        "the stats",
        ([slots.len(), lengths.len(), tombstones, histogram.len()], mean, &histogram),
        ([stats.slots, stats.keys, stats.tombstones, stats.max_probes], stats.mean_probes, {
            &stats.histogram
        }),
    );
    let room = match header.is_fixed() {
        true => slots.len() - lengths.len(),
        false => slots.len().saturating_sub(1) / 2 - lengths.len() - tombstones,
    };
    require("the capacity less the length", room, layout.room());
}

pub(super) fn ask_policy(bits: u64, size: u64, vacant: u64, more: u64) -> Outcome {
    let narrow = [(1 << bits) - 1, size, vacant, more].map(usize::try_from);
    let [Ok(mask), Ok(size), Ok(vacant), Ok(more)] = narrow else {
        return Outcome::Skipped;
    };
    let [m, s, v, a] = [mask, size, vacant, more].map(|number| number as u128);
    let fitting = |mask: u128| (mask < usize::MAX as u128).then_some(mask as usize);
    let is_valid = |mask: u128| mask >= 7 && mask & (mask + 1) == 0 && fitting(mask).is_some();
    require("is_valid_mask", [m, s].map(is_valid), [mask, size].map(policy::is_valid_mask));
    require("load_limit", mask >> 1, policy::load_limit(mask));
    require("is_within_limit", 2 * (s + v) <= m, policy::is_within_limit(mask, size, vacant));
    let (expected, actual) = (wide::mask_for_capacity(a), policy::mask_for_capacity(more));
    require("mask_for_capacity", fitting(expected), actual);
    let actual = policy::mask_for_reserve(mask, size, vacant, more);
    require("mask_for_reserve", fitting(wide::mask_for_reserve(m, s, v, a)), actual);
    let next = policy::next_mask(mask, size, vacant);
    // A growing map is never more than the incoming key past its limit.
    if let Some(next) = next.filter(|_| 2 * (s + v) <= m + 1) {
        require("the next mask is valid", true, is_valid(next as u128));
        require("the next table has room", true, 2 * s <= next as u128);
    }
    Outcome::Value(next.map(|mask| mask as i64))
}
