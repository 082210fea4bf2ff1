//! The invariant checker.

#[cfg(test)]
mod tests;

use core::error::Error;
use core::fmt;
use core::hash::BuildHasher;

use crate::fixed::FixedIntMap;
use crate::key::{IntKey, hash_of};
use crate::map::IntMap;
use crate::policy;
use crate::probe::Probes;
use crate::set::IntSet;
use crate::slots::{EMPTY, GROUP, RawKey, View, is_near, slots_of_group};
use crate::table::Table;

/// One clause of the maps' invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Clause {
    /// The mask is a power of two less one, at least 7. An `IntMap` may also have no table.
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
    /// In an `IntMap`, `2·(size + vacant) ≤ mask`.
    LoadLimit,
    /// The bitmaps of live slots and of tombstones agree with the keys.
    Bitmaps,
    /// Each key that is past the slot after its home has its mark, and a table with no used slot has none.
    Marks,
}

/// A broken clause of the invariant, from [`IntMap::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Which clause is broken.
    pub clause: Clause,
    /// The slot that breaks it, unless the clause is about the whole table.
    pub slot: Option<usize>,
    /// The key in that slot, `as i64`.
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
            Clause::Bitmaps => write!(f, "its live bit is {a} and its tombstone bit {b}"),
            Clause::Marks if self.slot.is_none() => write!(f, "an empty table has marks"),
            Clause::Marks => write!(f, "a seek from slot {a} finds no mark"),
        }
    }
}

impl Error for Violation {}

fn require(holds: bool, clause: Clause, evidence: [usize; 2]) -> Result<(), Violation> {
    if holds { Ok(()) } else { Err(Violation { clause, slot: None, key: None, evidence }) }
}

fn check_shape<K: IntKey, V>(table: &Table<K, V>) -> Result<(), Violation> {
    let shape = [table.slots.mask(), table.slots.len()];
    require(policy::is_valid_mask(shape[0]), Clause::ValidMask, shape)?;
    require(shape[0] + 1 == shape[1], Clause::MatchingLengths, shape)
}

/// The slots of a group whose keys are live, and those whose keys are tombstones.
#[inline]
fn bits_by_keys<K: IntKey, V>(view: View<'_, K, V>, first: usize) -> (u64, u64) {
    let count = GROUP.min(view.mask() + 1);
    let (mut live, mut used) = (0_u64, 0_u64);
    // Arithmetic, not comparisons: under a fuzzer each comparison is a call.
    let is_nonzero = |word: i64| (word | word.wrapping_neg()) as u64 >> 63;
    for slot in first..first + count {
        let RawKey(key) = view.key(slot);
        live = live >> 1 | is_nonzero(key << 1) << 63;
        used = used >> 1 | is_nonzero(key) << 63;
    }
    (live >> (GROUP - count), (used & !live) >> (GROUP - count))
}

fn check_contents<K: IntKey, V>(
    table: &Table<K, V>,
    hasher: &impl BuildHasher,
) -> Result<(), Violation> {
    let (mut keys, mut tombstones) = (0, 0);
    if let Some(view) = table.slots.view() {
        // In a small table, the group also has the places of the sentinels.
        let in_slots = slots_of_group(0, table.slots.len());
        for (first, group) in (0..table.slots.len()).step_by(GROUP).zip(table.slots.groups()) {
            let (mut live, vacant) = bits_by_keys(view, first);
            let wrong = ((live ^ group.live) | (vacant ^ group.tombstones)) & in_slots;
            if wrong != 0 {
                let offset = wrong.trailing_zeros() as usize;
                let evidence =
                    [group.live, group.tombstones].map(|bits| (bits >> offset & 1) as usize);
                return Err(at_slot(Clause::Bitmaps, view, first + offset, evidence));
            }
            keys += live.count_ones() as usize;
            tombstones += vacant.count_ones() as usize;
            while live != 0 {
                let slot = first + live.trailing_zeros() as usize;
                live &= live - 1;
                let Some(key) = view.live_key(slot) else { continue };
                check_path(view, slot, hash_of(hasher, key))?;
            }
        }
    }
    require(table.size() == keys, Clause::Size, [table.size(), keys])?;
    require(table.vacant() == tombstones, Clause::Vacant, [table.vacant(), tombstones])?;
    require(table.used != 0 || !table.slots.has_marks(), Clause::Marks, [0; 2])
}

fn at_slot<K: IntKey, V>(
    clause: Clause,
    view: View<'_, K, V>,
    slot: usize,
    evidence: [usize; 2],
) -> Violation {
    let key = view.key(slot).to_i64::<K>();
    Violation { clause, slot: Some(slot), key: Some(key), evidence }
}

/// Walks the plain probe sequence, so that it does not trust the seeks' shortcuts.
///
/// Two copies of a key share a path, so at most one of them passes: that finds duplicates with no
/// second table.
#[inline]
fn check_path<K: IntKey, V>(view: View<'_, K, V>, slot: usize, hash: u64) -> Result<(), Violation> {
    let (home, key) = (hash as usize & view.mask(), view.key(slot));
    if home == slot {
        return Ok(());
    }
    let mut path = Probes::new(hash, view.mask() + 1);
    let end =
        path.find(|&probe| view.key(probe) == key || view.key(probe) == EMPTY).unwrap_or(home);
    let clause = match end == slot {
        true if is_near(slot, home) || view.is_marked(hash) => return Ok(()),
        true => Clause::Marks,
        false if view.key(end) == key => Clause::NoDuplicates,
        false => Clause::Reachable,
    };
    Err(at_slot(clause, view, slot, [home, end]))
}

impl<K: IntKey, V, S: BuildHasher> FixedIntMap<K, V, S> {
    /// Like [`IntMap::check`], without the load limit.
    ///
    /// # Errors
    ///
    /// The first broken clause that it finds.
    pub fn check(&self) -> Result<(), Violation> {
        check_shape(self.table())?;
        check_contents(self.table(), self.hasher())
    }
}

impl<K: IntKey, V, S: BuildHasher> IntMap<K, V, S> {
    /// Checks each [`Clause`] of the invariant, in O(slots + probes) and with no allocation.
    /// It returns on any corrupt table, without a panic or a hang.
    ///
    /// # Errors
    ///
    /// The first broken clause that it finds. That means a bug in this crate, or a hasher that
    /// has changed its answers.
    pub fn check(&self) -> Result<(), Violation> {
        let table = self.table();
        if table.slots.mask() != 0 || table.slots.len() != 0 {
            check_shape(table)?;
        }
        check_contents(table, self.hasher())?;
        let limit = policy::load_limit(table.slots.mask());
        require(table.used <= limit, Clause::LoadLimit, [table.used, limit])
    }
}

impl<K: IntKey, S: BuildHasher> IntSet<K, S> {
    /// Like [`IntMap::check`].
    ///
    /// # Errors
    ///
    /// The first broken clause that it finds.
    pub fn check(&self) -> Result<(), Violation> {
        self.map.check()
    }
}
