//! The default hasher keeps probes short on the keys that people use.

use std::hash::BuildHasher;

use longmap::{DefaultHashBuilder, DeterministicIntSet, IntKey, IntMap, IntSet, LongMap};

use crate::support::HashWith;

/// One under a growth step, where the table is at its fullest.
const KEYS: i64 = (1 << 12) - 1;

/// That of `DefaultHasher::default`.
const FIXED_SEED: u64 = 0x243F_6A88_85A3_08D3;

#[track_caller]
pub fn assert_short_probes(name: &str, seeds: u64, key: impl Fn(i64) -> i64) {
    let mut rng = fastrand::Rng::with_seed(1);
    let plain_seeds = [0, 1, 1 << 32, u64::MAX, FIXED_SEED].into_iter();
    for seed in plain_seeds.chain((0..seeds).map(|_| rng.u64(..))) {
        let mut map = LongMap::with_hasher(DefaultHashBuilder::with_seed(seed));
        map.extend((1..=KEYS).map(|number| (key(number), ())));
        let stats = map.stats();
        assert!(stats.mean_probes <= 2.5, "{name}, seed {seed}: {stats}");
    }
}

#[test]
fn dense_keys() {
    assert_short_probes("rising", 100, |n| n);
    assert_short_probes("falling", 100, |n| -n);
    assert_short_probes("at the top", 100, |n| i64::MAX - n);
}

/// Keys that fall by chance take 1.42 probes at this load.
#[test]
fn consecutive_ids_hardly_collide() {
    let (mut rng, sizes) = (fastrand::Rng::with_seed(2), 3..18);
    let mut probes = |first: i64, bits: u32| {
        let mut map = LongMap::with_hasher(DefaultHashBuilder::with_seed(rng.u64(..)));
        map.extend((first..).take((1 << bits) - 1).map(|key| (key, ())));
        map.stats().mean_probes
    };
    for bits in sizes.clone() {
        assert!(probes(1, bits) <= 1.02, "2^{bits} ids");
    }
    let from_far: f64 =
        sizes.clone().map(|bits| probes(1_234_567_890_123 << bits | 77, bits)).sum();
    assert!(from_far / sizes.len() as f64 <= 1.25, "{from_far}");
}

#[test]
fn strided_keys() {
    for stride in [3, 10, 24, 1000, 4095, 4097, 1_000_000_007, (1 << 32) + 1, (1 << 32) - 1] {
        assert_short_probes(&format!("stride {stride}"), 30, |n| n * stride);
    }
}

#[test]
fn packed_pairs() {
    for shift in [8, 16, 21, 32, 48] {
        assert_short_probes(&format!("x << {shift} | y"), 30, |n| ((n / 64) << shift) | (n % 64));
    }
}

/// Grids of many shapes, places and spacings, each of which fills its table to the limit.
fn assert_short_probes_on_grids<K: IntKey, S: BuildHasher>(
    hasher: impl Fn(u64) -> S,
    key: impl Fn(i32, i32) -> K,
) {
    let mut rng = fastrand::Rng::with_seed(5);
    for width in [2, 3, 8, 10, 16, 50, 64, 100, 256, 1000] {
        for (first, spacing) in [(0, 1), (-width / 2, 1), (1000, 1), (0, 2), (0, 10), (0, 16)] {
            let mut map = IntMap::with_hasher(hasher(rng.u64(..)));
            let point = |n| key(first + n % width * spacing, first + n / width * spacing);
            map.extend((0..KEYS as i32).map(|n| (point(n), ())));
            let stats = map.stats();
            assert!(stats.mean_probes < 2.5, "{width} wide, from {first} by {spacing}: {stats}");
        }
    }
}

#[test]
fn grids_of_pairs() {
    let hasher = DefaultHashBuilder::with_seed;
    assert_short_probes_on_grids(hasher, |x, y| (x, y));
    assert_short_probes_on_grids(|_| hasher(FIXED_SEED), |x, y| (x, y));
    assert_short_probes_on_grids(hasher, |x, y| (y as u32, x as u32));
    assert_short_probes_on_grids(hasher, |x, y| [x as i16, y as i16]);
    assert_short_probes_on_grids(hasher, |x, y| (x as u16, y as u16 % 16, y as u16 / 16));
}

/// The first is the identity, and the second is the Fx of rustc-hash 1. Under either, the low bits
/// of a hash depend on the low bits of the word alone.
#[test]
fn grids_of_pairs_under_a_weak_hasher() {
    for multiplier in [1, 0x517C_C1B7_2722_0A95] {
        let hasher = |_| HashWith(move |word| (word as u64).wrapping_mul(multiplier));
        assert_short_probes_on_grids(hasher, |x, y| (x, y));
        assert_short_probes_on_grids(hasher, |x, y| (0_u16, 0_u16, x as u16, y as u16));
    }
}

#[test]
fn timestamps() {
    const START: i64 = 1_700_000_000;
    assert_short_probes("days in seconds", 100, |n| START + 86_400 * n);
    assert_short_probes("minutes in milliseconds", 100, |n| (START + 60 * n) * 1000);
    assert_short_probes("seconds in nanoseconds", 100, |n| (START + n) * 1_000_000_000);
}

#[test]
fn ids_with_bit_fields() {
    let id = |time: i64, node: i64, count: i64| (time << 22) | (node << 12) | count;
    assert_short_probes("time, node, count", 100, |n| id((1 << 38) + n / 16, n / 4 % 4, n % 4));
    assert_short_probes("tag and address", 100, |n| ((n % 8) << 56) | (0x7F00_0000_0000 + n * 16));
    assert_short_probes("bits of a float", 100, |n| (n as f64).to_bits() as i64);
}

#[test]
fn each_map_draws_its_own_seed() {
    let order = || (1..100).map(|key| (key, ())).collect::<LongMap<_>>().into_keys();
    assert!(order().ne(order()));
}

#[test]
fn a_fixed_seed_gives_the_same_order_in_each_run() {
    let mut seeded = IntSet::with_hasher(DefaultHashBuilder::with_seed(FIXED_SEED));
    seeded.extend(1..100_u32);
    assert!((1..100).collect::<DeterministicIntSet<_>>().iter().eq(&seeded));
}

/// With one seed, the keys come in the order of their homes in the copy too. In a fuller table, or
/// with linear probing, that takes quadratic time.
#[test]
fn a_copy_key_by_key_under_one_seed_keeps_its_probes_short() {
    let hasher = || DefaultHashBuilder::with_seed(FIXED_SEED);
    let mut rng = fastrand::Rng::with_seed(6);
    for count in [17_000, 24_000, 32_000] {
        let (mut source, mut copy) =
            (LongMap::with_hasher(hasher()), LongMap::with_hasher(hasher()));
        source.extend((0..count).map(|_| (rng.i64(..), ())));
        let mut probes = 0;
        for key in source.into_keys() {
            probes += copy.probe_path(key).count();
            copy.insert(key, ());
        }
        assert!(probes < 3 * count, "{probes} probes for {count} keys");
    }
}

/// Keys whose `bits` low bits have been moved by `place`.
fn assert_short_probes_at_size(name: &str, bits: u32, seed: u64, place: impl Fn(u64) -> u64) {
    let mut map = LongMap::with_hasher(DefaultHashBuilder::with_seed(seed));
    map.extend((1..1 << bits).map(|number| (place(number) as i64, ())));
    let stats = map.stats();
    assert!(stats.mean_probes <= 2.5, "{bits} bits, {name}, seed {seed}: {stats}");
}

#[test]
fn keys_that_vary_in_any_range_of_bits_in_any_order() {
    let mut rng = fastrand::Rng::with_seed(3);
    for bits in [7, 9, 12, 16] {
        for shift in 0..64 {
            let mut check = |order: &str, place: fn(u64) -> u64| {
                let name = format!("{order} from bit {shift}");
                for seed in [rng.u64(..), FIXED_SEED] {
                    assert_short_probes_at_size(&name, bits, seed, |n| place(n).rotate_left(shift));
                }
            };
            check("rising", |number| number);
            check("reversed", u64::reverse_bits);
            check("big-endian", u64::swap_bytes);
        }
    }
}

#[test]
fn every_bit_of_a_key_reaches_every_bit_of_the_index() {
    let mut rng = fastrand::Rng::with_seed(4);
    for bit in 0..64 {
        let changed = (0..200).fold(0, |changed, _| {
            let (hasher, key) = (DefaultHashBuilder::with_seed(rng.u64(..)), rng.u64(..));
            changed | (hasher.hash_one(key) ^ hasher.hash_one(key ^ 1 << bit))
        });
        assert_eq!(changed as u32, u32::MAX, "bit {bit}");
    }
}
