//! The link passes the real maps, and reports each kind of difference that no result shows.

use longmap_harness::{MapKind, Trace};

use super::*;

fn failure_of(adapter: LinkAdapter, trace: &str) -> String {
    let trace = Trace::read(trace.as_bytes()).unwrap();
    target().run(&trace).expect("the real map passes");
    adapter.target().run(&trace).unwrap_err().detail.lines().next().unwrap().to_owned()
}

#[test]
fn both_maps_agree_with_the_model() {
    let target = target();
    let is_fixed = |trace: &Trace| matches!(trace.header().map, MapKind::Fixed(_));
    assert!(target.traces(1).take(300).filter(is_fixed).count() > 20);
    let summary = target.search(1, 300).unwrap();
    assert!(summary.ops_checked > 1000 && summary.injected > 20, "{summary}");
}

#[test]
fn a_key_in_another_slot_is_reported() {
    let swaps_two_keys = adapter().repack(|linked| {
        linked.update(Call::Repack, |map, _| {
            map.growing().clear();
            map.growing().extend([(2, 20), (1, 10)]);
        });
    });
    assert_eq!(
        failure_of(swaps_two_keys, "hash constant 3\ninsert 1 10\ninsert 2 20\nrepack"),
        "in slot 3, the model has key 1 with value 10, and Rust has key 2 with value 20"
    );
}

#[test]
fn a_tombstone_that_stays_is_reported() {
    let does_nothing = adapter().repack(|linked| linked.update(Call::Repack, |_, _| ()));
    assert_eq!(
        failure_of(does_nothing, "hash identity\ninsert 5 1\nremove 5\nrepack"),
        "in slot 5, the model has nothing, and Rust has a tombstone"
    );
}

#[test]
fn another_size_is_reported() {
    let does_nothing = adapter().repack(|linked| linked.update(Call::Repack, |_, _| ()));
    assert_eq!(
        failure_of(does_nothing, "map growing 20\nrepack"),
        "the model has Counts { slots: 8, len: 0, tombstones: 0, capacity: 3 }, \
         and Rust has Counts { slots: 64, len: 0, tombstones: 0, capacity: 31 }"
    );
}

#[test]
fn another_reservation_is_reported() {
    let reserves_nothing =
        adapter().reserve(|linked, more| linked.update(Call::Reserve(more), |_, _| ()));
    assert_eq!(
        failure_of(reserves_nothing, "fill 1 8 1\nreserve 2"),
        "for ReservedSlots, the model gives Value(Some(32)), and Rust Value(Some(16))"
    );
}

#[test]
fn another_answer_is_reported() {
    let misreports = adapter().clear(|linked| {
        linked.update(Call::Remove(1), |map, log| {
            map.growing().remove(&1);
            log.answer(Answer::Value(Some(11)));
        });
    });
    assert_eq!(
        failure_of(misreports, "insert 1 10\nclear"),
        "for Remove(1), the model gives Value(Some(10)), and Rust Value(Some(11))"
    );
}

/// Each key but the first is behind a tombstone, so each of these panics leaves another layout.
#[test]
fn the_model_follows_a_purge_to_each_panic() {
    let target = target();
    for nth in 1..=12 {
        let trace = format!("hash constant -3\nfill 1 7 1\nremove 1\nfail hash {nth}\nrepack");
        let summary = target.run(&Trace::read(trace.as_bytes()).unwrap()).unwrap();
        assert_eq!(summary.injected, 1, "{trace}");
    }
}
