//! New maps from a list with any repeats, through each conversion. The values are counted.

use std::convert::identity;
use std::hash::BuildHasher;

use arbitrary::{Arbitrary, Unstructured};
use longmap::{ListLongMap, LongMap};
use serde_core::de::value::MapDeserializer;
use serde_core::de::{Deserialize, Deserializer, Error};

use crate::adapter::SourceIterator;
use crate::adapter::erased::SourceIter;
use crate::builtin::hasher::BuiltinHash;
use crate::instrument::contract::{require, require_at_most};
use crate::instrument::failpoint::{self, instrumented};
use crate::instrument::values::{HeapValue, Huge, Numbered, ZeroSized};
use crate::oracle::multiset::Entry;
use crate::trace::{BuildMethod, KeyList, SizeHintKind, ValueKind};

/// No list has this value, and it does not deserialise.
const POISON: i64 = -1;

struct Counted(HeapValue);

/// The value, if its number is not `POISON`.
fn deserialised<'de, V: Numbered, D: Deserializer<'de>>(input: D) -> Result<V, D::Error> {
    match i64::deserialize(input)? {
        POISON => Err(D::Error::custom("poison")),
        number => Ok(V::new(number)),
    }
}

macro_rules! readable {
    ($($value:ty = $wrap:expr),*) => {$(
        impl<'de> Deserialize<'de> for $value {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                deserialised(input).map($wrap)
            }
        }

        impl Arbitrary<'_> for $value {
            fn arbitrary(input: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
                input.arbitrary().map(Numbered::new).map($wrap)
            }
        }
    )*};
}

readable!(Counted = Counted, ZeroSized = identity::<Self>, Huge = identity::<Self>);

/// The entries of a new map, once it has passed `check`.
pub(super) fn checked_entries<V, S: BuildHasher>(
    map: &LongMap<V, S>,
    number: fn(&V) -> i64,
) -> Vec<Entry> {
    require("a new map is valid", Ok(()), map.check());
    map.iter().map(|(&key, value)| (key, number(value))).collect()
}

fn entries_of<S: BuildHasher>(map: &LongMap<Counted, S>) -> Vec<Entry> {
    checked_entries(map, |value| value.0.number())
}

fn through_array(keys: &[i64]) -> Vec<Entry> {
    fn from<const N: usize>(keys: &[i64]) -> LongMap<Counted> {
        LongMap::from(std::array::from_fn::<_, N, _>(|at| {
            (keys[at], Counted(HeapValue::new(at as i64)))
        }))
    }

    let short = [from::<0>, from::<1>, from::<2>, from::<3>, from::<4>];
    entries_of(&short.get(keys.len()).copied().unwrap_or(from::<8>)(keys))
}

fn through_refs(entries: &[Entry], source_iter: &mut SourceIter) -> Vec<Entry> {
    let mut map = LongMap::<i64, BuiltinHash>::default();
    // The value of each entry is its position.
    let lend = |(_, at): Entry| (&entries[at as usize].0, &entries[at as usize].1);
    instrumented(|| map.extend(SourceIterator::<i64, i64>::new(source_iter).map(lend)));
    source_iter.require_one_end();
    require("a new map is valid", Ok(()), map.check());
    map.into_iter().collect()
}

fn through_list(entries: &[Entry], source_iter: &mut SourceIter) -> Vec<Entry> {
    const MOST_UPDATES: usize = 12;

    let list: ListLongMap<i64> = instrumented(|| SourceIterator::new(source_iter).collect());
    let listed: Vec<Entry> = list.iter().map(|(&key, &value)| (key, value)).collect();
    require("a list's keys rise", true, listed.is_sorted_by(|a, b| a.0 < b.0));
    require(
        "a list's views",
        (&*listed, listed.len(), listed.is_empty()),
        (list.as_slice(), list.len(), list.is_empty()),
    );
    for key in
        entries.iter().take(MOST_UPDATES).flat_map(|entry| [entry.0, entry.0.wrapping_add(1)])
    {
        let stored = listed.iter().find(|entry| entry.0 == key).map(|entry| &entry.1);
        require(
            "a list's lookups",
            (stored, stored.is_some()),
            (list.get(&key), list.contains_key(&key)),
        );
        let mut expected: Vec<Entry> =
            listed.iter().copied().filter(|entry| entry.0 != key).collect();
        require("a list without a key", &*expected, list.remove(&key).as_slice());
        expected.insert(expected.partition_point(|entry| entry.0 < key), (key, POISON));
        require("a list with a key", &*expected, list.insert(key, POISON).as_slice());
    }
    listed
}

fn deserialise<V: for<'a> Deserialize<'a>>(
    source_iter: &mut SourceIter,
) -> serde_json::Result<LongMap<V, BuiltinHash>> {
    LongMap::deserialize(MapDeserializer::new(SourceIterator::<i64, i64>::new(source_iter)))
}

fn through_serde(source_iter: &mut SourceIter) -> Result<Vec<Entry>, String> {
    let map = instrumented(|| deserialise::<Counted>(source_iter));
    map.map(|map| entries_of(&map)).map_err(|error| error.to_string())
}

/// The layout that `Unstructured::arbitrary_iter` reads: a flag before each item.
fn arbitrary_bytes(entries: &[Entry]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (key, value) in entries {
        bytes.push(1);
        bytes.extend(key.to_le_bytes().into_iter().chain(value.to_le_bytes()));
    }
    bytes
}

pub(crate) fn through_arbitrary(entries: &[Entry]) -> Vec<Entry> {
    let mut bytes = arbitrary_bytes(entries);
    let rest = LongMap::<Counted, BuiltinHash>::arbitrary_take_rest(Unstructured::new(&bytes));
    bytes.extend([0, 1, 1]);
    let mut input = Unstructured::new(&bytes);
    let map = LongMap::<Counted, BuiltinHash>::arbitrary(&mut input);
    require("Arbitrary leaves the bytes after a map", 2, input.len());
    let [map, rest] = [map, rest].map(|map| entries_of(&map.unwrap_or_default()));
    require("both ways of Arbitrary agree", &map, &rest);
    map
}

/// Reading works alike for values of the least and the greatest size.
fn read_as<V>(route: BuildMethod, source: SizeHintKind, entries: &[Entry], built: &[Entry])
where
    V: Numbered + for<'a> Deserialize<'a> + for<'a> Arbitrary<'a>,
{
    let map: Option<LongMap<V, BuiltinHash>> = if route == BuildMethod::Serde {
        deserialise(&mut SourceIter::new(source, entries.to_vec())).ok()
    } else {
        Unstructured::new(&arbitrary_bytes(entries)).arbitrary().ok()
    };
    let has = |map: &LongMap<V, _>, &(key, number): &Entry| {
        map.get(&key).map(V::number) == Some(V::KIND.stored(number))
    };
    let is_same = map
        .is_some_and(|map| map.len() == built.len() && built.iter().all(|entry| has(&map, entry)));
    require("the type of value makes no difference to what is read", true, is_same);
}

pub(crate) fn build(
    route: BuildMethod,
    source: SizeHintKind,
    keys: KeyList,
    values: ValueKind,
) -> Vec<Entry> {
    let mut entries = keys.entries();
    if route == BuildMethod::BrokenSerde {
        entries.insert(entries.len().div_ceil(2), (1, POISON));
    }
    let source_iter = &mut SourceIter::new(source, entries.clone());
    let built = match route {
        BuildMethod::Array => through_array(&keys.array()),
        BuildMethod::Refs => through_refs(&entries, source_iter),
        BuildMethod::List => through_list(&entries, source_iter),
        BuildMethod::Serde | BuildMethod::BrokenSerde => {
            // If a drop panics while an error is being returned, rustc leaks the error.
            let is_broken = route == BuildMethod::BrokenSerde;
            let result = if is_broken {
                failpoint::without_injection(|| through_serde(source_iter))
            } else {
                through_serde(source_iter)
            };
            let expected = is_broken.then_some("poison");
            require("a deserialiser's error", expected, result.as_ref().err().map(String::as_str));
            result.unwrap_or_default()
        }
        BuildMethod::Arbitrary => through_arbitrary(&entries),
    };
    require_at_most("the calls to the hasher", 6 * entries.len(), failpoint::take_counts().hashes);
    match (route, values) {
        (BuildMethod::Serde | BuildMethod::Arbitrary, ValueKind::ZeroSized) => {
            read_as::<ZeroSized>(route, source, &entries, &built)
        }
        (BuildMethod::Serde | BuildMethod::Arbitrary, ValueKind::Huge) => {
            read_as::<Huge>(route, source, &entries, &built)
        }
        _ => {}
    }
    built
}
