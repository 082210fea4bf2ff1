//! How many keys a trace has, and how many of them share a home slot.

use crate::trace::OpList;
use crate::trace::header::{HashKind, Header};

/// What is known about the keys of a trace.
#[derive(Clone, Copy)]
pub(crate) struct CollisionEstimate {
    pub(super) distinct_keys: u64,
    /// How many keys share a home slot, on average over the keys.
    pub(super) chain: u64,
}

/// The distinct keys, or a random share of them if they are many. That bounds the memory it takes.
#[derive(Default)]
struct KeySample {
    keys: Vec<i64>,
    /// The share is one in 2 to this power.
    halvings: u32,
}

impl KeySample {
    /// Up to this many, no key is left out.
    const MOST_KEPT: usize = super::MAX_KEYS as usize * 5 / 4;

    fn is_in_share(key: i64, halvings: u32) -> bool {
        fastrand::Rng::with_seed(key as u64).u64(..).leading_zeros() >= halvings
    }

    fn add(&mut self, key: i64) {
        if Self::is_in_share(key, self.halvings) && self.keys.last() != Some(&key) {
            self.keys.push(key);
        }
        if self.keys.len() == 2 * super::MAX_KEYS as usize {
            self.compact();
        }
    }

    fn compact(&mut self) {
        self.keys.sort_unstable();
        self.keys.dedup();
        if self.keys.len() > Self::MOST_KEPT {
            self.halvings += 1;
            self.keys.retain(|&key| Self::is_in_share(key, self.halvings));
        }
    }

    /// Each halving has followed a full sample.
    fn distinct_keys_at_least(&self) -> u64 {
        if self.halvings == 0 { 0 } else { (Self::MOST_KEPT as u64) << (self.halvings - 1) }
    }

    /// An estimate errs low, by far more than it can be wrong, so that no trace is wrongly refused.
    fn distinct_keys(&self) -> u64 {
        let scaled = (self.keys.len() as u64) << self.halvings;
        if self.halvings == 0 { scaled } else { scaled - scaled / 100 }
    }
}

impl CollisionEstimate {
    /// Every key may collide with every other.
    pub(crate) const WORST: Self = Self { distinct_keys: u64::MAX, chain: u64::MAX };
    pub(crate) const NONE: Self = Self { chain: 1, ..Self::WORST };

    /// The worst that the hasher allows.
    pub(crate) fn worst_for(hash: HashKind) -> Self {
        if matches!(hash, HashKind::Default(_)) { Self::NONE } else { Self::WORST }
    }

    /// It stops counting once it has seen well over `most_keys`.
    pub(super) fn measure(header: Header, ops: &OpList, most_keys: u64) -> Self {
        let mut sample = KeySample::default();
        let mut unnamed = 0;
        for op in ops.iter() {
            let info = op.info();
            unnamed += info.added;
            info.inserted().for_each_run(|run| {
                for key in run.keys() {
                    if sample.distinct_keys_at_least() > most_keys {
                        return;
                    }
                    sample.add(key);
                }
            });
        }
        sample.compact();
        let distinct_keys = sample.distinct_keys();
        let mask = (2 * distinct_keys).next_power_of_two() - 1;
        let mut homes = sample.keys;
        homes.iter_mut().for_each(|key| *key = (header.hash.hash(*key) & mask) as i64);
        homes.sort_unstable();
        let pairs: u64 =
            homes.chunk_by(i64::eq).map(|keys| keys.len() as u64).map(|n| n * (n - 1)).sum();
        Self {
            distinct_keys: distinct_keys + unnamed,
            chain: 1 + (pairs << sample.halvings) / (homes.len() as u64).max(1),
        }
    }
}

#[test]
fn a_sample_counts_few_keys_exactly_and_many_closely() {
    for (count, least) in [(1 << 20, 1 << 20), (5_000_000, 4_900_000)] {
        let mut sample = KeySample::default();
        (0..count).chain(0..1000).for_each(|key| sample.add(key << 8));
        sample.compact();
        assert!((least..=count as u64).contains(&sample.distinct_keys()));
        assert!(sample.keys.capacity() <= 1 << 21);
    }
}
