//! What the single cases time. Every peer runs the same code on the same inputs.

use std::collections::{BTreeMap, HashMap};
use std::hint::black_box;
use std::slice::Chunks;

use intmap::IntMap;
use longmap::LongMap;
use rustc_hash::FxHashMap;

use crate::cases::{Case, Keys, Workload};
use crate::maps::{Hashbrown, Map};
use crate::peer::Peer;
use crate::timing::nanos;

/// Small cases repeat until one sample has about this many entries.
const ENTRIES_PER_SAMPLE: usize = 1 << 19;

/// The capacity of a `LongMap` with the paper's 2^17 slots.
const PAPER_CAPACITY: usize = (1 << 16) - 1;

/// Each list holds several shuffles end to end, so that no branch predictor can learn one.
pub struct Inputs {
    entries: usize,
    insert_order: Vec<i64>,
    lookup_order: Vec<i64>,
}

impl Inputs {
    pub fn new(case: &Case) -> Self {
        let entries = case.entries;
        let mut rng = fastrand::Rng::with_seed(entries as u64);
        let keys: Vec<i64> = match case.keys {
            Keys::Dense => (0..entries as i64).collect(),
            Keys::Random => (0..entries).map(|_| rng.i64(..)).collect(),
            Keys::Strided => (0..entries as i64).map(|i| i << 16).collect(),
            Keys::Packed => (0..entries as i64).map(|i| (i / 256) << 32 | (i % 256)).collect(),
        };
        let mut shuffles = |keys: &[i64]| {
            let mut order = keys.repeat(ENTRIES_PER_SAMPLE.div_ceil(entries));
            order.chunks_mut(entries).for_each(|pass| rng.shuffle(pass));
            order
        };
        let (insert_order, lookup_order) = (shuffles(&keys), shuffles(&keys));
        Self { entries, insert_order, lookup_order }
    }

    fn passes<'a>(&self, keys: &'a [i64]) -> Chunks<'a, i64> {
        keys.chunks(self.entries)
    }

    fn present(&self) -> &[i64] {
        &self.insert_order[..self.entries]
    }

    /// Times `work` on each pass. What it returns is dropped off the clock.
    fn time_passes<T>(&self, mut work: impl FnMut(&[i64], &[i64]) -> T) -> f64 {
        let mut total = 0.0;
        for (inserts, lookups) in
            self.passes(&self.insert_order).zip(self.passes(&self.lookup_order))
        {
            total += nanos(|| work(inserts, lookups));
        }
        total / self.insert_order.len() as f64
    }

    fn time_once<T>(&self, work: impl FnOnce() -> T) -> f64 {
        nanos(work) / self.insert_order.len() as f64
    }
}

#[inline(never)]
fn fill<M: Map<i64>>(mut map: M, keys: &[i64]) -> M {
    for &key in keys {
        map.put(key, key);
    }
    map
}

#[inline(never)]
fn look_up<M: Map<i64>>(map: &M, keys: &[i64]) -> i64 {
    let mut sum = 0_i64;
    for &key in keys {
        sum = sum.wrapping_add(map.find(key).map_or(0, |value| *value));
    }
    sum
}

fn fill_and_look_up<M: Map<i64>>(map: M, inserts: &[i64], lookups: &[i64]) -> (i64, M) {
    let map = fill(map, inserts);
    (look_up(&map, lookups), map)
}

#[inline(never)]
fn refill<M: Map<i64>>(map: M, inserts: &[i64], lookups: &[i64]) -> (i64, M) {
    let mut map = fill(map, inserts);
    for &key in &lookups[..lookups.len() / 2] {
        map.delete(key);
    }
    fill_and_look_up(map, inserts, lookups)
}

fn copy<M: Map<i64>>(source: &M, mut target: M) -> M {
    for (key, &value) in source.entries() {
        target.put(key, value);
    }
    target
}

fn time_on_filled<M: Map<i64>>(workload: Workload, inputs: &Inputs) -> Option<f64> {
    let map = fill(M::default(), inputs.present());
    let add = |sum: i64, value: &i64| sum.wrapping_add(*value);
    Some(match workload {
        Workload::Lookup => inputs.time_once(|| look_up(&map, &inputs.lookup_order)),
        Workload::Batch => {
            inputs.time_once(|| map.find_all(&inputs.lookup_order).flatten().fold(0, add))
        }
        Workload::Copy => inputs.time_passes(|_, _| copy(&map, M::default())),
        Workload::CopySameSeed => inputs.time_passes(|_, _| copy(&map, map.with_same_hasher())),
        _ => map.is_valid().map(|_| inputs.time_passes(|_, _| black_box(&map).is_valid()))?,
    })
}

/// Nanoseconds for each entry, if the peer can run the case.
pub fn time_peer(peer: Peer, case: &Case, inputs: &Inputs) -> Option<f64> {
    match peer {
        Peer::LongMap => time::<LongMap<_>>(case, inputs),
        Peer::Hashbrown => time::<Hashbrown<_>>(case, inputs),
        Peer::Std => time::<HashMap<i64, _>>(case, inputs),
        Peer::Fx => time::<FxHashMap<i64, _>>(case, inputs),
        Peer::IntMap => time::<IntMap<i64, _>>(case, inputs),
        Peer::BTree => time::<BTreeMap<i64, _>>(case, inputs),
        Peer::ScalaLongMap | Peer::ScalaHashMap => None,
    }
}

fn time<M: Map<i64>>(case: &Case, inputs: &Inputs) -> Option<f64> {
    let presized = || M::presized(PAPER_CAPACITY);
    Some(match case.workload {
        Workload::Fill => inputs.time_passes(|a, b| fill_and_look_up(M::default(), a, b)),
        Workload::Refill => inputs.time_passes(|a, b| refill(M::default(), a, b)),
        Workload::PresizedFill => inputs.time_passes(|a, b| fill_and_look_up(presized(), a, b)),
        Workload::PresizedRefill => inputs.time_passes(|a, b| refill(presized(), a, b)),
        Workload::Collect => {
            inputs.time_passes(|keys, _| keys.iter().map(|&key| (key, key)).collect::<M>())
        }
        Workload::Create => inputs.time_passes(|keys, _| M::presized(keys.len())),
        on_filled => time_on_filled::<M>(on_filled, inputs)?,
    })
}
