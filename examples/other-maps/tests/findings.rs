//! Each bug that the harness has found in a current release: as a plain program, and as its trace.
//!
//! These tests pin wrong results. One that fails after an update shows that its bug has been fixed.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use longmap_harness::Trace;

/// Counts its drops, and panics in the first. It owns nothing, so a second drop frees nothing.
struct PanicsOnce<'a>(&'a Cell<u32>);

impl Drop for PanicsOnce<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() + 1);
        assert!(self.0.get() > 1, "the first drop panics");
    }
}

#[test]
fn blart_keeps_a_dropped_value_after_a_panic_in_clear() {
    let drops = Cell::new(0);
    let mut map = blart::TreeMap::<[u8; 1], _>::from([([1], PanicsOnce(&drops))]);
    assert!(catch_unwind(AssertUnwindSafe(|| map.clear())).is_err());
    assert_eq!((drops.get(), map.len()), (1, 1));
    // Its root has been freed, so dropping it would be a use after free.
    std::mem::forget(map);
}

#[test]
fn blart_does_not_count_down_its_owning_iterator() {
    let mut entries = blart::TreeMap::<[u8; 1], ()>::from([([1], ())]).into_iter();
    assert!(entries.next().is_some());
    assert_eq!(entries.size_hint(), (1, Some(1)));
    assert!(entries.next().is_none());
}

#[test]
fn a_clone_of_a_dashmap_iterator_starts_again() {
    let map = dashmap::DashMap::<u8, ()>::from_iter([(1, ())]);
    let mut entries = map.iter();
    assert!(entries.next().is_some());
    assert_eq!((entries.clone().count(), entries.count()), (1, 0));
}

#[test]
fn im_skips_entries_when_it_iterates_backwards() {
    let mut map = im::OrdMap::new();
    for key in 1..=2177 {
        map.insert(key, ());
    }
    assert_eq!((map.iter().count(), map.iter().rev().count()), (2177, 2144));
}

#[test]
fn an_empty_range_of_im_promises_an_entry() {
    let map = im::OrdMap::<u8, ()>::unit(0, ());
    assert_eq!((map.range(1..=1).size_hint().0, map.range(1..=1).count()), (1, 0));
}

#[test]
fn intmap_keeps_what_a_dropped_drain_has_not_yielded() {
    let mut map = intmap::IntMap::<u64, ()>::from_iter([(1, ())]);
    drop(map.drain());
    assert_eq!(map.len(), 1);
}

#[test]
fn a_range_of_scc_is_empty_from_the_back() {
    let (map, guard) = (scc::TreeIndex::<u64, ()>::new(), scc::Guard::new());
    for key in 0..46 {
        map.upsert_sync(key, ());
    }
    for key in (0..46).step_by(3) {
        map.remove_sync(&key);
    }
    assert_eq!(map.range(1..=63, &guard).count(), 30);
    assert_eq!(map.range(1..=63, &guard).rev().count(), 0);
}

#[test]
fn skiplist_panics_on_an_empty_range() {
    let count = || skiplist::SkipMap::<u8, ()>::new().range(1..1).count();
    assert!(catch_unwind(count).is_err());
}

#[test]
fn small_map_drops_a_value_twice_after_a_panic_in_retain() {
    let drops = Cell::new(0);
    let mut map = small_map::SmallMap::<8, u8, _>::new();
    map.insert(1, PanicsOnce(&drops));
    assert!(catch_unwind(AssertUnwindSafe(|| map.retain(|_, _| false))).is_err());
    drop(map);
    assert_eq!(drops.get(), 2);
}

#[test]
#[ignore = "undefined behaviour that shows only with --release"]
fn small_map_removes_one_entry_and_returns_another() {
    let mut map = small_map::SmallMap::<8, Box<u8>, Box<u8>>::new();
    for key in [1, 2] {
        map.insert(Box::new(key), Box::new(key));
    }
    let removed = std::mem::ManuallyDrop::new(map.remove_entry(std::hint::black_box(&1)));
    std::mem::forget(map);
    assert_eq!(removed.as_ref().map(|(key, _)| **key), Some(2));
}

#[test]
fn vec_map_does_not_count_what_it_yields_from_the_back() {
    let map = vec_map::VecMap::from_iter([(1, ())]);
    let mut entries = map.iter();
    assert!(entries.next_back().is_some());
    assert_eq!((entries.len(), entries.count()), (1, 0));
}

#[test]
fn the_len_of_a_vec_map_drain_panics() {
    let len = || vec_map::VecMap::from_iter([(1, ())]).drain().len();
    assert!(catch_unwind(len).is_err());
}

#[test]
fn each_saved_trace_fails_on_the_map_that_it_is_named_for() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/findings")).unwrap();
    // What these do is undefined, and so need not be the same in each build.
    let undefined = ["blart-whole.clear.ops", "small-map-whole.remove.ops"];
    let paths = files.map(|file| file.unwrap().path());
    for path in paths.filter(|path| !undefined.iter().any(|name| path.ends_with(name))) {
        let name = path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
        let (_, target) = other_maps::MAPS.iter().find(|map| map.0 == name).unwrap();
        let trace = Trace::read(&std::fs::read(&path).unwrap()).unwrap();
        assert!(target().run(&trace).is_err(), "{}", path.display());
    }
}
