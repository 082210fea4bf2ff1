//! The probe sequence and the seeks.
//!
//! The first two probes are neighbours, and settle most seeks. Which of the two does is a coin
//! toss, so a seek in a cached table picks between them without a branch.

use core::hint::select_unpredictable;

use crate::slots::{Bucket, EMPTY, SlotKeys, TOMBSTONE};

/// How far the third probe is from home.
const THIRD_OFFSET: u64 = 10;

/// Tables larger than this are taken to miss the cache on most seeks.
const CACHED_BYTES: usize = 4 << 20;

/// The slots that a hash visits: each slot once, at offsets 0, 1, 10, 31, 68, … from home.
#[derive(Clone)]
pub(crate) struct Probes {
    index: usize,
    step: usize,
    slots: usize,
}

impl Probes {
    /// `slots` is a power of two, or 0.
    #[inline]
    pub(crate) fn new(hash: u64, slots: usize) -> Self {
        Self { index: hash as usize, step: 0, slots }
    }

    /// The sequence from its third probe on.
    #[inline]
    fn after_pair(hash: u64, slots: usize) -> Self {
        Self { index: hash.wrapping_add(THIRD_OFFSET) as usize, step: 2, slots }
    }
}

impl Iterator for Probes {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.step >= self.slots {
            return None;
        }
        let slot = self.index & (self.slots - 1);
        self.step += 1;
        let stride = (self.step + 1).wrapping_mul(self.step).wrapping_mul(2).wrapping_sub(3);
        self.index = self.index.wrapping_add(stride);
        Some(slot)
    }
}

/// The first two probes. The table must be allocated.
#[inline]
fn first_pair(hash: u64, slots: usize) -> (usize, usize) {
    (hash as usize & (slots - 1), (hash as usize).wrapping_add(1) & (slots - 1))
}

/// In a table that outgrows the cache, a guess that the home slot settles the seek lets the
/// processor run on to the next operation's miss. That gains more than the wrong guesses cost.
#[inline]
fn should_guess_home<V>(keys: SlotKeys<'_, V>, hash: u64) -> bool {
    let outgrows_cache = keys.len() > CACHED_BYTES / size_of::<Bucket<V>>();
    if outgrows_cache {
        keys.prefetch(hash.wrapping_add(THIRD_OFFSET));
    }
    outgrows_cache
}

/// The slot that holds the live key `key`.
#[inline]
pub(crate) fn seek_entry<V>(keys: SlotKeys<'_, V>, hash: u64, key: i64) -> Option<usize> {
    if keys.len() == 0 {
        return None;
    }
    let (home, next) = first_pair(hash, keys.len());
    if should_guess_home(keys, hash) && keys.at(home) == key {
        return Some(home);
    }
    let likely = select_unpredictable(keys.at(home) == key, home, next);
    if keys.at(likely) == key {
        return Some(likely);
    }
    if (keys.at(home) as u64).min(keys.at(next) as u64) == EMPTY as u64 {
        return None;
    }
    for slot in Probes::after_pair(hash, keys.len()) {
        match keys.at(slot) {
            found if found == key => return Some(slot),
            EMPTY => break,
            _ => {}
        }
    }
    None
}

/// Where a key is, or where it would go.
#[derive(Clone, Copy)]
pub(crate) enum Seek {
    Found(usize),
    /// The first tombstone on the key's path, or else the empty slot that ends it.
    Open(usize),
    Full,
}

/// The slot that holds the live key `key`, or the one that it should take.
#[inline]
pub(crate) fn seek_entry_or_open<V>(keys: SlotKeys<'_, V>, hash: u64, key: i64) -> Seek {
    if keys.len() == 0 {
        return Seek::Full;
    }
    let (home, next) = first_pair(hash, keys.len());
    let at_home = keys.at(home);
    if should_guess_home(keys, hash) && at_home == EMPTY {
        return Seek::Open(home);
    }
    let ends_at_home = ((at_home ^ key) as u64).min(at_home as u64) == 0;
    let likely = select_unpredictable(ends_at_home, home, next);
    match keys.at(likely) {
        EMPTY => Seek::Open(select_unpredictable(at_home == TOMBSTONE, home, likely)),
        found if found == key => Seek::Found(likely),
        _ => walk_to_entry_or_open(keys, hash, key),
    }
}

#[inline(never)]
fn walk_to_entry_or_open<V>(keys: SlotKeys<'_, V>, hash: u64, key: i64) -> Seek {
    let mut first_tombstone = None;
    for slot in Probes::new(hash, keys.len()) {
        match keys.at(slot) {
            EMPTY => return Seek::Open(first_tombstone.unwrap_or(slot)),
            found if found == key => return Seek::Found(slot),
            TOMBSTONE => first_tombstone = first_tombstone.or(Some(slot)),
            _ => {}
        }
    }
    first_tombstone.map_or(Seek::Full, Seek::Open)
}

/// The first empty slot on a path, for a key that is known to be absent.
///
/// Plain branches win here: a repack's new table is sparse, so home is nearly always free.
#[inline]
pub(crate) fn seek_empty<V>(keys: SlotKeys<'_, V>, hash: u64) -> Option<usize> {
    Probes::new(hash, keys.len()).find(|&slot| keys.at(slot) == EMPTY)
}

#[cfg(test)]
mod tests {
    use alloc::vec;
    use alloc::vec::Vec;

    use super::*;

    fn assert_each_slot_is_visited_once(bits: u32) {
        let slots = 1_usize << bits;
        let (mut visited, mut probes) = (vec![0_u8; slots / 8], 0);
        for slot in Probes::new(u64::MAX - 2, slots) {
            visited[slot / 8] |= 1 << (slot % 8);
            probes += 1;
        }
        assert!(probes == slots && visited.iter().all(|&byte| byte == 0xFF), "2^{bits} slots");
    }

    #[test]
    fn the_offsets_are_those_of_scala() {
        assert_eq!(Probes::new(0, 128).take(5).collect::<Vec<_>>(), [0, 1, 10, 31, 68]);
        assert!(Probes::after_pair(77, 128).eq(Probes::new(77, 128).skip(2)));
    }

    #[test]
    fn each_slot_is_visited_once_up_to_2_to_the_20() {
        (3..=20).for_each(assert_each_slot_is_visited_once);
    }

    #[test]
    #[ignore = "a long check"]
    fn each_slot_is_visited_once_up_to_2_to_the_30() {
        (21..=30).for_each(assert_each_slot_is_visited_once);
    }
}
