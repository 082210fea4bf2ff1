//! The invariant checker.

#[cfg(test)]
mod tests;

use core::error::Error;
use core::fmt;
use core::hash::BuildHasher;

use crate::fixed::FixedIntMap;
use crate::key::{IntKey, bits_of, hash_of, is_sentinel};
use crate::map::IntMap;
use crate::policy;
use crate::probe::{Probes, place_of_sentinel};
use crate::set::IntSet;
use crate::slots::{Scan, Slots, Tag};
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
    /// Never reported, for the table has no bitmaps. It stays so that programs that name it compile.
    Bitmaps,
    /// A lookup finds each key. It would miss one that is far from home if the table were not
    /// marked as having such keys.
    Marks,
    /// Each slot's tag byte says that it is empty or a tombstone, or is the tag of its key. After
    /// the slots, each tag is a tombstone's, or that of the sentinel whose place it is.
    Tags,
}

/// A broken clause of the invariant, from [`IntMap::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Which clause is broken.
    pub clause: Clause,
    /// The slot that breaks it, unless the clause is about the whole table.
    pub slot: Option<usize>,
    /// The integer of the key in that slot, `as i64`.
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
            Clause::Marks => write!(f, "a seek from slot {a} finds no mark"),
            Clause::Tags | Clause::Bitmaps => write!(f, "the tag of slot {a} is {b:#04x}"),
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

fn wrong_tag(tags: &[Tag], place: usize, key: Option<i64>) -> Violation {
    Violation {
        clause: Clause::Tags,
        slot: Some(place),
        key,
        evidence: [place, tags[place].0.into()],
    }
}

/// Checks the tags that are not live, and returns the number of tombstones in the slots.
fn check_free_tags<K: IntKey, V>(slots: &Slots<K, V>) -> Result<usize, Violation> {
    let (tags, len) = (slots.tags(), slots.len());
    let is_wrong = |&place: &usize| match tags[place] {
        Tag::TOMBSTONE => false,
        Tag::EMPTY => place >= len,
        tag => !tag.is_live() || place >= len + 2,
    };
    // Counting is quicker than asking of each tag, so only a wrong count starts a search.
    let [empty, tombstones, live] = slots.count_tags();
    let first = if empty + tombstones + live == tags.len() { len } else { 0 };
    if let Some(place) = (first..tags.len()).find(is_wrong) {
        return Err(wrong_tag(tags, place, None));
    }
    Ok(tombstones - tags[len..].iter().filter(|tag| !tag.is_live()).count())
}

fn check_contents<K: IntKey, V>(
    table: &Table<K, V>,
    hasher: &impl BuildHasher,
) -> Result<(), Violation> {
    let (slots, mut keys) = (&table.slots, 0);
    let tombstones = if slots.len() == 0 { 0 } else { check_free_tags(slots)? };
    // The count of entries is not trusted.
    let mut scan = Scan::new(usize::MAX);
    while let Some(place) = scan.next(slots.tags()) {
        let Some(key) = slots.key(place) else { continue };
        let may_be_here = match is_sentinel(key) {
            true => place == place_of_sentinel(slots.len(), key),
            false => place < slots.len(),
        };
        if slots.tags()[place] != Tag::of(key) || !may_be_here {
            return Err(wrong_tag(slots.tags(), place, Some(bits_of(key))));
        } else if place < slots.len() {
            keys += 1;
            check_path(table, place, key, hash_of(hasher, key))?;
        }
    }
    require(table.size() == keys, Clause::Size, [table.size(), keys])?;
    require(table.vacant() == tombstones, Clause::Vacant, [table.vacant(), tombstones])
}

/// Walks the plain probe sequence, so that it does not trust the seeks' shortcuts.
///
/// Two copies of a key share a path, so at most one of them passes: that finds duplicates with no
/// second table.
#[inline]
fn check_path<K: IntKey, V>(
    table: &Table<K, V>,
    slot: usize,
    key: K,
    hash: u64,
) -> Result<(), Violation> {
    let (slots, home) = (&table.slots, table.home(hash));
    if home == slot {
        return Ok(());
    }
    let mut path = Probes::new(hash, slots.len());
    let end = path
        .find(|&probe| slots.tag(probe) == Tag::EMPTY || slots.holds(probe, key))
        .unwrap_or(home);
    let clause = match end == slot {
        true if table.get(key, hash).is_some() => return Ok(()),
        true => Clause::Marks,
        false if slots.holds(end, key) => Clause::NoDuplicates,
        false => Clause::Reachable,
    };
    Err(Violation { clause, slot: Some(slot), key: Some(bits_of(key)), evidence: [home, end] })
}

impl<K: IntKey, V, S: BuildHasher> FixedIntMap<K, V, S> {
    /// Like [`IntMap::check`], without the load limit.
    ///
    /// ```
    /// let map = longmap::LongMap::from([(0, "a"), (1, "b")]);
    /// assert_eq!(map.check(), Ok(()));
    /// ```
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
