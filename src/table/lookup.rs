//! The fast path of a search. It is small enough to be inlined at each call.

use super::Table;
use crate::key::{IntKey, is_sentinel};
use crate::probe::{self, Seek};
use crate::slots::{Hit, Miss, Occupied, Slots, is_near};

/// A key that is away from home costs a wrong prediction, and outweighs so many that are at home.
const DISPLACED_WEIGHT: isize = 24;

/// How far from home keys have been stored since the last repack. Removals do not change it.
#[derive(Clone, Copy)]
pub(super) struct Displacement {
    /// Unless it is negative, a search tries the home slot alone first. It changes no result.
    home_score: isize,
    /// If not, each key in the slots is [near](is_near) its home, so a lookup reads no further.
    has_far_keys: bool,
}

impl Displacement {
    pub(super) const NONE: Self = Self { home_score: 0, has_far_keys: false };

    #[inline(always)]
    pub(super) fn add(&mut self, slot: usize, home: usize) {
        self.add_near(slot, home);
        if !is_near(slot, home) {
            self.has_far_keys = true;
        }
    }

    #[inline(always)]
    pub(super) fn add_near(&mut self, slot: usize, home: usize) {
        let points = if slot == home { 1 } else { -DISPLACED_WEIGHT };
        self.home_score = self.home_score.wrapping_add(points);
    }

    #[inline]
    pub(super) fn add_keys_at_home(&mut self, count: usize) {
        self.home_score = self.home_score.wrapping_add_unsigned(count);
    }

    #[inline(always)]
    fn seek_near<'a, K: IntKey, V>(
        &self,
        slots: &'a Slots<K, V>,
        key: K,
        hash: u64,
    ) -> Result<Hit<'a, K, V>, Miss> {
        if self.home_score >= 0
            && let Some(hit) = slots.seek_home(key, hash)
        {
            return Ok(hit);
        }
        slots.seek_near(key, hash)
    }

    #[inline(always)]
    fn find<'a, K: IntKey, V>(
        &self,
        slots: &'a Slots<K, V>,
        key: K,
        hash: u64,
    ) -> Option<Hit<'a, K, V>> {
        let may_be_far = || is_sentinel(key) || (self.has_far_keys && !slots.ends_near(hash));
        match self.seek_near(slots, key, hash) {
            Ok(hit) => Some(hit),
            Err(Miss::NoMatch) if !may_be_far() => None,
            Err(_) => slots.seek_far(move |slots| match probe::seek(slots, key, hash) {
                Seek::Found(place) => Some(place),
                Seek::Open(_) | Seek::Full => None,
            }),
        }
    }
}

impl<K: IntKey, V> Table<K, V> {
    #[inline(always)]
    pub(crate) fn get(&self, key: K, hash: u64) -> Option<Hit<'_, K, V>> {
        self.displacement.find(&self.slots, key, hash)
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, key: K, hash: u64) -> Option<Occupied<'_, K, V>> {
        let found = self.slots.find_mut(
            #[inline(always)]
            |slots| self.displacement.find(slots, key, hash).ok_or(()),
        );
        found.ok()
    }

    /// The common cases of `search`: the key's entry, or the slot near home that it should take.
    #[inline(always)]
    pub(crate) fn search_near(
        &mut self,
        key: K,
        hash: u64,
    ) -> Result<Occupied<'_, K, V>, Option<usize>> {
        self.slots.find_mut(
            #[inline(always)]
            |slots| match self.displacement.seek_near(slots, key, hash) {
                Ok(hit) => Ok(hit),
                Err(Miss::NoMatch) if !is_sentinel(key) => Err(slots.open_near(hash)),
                Err(_) => Err(None),
            },
        )
    }
}
