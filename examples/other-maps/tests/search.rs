//! Seeded searches on published maps, with no libFuzzer.

use longmap_harness_core::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[test]
fn each_map_runs_clean_without_its_known_bugs() {
    for (name, target) in other_maps::MAPS.iter().filter(|map| !map.0.ends_with("-whole")) {
        let summary = target().search(1, 200).unwrap_or_else(|finding| panic!("{name}: {finding}"));
        assert!(summary.ops_checked > 1000, "{name}: {summary}");
    }
}
