//! Seeded searches on our maps and on hashbrown, with no libFuzzer.

use std::collections::{BTreeMap, BTreeSet};

use arbitrary::{Arbitrary, Unstructured};
use longmap_harness::{Op, Target, Trace};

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
fn other_keys_and_the_set_agree_and_survive_injected_panics() {
    let summary = Target::KEYS.search(9, 2000).unwrap();
    assert!(summary.injected > 500 && summary.ops_skipped == 0, "{summary}");
}

#[test]
fn each_width_meets_its_sentinels_and_a_map_gets_every_u8() {
    let texts: Vec<String> = Target::KEYS.traces(9).take(1000).map(|t| t.to_string()).collect();
    for (keys, op) in [
        ("u8", "insert 128 "),
        ("u8", "insert 0 "),
        ("u8", "fill 0 256 1 "),
        ("i16", "insert -32768 "),
        ("u64", "insert MIN "),
        ("id", "insert 2147483648 "),
    ] {
        for values in [["heap", "aligned"], ["unit"; 2]] {
            let is_wanted = |text: &String| {
                values.iter().any(|values| text.contains(&format!("{values}\nkeys {keys}\n")))
            };
            assert!(texts.iter().any(|text| is_wanted(text) && text.contains(op)), "{keys}: {op}");
        }
    }
}

#[test]
fn no_site_is_starved_of_failures() {
    let mut counts = BTreeMap::<String, usize>::new();
    for trace in Target::UNWIND.traces(8).take(1000) {
        for op in trace.ops() {
            if let Op::Fail(site, _) = op {
                *counts.entry(format!("{site:?}")).or_default() += 1;
            }
        }
    }
    let total: usize = counts.values().sum();
    assert_eq!(counts.len(), 7, "{counts:?}");
    assert!(counts.values().all(|&count| count > total / 25), "{counts:?}");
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
    for target in [Target::OPS, Target::FIXED, Target::UNWIND, Target::POLICY, Target::KEYS] {
        for trace in target.traces(6).take(300) {
            assert_eq!(Trace::read(&trace.to_binary()).as_ref(), Ok(&trace));
            let reread = Trace::read(trace.to_string().as_bytes()).unwrap();
            assert_eq!(reread.to_binary(), trace.to_binary(), "{trace}");
            assert_eq!(reread.to_string(), trace.to_string());
        }
    }
}

#[test]
fn any_bytes_are_a_trace_that_passes_and_every_op_is_drawn() {
    let (mut rng, mut names) = (fastrand::Rng::with_seed(7), BTreeSet::new());
    for _ in 0..1500 {
        let bytes: Vec<u8> = (0..rng.usize(..200)).map(|_| rng.u8(..)).collect();
        let trace = Trace::arbitrary(&mut Unstructured::new(&bytes)).unwrap();
        assert_eq!(Trace::read(&trace.to_binary()).as_ref(), Ok(&trace));
        assert_eq!(Target::OPS.run(&trace).map(|summary| summary.ops_skipped), Ok(0), "{trace}");
        names.extend(trace.ops().iter().map(name_of));
    }
    for text in &crate::golden::TEXTS[..3] {
        let pinned = Trace::read(text.as_bytes()).unwrap();
        assert_eq!(pinned.ops().iter().map(name_of).find(|name| !names.contains(name)), None);
        assert_eq!(Trace::arbitrary(&mut Unstructured::new(text.as_bytes())), Ok(pinned));
    }
}

fn name_of(op: &longmap_harness::Op) -> String {
    op.to_string().split(' ').take(1).collect()
}
