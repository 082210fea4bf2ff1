//! The invariant checker.

#[cfg(test)]
mod tests;

use core::error::Error;
use core::fmt;
use core::hash::BuildHasher;

use crate::probe::Probes;
use crate::slots::{EMPTY, GROUP, TOMBSTONE, live_bits};
use crate::table::Table;
use crate::{FixedLongMap, LongMap, policy};

/// One clause of the maps' invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Clause {
    /// The mask is a power of two less one, at least 7. A `LongMap` may also have no table.
    ValidMask,
    /// The table has one slot more than the mask.
    MatchingLengths,
    /// `size` is the number of live keys in the table.
    Size,
    /// `vacant` is the number of tombstones.
    Vacant,
    /// No key is in two slots.
    NoDuplicates,
    /// A seek for each key reaches its slot.
    Reachable,
    /// In a `LongMap`, `2·(size + vacant) ≤ mask`.
    LoadLimit,
}

/// A broken clause of the invariant, from [`LongMap::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Which clause is broken.
    pub clause: Clause,
    /// The slot that breaks it, unless the clause is about the whole table.
    pub slot: Option<usize>,
    /// The key in that slot.
    pub key: Option<i64>,
    /// The two figures that disagree; `Display` says what they are.
    evidence: [usize; 2],
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "clause {:?} is broken: ", self.clause)?;
        if let (Some(slot), Some(key)) = (self.slot, self.key) {
            write!(f, "key {key} is in slot {slot}, but ")?;
        }
        let [a, b] = self.evidence;
        match self.clause {
            Clause::ValidMask => write!(f, "the mask is {a}"),
            Clause::MatchingLengths => write!(f, "the mask is {a}, but there are {b} slots"),
            Clause::Size => write!(f, "size is {a}, but {b} slots hold a key"),
            Clause::Vacant => write!(f, "vacant is {a}, but there are {b} tombstones"),
            Clause::NoDuplicates => write!(f, "a seek from slot {a} finds it first in slot {b}"),
            Clause::Reachable => write!(f, "a seek from slot {a} ends at slot {b}"),
            Clause::LoadLimit => write!(f, "{a} slots are used, and the limit is {b}"),
        }
    }
}

impl Error for Violation {}

fn require(holds: bool, clause: Clause, evidence: [usize; 2]) -> Result<(), Violation> {
    if holds { Ok(()) } else { Err(Violation { clause, slot: None, key: None, evidence }) }
}

fn check_shape<V>(table: &Table<V>) -> Result<(), Violation> {
    let shape = [table.mask, table.slots.len()];
    require(policy::is_valid_mask(table.mask), Clause::ValidMask, shape)?;
    require(table.mask + 1 == table.slots.len(), Clause::MatchingLengths, shape)
}

fn check_contents<V>(table: &Table<V>, hasher: &impl BuildHasher) -> Result<(), Violation> {
    let (mut live, mut tombstones) = (0, 0);
    for (number, group) in table.slots.buckets().chunks(GROUP).enumerate() {
        // Arithmetic, not a comparison: under a fuzzer each comparison is a call.
        for bucket in group {
            let key = bucket.key();
            tombstones += ((key & !key.wrapping_sub(1) & TOMBSTONE) as u64 >> 63) as usize;
        }
        let mut pending = live_bits(group);
        live += pending.count_ones() as usize;
        while pending != 0 {
            let offset = pending.trailing_zeros() as usize;
            pending &= pending - 1;
            let key = group[offset].key();
            check_path(table, number * GROUP + offset, key, hasher.hash_one(key))?;
        }
    }
    require(table.size == live, Clause::Size, [table.size, live])?;
    require(table.vacant == tombstones, Clause::Vacant, [table.vacant, tombstones])
}

/// Walks the plain probe sequence, so that it does not trust the seeks' shortcuts.
///
/// Two copies of a key share a path, so at most one of them passes: that finds duplicates with no
/// second table.
#[inline]
fn check_path<V>(table: &Table<V>, slot: usize, key: i64, hash: u64) -> Result<(), Violation> {
    let home = hash as usize & table.mask;
    if home == slot {
        return Ok(());
    }
    let keys = table.slots.keys();
    let mut path = Probes::new(hash, keys.len());
    let end = path.find(|&probe| keys.at(probe) == key || keys.at(probe) == EMPTY).unwrap_or(home);
    if end == slot {
        return Ok(());
    }
    let clause = if keys.at(end) == key { Clause::NoDuplicates } else { Clause::Reachable };
    Err(Violation { clause, slot: Some(slot), key: Some(key), evidence: [home, end] })
}

impl<V, S: BuildHasher> FixedLongMap<V, S> {
    /// Like [`LongMap::check`], without the load limit.
    ///
    /// # Errors
    ///
    /// The first broken clause that it finds.
    pub fn check(&self) -> Result<(), Violation> {
        check_shape(self.table())?;
        check_contents(self.table(), self.hasher())
    }
}

impl<V, S: BuildHasher> LongMap<V, S> {
    /// Checks each [`Clause`] of the invariant, in O(slots + probes) and with no allocation.
    /// It returns on any corrupt table, without a panic or a hang.
    ///
    /// # Errors
    ///
    /// The first broken clause that it finds. That means a bug in this crate, or a hasher that
    /// has changed its answers.
    pub fn check(&self) -> Result<(), Violation> {
        let table = self.table();
        if table.mask != 0 || table.slots.len() != 0 {
            check_shape(table)?;
        }
        check_contents(table, self.hasher())?;
        require(
            policy::is_within_limit(table.mask, table.size, table.vacant),
            Clause::LoadLimit,
            [table.size + table.vacant, policy::load_limit(table.mask)],
        )
    }
}
