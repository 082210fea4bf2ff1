//! Six ops, over a range of sizes, on random keys and on dense ids.

use std::hint::black_box;

use crate::containers::{
    Collections, Container, Family, Job, filled, find_all, replace_all, update_all,
};
use crate::peer::Peer;
use crate::timing::{Samples, geometric_mean, nanos, take_turns};

/// The base sizes, as powers of two.
pub const BASES: [u32; 4] = [3, 9, 15, 21];

/// They span one doubling, so that no row sits on either map's growth threshold.
const FACTORS: [f64; 4] = [1.09, 1.30, 1.54, 1.83];

/// The ops in a sample: too many for the branch predictor to learn.
const OPS_PER_SAMPLE: usize = 1 << 19;

/// A small table's time depends on its seed, so a sample spreads over up to so many.
const MOST_TABLES: usize = 16;

pub const OPS: [&str; 6] = ["insert", "hit", "miss", "update", "churn", "iterate"];

#[derive(Clone, Copy, PartialEq)]
pub enum Keys {
    Random,
    /// `1..=n`, inserted in shuffled order.
    Dense,
}

impl Keys {
    pub const ALL: [Self; 2] = [Self::Random, Self::Dense];

    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Dense => "dense",
        }
    }
}

struct Inputs {
    entries: usize,
    /// Shuffles of the present keys, end to end.
    insert_orders: Vec<u64>,
    hits: Vec<u64>,
    misses: Vec<u64>,
    /// The present keys, and then new ones. Churn slides a window along them.
    stream: Vec<u64>,
}

impl Inputs {
    fn new(keys: Keys, entries: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(entries as u64);
        let count = 2 * entries + OPS_PER_SAMPLE;
        let mut stream: Vec<u64> = match keys {
            Keys::Random => (0..count).map(|_| rng.u64(..)).collect(),
            Keys::Dense => (1..=count as u64).collect(),
        };
        let mut insert_orders = stream[..entries].repeat(OPS_PER_SAMPLE.div_ceil(entries));
        insert_orders.chunks_mut(entries).for_each(|order| rng.shuffle(order));
        let mut draw = |from: &[u64]| -> Vec<u64> {
            (0..OPS_PER_SAMPLE).map(|_| from[rng.usize(..from.len())]).collect()
        };
        let (hits, misses) = (draw(&stream[..entries]), draw(&stream[entries..]));
        rng.shuffle(&mut stream[..entries]);
        Self { entries, insert_orders, hits, misses, stream }
    }
}

#[inline(never)]
fn sum<C: Container>(container: &C) -> u64 {
    container.entries().fold(0, |sum, (_, value)| sum.wrapping_add(value))
}

impl Job for Inputs {
    /// Nanoseconds for each op, in the order of `OPS`.
    type Output = [f64; OPS.len()];

    fn run<P: Collections>(&self) -> Self::Output {
        let orders = self.insert_orders.chunks(self.entries);
        let count = orders.len().min(MOST_TABLES);
        let mut tables = Vec::with_capacity(count);
        let insert = nanos(|| {
            for order in orders {
                let table = black_box(filled::<P::Container>(order));
                if tables.len() < count {
                    tables.push(table);
                }
            }
        });
        let share = OPS_PER_SAMPLE / count;
        let walks = share.div_ceil(self.entries);
        let [mut hit, mut miss, mut update, mut churn, mut iterate] = [0.0; 5];
        for (index, table) in tables.iter_mut().enumerate() {
            let part = index * share..(index + 1) * share;
            iterate += nanos(|| (0..walks).fold(0, |all, _| all ^ sum(black_box(&*table))));
            hit += nanos(|| find_all(table, &self.hits[part.clone()]));
            miss += nanos(|| find_all(table, &self.misses[part.clone()]));
            update += nanos(|| update_all(table, &self.hits[part]));
            // Long enough to replace each key, so that the tombstones' cost is counted.
            let steps = share.max(self.entries);
            let (new, old) = (&self.stream[self.entries..], &self.stream[..steps]);
            churn += nanos(|| replace_all(table, new, old)) / steps as f64;
        }
        let ops = (share * count) as f64;
        [
            insert / self.insert_orders.len() as f64,
            hit / ops,
            miss / ops,
            update / ops,
            churn / count as f64,
            iterate / (walks * self.entries * count) as f64,
        ]
    }
}

/// Each op's times at one size.
pub struct Point {
    pub entries: usize,
    pub ops: [Samples; OPS.len()],
}

/// The four sizes from one base.
pub struct Row {
    pub family: Family,
    pub keys: Keys,
    pub base: u32,
    pub points: [Point; FACTORS.len()],
}

impl Row {
    pub fn measure(family: Family, keys: Keys, base: u32, peers: &[Peer], rounds: usize) -> Self {
        let points = FACTORS.map(|factor| {
            let entries = (factor * f64::from(1_u32 << base)).round() as usize;
            let inputs = Inputs::new(keys, entries);
            let mut ops = <[Samples; OPS.len()]>::default();
            take_turns(peers, rounds, |peer, _| {
                let times = family.run(peer, &inputs);
                ops.iter_mut().zip(times).for_each(|(samples, time)| samples.add(peer, time));
            });
            Point { entries, ops }
        });
        Self { family, keys, base, points }
    }

    /// For each op, the geometric mean over the sizes of our time over the peer's.
    pub fn cells(&self, peer: Peer) -> Option<Vec<f64>> {
        let cell = |op: usize| {
            let ratios = self.points.iter().map(|point| point.ops[op].ratio(peer));
            Some(geometric_mean(&ratios.collect::<Option<Vec<_>>>()?))
        };
        (0..OPS.len()).map(cell).collect()
    }
}
