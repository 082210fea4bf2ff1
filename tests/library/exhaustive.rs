//! Visits every reachable state of a small map, and checks the paper's contracts at each step.
//!
//! A state is the slots, which sentinels are present, and whether the table is marked as having far
//! keys. The tags follow from the slots, as `check` verifies. The maps never look at a value.

use std::collections::{HashSet, VecDeque};

use longmap::{FixedLongMap, ListLongMap, LongMap, Slot};

use crate::support::{HashWith, IDENTITY, Ledger, PlainHash, SENTINELS, panic_message};

/// Under the identity, in 8 slots: three with home 1, three with home 7, whose paths wrap, two
/// with home 2 and one with home 4. The first four also collide in pairs in 16 and 32 slots.
const KEYS: [i64; 9] = [1, 33, 63, 31, 17, 2, 7, 10, 4];

#[derive(Clone, Copy, Debug)]
enum Step {
    Update(i64),
    Remove(i64),
    Clear,
    Repack,
    ShrinkToFit,
}

trait Explored: Clone {
    const WHOLE_MAP_STEPS: &[Step];

    /// The list that the contract asks for after this step.
    fn take(&mut self, step: Step, before: &ListLongMap<u8>) -> ListLongMap<u8>;
    fn valid_list(&self) -> ListLongMap<u8>;
    fn look_up(&self, key: i64) -> (bool, Option<u8>);
    fn table(&self) -> impl ExactSizeIterator<Item = Slot>;
}

macro_rules! shared_methods {
    () => {
        fn valid_list(&self) -> ListLongMap<u8> {
            assert_eq!(self.check(), Ok(()));
            let list = self.to_list();
            assert_eq!(self.len(), list.len());
            list
        }

        fn look_up(&self, key: i64) -> (bool, Option<u8>) {
            (self.contains_key(&key), self.get(&key).copied())
        }

        fn table(&self) -> impl ExactSizeIterator<Item = Slot> {
            self.slots()
        }
    };
}

/// Differs from the stored one, so that a lost update shows.
fn next_value(key: i64, list: &ListLongMap<u8>) -> u8 {
    list.get(&key).map_or(key as u8, |old| old.wrapping_add(1))
}

impl Explored for FixedLongMap<u8, PlainHash> {
    const WHOLE_MAP_STEPS: &[Step] = &[Step::Clear];

    shared_methods!();

    fn take(&mut self, step: Step, before: &ListLongMap<u8>) -> ListLongMap<u8> {
        match step {
            Step::Update(key) => match self.insert(key, next_value(key, before)) {
                Ok(old) => {
                    assert_eq!(old.as_ref(), before.get(&key));
                    before.insert(key, next_value(key, before))
                }
                Err(_) => {
                    assert!(!before.contains_key(&key) && !SENTINELS.contains(&key));
                    assert!(self.slots().all(|slot| matches!(slot, Slot::Key(_))));
                    before.clone()
                }
            },
            Step::Remove(key) => {
                assert_eq!(self.remove(&key).as_ref(), before.get(&key));
                before.remove(&key)
            }
            Step::Clear | Step::Repack | Step::ShrinkToFit => {
                self.clear();
                ListLongMap::new()
            }
        }
    }
}

impl Explored for LongMap<u8, PlainHash> {
    const WHOLE_MAP_STEPS: &[Step] = &[Step::Clear, Step::Repack, Step::ShrinkToFit];

    shared_methods!();

    fn take(&mut self, step: Step, before: &ListLongMap<u8>) -> ListLongMap<u8> {
        match step {
            Step::Update(key) => {
                assert_eq!(self.insert(key, next_value(key, before)).as_ref(), before.get(&key));
                return before.insert(key, next_value(key, before));
            }
            Step::Remove(key) => {
                let applied = self.clone().with_default(|key| !key as u8).apply(key);
                assert_eq!(applied, before.get(&key).copied().unwrap_or(!key as u8));
                assert_eq!(self.remove(&key).as_ref(), before.get(&key));
                return before.remove(&key);
            }
            Step::Clear => {
                self.clear();
                return ListLongMap::new();
            }
            Step::Repack => self.repack(),
            Step::ShrinkToFit => self.shrink_to_fit(),
        }
        before.clone()
    }
}

/// The slot count, four bits for each slot, and the sentinels.
fn state_of(map: &impl Explored, list: &ListLongMap<u8>) -> (usize, u128, [bool; 2]) {
    let code = |slot| match slot {
        Slot::Empty => 0,
        Slot::Tombstone => 1,
        Slot::Key(key) => 2 + KEYS.iter().position(|&known| known == key).unwrap() as u128,
    };
    assert!(map.table().len() <= 32, "the slots do not fit in the state");
    let slots = map.table().fold(0, |bits, slot| bits << 4 | code(slot));
    (map.table().len(), slots, SENTINELS.map(|key| list.contains_key(&key)))
}

/// Whether a key is past its first three probes, or has wrapped round the end of the table.
fn has_far_key(map: &impl Explored) -> bool {
    let slots = map.table().len();
    map.table().enumerate().any(|(slot, held)| match held {
        Slot::Key(key) => ![0, 1, 10].contains(&slot.wrapping_sub(key as usize % slots)),
        _ => false,
    })
}

/// A removal leaves the mark, and only a new, purged or emptied table starts afresh.
fn is_marked_after<M: Explored>(step: Step, before: &M, was_marked: bool, after: &M) -> bool {
    let tombstones = |map: &M| map.table().filter(|&slot| slot == Slot::Tombstone).count();
    let is_afresh = match step {
        Step::Clear | Step::Repack => true,
        Step::Update(_) if tombstones(after) + 1 < tombstones(before) => true,
        _ => before.table().len() != after.table().len(),
    };
    has_far_key(after) || (was_marked && !is_afresh)
}

#[derive(Debug, Default)]
struct Census {
    states: usize,
    steps: usize,
    /// Steps that changed the slot count.
    resizes: HashSet<(usize, usize)>,
    has_filled_every_slot: bool,
    has_only_tombstones: bool,
    has_stale_mark: bool,
}

fn explore<M: Explored>(start: M, key_count: usize) -> Census {
    let keys = [&KEYS[..key_count], &SENTINELS].concat();
    let key_steps = keys.iter().flat_map(|&key| [Step::Update(key), Step::Remove(key)]);
    let steps: Vec<Step> = key_steps.chain(M::WHOLE_MAP_STEPS.iter().copied()).collect();
    let mut seen = HashSet::from([(state_of(&start, &start.valid_list()), false)]);
    let (mut queue, mut census) = (VecDeque::from([(start, false)]), Census::default());
    while let Some((map, is_marked)) = queue.pop_front() {
        let list = map.valid_list();
        for key in &keys {
            assert_eq!(map.look_up(*key), (list.contains_key(key), list.get(key).copied()));
        }
        let is_all = |test: fn(Slot) -> bool| map.table().len() > 0 && map.table().all(test);
        census.has_filled_every_slot |= is_all(|slot| matches!(slot, Slot::Key(_)));
        census.has_only_tombstones |= is_all(|slot| slot == Slot::Tombstone);
        census.has_stale_mark |= is_marked && !has_far_key(&map);
        for &step in &steps {
            let mut next = map.clone();
            let expected = next.take(step, &list);
            assert_eq!(next.valid_list(), expected, "after {step:?} on {list:?}");
            census.steps += 1;
            if next.table().len() != map.table().len() {
                census.resizes.insert((map.table().len(), next.table().len()));
            }
            let is_marked = is_marked_after(step, &map, is_marked, &next);
            if seen.insert((state_of(&next, &expected), is_marked)) {
                queue.push_back((next, is_marked));
            }
        }
    }
    census.states = seen.len();
    println!("{key_count} keys and both sentinels: {census:?}");
    census
}

#[test]
fn a_fixed_map_with_six_keys() {
    let census = explore(FixedLongMap::with_slots_and_hasher(8, IDENTITY), 6);
    assert!(
        census.states > 10_000 && census.has_stale_mark && census.resizes.is_empty(),
        "{census:?}"
    );
}

#[test]
fn a_growing_map_with_four_keys() {
    let census = explore(LongMap::with_hasher(IDENTITY), 4);
    assert!(census.resizes.is_superset(&[(0, 8), (8, 16), (16, 8)].into()), "{census:?}");
}

#[test]
#[ignore = "a long check"]
fn a_fixed_map_with_more_keys_than_slots() {
    let census = explore(FixedLongMap::with_slots_and_hasher(8, IDENTITY), KEYS.len());
    assert!(census.has_filled_every_slot && census.has_only_tombstones, "{census:?}");
}

#[test]
#[ignore = "a long check"]
fn a_growing_map_with_seven_keys() {
    let census = explore(LongMap::with_hasher(IDENTITY), 7);
    assert!(census.resizes.is_superset(&[(8, 16), (16, 32), (16, 8)].into()), "{census:?}");
}

/// Purges the table that `keys` and the removal of those in `removed` leave, with a hasher that
/// panics at each call in turn. Returns whether a key moved.
fn purge_with_each_panic(keys: &[i64], removed: usize) -> bool {
    let ledger = Ledger::default();
    let hasher = HashWith(|key| {
        ledger.burn_fuse();
        key as u64
    });
    let mut start = LongMap::with_capacity_and_hasher(7, hasher);
    start.extend(keys.iter().map(|&key| (key, key)));
    for (index, key) in keys.iter().enumerate() {
        if removed >> index & 1 != 0 {
            start.remove(key);
        }
    }
    let keys_of = |map: &LongMap<i64, _>| map.keys().copied().collect::<Vec<_>>();
    for fuse in 1.. {
        let mut map = start.clone();
        ledger.fuse.set(fuse);
        let has_panicked = panic_message(|| map.repack()).is_some();
        ledger.fuse.set(0);
        assert_eq!((map.check(), map.to_list()), (Ok(()), start.to_list()), "{keys:?}");
        if !has_panicked {
            assert!(map.slots().all(|slot| slot != Slot::Tombstone), "{keys:?}");
            return map.slots().len() == 16 && keys_of(&map) != keys_of(&start);
        }
    }
    unreachable!("a purge hashes finitely often")
}

/// Each sequence of `count` distinct keys, with each subset of them removed.
fn purge_every_table(keys: &mut Vec<i64>, count: usize) -> usize {
    if keys.len() == count {
        return (0..1 << count).filter(|&removed| purge_with_each_panic(keys, removed)).count();
    }
    let mut reordered = 0;
    for &key in &KEYS[..7] {
        if !keys.contains(&key) {
            keys.push(key);
            reordered += purge_every_table(keys, count);
            keys.pop();
        }
    }
    reordered
}

#[test]
fn a_purge_of_four_keys_survives_a_panic_at_each_hash() {
    assert!(purge_every_table(&mut Vec::new(), 4) > 100);
}

#[test]
#[ignore = "a long check"]
fn a_purge_of_seven_keys_survives_a_panic_at_each_hash() {
    assert!(purge_every_table(&mut Vec::new(), 7) > 10_000);
}
