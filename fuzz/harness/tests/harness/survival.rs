//! `search_all` goes on after whatever a map does to its process.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use longmap_harness::{Adapter, Behavior, FailureKind, HeapValue, Trace, forward, ops, sequence};

use crate::adapters::Tree;

fn tree() -> Adapter<Tree<u8>, u8, HeapValue> {
    forward!(Adapter::<Tree<u8>, u8, HeapValue>::new(|_| Tree::new()).sorted() => basic)
}

#[allow(unsafe_code)]
fn segfault() {
    unsafe extern "C" {
        safe fn raise(signal: i32) -> i32;
    }
    const SIGSEGV: i32 = 11;
    // Rust's own handler takes the first.
    (0..2).for_each(|_| _ = raise(SIGSEGV));
}

fn spin() -> ! {
    loop {
        black_box(());
    }
}

fn allocate_for_ever() -> ! {
    loop {
        std::mem::forget(black_box(Vec::<u8>::with_capacity(1 << 24)));
    }
}

#[test]
fn each_way_to_end_the_process_is_a_shrunk_finding_and_hides_no_other() {
    let target = tree()
        .clear(|map| if map.len() > 2 { std::process::abort() } else { map.clear() })
        .retain(|map, mut keep| {
            if map.len() > 2 { segfault() } else { map.retain(|key, value| keep.ask(key, value)) }
        })
        .shrink_to_fit(|map| {
            if map.len() > 2 {
                spin()
            }
        })
        .extend(
            |map, entries| if map.len() > 2 { allocate_for_ever() } else { map.extend(entries) },
        )
        .contains_key(|map, key| map.contains_key(&key) && map.len() < 3)
        .target();
    let report = target.search_all(1, 300);
    assert_eq!(report.findings.len(), 5, "{report}");
    for (kind, op, words) in [
        (FailureKind::Abort, "clear", "SIGABRT"),
        (FailureKind::Abort, "retain", "SIGSEGV"),
        (FailureKind::Hang, "shrink-to-fit", "never returns"),
        (FailureKind::OutOfMemory, "extend", "uses up the memory"),
        (FailureKind::Divergence, "contains", "gives false"),
    ] {
        let finding =
            report.findings.iter().find(|finding| finding.failure.op.starts_with(op)).unwrap();
        assert!(finding.failure.kind == kind && finding.trace.ops().len() <= 4, "{finding}");
        assert!(finding.program().contains(words), "{finding}");
        assert_eq!(Trace::read(finding.to_string().as_bytes()).unwrap().ops(), finding.trace.ops());
    }
    assert!(report.summary.traces > 200 && report.summary.never_called().is_empty(), "{report}");
}

#[test]
fn a_machine_survives_too() {
    let machine = sequence!(Vec<HeapValue>, HeapValue; new(): Vec::new(); basic, push);
    let machine = ops!(machine => vec, model;
        exit(): if vec.len() > 1 { std::process::exit(0) } => ();
        pop(): vec.first().cloned() => model.pop();
    );
    let report = machine.target().search_all(1, 100);
    let mut kinds = Vec::from_iter(report.findings.iter().map(|finding| finding.failure.kind));
    kinds.sort();
    assert_eq!(kinds, [FailureKind::Divergence, FailureKind::Abort], "{report}");
}

#[test]
#[allow(unsafe_code)]
fn a_check_of_the_compiler_keeps_its_message_and_its_place() {
    if !cfg!(debug_assertions) {
        return;
    }
    for (address, message) in
        [(0, "null pointer dereference"), (1, "misaligned pointer dereference")]
    {
        // SAFETY: a debug build checks the pointer, and ends the worker before it is read.
        let read = move |_: &mut _| _ = black_box(unsafe { *(black_box(address) as *const u64) });
        let report = tree().clear(read).target().search_all(1, 20);
        let detail = &report.findings[0].failure.detail;
        assert!(detail.contains(message) && detail.contains("survival.rs:"), "{report}");
    }
}

#[test]
fn a_slow_op_is_no_hang() {
    let target = tree().shrink_to_fit(|_| std::thread::sleep(Duration::from_millis(350))).target();
    let is_slow = |trace: Trace| trace.to_string().contains("shrink-to-fit");
    let traces = target.traces(1).position(is_slow).unwrap() + 1;
    let report = target.search_all(1, traces);
    assert!(report.findings.is_empty() && report.summary.traces == traces as u64, "{report}");
}

#[test]
fn a_map_can_ask_to_stay_in_this_process() {
    static CLEARS: AtomicUsize = AtomicUsize::new(0);
    let counting = || {
        tree().clear(|map| {
            CLEARS.fetch_add(1, Relaxed);
            map.clear();
        })
    };
    let forked = counting().target().search_all(1, 50);
    assert_eq!(CLEARS.load(Relaxed), 0);
    let here = counting().declare(Behavior::ForkUnsafe).target().search_all(1, 50);
    assert!(CLEARS.load(Relaxed) > 0 && forked.summary == here.summary);
}

#[test]
fn a_failure_that_changes_between_runs_is_still_shrunk() {
    static FAILURES: AtomicUsize = AtomicUsize::new(0);

    let target = tree().contains_key(|map, key| {
        let is_broken = map.len() > 2;
        assert!(!is_broken || FAILURES.fetch_add(1, Relaxed) > 0, "only the first time");
        map.contains_key(&key) != is_broken
    });
    let finding = target.target().search(1, 300).unwrap_err();
    assert_eq!(finding.failure.kind, FailureKind::Divergence, "{finding}");
    assert_eq!(finding.trace.ops().len(), 2, "{finding}");
}
