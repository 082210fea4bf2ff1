//! Seeded searches on our maps and on hashbrown, with no libFuzzer.

use longmap_harness::{Target, Trace};

#[test]
fn the_growing_map_agrees_up_to_large_tables() {
    let summary = Target::OPS.search(1, 3000).unwrap();
    assert!(summary.largest_table >= 1 << 16 && summary.longest_probe >= 256, "{summary}");
    assert!(summary.repacks > 3000 && summary.ops_skipped == 0, "{summary}");
}

#[test]
fn the_fixed_map_agrees_up_to_a_full_table() {
    let summary = Target::FIXED.search(2, 2000).unwrap();
    assert_eq!((summary.repacks, summary.ops_skipped), (0, 0));
    assert!(Target::FIXED.traces(2).take(2000).any(|trace| trace.to_string().contains("=> full")));
}

#[test]
fn both_maps_survive_injected_failures() {
    let summary = Target::UNWIND.search(3, 3000).unwrap();
    assert!(summary.injected > 1000, "{summary}");
}

#[test]
fn the_policy_agrees_at_any_size() {
    assert!(Target::POLICY.search(4, 20_000).unwrap().ops_checked >= 80_000);
}

#[test]
fn a_seed_gives_the_same_traces_and_the_same_runs() {
    let run = || Target::UNWIND.search(5, 200).unwrap();
    assert_eq!(run(), run());
}

#[test]
fn the_two_forms_convert_without_loss() {
    for target in [Target::OPS, Target::FIXED, Target::UNWIND, Target::POLICY] {
        for trace in target.traces(6).take(300) {
            assert_eq!(Trace::read(&trace.to_binary()).as_ref(), Ok(&trace));
            let reread = Trace::read(trace.to_string().as_bytes()).unwrap();
            assert_eq!(reread.to_binary(), trace.to_binary(), "{trace}");
            assert_eq!(reread.to_string(), trace.to_string());
        }
    }
}
