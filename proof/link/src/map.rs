//! Either of the two Rust maps.

use std::hash::BuildHasher;

use longmap::{FixedLongMap, Iter, LongMap, Slot};
use longmap_harness::Setup;

use crate::hasher::LinkHash;
use crate::protocol::{Call, Content, Counts, SENTINELS, State};

#[derive(Clone)]
pub enum Map {
    Growing(LongMap<i64, LinkHash>),
    Fixed(FixedLongMap<i64, LinkHash>),
}

/// Calls a method that both maps have.
macro_rules! either {
    ($either:expr, $map:ident => $call:expr) => {
        match $either {
            $crate::map::Map::Growing($map) => $call,
            $crate::map::Map::Fixed($map) => $call,
        }
    };
}

pub(crate) use either;

impl Map {
    /// The map, and the call that makes its model.
    pub fn new(setup: Setup) -> (Self, Call) {
        let capacity = setup.capacity;
        let hasher = LinkHash::new(setup.hasher);
        if setup.is_fixed {
            let map = FixedLongMap::with_slots_and_hasher(capacity, hasher);
            (Self::Fixed(map), Call::WithSlots(capacity))
        } else {
            let map = LongMap::with_capacity_and_hasher(capacity, hasher);
            (Self::Growing(map), Call::WithCapacity(capacity))
        }
    }

    pub fn growing(&mut self) -> &mut LongMap<i64, LinkHash> {
        match self {
            Self::Growing(map) => map,
            Self::Fixed(_) => unreachable!("a fixed map skips this op"),
        }
    }

    pub fn insert(&mut self, key: i64, value: i64) -> Result<Option<i64>, ()> {
        match self {
            Self::Growing(map) => Ok(map.insert(key, value)),
            Self::Fixed(map) => map.insert(key, value).map_err(drop),
        }
    }

    pub fn get(&self, key: i64) -> Option<i64> {
        either!(self, map => map.get(&key).copied())
    }

    pub fn iter(&self) -> Iter<'_, i64> {
        either!(self, map => map.iter())
    }

    pub fn copy_from(&mut self, source: &Self) {
        match (self, source) {
            (Self::Growing(map), Self::Growing(source)) => map.clone_from(source),
            (Self::Fixed(map), Self::Fixed(source)) => map.clone_from(source),
            _ => unreachable!("the two maps of a trace are of one kind"),
        }
    }

    pub fn hash(&self, key: i64) -> u64 {
        either!(self, map => map.hasher().hash_one(key))
    }

    /// How many probes the keys are from home, in all.
    pub fn total_distance(&self) -> usize {
        let histogram = either!(self, map => map.stats().histogram);
        histogram.iter().enumerate().map(|(distance, keys)| distance * keys).sum()
    }

    /// No method shows the reserved room, so an emptied copy is churned until it repacks. That is
    /// quick only in a small table, and shows nothing in one of 16 slots.
    pub fn reserved_slots(&self) -> Option<usize> {
        let Self::Growing(map) = self else { return None };
        let slots = map.slots().len();
        if !(32..=256).contains(&slots) {
            return None;
        }
        let mut copy = map.clone();
        copy.clear();
        // Under most hashers, one tombstone could be reused for ever.
        copy.hasher().become_identity();
        for key in 1..=slots as i64 / 2 {
            copy.insert(key, 0);
            copy.remove(&key);
        }
        Some(copy.slots().len())
    }

    pub fn state(&self) -> State {
        let (mut places, mut tombstones) = (Vec::new(), 0);
        let mut note = |(place, slot)| match slot {
            Slot::Empty => {}
            Slot::Tombstone => {
                tombstones += 1;
                places.push((place, Content::Tombstone));
            }
            Slot::Key(key) => places.push((place, Content::Entry { key, value: self.get(key) })),
        };
        let slots = either!(self, map => map.slots().len());
        either!(self, map => map.slots().enumerate().for_each(&mut note));
        for (place, key) in (slots..).zip(SENTINELS) {
            if self.get(key).is_some() {
                note((place, Slot::Key(key)));
            }
        }
        let (len, capacity) = either!(self, map => (map.len(), map.capacity()));
        State { counts: Counts { slots, len, tombstones, capacity }, places }
    }
}
