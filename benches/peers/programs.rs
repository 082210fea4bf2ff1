//! The programs: short loops of the kinds that public hash table benchmarks use, and the
//! [`applications`].

use std::hint::black_box;
use std::process::Command;

use fastrand::Rng;

use crate::applications;
use crate::containers::{
    Collections, Container, Family, Job, Word, filled, find_all, put_all, replace_all, update_all,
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
    GroupEvents,
    OrderBook,
    Join,
    ShortestPaths,
    SparseVectors,
    FloodFill,
    Deduplicate,
}

impl Program {
    pub const ALL: [Self; 16] = [
        Self::Count,
        Self::Toggle,
        Self::InsertAndRemove(4),
        Self::InsertAndRemove(12),
        Self::InsertAndRemove(20),
        Self::HalfHit,
        Self::Life,
        Self::ClearAndRefill,
        Self::LargeValues,
        Self::GroupEvents,
        Self::OrderBook,
        Self::Join,
        Self::ShortestPaths,
        Self::SparseVectors,
        Self::FloodFill,
        Self::Deduplicate,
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
            Self::GroupEvents => "group 3 M events by skewed keys".into(),
            Self::OrderBook => "an order book with rising ids".into(),
            Self::Join => "join four tables on dense ids".into(),
            Self::ShortestPaths => "shortest paths among 100,000 nodes".into(),
            Self::SparseVectors => "add and multiply small sparse vectors".into(),
            Self::FloodFill => "flood-fill a grid".into(),
            Self::Deduplicate => "drop the repeats in a stream".into(),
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
            Self::GroupEvents => skewed(&random(170_000), 3_000_000),
            Self::OrderBook => random(4_000_000),
            Self::Join => random(1_000_000),
            Self::ShortestPaths => random(100_000),
            Self::SparseVectors => skewed(&random(5000), 400_000),
            Self::FloodFill => random(100_000),
            Self::Deduplicate => skewed(&random(1_000_000), STEPS),
        }
    }

    /// Takes the samples in this process.
    pub fn measure(self, family: Family, peers: &[Peer], rounds: usize) -> Samples {
        let inputs = Inputs(self, self.keys(family));
        self.samples(peers, rounds, |peer| family.run(peer, &inputs))
    }

    /// Takes each sample in a new process, in which malloc has its defaults and no history.
    pub fn measure_in_new_processes(
        self,
        family: Family,
        peers: &[Peer],
        rounds: usize,
    ) -> Samples {
        self.samples(peers, rounds, |peer| {
            let mut child = Command::new(std::env::current_exe().expect("this program has a path"));
            child.args(["--sample", &self.name()]);
            child.args(["--family", &format!("{family:?}").to_lowercase()]);
            child.args(["--peers", &format!("{peer:?}").to_lowercase()]);
            let output = child.output().expect("this program can be started");
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            serde_json::from_slice(&output.stdout).expect("`print_sample` prints JSON")
        })
    }

    /// What each of those processes does.
    pub fn print_sample(self, family: Family, peer: Peer) {
        println!("{}", serde_json::json!(family.run(peer, &Inputs(self, self.keys(family)))));
    }

    fn samples(self, peers: &[Peer], rounds: usize, run: impl Fn(Peer) -> Option<Run>) -> Samples {
        let is_long = matches!(self, Self::Count | Self::Toggle);
        let (mut samples, mut first_answer) = (Samples::default(), None);
        take_turns(peers, if is_long { rounds.div_ceil(3) } else { rounds }, |peer, _| {
            if let Some((time, answer)) = run(peer) {
                assert_eq!(
                    answer,
                    *first_answer.get_or_insert(answer),
                    "{peer:?}: {}",
                    self.name()
                );
                samples.add(peer, time);
            }
        });
        samples
    }
}

/// Draws so that the first tenth of the pool comes about half of the time.
fn skewed(pool: &[u64], count: usize) -> Vec<u64> {
    let mut rng = Rng::with_seed(2);
    (0..count).map(|_| pool[(rng.f64().powi(3) * pool.len() as f64) as usize]).collect()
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

/// Nanoseconds, and an answer on which all peers must agree.
type Run = (f64, u64);

impl Job for Inputs {
    /// `None` if the program needs values, and the family is of sets.
    type Output = Option<Run>;

    fn run<P: Collections>(&self) -> Option<Run> {
        let (keys, mut container) = (&self.1[..], P::Container::default());
        let table = black_box(&mut container);
        let mut answer = 0;
        let time = match self.0 {
            Program::Count => nanos(|| update_all(table, keys)),
            Program::Toggle => nanos(|| toggle_all(table, keys)),
            Program::InsertAndRemove(_) => {
                nanos(|| replace_all(table, &keys[..STEPS], &keys[STEPS..]))
            }
            Program::HalfHit => {
                let (present, lookups) = keys.split_at(keys.len() - STEPS);
                put_all(table, present);
                nanos(|| answer = find_all(table, lookups))
            }
            Program::ClearAndRefill => nanos(|| {
                for batch in keys.chunks(1000) {
                    table.wipe();
                    put_all(table, batch);
                }
            }),
            Program::FloodFill => nanos(|| answer = applications::flood_fill::<P>(keys)),
            Program::Deduplicate => nanos(|| answer = applications::deduplicate::<P>(keys)),
            _ if !P::Container::HAS_VALUES => return None,
            Program::Life => nanos(|| *table = life(keys)),
            Program::LargeValues => {
                let (present, lookups) = keys.split_at(keys.len() / 2);
                nanos(|| answer = find_all(&filled::<P::WithLarge>(present), lookups))
            }
            Program::GroupEvents => nanos(|| answer = applications::group_events::<P>(keys)),
            Program::OrderBook => nanos(|| answer = applications::order_book::<P>(keys)),
            Program::Join => nanos(|| answer = applications::join::<P>(keys)),
            Program::ShortestPaths => nanos(|| answer = applications::shortest_paths::<P>(keys)),
            Program::SparseVectors => nanos(|| answer = applications::sparse_vectors::<P>(keys)),
        };
        Some((time, table.entries().fold(answer, |sum, (_, value)| sum.wrapping_add(value))))
    }
}
