//! The views of the built-in maps, against their definitions.

use std::hash::BuildHasher;

use longmap::{Slot, Stats};

use crate::builtin::introspect::BuiltinMap;
use crate::instrument::contract::require;
use crate::instrument::failpoint::{self, instrumented};
use crate::oracle::multiset::Entry;
use crate::trace::{HashKind, Header, SENTINELS};

pub(crate) fn debug(map: &dyn BuiltinMap, entries: &[Entry]) {
    let pairs: Vec<_> = entries.iter().map(|(key, value)| format!("{key}: {value}")).collect();
    let [plain, pretty] = map.debug();
    require("Debug lists the entries", format!("{{{}}}", pairs.join(", ")), plain);
    require(
        "Debug keeps its flags",
        entries.len() + 1 + entries.len().min(1),
        pretty.lines().count(),
    );
}

/// Probe `x` lies at the sum of `2i(i + 1) − 3`, for `i` from 1 to `x`, from home.
pub(crate) fn path_by_definition(
    slots: &[Slot],
    hash: u64,
    key: i64,
) -> impl Iterator<Item = usize> {
    let mut has_ended = SENTINELS.contains(&key);
    let slot_of = move |x: u128| {
        let offset = 2 * x * (x + 1) * (x + 2) / 3 - 3 * x;
        (u128::from(hash) + offset) as usize % slots.len()
    };
    (0..slots.len() as u128).map(slot_of).take_while(move |&slot| {
        !std::mem::replace(&mut has_ended, [Slot::Empty, Slot::Key(key)].contains(&slots[slot]))
    })
}

fn scala_hash_by_definition(key: i64) -> u64 {
    let folded = (key ^ (key >> 32)) as u32;
    let spread = (folded ^ (folded >> 16)).wrapping_mul(0x85EB_CA6B);
    (spread ^ (spread >> 13)).into()
}

/// Two lines of figures, then at most 16 rows whose bars are in proportion, and at most 40 wide.
fn check_drawing(stats: &Stats) {
    let Stats { slots, keys, tombstones, mean_probes, max_probes, .. } = stats;
    let mut expected = format!("{slots} slots, {keys} keys, {tombstones} tombstones\n");
    expected += &format!("probes: mean {mean_probes:.2}, max {max_probes}");
    let width = max_probes.div_ceil(16).max(1);
    let rows: Vec<usize> = stats.histogram.chunks(width).map(|row| row.iter().sum()).collect();
    let tallest = rows.iter().copied().max().unwrap_or(1);
    for (row, count) in rows.iter().enumerate() {
        let (bar, and_up) =
            ("#".repeat((40 * count).div_ceil(tallest)), if width > 1 { "+" } else { " " });
        expected += &format!("\n{:>6}{and_up}|{bar} {count}", row * width + 1);
    }
    require("the drawing of the stats", expected, stats.to_string());
}

pub(crate) fn views(map: &dyn BuiltinMap, header: Header, key: i64) {
    require(
        "a map is valid",
        Ok(()),
        failpoint::without_injection(|| instrumented(|| map.check())),
    );
    require("the allocations of `check`", 0, failpoint::take_counts().allocations);
    let (slots, stats, hasher) = (map.slots_vec(), map.stats(), map.hash().base.get());
    let path = |key: i64| path_by_definition(&slots, hasher.hash_one(key), key);
    require("a probe path", path(key).collect(), map.path(key));
    if hasher.kind == HashKind::Scala {
        let expected = scala_hash_by_definition(key) + hasher.side.salt();
        require("Scala's hash", expected, hasher.hash_one(key));
    }
    for slot in [0, key as usize % (slots.len() + 1), slots.len().saturating_sub(1), slots.len()] {
        require("the nth slot", slots.get(slot).copied(), map.slot_at(slot));
    }
    let (mut lengths, mut tombstones) = (Vec::new(), 0);
    for slot in &slots {
        match *slot {
            Slot::Key(key) => lengths.push(path(key).count()),
            Slot::Tombstone => tombstones += 1,
            Slot::Empty => {}
        }
    }
    let mut histogram = vec![0; lengths.iter().copied().max().unwrap_or(0)];
    lengths.iter().for_each(|length| histogram[length - 1] += 1);
    let mean = lengths.iter().sum::<usize>() as f64 / lengths.len().max(1) as f64;
    let figures = [stats.slots, stats.keys, stats.tombstones, stats.max_probes];
    require(
        "the stats",
        ([slots.len(), lengths.len(), tombstones, histogram.len()], mean, &histogram),
        (figures, stats.mean_probes, &stats.histogram),
    );
    check_drawing(&stats);
    let spare = match header.is_fixed() {
        true => slots.len() - lengths.len(),
        false => slots.len().saturating_sub(1) / 2 - lengths.len() - tombstones,
    };
    require(
        "the slots, and the capacity less the length",
        (slots.len(), spare),
        (map.table_size().slots, map.table_size().spare),
    );
}
