//! Seeded searches on published maps, with no libFuzzer.

#[path = "../../../intmap-bug/src/lib.rs"]
mod intmap_subject;
mod std_like;

use longmap_harness::{Allocator, Subject, Target};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn assert_clean<S: Subject>() {
    let summary = Target::of::<S>().search(1, 20_000).unwrap();
    println!("{}: {summary}", std::any::type_name::<S>());
    assert!(summary.ops_checked > 100_000);
}

#[test]
fn intmap() {
    assert_clean::<intmap_subject::IntMapSubject>();
}

#[test]
fn hashbrown() {
    assert_clean::<std_like::Hashbrown>();
}

#[test]
fn indexmap() {
    assert_clean::<std_like::IndexMap>();
}
