//! Copying entries through the constructors and conversions that need plain values.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use longmap::{FixedLongMap, ListLongMap, LongMap};

use super::from_list::{checked_entries, through_arbitrary};
use crate::builtin::hasher::BuiltinHash;
use crate::builtin::introspect::IntCopy;
use crate::instrument::contract::require;
use crate::oracle::multiset::Entry;
use crate::trace::ConversionMethod;

type Copied = LongMap<i64, BuiltinHash>;

fn entries_of<S: BuildHasher>(map: &LongMap<i64, S>) -> Vec<Entry> {
    checked_entries(map, |&value| value)
}

fn inserted(mut map: LongMap<i64>, entries: &[Entry]) -> Vec<Entry> {
    map.extend(entries.iter().copied());
    entries_of(&map)
}

fn through_capacity(entries: &[Entry]) -> Vec<Entry> {
    let mut fixed = FixedLongMap::with_slots(8);
    for &(key, value) in entries {
        require("a new fixed map takes a key", Ok(None), fixed.insert(key, value));
    }
    let map = LongMap::with_capacity(entries.len());
    require("with_capacity gives room", true, map.capacity() >= entries.len());
    inserted(map, fixed.to_list().as_slice())
}

fn through_serde(list: &ListLongMap<i64>, json: &[u8]) -> Vec<Entry> {
    let plain = serde_json::from_slice::<BTreeMap<i64, i64>>(json).ok();
    let entries = plain.map(|plain| plain.into_iter().collect::<Vec<_>>());
    require("the wire form is a plain map", Some(list.as_slice()), entries.as_deref());
    entries_of(&serde_json::from_slice::<Copied>(json).unwrap_or_default())
}

/// The entries of the copy. `listing` has those of the map, in its order.
pub(crate) fn copy(route: ConversionMethod, map: &dyn IntCopy, listing: &[Entry]) -> Vec<Entry> {
    let list = &map.list();
    let entries = &list.as_slice()[..list.len().min(route.limit())];
    match route {
        ConversionMethod::New => inserted(LongMap::new(), entries),
        ConversionMethod::WithCapacity => through_capacity(entries),
        ConversionMethod::Array => match *entries {
            [] => entries_of(&LongMap::from([])),
            // A short list repeats its first entry.
            [first, ..] => {
                let nth = |position: usize| *entries.get(position).unwrap_or(&first);
                entries_of(&LongMap::from([0, 1, 2].map(nth)))
            }
        },
        ConversionMethod::Refs => {
            let mut map = Copied::default();
            map.extend(list.iter());
            entries_of(&map)
        }
        ConversionMethod::List => {
            require("a list's keys rise", true, entries.is_sorted_by(|a, b| a.0 < b.0));
            entries.to_vec()
        }
        ConversionMethod::Serde => through_serde(list, &map.serialise(listing)),
        ConversionMethod::Arbitrary => through_arbitrary(entries),
    }
}
