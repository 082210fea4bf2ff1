//! Finds an op on a whole map that has turned quadratic. No result and no callback shows that.

use std::hint::black_box;
use std::time::Duration;

use longmap::LongMap;

use crate::builtin::hasher::BuiltinHash;
use crate::instrument::clock::cpu_time;
use crate::instrument::contract::require;
use crate::instrument::hasher::TraceHash;
use crate::trace::{HashKind, Side};

type Map = LongMap<i64, BuiltinHash>;

/// How many times the baseline an op may take. The slowest takes about twice.
const FACTOR: u32 = 12;
const GRACE: Duration = Duration::from_micros(500);
/// A busy machine can slow a try, and never speeds one up.
const TRIES: usize = 6;

fn step_through(mut iter: impl Iterator) {
    while black_box((iter.size_hint(), iter.next())).1.is_some() {}
}

/// `count` takes constant time where the length is known.
fn count_for_each_key(copy: &mut Map, map: &Map) {
    for _ in map {
        let copy = black_box(&mut *copy);
        black_box([copy.iter().count(), copy.iter_mut().count(), copy.values_mut().count()]);
    }
}

/// Each gets a copy of the map to use up, and the map.
type WholeOp = fn(&mut Map, &Map);

const OPS: [(&str, WholeOp); 20] = [
    ("iter", |copy, _| step_through(copy.iter())),
    ("values", |copy, _| _ = black_box(copy.values().fold(0, |bits, value| bits ^ value))),
    ("nth", |copy, _| step_through(copy.keys().step_by(2))),
    ("iter_mut", |copy, _| step_through(copy.iter_mut())),
    ("drain", |copy, _| step_through(copy.drain())),
    ("into_iter", |copy, _| step_through(std::mem::take(copy).into_iter())),
    ("extract_if", |copy, _| step_through(copy.extract_if(|key, _| key % 3 != 1))),
    ("retain", |copy, _| copy.retain(|key, _| key % 3 == 1)),
    ("clear", |copy, _| copy.clear()),
    ("clone", |copy, _| drop(black_box(copy.clone()))),
    ("clone_from", |copy, map| copy.clone_from(map)),
    ("eq", |copy, map| _ = black_box(*copy == *map)),
    ("repack", |copy, _| copy.repack()),
    ("extend", |copy, map| copy.extend(map)),
    ("check", |copy, _| _ = black_box(copy.check())),
    ("stats", |copy, _| _ = black_box(copy.stats())),
    ("get_batch", |copy, map| step_through(copy.get_batch(&Vec::from_iter(map.keys().copied())))),
    ("capacity", |copy, map| map.keys().for_each(|_| _ = black_box((copy.len(), copy.capacity())))),
    ("count", |copy, map| count_for_each_key(copy, map)),
    ("remove", |copy, map| map.keys().for_each(|key| _ = copy.remove(key))),
];

/// A pass over the slots, with a lookup of each key and a write to fresh memory for each slot.
fn baseline_time(map: &Map) -> Duration {
    let look_up =
        |slot| if let longmap::Slot::Key(key) = slot { map.get(&key).copied() } else { None };
    cpu_time(&mut || drop(black_box(map.slots().map(look_up).collect::<Vec<_>>())))
}

/// Only the default hasher promises short probes, and only a large map takes long enough to time.
fn fit_to_time(map: &Map) -> Map {
    const LEAST_ENTRIES: usize = 2048;

    let mut large = match map.hasher().base.get().kind {
        HashKind::Default(_) => map.clone(),
        _ => Map::with_hasher(BuiltinHash::new(TraceHash::new(HashKind::Default(0), Side::First))),
    };
    large.extend((1..).map(|key| (key, key)).take(LEAST_ENTRIES.saturating_sub(large.len())));
    large
}

pub(crate) fn pace(map: &Map) {
    let map = &fit_to_time(map);
    let mut limit = FACTOR * baseline_time(map) + GRACE;
    let slow = OPS.iter().find(|(_, op)| {
        (0..TRIES).all(|_| {
            let mut copy = map.clone();
            let is_slow = cpu_time(&mut || op(&mut copy, map)) > limit;
            if is_slow {
                limit = FACTOR * baseline_time(map) + GRACE;
            }
            is_slow
        })
    });
    require("the op that takes more than linear time", None, slow.map(|op| op.0));
}
