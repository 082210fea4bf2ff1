//! A finding's program compiles with no crate but std, and fails as the map did.
//!
//! Each flaw here is in an adapter's closure, so the program has it too.

use std::collections::{BTreeMap, HashMap, btree_map::Entry};
use std::fs;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use longmap_harness::adapter::read;
use longmap_harness::{
    Adapter, Failpoint, HeapKey, HeapValue, PanicSafety, Target, TraceHash, forward, items,
};

use crate::cli::Folder;
use crate::rust_test::rustc;

type Tree = BTreeMap<HeapKey, HeapValue>;

fn tree() -> Adapter<Tree, HeapKey, HeapValue> {
    forward!(Adapter::<Tree, HeapKey, HeapValue>::new(|_| Tree::new()).sorted() => basic)
}

type Table = HashMap<u64, i64, TraceHash>;

fn table() -> Adapter<Table, u64, i64> {
    forward!(Adapter::<Table, u64, i64>::new(|setup| Table::with_hasher(setup.hasher)) => basic)
}

/// What the test prints, if it fails.
pub fn run(program: &str) -> Result<(), String> {
    let folder = Folder::with(&[]);
    fs::write(folder.0.path().join("program.rs"), program).unwrap();
    rustc(&folder, &["program.rs", "--edition=2021", "--test", "-Dwarnings"]);
    let output = Command::new(folder.0.path().join("program")).output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8(output.stdout).unwrap()) }
}

/// The program fails, and passes once `flaw` is replaced with `fix`.
#[track_caller]
pub fn assert_shows(target: Target, flaw: &str, fix: &str) -> String {
    let program = target.search(1, 3000).unwrap_err().program().to_owned();
    assert!(program.contains(flaw) && !program.contains("fill in"), "{program}");
    // Wine cannot run rustc, so there only the search and the text are checked.
    let is_under_wine = cfg!(windows) && std::env::var_os("WINEPREFIX").is_some();
    if !is_under_wine {
        assert!(run(&program).is_err(), "{program}");
        assert_eq!(run(&program.replace(flaw, fix)), Ok(()), "{program}");
    }
    program
}

#[test]
fn a_wrong_result_is_a_few_calls_and_one_assertion() {
    let target = tree().clear(|map| _ = map.pop_first()).target();
    let program = assert_shows(target, "pop_first()", "clear()");
    let expected = "
    use std::collections::BTreeMap;
    type Tree = BTreeMap<i64, i64>;
    let mut map: Tree = Tree::new();
    map.insert(1, 0);
    map.insert(2, 1);
    map.pop_first();
    assert_eq!(map.get(&2), None); // gives Some(&1)
}
";
    assert!(program.ends_with(expected), "{program}");
}

#[test]
fn a_leak_gets_a_value_that_counts_its_drops() {
    let target = tree().clear(|map| std::mem::forget(std::mem::take(map))).target();
    assert_shows(target, "std::mem::forget", "drop");
}

#[test]
fn a_bug_that_needs_a_panic_gets_a_value_that_panics() {
    let adapter = forward!(tree().panic_safety(PanicSafety::Strong) => clone).remove(|map, key| {
        let mut all = std::mem::take(map);
        let old = all.remove(&key);
        *map = all;
        old
    });
    let program = adapter.target().search(1, 3000).unwrap_err().program().to_owned();
    assert!(program.contains("panic_at(") && !program.contains("fill in"), "{program}");
    assert!(run(&program).is_err_and(|output| output.contains("assertion")), "{program}");
}

#[test]
fn wrong_contents_after_a_partial_iteration_are_asserted() {
    let adapter = table().extract_if(|map, mut take| {
        items!(Vec::from_iter(map.extract_if(|key, value| take.ask(key, value))).into_iter())
    });
    let program = assert_shows(adapter.target(), "Vec::from_iter(map.extract", "(map.extract");
    assert!(program.contains("assert_ne!"), "{program}");
}

#[test]
fn the_wrong_one_of_two_equal_keys_gets_keys_with_labels() {
    let adapter = tree().insert(|map, key, value| {
        let old = map.remove(&key);
        map.insert(key, value).or(old)
    });
    let program = adapter.target().search(1, 3000).unwrap_err().program().to_owned();
    assert!(program.contains("Labelled(") && run(&program).is_err(), "{program}");
}

#[test]
fn a_wrong_item_is_asserted_though_the_order_is_unknown() {
    let adapter = table().into_values(|map| items!(map.into_values().map(|value| value ^ 4096)));
    assert_shows(adapter.target(), "value ^ 4096", "value");
}

#[test]
fn a_state_that_a_correct_map_may_leave_is_not_asserted_against() {
    let adapter = tree().panic_safety(PanicSafety::Strong);
    let adapter = adapter.without_panics_at(Failpoint::Source).without_panics_at(Failpoint::Drop);
    let target = adapter.extend(|map, source| map.extend(Vec::from_iter(source))).target();
    let program = target.search(1, 3000).unwrap_err().program().to_owned();
    assert!(!program.contains("assert_ne!") && program.contains("fill in"), "{program}");
}

fn is_every_other_call() -> bool {
    static IS_ODD: AtomicBool = AtomicBool::new(true);
    IS_ODD.fetch_not(Relaxed)
}

#[test]
fn a_failure_that_comes_and_goes_is_repeated() {
    let adapter = tree().contains_key(|map, key| map.contains_key(&key) != is_every_other_call());
    let finding = adapter.target().search(1, 3000).unwrap_err();
    assert!(finding.program().contains("for _ in 0..1000 {"), "{finding}");
    assert!(run(finding.program()).is_err(), "{finding}");
}

#[test]
fn a_closure_that_needs_the_harness_is_a_line_to_fill_in() {
    let adapter = tree().entry(|map, key, plan| match map.entry(key) {
        Entry::Vacant(_) => plan.vacant().map(|value| read(&value)),
        Entry::Occupied(entry) => Some(read(entry.get())),
    });
    let line = line!() - 4;
    let finding = adapter.target().search(1, 3000).unwrap_err();
    let comment = format!("// fill in: what the closure at {}:{line} does", file!());
    assert!(finding.program().contains(&comment), "{finding}");
}

#[test]
fn a_closure_that_binds_the_name_of_an_argument_is_a_line_to_fill_in() {
    let target = tree().clear(|tree| _ = [tree].map(|map| map.pop_first())).target();
    let program = target.search(1, 3000).unwrap_err().program().to_owned();
    assert!(program.contains("map.clear(); // fill in: what the closure at"), "{program}");
}
