use std::ops::RangeInclusive;

use longmap_harness_core::adapter::{Arguments, pair};
use longmap_harness_core::{Adapter, forward};
use roaring::RoaringBitmap;

fn span(given: &Arguments<u32, ()>) -> RangeInclusive<u32> {
    given.key..=given.key.saturating_add(given.count as u32)
}

pub fn adapter() -> Adapter<RoaringBitmap, u32, ()> {
    forward!(super::roaring_0_8::adapter() => range)
        .first_key_value(|set| set.min().map(pair))
        .last_key_value(|set| set.max().map(pair))
        .append(|set, other| *set |= std::mem::take(other))
        .shrink_to_fit(|set| _ = set.optimize())
        .op(
            "insert-range",
            |set, given| set.insert_range(span(&given)),
            |entries, given| {
                let before = entries.len();
                entries.retain(|entry| !span(&given).contains(&entry.0));
                entries.extend(span(&given).map(|key| (key, ())));
                entries.sort_unstable();
                (entries.len() - before) as u64
            },
        )
        .op(
            "remove-range",
            |set, given| set.remove_range(span(&given)),
            |entries, given| {
                entries.extract_if(.., |entry| span(&given).contains(&entry.0)).count() as u64
            },
        )
        .op(
            "remove-smallest",
            |set, given| set.remove_smallest(given.count as u64),
            |entries, given| drop(entries.drain(..given.count.min(entries.len()))),
        )
        .op(
            "remove-biggest",
            |set, given| set.remove_biggest(given.count as u64),
            |entries, given| entries.truncate(entries.len().saturating_sub(given.count)),
        )
        .op(
            "rank",
            |set, given| set.rank(given.key),
            |entries, given| entries.partition_point(|entry| entry.0 <= given.key) as u64,
        )
        .op(
            "select",
            |set, given| set.select(given.count as u32),
            |entries, given| entries.get(given.count).map(|entry| entry.0),
        )
}
