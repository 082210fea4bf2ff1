//! Seeded searches on published maps, with no libFuzzer.

use longmap_harness_core::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[test]
fn each_map_runs_clean_without_its_known_bugs() {
    let is_wanted = |name: &str| !name.ends_with("-whole") && !name.ends_with("-long");
    for (name, target) in other_maps::MAPS.iter().filter(|map| is_wanted(map.0)) {
        let summary = target().search(1, 300).unwrap_or_else(|finding| panic!("{name}: {finding}"));
        assert!(summary.ops_checked > 1000, "{name}: {summary}");
    }
}
