//! Kinds of fault that other hash maps have shipped. Each test names a report on GitHub.

use std::rc::Rc;

use longmap::{FixedLongMap, LongMap, Slot};

use crate::hash_quality::assert_short_probes;
use crate::support::{CONSTANT, Ledger, SENTINELS, panic_message};

/// scala/bug#13166
#[test]
fn a_sentinel_keeps_its_old_value() {
    for key in SENTINELS {
        let (mut map, mut fixed) = (LongMap::new(), FixedLongMap::with_slots(8));
        assert_eq!([map.insert(key, 1), map.insert(key, 2)], [None, Some(1)]);
        assert_eq!(map.fallible_insert(key, 3), Ok(Some(2)));
        assert_eq!(map.entry(key).or_insert(4), &3);
        assert_eq!([fixed.insert(key, 1), fixed.insert(key, 2)], [Ok(None), Ok(Some(1))]);
    }
}

/// libgdx/libgdx#6347
#[test]
fn every_iterator_yields_a_sentinel_once() {
    for key in SENTINELS {
        let map = || LongMap::from([(key, 7)]);
        assert!(map().iter().eq([(&key, &7)]) && map().iter_mut().eq([(&key, &mut 7)]));
        assert!(map().keys().eq([&key]) && map().into_keys().eq([key]));
        assert!(map().values().eq([&7]) && map().into_values().eq([7]));
        assert!(map().values_mut().eq([&mut 7]) && map().get_batch(&[key]).eq([Some(&7)]));
        assert!(map().into_iter().eq([(key, 7)]) && map().drain().eq([(key, 7)]));
        assert!(map().extract_if(|_, _| true).eq([(key, 7)]));
        assert_eq!(map().values().sum::<i32>(), 7);
    }
}

/// EsotericSoftware/kryo#145
#[test]
fn whole_map_operations_see_a_sentinel() {
    for key in SENTINELS {
        let mut map = LongMap::from([(key, 7)]);
        assert_eq!(format!("{map:?}"), format!("{{{key}: 7}}"));
        assert_eq!((map.clone()[&key], map.map_values(|value| -value)[&key]), (7, -7));
        assert_ne!(map, LongMap::new());
        assert_ne!(LongMap::new(), map);
        map.repack();
        map.shrink_to_fit();
        assert_eq!(map.to_list().as_slice(), [(key, 7)]);
        map.clear();
        assert_eq!(map.get(&key), None);
    }
}

/// JCTools/JCTools#334
#[test]
fn removal_during_a_walk_reaches_a_sentinel() {
    for key in SENTINELS {
        let mut map = LongMap::from([(key, 1), (5, 2)]);
        map.retain(|&kept, _| kept != key);
        assert_eq!(map.to_list().as_slice(), [(5, 2)]);
    }
}

/// rui314/chibicc#53
#[test]
fn an_insert_looks_past_tombstones() {
    for last in 2..40 {
        let mut map = LongMap::with_capacity_and_hasher(64, CONSTANT);
        map.extend((1..=last).map(|key| (key, key)));
        map.retain(|&key, _| key == last);
        assert_eq!(map.insert(last, 0), Some(last));
        assert_eq!((*map.entry(last).or_insert(9), map.len()), (0, 1));
    }
}

/// ziglang/zig#17851
#[test]
fn misses_stay_short_under_churn() {
    let mut map = LongMap::new();
    for key in 1..=1_000_000 {
        map.insert(key, ());
        map.remove(&(key - 1000));
    }
    let probes: usize = (-10_000..0).map(|absent| map.probe_path(absent).count()).sum();
    assert!(probes <= 30_000 && map.slots().len() <= 8192, "{probes} probes, {}", map.stats());
}

/// larkmjc/cpphashmap#2
#[test]
fn a_miss_ends_when_no_slot_is_empty() {
    let mut map = FixedLongMap::with_slots(16);
    assert!((1..=16).all(|key| map.insert(key, ()).is_ok()));
    assert_eq!(map.get(&99), None);
    assert!((1..=16).all(|key| map.remove(&key).is_some()));
    assert!(map.slots().all(|slot| slot == Slot::Tombstone));
    assert_eq!((map.get(&99), map.check()), (None, Ok(())));
    assert_eq!(map.insert(99, ()), Ok(None));
}

/// scala/scala#10816
#[test]
fn the_mask_does_not_overflow_at_2_to_the_28_keys() {
    assert_eq!(longmap::policy::next_mask((1 << 29) - 1, 1 << 28, 0), Some((1 << 30) - 1));
}

/// The same on a real map.
#[test]
#[ignore = "a long check, which needs 12 GiB"]
fn a_map_grows_past_2_to_the_28_keys() {
    const KEYS: i64 = (1 << 28) + 1000;
    let mut map = LongMap::new();
    assert!((1..=KEYS).all(|key| map.insert(key, ()).is_none()));
    assert_eq!((map.len(), map.slots().len()), (KEYS as usize, 1 << 30));
    assert_eq!(map.check(), Ok(()));
    assert!((1..=KEYS).all(|key| map.contains_key(&key)) && !map.contains_key(&(KEYS + 1)));
}

/// sparsehash/sparsehash#45
#[test]
fn an_impossible_capacity_is_refused() {
    let mut map = LongMap::from([(1, 1)]);
    for capacity in [0, 1, 2, 3, 4].map(|shift| usize::MAX >> shift) {
        let made = panic_message(|| LongMap::<i64>::with_capacity(capacity));
        for message in [made, panic_message(|| map.reserve(capacity))] {
            assert!(message.unwrap().starts_with("capacity overflow"));
        }
        assert!(map.try_reserve(capacity).is_err());
        map.shrink_to(capacity);
        assert_eq!((map.to_list().as_slice(), map.check()), (&[(1, 1)][..], Ok(())));
    }
}

/// eclipse-collections/eclipse-collections#491
#[test]
fn an_entry_survives_growth() {
    let mut map = LongMap::new();
    assert!((1..100).all(|key| *map.entry(key).or_insert(key) == key));
    assert!((1..100).all(|key| map[&key] == key));
}

/// JesperAxelsson/rust-intmap#85
#[test]
fn an_entry_works_in_an_emptied_map() {
    let mut map = LongMap::from([(1, 1)]);
    map.remove(&1);
    map.entry(1).or_insert(2);
    assert_eq!(map.get(&1), Some(&2));
}

/// scala/scala#7091
#[test]
fn every_way_in_keeps_the_load_limit() {
    let ways: [fn(&mut LongMap<()>, i64); 5] = [
        |map, key| _ = map.insert(key, ()),
        |map, key| _ = map.fallible_insert(key, ()),
        |map, key| _ = map.entry(key).or_default(),
        |map, key| _ = map.entry(key).insert_entry(()),
        |map, key| map.extend((0..50).map(|n| (50 * key + n, ())).filter(|_| true)),
    ];
    for way in ways {
        let mut map = LongMap::new();
        for key in 1..200 {
            way(&mut map, key);
            let stats = map.stats();
            assert!(2 * (stats.keys + stats.tombstones) < stats.slots, "{stats}");
        }
    }
}

/// rust-lang/hashbrown#348
#[test]
fn a_panic_in_clone_from_drops_nothing_twice() {
    for (source_keys, fuse) in [10, 40].into_iter().flat_map(|n| (1..=24).map(move |f| (n, f))) {
        let ledger = Rc::new(Ledger::default());
        let filled = |count| (0..count).chain([i64::MIN]).map(|key| (key, ledger.track()));
        let (mut map, source): (LongMap<_>, LongMap<_>) =
            (filled(12).collect(), filled(source_keys).collect());
        ledger.fuse.set(fuse);
        assert!(panic_message(|| map.clone_from(&source)).is_some());
        assert_eq!(map.check(), Ok(()));
        assert_eq!(ledger.alive.get(), (map.len() + source.len()) as isize);
        drop((map, source));
        assert_eq!(ledger.alive.get(), 0);
    }
}

/// moonbitlang/core#409
#[test]
fn the_hash_does_not_fold_the_halves() {
    assert_short_probes("a grid", 100, |n| ((n / 64) << 32) | (n % 64));
}

/// Tessil/robin-map#91
#[test]
fn the_hash_keeps_the_high_bits() {
    for shift in 0..=52 {
        assert_short_probes(&format!("n << {shift}"), 10, |n| n << shift);
    }
}
