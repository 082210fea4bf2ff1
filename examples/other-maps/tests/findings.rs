//! Each bug that the harness has found in a current release: as a plain program, and as its trace.
//!
//! These tests pin wrong results. One that fails after an update shows that its bug has been fixed.

use longmap_harness::Trace;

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
fn intmap_keeps_what_a_dropped_drain_has_not_yielded() {
    let mut map = intmap::IntMap::<u64, ()>::from_iter([(1, ())]);
    drop(map.drain());
    assert_eq!(map.len(), 1);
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
    assert!(std::panic::catch_unwind(len).is_err());
}

#[test]
fn each_saved_trace_fails_on_the_map_that_it_is_named_for() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/findings")).unwrap();
    for path in files.map(|file| file.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
        let (_, target) = other_maps::MAPS.iter().find(|map| map.0 == name).unwrap();
        let trace = Trace::read(&std::fs::read(&path).unwrap()).unwrap();
        assert!(target().run(&trace).is_err(), "{}", path.display());
    }
}
