//! Drawing a header, and how much a budget buys under it.

use fastrand::Rng;

use super::{GeneratorConfig, LEAST_BUDGET, Profile, any_amount, pick};
use crate::trace::cost::{CostEstimator, FUZZ_LIMIT};
use crate::trace::{HashKind, Header, MapKind, Op, Progression, ValueKind};

/// About the most capacity that leaves a budget room for a dozen ops. Empty slots are cheap.
pub(super) fn most_capacity(header: Header, budget: u64) -> u64 {
    (budget / 8 / header.values.scan_cost()).min(16 * budget / header.values.slot_bytes())
}

/// About the most keys that leave a budget room for `ops` more ops.
pub(super) fn scale_for(config: &GeneratorConfig, header: Header, budget: u64, ops: usize) -> u64 {
    let fits = |&count: &u64| {
        let mut estimator = CostEstimator::new(header, config.collisions(header));
        estimator.add(&Op::Fill(Progression { start: 1, count, step: 1 }));
        let filled = estimator.total;
        estimator.add(&Op::Len);
        filled + (estimator.total - filled) * ops as u64 <= budget
    };
    (2..20).map(|bits| 1 << bits).take_while(fits).last().unwrap_or(4)
}

fn draw_hash(rng: &mut Rng) -> HashKind {
    match rng.u8(..10) {
        0..=3 => HashKind::Default(rng.i64(0..64)),
        4 | 5 => HashKind::Identity,
        6 => HashKind::Scala,
        7 | 8 => HashKind::Constant(rng.i64(-40..8)),
        _ => HashKind::Narrow(pick(rng, &[1, 3, 15])),
    }
}

fn is_colliding(hash: HashKind) -> bool {
    matches!(hash, HashKind::Constant(_) | HashKind::Narrow(_))
}

/// Whether to start from a table of 2^20 or 2^21 slots, with few keys. In such a table keys meet
/// only under a colliding hash, so that gets it more often.
fn starts_huge(rng: &mut Rng, header: Header, budget: u64) -> bool {
    let quarters = if is_colliding(header.hash) { 3 } else { 1 };
    budget >= FUZZ_LIMIT / 2 && header.values.scan_cost() == 1 && rng.u8(..4) < quarters
}

/// The largest fixed table that the budget can fill. Few ops then fit.
fn large_fixed_table(rng: &mut Rng, budget: u64) -> Header {
    let map = MapKind::Fixed(1 << (budget / 20).ilog2());
    Header::new(map, HashKind::Default(rng.i64(0..64)), ValueKind::Int)
}

fn draw_map(rng: &mut Rng, config: &GeneratorConfig, header: Header, budget: u64) -> MapKind {
    let most = most_capacity(header, budget);
    if config.profile == Profile::Fixed || (config.has_both_maps() && rng.u8(..6) == 0) {
        // Most ops on a full table cost the square of its size.
        let slots = if rng.bool() { budget.isqrt() / 2 } else { budget / 64 };
        MapKind::Fixed(1 << rng.u32(3..=slots.min(most).max(8).ilog2()))
    } else if starts_huge(rng, header, budget) {
        MapKind::Growing(rng.u64(1 << 18..1 << 20))
    } else if is_colliding(header.hash) && rng.bool() {
        // Keys that all collide are too costly to fill a large table, so it has to start large.
        MapKind::Growing(rng.u64(most / 2..=most))
    } else {
        MapKind::Growing(if rng.u8(..4) == 0 { any_amount(rng, most) } else { 0 })
    }
}

pub(super) fn draw_header(rng: &mut Rng, config: &GeneratorConfig, budget: u64) -> Header {
    use ValueKind::*;
    let values = match config.profile {
        Profile::Policy => return Header::default(),
        Profile::Fixed if budget >= FUZZ_LIMIT / 16 && rng.bool() => {
            return large_fixed_table(rng, budget);
        }
        Profile::Unwind => pick(rng, &[Heap, Heap, Heap, Aligned, Aligned, Huge, ZeroSized, Int]),
        Profile::Fixed => pick(rng, &[Int, Heap, ZeroSized, Aligned]),
        Profile::Ops => pick(rng, &[Int, Int, Int, Heap, Heap, Huge, ZeroSized, Aligned]),
        Profile::Keys | Profile::Custom => {
            config.custom.map_or(Int, |descriptor| descriptor.values)
        }
    };
    let mut header = Header::new(MapKind::Growing(0), draw_hash(rng), values);
    if config.injects_into_repacks() && budget > LEAST_BUDGET && rng.u8(..4) == 0 {
        // For `purge_rounds`, which the least budget buys too few keys for.
        header.hash = HashKind::Narrow(pick(rng, &[3, 15]));
    } else {
        header.map = draw_map(rng, config, header, budget);
    }
    config.custom.map_or(header, |descriptor| descriptor.adapt(header))
}
