//! An upper estimate of what a trace costs, made without running it.
//!
//! One unit is about one checked key. Bounding the work is what lets a timeout mean a hang.

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;

use super::{HashKind, Header, MapKind, Op, Trace, ValueKind, Walk};
use crate::hasher::{Side, TraceHash};

/// The most work that a fuzz input may take.
pub(crate) const FUZZ_LIMIT: u64 = 1 << 21;

const MAX_KEYS: u64 = 1 << 20;
const MAX_KEYS_IN_RUNS: u64 = 1 << 22;
const MAX_WORK: u64 = 1 << 32;

// These are as measured under a sanitizer. An estimate that is too high keeps large tables away.

/// What an op costs on an empty map.
const OVERHEAD: u64 = 32;
const SLOTS_PER_UNIT: u64 = 16;
const PROBES_PER_UNIT: u64 = 16;
/// What it costs to touch fresh memory. This also bounds the memory that an input takes.
const BYTES_PER_UNIT: u64 = 128;
/// What it costs to put a key in the oracle and sort it.
const UNITS_PER_WRITE: u64 = 8;

impl ValueKind {
    /// What a slot with such a value costs to scan, against one with an integer.
    pub(crate) fn scan_cost(self) -> u64 {
        if self == Self::Aligned { 2 } else { 1 }
    }

    fn allocation_cost(self, slots: u64) -> u64 {
        slots.saturating_mul(if self == Self::Aligned { 256 } else { 16 }) / BYTES_PER_UNIT
    }
}

/// What is known about the keys of a trace.
#[derive(Clone, Copy)]
pub(crate) struct Crowding {
    distinct_keys: u64,
    /// How many keys share a home slot, on average over the keys.
    chain: u64,
}

impl Crowding {
    /// Every key may collide with every other.
    pub(crate) const WORST: Self = Self { distinct_keys: u64::MAX, chain: u64::MAX };

    /// The worst that the hasher allows.
    pub(crate) fn worst_for(hash: HashKind) -> Self {
        match hash {
            HashKind::Default(_) => Self { chain: 1, ..Self::WORST },
            _ => Self::WORST,
        }
    }

    fn measure(trace: &Trace) -> Self {
        let runs = trace.ops.iter().filter_map(Op::inserted);
        let keys: HashSet<i64> = runs.flat_map(|run| run.keys()).collect();
        let distinct_keys = keys.len() as u64;
        let mask = (2 * distinct_keys).next_power_of_two() - 1;
        let hasher = TraceHash::new(trace.header.hash, Side::First);
        let mut homes = HashMap::<u64, u64>::new();
        keys.iter().for_each(|key| *homes.entry(hasher.hash_one(key) & mask).or_default() += 1);
        let chain = homes.values().map(|keys| keys * keys).sum::<u64>() / distinct_keys.max(1);
        Self { distinct_keys, chain }
    }
}

/// Upper bounds on one map.
#[derive(Clone, Copy)]
struct Bounds {
    keys: u64,
    /// Keys and tombstones.
    used: u64,
    slots: u64,
}

/// Adds up the work of ops.
#[derive(Clone, Copy)]
pub(crate) struct Meter {
    header: Header,
    crowding: Crowding,
    maps: [Bounds; 2],
    total: u64,
    heaviest_op: u64,
}

impl Meter {
    pub(crate) fn new(header: Header, crowding: Crowding) -> Self {
        let slots = match header.map {
            MapKind::Growing(capacity) => [capacity.saturating_mul(4), 0],
            MapKind::Fixed(slots) => [slots, slots.saturating_mul(2)],
        };
        let maps = slots.map(|slots| Bounds { keys: 0, used: 0, slots });
        let total = header.values.allocation_cost(slots[0].saturating_add(slots[1]));
        let mut meter = Self { header, crowding, maps, total, heaviest_op: total };
        meter.add(&Op::Len);
        meter
    }

    pub(crate) fn over(trace: &Trace, crowding: Crowding) -> Self {
        let mut meter = Self::new(trace.header, crowding);
        trace.ops.iter().for_each(|op| meter.add(op));
        meter
    }

    pub(crate) fn total(&self) -> u64 {
        self.total
    }

    fn hit_cost(&self, map: Bounds) -> u64 {
        1 + map.used.min(map.slots).min(self.crowding.chain) / PROBES_PER_UNIT
    }

    /// In a fixed map with no empty slot, a miss crosses the whole table.
    fn miss_cost(&self, map: Bounds) -> u64 {
        let may_be_full = self.header.is_fixed() && map.used >= map.slots / 2;
        if may_be_full { map.slots / PROBES_PER_UNIT } else { self.hit_cost(map) }
    }

    fn check_cost(&self, map: Bounds) -> u64 {
        let scan = (map.slots / SLOTS_PER_UNIT).saturating_mul(self.header.values.scan_cost());
        map.keys.saturating_mul(self.hit_cost(map)).saturating_add(scan)
    }

    /// Updates the bounds, and returns how many keys the op itself handles.
    fn follow(&mut self, op: &Op) -> u64 {
        let [map, other] = &mut self.maps;
        let incoming = match op {
            Op::ExtendFrom => other.keys,
            _ => op.inserted().map_or(0, |run| run.count),
        };
        map.keys = map.keys.saturating_add(incoming).min(self.crowding.distinct_keys);
        map.used = map.used.saturating_add(incoming);
        if self.header.is_fixed() {
            map.keys = map.keys.min(map.slots.saturating_add(2));
        } else {
            map.slots = map.slots.max(map.keys.max(incoming).saturating_mul(4));
        }
        match *op {
            Op::Reserve(size) | Op::TryReserve(size) if size < Op::IMPOSSIBLE_SIZE => {
                map.slots = map.slots.max(map.keys.saturating_add(size).saturating_mul(4));
            }
            Op::Clear | Op::Walk(Walk::IntoIter, ..) => (map.keys, map.used) = (0, 0),
            Op::Swap => std::mem::swap(map, other),
            Op::Clone => *other = *map,
            Op::CloneFrom => *map = *other,
            _ => {}
        }
        match *op {
            Op::RemoveRun(run) | Op::GetBatch(run) => run.count,
            Op::Len | Op::Fail(..) | Op::Policy(..) => 0,
            _ if op.key().is_some() => 1,
            _ => incoming.saturating_add(map.keys),
        }
    }

    pub(crate) fn add(&mut self, op: &Op) {
        let slots_before = self.maps[0].slots;
        let handled = self.follow(op);
        let [map, other] = self.maps;
        let is_rebuilt = op.only_resizes()
            || matches!(op, Op::Clone | Op::CloneFrom | Op::MapValues | Op::Collect(..));
        let new_slots = map.slots.saturating_sub(if is_rebuilt { 0 } else { slots_before });
        let own = handled.saturating_mul(self.miss_cost(map).saturating_add(UNITS_PER_WRITE));
        let allocation = self.header.values.allocation_cost(new_slots);
        let parts = [own, allocation, self.check_cost(map), self.check_cost(other)];
        let work = parts.into_iter().fold(OVERHEAD, u64::saturating_add);
        self.heaviest_op = self.heaviest_op.max(work);
        self.total = self.total.saturating_add(work);
    }
}

impl Trace {
    /// The work of the heaviest op, in a trace that is within the limits.
    pub(crate) fn heaviest_op(&self) -> u64 {
        Meter::over(self, Crowding::measure(self)).heaviest_op
    }
}

fn require(what: &str, amount: u64, limit: u64) -> Result<(), String> {
    if amount <= limit {
        return Ok(());
    }
    Err(format!("the trace is too large: it has {amount} {what}, and the limit is {limit}"))
}

pub(super) fn check_limits(trace: &Trace) -> Result<(), String> {
    let runs = trace.ops.iter().filter_map(|op| match *op {
        Op::RemoveRun(run) | Op::GetBatch(run) => Some(run),
        _ => op.inserted(),
    });
    require("keys in its ops", runs.map(|run| run.count).sum(), MAX_KEYS_IN_RUNS)?;
    let reserved = trace.ops.iter().filter_map(|op| match *op {
        Op::Reserve(size) | Op::TryReserve(size) if size < Op::IMPOSSIBLE_SIZE => Some(size),
        _ => None,
    });
    require("as a capacity", reserved.fold(trace.header.map.parts().1, u64::max), MAX_KEYS)?;
    let crowding = Crowding::measure(trace);
    require("distinct keys", crowding.distinct_keys, MAX_KEYS)?;
    require("units of work", Meter::over(trace, crowding).total, MAX_WORK)
}
