//! An upper estimate of what a trace costs, made without running it.
//!
//! One unit is about one checked key. Bounding the work is what lets a timeout mean a hang.

mod collisions;

pub(crate) use collisions::CollisionEstimate;

use super::OpList;
use super::header::{Header, MapKind, ValueKind};
use super::op::Op;
use super::op_info::{Cost, Effect, OpInfo};

/// The most work that a fuzz input may take.
pub(crate) const FUZZ_LIMIT: u64 = 1 << 21;

/// The memory that a run may take, beside what its tables need.
pub(crate) const USUAL_MEMORY_BYTES: u64 = 2048 << 20;

pub(super) const MAX_BYTES: usize = 16 << 20;
const MAX_KEYS: u64 = 1 << 20;
const MAX_KEYS_IN_RUNS: u64 = 1 << 22;
const MAX_WORK: u64 = 1 << 32;
/// A trace that is not checked after every op may have this many times the bytes and the keys.
const LONG_FACTOR: u64 = 32;
const MAX_TABLE_BYTES: u64 = 16 << 30;

// These are as measured under a sanitizer. An estimate that is too high keeps large tables away.

/// What an op costs on an empty map.
const OVERHEAD: u64 = 32;
const SLOTS_PER_UNIT: u64 = 16;
const PROBES_PER_UNIT: u64 = 16;
/// What it costs to touch fresh memory. This also bounds the memory that an input takes.
const BYTES_PER_UNIT: u64 = 128;
/// What it costs to put a key in the oracle and sort it.
const UNITS_PER_WRITE: u64 = 8;

/// How often a run makes the full-state check. It always does at the end, and compares every result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CheckInterval {
    EveryOp,
    /// After every `ops` ops, once `from` have run.
    Every {
        ops: usize,
        from: usize,
    },
    /// Once the ops since the last check outnumber the entries, which keeps a run linear.
    Auto,
}

impl CheckInterval {
    /// Whether a check follows op number `done`, the `since`th after the last check.
    pub(crate) fn is_due(self, done: usize, since: usize, entries: usize) -> bool {
        const LEAST_GAP: usize = 1024;

        match self {
            Self::EveryOp => true,
            Self::Every { ops, from } => done > from && (done - from).is_multiple_of(ops),
            Self::Auto => since >= entries.max(LEAST_GAP),
        }
    }

    fn factor(self) -> u64 {
        if self == Self::EveryOp { 1 } else { LONG_FACTOR }
    }

    pub(crate) fn max_bytes(self) -> usize {
        MAX_BYTES * self.factor() as usize
    }

    pub(crate) fn check_bytes(self, bytes: usize) -> Result<(), String> {
        match self.max_bytes() {
            most if bytes <= most => Ok(()),
            most => Err(format!("a trace may have {} MiB{}", most >> 20, self.advice())),
        }
    }

    fn advice(self) -> &'static str {
        if self == Self::Auto { "" } else { "; `--check-every auto` takes longer traces" }
    }
}

impl ValueKind {
    /// What a slot with such a value costs to scan, against one with an integer.
    pub(crate) fn scan_cost(self) -> u64 {
        if self.slot_bytes() > 64 { 2 } else { 1 }
    }

    pub(crate) fn allocation_cost(self, slots: u64) -> u64 {
        slots.saturating_mul(self.slot_bytes()) / BYTES_PER_UNIT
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

/// The slots that a growing map needs for `capacity` keys.
fn slots_for(capacity: u64) -> u64 {
    let slots = capacity.saturating_mul(2).saturating_add(1).checked_next_power_of_two();
    slots.unwrap_or(u64::MAX).min(capacity.saturating_mul(4))
}

/// Adds up the work of ops.
#[derive(Clone, Copy)]
pub(crate) struct CostEstimator {
    header: Header,
    collisions: CollisionEstimate,
    maps: [Bounds; 2],
    /// With the full-state check after every op.
    pub(crate) total: u64,
    pub(crate) costliest_op: u64,
    most_slots: u64,
}

impl CostEstimator {
    pub(crate) fn new(header: Header, collisions: CollisionEstimate) -> Self {
        let slots = match header.map {
            MapKind::Growing(capacity) | MapKind::Bounded(capacity) => [slots_for(capacity), 0],
            MapKind::Custom => [0, 0],
            MapKind::Fixed(slots) => [slots, slots.saturating_mul(2)],
        };
        let maps = slots.map(|slots| Bounds { keys: 0, used: 0, slots });
        let total = header.values.allocation_cost(slots[0].saturating_add(slots[1]));
        let mut estimator =
            Self { header, collisions, maps, total, costliest_op: total, most_slots: 0 };
        estimator.add(&Op::Len);
        estimator
    }

    pub(crate) fn over(header: Header, ops: &OpList, collisions: CollisionEstimate) -> Self {
        let mut estimator = Self::new(header, collisions);
        ops.iter().for_each(|op| _ = estimator.add(&op));
        estimator
    }

    /// With the collisions that the keys really have. The ops must be within the limits.
    pub(crate) fn exact(header: Header, ops: &OpList) -> Self {
        Self::over(header, ops, CollisionEstimate::measure(header, ops, u64::MAX))
    }

    /// The size of the largest table.
    pub(crate) fn table_bytes(&self) -> u64 {
        self.most_slots.saturating_mul(self.header.values.slot_bytes())
    }

    /// The most memory that a run should take for its tables.
    pub(crate) fn peak_bytes(&self) -> u64 {
        /// Two maps, a copy, and a repack's two tables, with the oracle and the check's lists.
        const TABLES: u64 = 16;

        self.table_bytes().saturating_mul(TABLES)
    }

    fn hit_cost(&self, map: Bounds) -> u64 {
        1 + map.used.min(map.slots).min(self.collisions.chain) / PROBES_PER_UNIT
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
    fn follow(&mut self, info: &OpInfo) -> u64 {
        let [map, other] = &mut self.maps;
        let (named, inserts_other) = (info.keys.count(), info.effect == Effect::InsertOther);
        let incoming =
            if inserts_other { other.keys } else { info.inserted().count() + info.added };
        map.keys = map.keys.saturating_add(incoming).min(self.collisions.distinct_keys);
        map.used = map.used.saturating_add(incoming);
        if self.header.is_fixed() {
            map.keys = map.keys.min(map.slots.saturating_add(2));
        } else {
            map.slots = map.slots.max(map.keys.max(incoming).saturating_mul(4));
        }
        let visited = match info.cost {
            Cost::Lookups | Cost::Scratch(_) => 0,
            Cost::Pass | Cost::Rebuild | Cost::Extra(_) => map.keys,
        };
        match info.effect {
            Effect::Nothing | Effect::Edit | Effect::Insert | Effect::InsertOther => {}
            Effect::Resize(_) => {
                map.slots = map.slots.max(slots_for(map.keys + info.requested_capacity()))
            }
            Effect::Empty => (map.keys, map.used) = (0, 0),
            Effect::Swap => std::mem::swap(map, other),
            Effect::ReplaceOther => *other = *map,
            Effect::ReplaceWithOther => *map = *other,
        }
        named.max(incoming).saturating_add(visited.min(map.keys))
    }

    /// Returns the work of the check that follows the op.
    pub(crate) fn add(&mut self, op: &Op) -> u64 {
        let (info, before) = (op.info(), self.maps[0]);
        let slots_before = before.slots;
        let handled = self.follow(&info);
        let [map, other] = self.maps;
        let new_slots = match info.cost {
            Cost::Lookups | Cost::Pass | Cost::Extra(_) => map.slots.saturating_sub(slots_before),
            Cost::Scratch(_) => slots_for(info.requested_capacity()),
            Cost::Rebuild => map.slots,
        };
        // Up to the last slot of a fixed map, the mean miss crosses only ln(slots) of them.
        let with_room = match op {
            Op::Fill(_) if self.header.is_fixed() => {
                handled.min(before.slots.saturating_sub(before.used))
            }
            _ => 0,
        };
        let cost_of =
            |keys: u64, seek: u64| keys.saturating_mul(seek.saturating_add(UNITS_PER_WRITE));
        let own = cost_of(with_room, self.miss_cost(map).min(self.hit_cost(map) + 1))
            .saturating_add(cost_of(handled - with_room, self.miss_cost(map)));
        let check = self.check_cost(map).saturating_add(self.check_cost(other));
        let apart = if let Cost::Extra(units) = info.cost { units } else { 0 };
        let parts = [own, apart, self.header.values.allocation_cost(new_slots), check];
        let work = parts.into_iter().fold(OVERHEAD, u64::saturating_add);
        self.costliest_op = self.costliest_op.max(work);
        self.most_slots = self.most_slots.max(map.slots).max(other.slots).max(new_slots);
        self.total = self.total.saturating_add(work);
        check
    }
}

pub(super) fn check_limits(
    header: Header,
    ops: &OpList,
    interval: CheckInterval,
) -> Result<(), String> {
    let require = |what: &str, amount: u64, limit: u64| match amount <= limit {
        true => Ok(()),
        false => Err(format!(
            "the trace is too large: it has {amount} {what} or more, and the limit is {limit}{}",
            interval.advice()
        )),
    };
    require("ops", ops.len() as u64, MAX_WORK / OVERHEAD)?;
    let (mut in_runs, mut room) = (0, header.map.tag_and_number().1);
    for info in ops.iter().map(|op| op.info()) {
        // The bytes of a trace already bound the keys that it only reads one by one.
        let keys = info.keys.count();
        let counted = if keys > 3 || info.effect == Effect::Insert { keys } else { info.added };
        in_runs = counted.saturating_add(in_runs);
        room = room.max(info.requested_capacity());
    }
    require("keys in its ops", in_runs, MAX_KEYS_IN_RUNS * interval.factor())?;
    require("as a capacity", room, MAX_KEYS * interval.factor())?;
    let collisions = CollisionEstimate::measure(header, ops, MAX_KEYS * interval.factor());
    require("distinct keys", collisions.distinct_keys, MAX_KEYS * interval.factor())?;
    let (mut estimator, mut since, mut saved) = (CostEstimator::new(header, collisions), 0, 0_u64);
    for (done, op) in (1..).zip(ops.iter()) {
        let check = estimator.add(&op);
        since += 1;
        if interval.is_due(done, since, (estimator.maps[0].keys + estimator.maps[1].keys) as usize)
        {
            since = 0;
        } else {
            saved = saved.saturating_add(check);
        }
    }
    require(
        "units of work",
        estimator.total.saturating_sub(saved).max(estimator.costliest_op),
        MAX_WORK,
    )?;
    require("bytes in a table", estimator.table_bytes(), MAX_TABLE_BYTES)
}
