//! Read-only views of a table: its slots, probe paths and probe lengths.

use alloc::vec::Vec;
use core::fmt;
use core::hash::BuildHasher;
use core::ops::Range;

use crate::fixed::FixedIntMap;
use crate::key::{IntKey, bits_of, hash_of, is_sentinel};
use crate::map::IntMap;
use crate::probe::Probes;
use crate::slots::Tag;
use crate::table::Table;

/// What one slot holds, from [`IntMap::slots`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// Nothing. A seek ends here.
    Empty,
    /// The mark of a removed key. A seek goes on past it.
    Tombstone,
    /// A live key's integer, `as i64`.
    Key(i64),
}

/// How full a table is and how long its probes are, from [`IntMap::stats`].
///
/// A probe length is the number of slots read to find a stored key: 1 at home. The two
/// sentinels are in no slot, and count in none of the figures. `Display` draws the histogram.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Slots in the table; 0 if the map has not allocated.
    pub slots: usize,
    /// Slots that hold a key.
    pub keys: usize,
    /// Slots that hold a tombstone.
    pub tombstones: usize,
    /// The mean probe length; 0 if there are no keys.
    pub mean_probes: f64,
    /// The longest probe length; 0 if there are no keys.
    pub max_probes: usize,
    /// `histogram[n]` keys have a probe length of `n + 1`.
    pub histogram: Vec<usize>,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ROWS: usize = 16;
        const BAR_WIDTH: u64 = 40;

        let Self { slots, keys, tombstones, mean_probes, max_probes, .. } = self;
        writeln!(f, "{slots} slots, {keys} keys, {tombstones} tombstones")?;
        write!(f, "probes: mean {mean_probes:.2}, max {max_probes}")?;
        let lengths_per_row = self.histogram.len().div_ceil(ROWS).max(1);
        let rows = self.histogram.chunks(lengths_per_row).map(|row| row.iter().sum::<usize>());
        let tallest = rows.clone().max().unwrap_or(0).max(1) as u64;
        for (row, count) in rows.enumerate() {
            let shortest = row * lengths_per_row + 1;
            let and_up = if lengths_per_row > 1 { '+' } else { ' ' };
            let bar = (count as u64 * BAR_WIDTH).div_ceil(tallest) as usize;
            write!(f, "\n{shortest:>6}{and_up}|{:#<bar$} {count}", "")?;
        }
        Ok(())
    }
}

#[inline]
fn slot_at<K: IntKey, V>(table: &Table<K, V>, slot: usize) -> Slot {
    match table.slots.key(slot) {
        Some(key) => Slot::Key(bits_of(key)),
        None if table.slots.tags()[slot] == Tag::EMPTY => Slot::Empty,
        None => Slot::Tombstone,
    }
}

/// By hand, for `Map` would make `nth` visit every slot before it.
struct SlotViews<'a, K, V>(&'a Table<K, V>, Range<usize>);

impl<K: IntKey, V> Iterator for SlotViews<'_, K, V> {
    type Item = Slot;

    #[inline]
    fn next(&mut self) -> Option<Slot> {
        self.1.next().map(|slot| slot_at(self.0, slot))
    }

    fn nth(&mut self, skipped: usize) -> Option<Slot> {
        self.1.nth(skipped).map(|slot| slot_at(self.0, slot))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.1.size_hint()
    }

    #[inline]
    fn count(self) -> usize {
        self.len()
    }
}

impl<K: IntKey, V> ExactSizeIterator for SlotViews<'_, K, V> {}

impl<K: IntKey, V> Clone for SlotViews<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0, self.1.clone())
    }
}

fn slots<K: IntKey, V>(table: &Table<K, V>) -> SlotViews<'_, K, V> {
    SlotViews(table, 0..table.slots.len())
}

fn probe_path<K: IntKey, V>(table: &Table<K, V>, key: K, hash: u64) -> impl Iterator<Item = usize> {
    let (bits, mut ended) = (bits_of(key), is_sentinel(key));
    Probes::new(hash, table.slots.len()).take_while(move |&slot| {
        let wanted = !ended;
        ended = [Slot::Key(bits), Slot::Empty].contains(&slot_at(table, slot));
        wanted
    })
}

fn stats<K: IntKey, V>(table: &Table<K, V>, hasher: &impl BuildHasher) -> Stats {
    let mut stats = Stats { slots: table.slots.len(), ..Stats::default() };
    let mut total_probes = 0_u64;
    for slot in 0..stats.slots {
        stats.tombstones += usize::from(slot_at(table, slot) == Slot::Tombstone);
        if let Some(key) = table.slots.key(slot) {
            let probes = probe_path(table, key, hash_of(hasher, key)).count();
            if probes > stats.histogram.len() {
                stats.histogram.resize(probes, 0);
            }
            stats.histogram[probes - 1] += 1;
            stats.keys += 1;
            total_probes += probes as u64;
        }
    }
    stats.max_probes = stats.histogram.len();
    stats.mean_probes = total_probes as f64 / stats.keys.max(1) as f64;
    stats
}

macro_rules! view_methods {
    ($map:ident) => {
        impl<K: IntKey, V, S> $map<K, V, S> {
            /// What each slot holds, in order. The two sentinels are in no slot.
            pub fn slots(&self) -> impl ExactSizeIterator<Item = Slot> + Clone {
                slots(self.table())
            }
        }

        impl<K: IntKey, V, S: BuildHasher> $map<K, V, S> {
            /// The slots that a seek for `key` visits, up to the key or an empty slot.
            pub fn probe_path(&self, key: K) -> impl Iterator<Item = usize> {
                probe_path(self.table(), key, self.hash(key))
            }

            /// Measures the load and the probe lengths, in O(slots + probes).
            ///
            /// ```
            /// let map: longmap::LongMap<()> = (1..=1000).map(|key| (key, ())).collect();
            /// let stats = map.stats();
            /// assert_eq!(stats.slots, 2048);
            /// assert!(stats.mean_probes < 2.5, "{stats}");
            /// ```
            pub fn stats(&self) -> Stats {
                stats(self.table(), self.hasher())
            }
        }
    };
}

view_methods!(FixedIntMap);
view_methods!(IntMap);
