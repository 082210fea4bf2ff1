//! What needs no map to start from: constructors, empty iterators and the hashers.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hasher};
use std::panic::resume_unwind;

use longmap::{
    DefaultHashBuilder, FixedLongMap, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, LongMap,
    ScalaHash, ScalaHasher, Values, ValuesMut,
};

use super::set::check_set;
use super::variance::widen;
use crate::builtin::check::capacity::slots_for;
use crate::builtin::hasher::BuiltinHash;
use crate::instrument::allocator;
use crate::instrument::contract::{require, require_at_most};
use crate::instrument::drop_tracker::{self, Role};
use crate::instrument::failpoint::{self, Injected, instrumented};
use crate::instrument::panics::{self, Caught};
use crate::instrument::values::{HeapValue, Numbered};
use crate::trace::op_info::IMPOSSIBLE_SIZE;

/// The slots and the allocations of a new map, or the message of its panic.
fn attempt(make: &dyn Fn() -> usize) -> Result<(usize, usize), String> {
    failpoint::take_counts();
    let slots = panics::catch(&mut || instrumented(make));
    let allocations = failpoint::take_counts().allocations;
    slots.map(|slots| (slots, allocations)).map_err(|caught| match caught {
        Caught::Panic { message, .. } => message,
        Caught::Injected | Caught::Skipped | Caught::CheckFailed(_) => String::new(),
    })
}

fn require_made(expected: Result<usize, &str>, make: &dyn Fn() -> usize) {
    match (expected, attempt(make)) {
        (Ok(slots), Ok((actual, allocations))) => {
            require("the slots of a new map", slots, actual);
            require("the allocations of a new map", true, allocations <= slots.min(1));
        }
        (Err(phrase), Err(message)) if message.contains(phrase) => {}
        (expected, actual) => {
            require(
                "how a constructor ends",
                expected.map_err(String::from),
                actual.map(|made| made.0),
            );
        }
    }
}

/// A slot is a key, a value and a byte.
fn check_footprint(capacity: usize) {
    const MOST_OVERHEAD: usize = 64;

    let before = allocator::live_memory().bytes;
    let map = LongMap::<i64>::with_capacity(capacity);
    let most = map.slots().len() * (2 * size_of::<i64>() + 1) + MOST_OVERHEAD;
    require_at_most(
        "the bytes of a table",
        most,
        (allocator::live_memory().bytes - before) as usize,
    );
}

fn require_empty<I: Default + ExactSizeIterator + Debug>() {
    let mut iter = I::default();
    let seen = (iter.len(), format!("{iter:?}"), iter.next().is_none(), iter.count());
    require("a default iterator is empty", (0, "[]".to_owned(), true, 0), seen);
}

/// Bytes are hashed as the words that they make, the last one padded with zeros.
fn check_bytes(builder: &impl BuildHasher, word: u64) {
    let (mut by_bytes, mut by_words) = (builder.build_hasher(), builder.build_hasher());
    by_bytes.write(&[&word.to_ne_bytes()[..], &[7]].concat());
    by_words.write_u64(word);
    by_words.write_u64(u64::from_ne_bytes([7, 0, 0, 0, 0, 0, 0, 0]));
    require("bytes hash as words", by_words.finish(), by_bytes.finish());
    let hash = |words: (u64, u64)| builder.hash_one(words);
    require("each word counts", true, hash((word, 7)) != hash((word ^ 1, 7)));
    let is_lost = |bit: &u32| hash((word, 0)) == hash((word, 1 << bit));
    require("the bit of a later word that does not count", None, (0..u64::BITS).find(is_lost));
}

fn check_narrow_words(builder: &impl BuildHasher, word: u8) {
    let hashes = [
        builder.hash_one(word),
        builder.hash_one(u16::from(word)),
        builder.hash_one(u32::from(word)),
        builder.hash_one(usize::from(word)),
    ];
    require("a narrow word hashes as a `u64`", [builder.hash_one(u64::from(word)); 4], hashes);
}

fn check_hashers(word: u64) {
    let fresh =
        [DefaultHashBuilder::new(), DefaultHashBuilder::new(), DefaultHashBuilder::default()];
    let [a, b, c] = fresh.each_ref().map(|builder| builder.hash_one(word));
    require("each hasher has its own seed", true, a != b && b != c);
    require("a cloned hasher hashes alike", a, fresh[0].clone().hash_one(word));
    require("a seed stays hidden", "DefaultHashBuilder { .. }", &format!("{:?}", fresh[0]));
    let [a, b] = [word, word ^ 1 << (word % 64)]
        .map(|seed| DefaultHashBuilder::with_seed(seed).hash_one(1_i64));
    require("each bit of a seed counts", true, a != b);
    check_narrow_words(&DefaultHashBuilder::with_seed(word), word as u8);
    check_bytes(&DefaultHashBuilder::with_seed(word), word);
    check_bytes(&ScalaHash, word);
}

/// A hasher, or what a closure holds, whose drop panics.
struct PanicOnDrop;

impl Drop for PanicOnDrop {
    fn drop(&mut self) {
        resume_unwind(Box::new(Injected));
    }
}

impl BuildHasher for PanicOnDrop {
    type Hasher = ScalaHasher;

    fn build_hasher(&self) -> ScalaHasher {
        ScalaHash.build_hasher()
    }
}

/// Takes a map apart while its other part panics.
fn take_apart() {
    fn growing() -> LongMap<HeapValue, PanicOnDrop> {
        let mut map = LongMap::with_hasher(PanicOnDrop);
        map.insert(1, HeapValue::new(1));
        map
    }

    fn fixed() -> FixedLongMap<HeapValue, PanicOnDrop> {
        let mut map = FixedLongMap::with_slots_and_hasher(8, PanicOnDrop);
        let _ = map.insert(1, HeapValue::new(1));
        map
    }

    let endings: [(&str, fn()); 9] = [
        ("LongMap::drop", || drop(growing())),
        ("LongMap::into_iter", || drop(growing().into_iter())),
        ("LongMap::into_keys", || drop(growing().into_keys())),
        ("LongMap::into_values", || drop(growing().into_values())),
        ("FixedLongMap::drop", || drop(fixed())),
        ("FixedLongMap::into_iter", || drop(fixed().into_iter())),
        ("FixedLongMap::into_keys", || drop(fixed().into_keys())),
        ("FixedLongMap::into_values", || drop(fixed().into_values())),
        ("WithDefault::into_inner", || {
            let (mut map, held) = (LongMap::<_, BuiltinHash>::default(), PanicOnDrop);
            map.insert(1, HeapValue::new(1));
            let default = move |key| HeapValue::new(held.hash_one(key) as i64);
            drop(map.with_default(default).into_inner());
        }),
    ];
    for (method, mut end) in endings {
        let alive = || drop_tracker::counts(Role::Value).alive;
        let before = alive();
        let is_passed_on = matches!(panics::catch(&mut end), Err(Caught::Injected));
        require(
            "the method that swallows a panic in a drop",
            None,
            (!is_passed_on).then_some(method),
        );
        let cause = "the method that leaks if the hasher's or the default's drop panics";
        require(cause, None, (alive() > before).then_some(method));
    }
}

pub(crate) fn construct(size: usize) {
    take_apart();
    widen();
    check_footprint(size % 1024);
    // The first seed of a thread may allocate.
    check_hashers(size as u64);
    check_set(size);
    let possible =
        |slots| if size as u64 >= IMPOSSIBLE_SIZE { Err("capacity overflow") } else { Ok(slots) };
    require_made(Ok(0), &|| LongMap::<i64>::new().slots().len());
    require_made(Ok(0), &|| LongMap::<i64>::default().clone().slots().len());
    let slots = possible(slots_for(size as u128) as usize);
    require_made(slots, &|| LongMap::<i64>::with_capacity(size).slots().len());
    let slots =
        if size >= 8 && size.is_power_of_two() { possible(size) } else { Err("a power of two") };
    require_made(slots, &|| FixedLongMap::<i64>::with_slots(size).slots().len());

    require_empty::<Iter<'_, i64>>();
    require_empty::<IterMut<'_, i64>>();
    require_empty::<Keys<'_, i64>>();
    require_empty::<Values<'_, i64>>();
    require_empty::<ValuesMut<'_, i64>>();
    require_empty::<IntoIter<i64>>();
    require_empty::<IntoKeys<i64>>();
    require_empty::<IntoValues<i64>>();
}
