//! The whole idea of differential fuzzing, with no code of the harness.
//!
//! Any bytes decode to a list of ops. Each op runs on a `LongMap` and on a `BTreeMap`, the oracle.
//! Their results and contents must then be equal, and the invariant must hold.

#![no_main]

use std::collections::BTreeMap;

use arbitrary::Arbitrary;
use longmap::{DefaultHashBuilder, LongMap};

/// Boxed, so that AddressSanitizer sees a value that is leaked or dropped twice.
type Value = Box<u8>;

/// Random 64-bit keys would never meet, so most keys are small. `0` and `i64::MIN` mark empty and
/// deleted slots, and the map stores them apart.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Key {
    Small(i8),
    Zero,
    Min,
    Any(i64),
}

impl Key {
    fn get(self) -> i64 {
        match self {
            Self::Small(key) => key.into(),
            Self::Zero => 0,
            Self::Min => i64::MIN,
            Self::Any(key) => key,
        }
    }
}

#[derive(Arbitrary, Debug)]
enum Op {
    Insert(Key, Value),
    Get(Key),
    Remove(Key),
    OrInsert(Key, Value),
    Extend { first: i8, count: u8 },
    Retain { below: Key },
    Clone,
    Clear,
    Reserve(u8),
    ShrinkToFit,
    Repack,
}

fn apply(op: Op, map: &mut LongMap<Value>, oracle: &mut BTreeMap<i64, Value>) {
    match op {
        Op::Insert(key, value) => {
            assert_eq!(map.insert(key.get(), value.clone()), oracle.insert(key.get(), value));
        }
        Op::Get(key) => assert_eq!(map.get(&key.get()), oracle.get(&key.get())),
        Op::Remove(key) => assert_eq!(map.remove(&key.get()), oracle.remove(&key.get())),
        Op::OrInsert(key, value) => assert_eq!(
            map.entry(key.get()).or_insert(value.clone()),
            oracle.entry(key.get()).or_insert(value)
        ),
        Op::Extend { first, count } => {
            let entries = (0..count).map(|n| (i64::from(first) + i64::from(n), Box::new(n)));
            map.extend(entries.clone());
            oracle.extend(entries);
        }
        Op::Retain { below } => {
            map.retain(|&key, _| key < below.get());
            oracle.retain(|&key, _| key < below.get());
        }
        Op::Clear => {
            map.clear();
            oracle.clear();
        }
        // These change no entry, so the oracle has nothing to do.
        Op::Clone => *map = map.clone(),
        Op::Reserve(additional) => map.reserve(additional.into()),
        Op::ShrinkToFit => map.shrink_to_fit(),
        Op::Repack => map.repack(),
    }
}

fn assert_same_state(map: &LongMap<Value>, oracle: &BTreeMap<i64, Value>) {
    assert_eq!(map.check(), Ok(()));
    assert_eq!(map.len(), oracle.len());

    let mut entries: Vec<_> = map.iter().collect();
    entries.sort_unstable();
    assert_eq!(entries, Vec::from_iter(oracle));

    for (key, value) in oracle {
        assert_eq!(map.get(key), Some(value));
    }
}

libfuzzer_sys::fuzz_target!(|input: (u64, Vec<Op>)| {
    let (seed, ops) = input;
    // The seed is part of the input, so that a crash file fails again.
    let mut map = LongMap::with_hasher(DefaultHashBuilder::with_seed(seed));
    let mut oracle = BTreeMap::new();
    for op in ops {
        apply(op, &mut map, &mut oracle);
        assert_same_state(&map, &oracle);
    }
});
