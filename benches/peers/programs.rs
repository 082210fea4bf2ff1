//! Small programs, most of them of the kinds that public hash table benchmarks use.

use std::hint::black_box;

use fastrand::Rng;

use crate::containers::{
    Container, Family, Job, Word, filled, find_all, put_all, replace_all, update_all,
};
use crate::peer::Peer;
use crate::timing::{Samples, nanos, take_turns};

const STREAM: usize = 1 << 24;
const STEPS: usize = 1 << 21;

#[derive(Clone, Copy)]
pub enum Program {
    Count,
    Toggle,
    /// The keys have so many random bits, at scattered positions.
    InsertAndRemove(usize),
    HalfHit,
    Life,
    ClearAndRefill,
    LargeValues,
}

impl Program {
    pub const ALL: [Self; 9] = [
        Self::Count,
        Self::Toggle,
        Self::InsertAndRemove(4),
        Self::InsertAndRemove(12),
        Self::InsertAndRemove(20),
        Self::HalfHit,
        Self::Life,
        Self::ClearAndRefill,
        Self::LargeValues,
    ];

    pub fn name(self) -> String {
        match self {
            Self::Count => "count 16 M keys with repeats".into(),
            Self::Toggle => "toggle the same keys".into(),
            Self::InsertAndRemove(bits) => format!("insert and remove, of 2^{bits} keys"),
            Self::HalfHit => "lookups of which half hit".into(),
            Self::Life => "the game of life".into(),
            Self::ClearAndRefill => "clear and refill with 1,000 keys".into(),
            Self::LargeValues => "fill and read 64-byte values".into(),
        }
    }

    fn keys(self, family: Family) -> Vec<u64> {
        let mut rng = Rng::with_seed(1);
        let mut random = |count| -> Vec<u64> { (0..count).map(|_| rng.u64(..)).collect() };
        let draw = |pool: &[u64], count| -> Vec<u64> {
            let mut rng = Rng::with_seed(2);
            (0..count).map(|_| pool[rng.usize(..pool.len())]).collect()
        };
        match self {
            Self::Count | Self::Toggle => draw(&random(STREAM / 4), STREAM),
            Self::InsertAndRemove(bits) => {
                let width = if family == Family::U32 { u32::BITS } else { u64::BITS };
                let positions = Rng::with_seed(3).choose_multiple(0..width, bits);
                let mask = positions.iter().fold(0, |mask, position| mask | 1 << position);
                random(2 * STEPS).iter().map(|key| key & mask).collect()
            }
            Self::HalfHit => {
                let pool = random(100_000);
                [&pool[..50_000], &draw(&pool, STEPS)].concat()
            }
            Self::Life => random(5000).iter().map(|bits| cell(bits % 128, bits >> 57)).collect(),
            Self::ClearAndRefill => random(STEPS),
            Self::LargeValues => {
                let pool = random(100_000);
                [&pool[..], &draw(&pool, pool.len())].concat()
            }
        }
    }

    pub fn measure(self, family: Family, peers: &[Peer], rounds: usize) -> Samples {
        let (inputs, mut samples) = (Inputs(self, self.keys(family)), Samples::default());
        let rounds = if inputs.1.len() == STREAM { rounds.div_ceil(3) } else { rounds };
        take_turns(peers, rounds, |peer, _| {
            if let Some(time) = family.run(peer, &inputs) {
                samples.add(peer, time);
            }
        });
        samples
    }
}

/// Packs two coordinates into 32 bits, far enough from the edges that no glider reaches one.
fn cell(x: u64, y: u64) -> u64 {
    (x + 10_000) << 16 | (y + 10_000)
}

#[inline(never)]
fn life<C: Container>(cells: &[u64]) -> C {
    const ROW: i64 = 1 << 16;
    const NEIGHBOURS: [i64; 8] = [-ROW - 1, -ROW, -ROW + 1, -1, 1, ROW - 1, ROW, ROW + 1];

    let mut alive = filled::<C>(cells);
    for _ in 0..200 {
        let (mut counts, mut next) = (C::default(), C::default());
        for (cell, _) in alive.entries() {
            for offset in NEIGHBOURS {
                counts.update(Word::of(cell.bits().wrapping_add_signed(offset)));
            }
        }
        for (cell, count) in counts.entries() {
            if count == 3 || (count == 2 && alive.find(cell) != 0) {
                next.put(cell);
            }
        }
        alive = next;
    }
    alive
}

#[inline(never)]
fn toggle_all<C: Container>(container: &mut C, keys: &[u64]) {
    for &key in keys {
        container.toggle(Word::of(key));
    }
}

struct Inputs(Program, Vec<u64>);

impl Job for Inputs {
    /// Nanoseconds, unless the program needs values and the container is a set.
    type Output = Option<f64>;

    fn run<C: Container, WithLarge: Container>(&self) -> Option<f64> {
        let (keys, mut container) = (&self.1, C::default());
        let table = black_box(&mut container);
        Some(match self.0 {
            Program::Life | Program::LargeValues if !C::HAS_VALUES => return None,
            Program::Count => nanos(|| update_all(table, keys)),
            Program::Toggle => nanos(|| toggle_all(table, keys)),
            Program::InsertAndRemove(_) => {
                nanos(|| replace_all(table, &keys[..STEPS], &keys[STEPS..]))
            }
            Program::HalfHit => {
                let (present, lookups) = keys.split_at(keys.len() - STEPS);
                put_all(table, present);
                nanos(|| find_all(table, lookups))
            }
            Program::Life => nanos(|| life::<C>(keys)),
            Program::ClearAndRefill => nanos(|| {
                for batch in keys.chunks(1000) {
                    table.wipe();
                    put_all(table, batch);
                }
            }),
            Program::LargeValues => {
                let (present, lookups) = keys.split_at(keys.len() / 2);
                nanos(|| find_all(&filled::<WithLarge>(present), lookups))
            }
        })
    }
}
