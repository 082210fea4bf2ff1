//! A collection with a model of the user's own. Each flaw here is in an op's real call, so a
//! finding's program has it too.

use std::panic::catch_unwind;
use std::sync::Mutex;

use longmap_harness::machine::{
    Bounds, Capacity, Count, Elements, Handle, Index, Other, Predicate,
};
use longmap_harness::trace::{ArgumentList, Name, Op, Tag};
use longmap_harness::{
    Behavior, Check, Failpoint, FailureKind, Finding, HeapValue, Machine, OddSized, PanicSafety,
    Target, Trace, ZeroSized, machine, ops,
};

use crate::programs::{assert_shows, run};

fn stack() -> Machine<Vec<HeapValue>, Vec<HeapValue>> {
    machine! {
        vec: Vec<HeapValue>, model: Vec<HeapValue>;
        new(): Vec::new() => Vec::new();
        iter() -> iterator: vec.iter() => model.iter(), after each op;
        push(value: HeapValue): vec.push(value) => model.push(value);
    }
}

fn trace(text: &str) -> Trace {
    Trace::read(text.as_bytes()).unwrap()
}

pub fn finding(target: Target) -> Finding {
    *target.search(1, 3000).unwrap_err()
}

#[test]
fn each_tag_has_its_pinned_meaning() {
    static CALLS: Mutex<Vec<String>> = Mutex::new(Vec::new());
    fn note(arguments: impl std::fmt::Debug) {
        CALLS.lock().unwrap().push(format!("{arguments:?}"));
    }

    let machine = machine! {
        vec: Vec<u8>, model: Vec<u8>;
        new(len: Count): vec![0; len] => vec![0; len];
        len(): vec.len() => model.len(), after each op;
        indices(a: Index, b: Count, c: Capacity, d: Index, e: Index, f: Index): note([a, b, c, d, e, f]) => ();
        elements(key: u8, value: OddSized, int: i16): note((key, value, int)) => ();
        bounds(range: Bounds): note(range) => ();
        predicate(keep: Predicate<i64>): note(Vec::from_iter((-2..10).filter(keep))) => ();
        source(items: Elements<(i64, i64)>): note((items.size_hint(), Vec::from_iter(items))) => ();
        make(value: i64) -> handle: value * 10 => |_| true;
        take(handle: Handle<i64>): note(handle) => ();
        iter() -> iterator: (1..5).inspect(|item| note(item)) => 1..=4;
    };
    let summary =
        machine.waive(Check::Leak).target().run(&trace(include_str!("../data/calls.ops"))).unwrap();
    assert_eq!(summary.ops_skipped, 0);
    let expected = [
        &*format!("[2, 3, {}, 2, 2, 3]", usize::MAX),
        "(252, 5, 6)",
        "(253, 6, 7)",
        "(Excluded(1), Included(3))",
        "(Unbounded, Excluded(2))",
        "[0, 2, 8]",
        "[-2, -1, 0, 1, 2]",
        "((1, Some(7)), [(10, 0), (8, 1), (6, 2)])",
        "((0, None), [(1, 0), (2, 1), (4, 2), (3, 3), (3, 4), (4, 5)])",
        "80",
        "1",
        "4",
    ];
    assert_eq!(*CALLS.lock().unwrap(), expected);
}

#[test]
fn a_wrong_result_is_a_few_calls_and_one_assertion() {
    let machine =
        ops!(stack() => vec, model; get(index: Index): vec.get(index / 2) => model.get(index));
    let finding = finding(machine.target());
    let expected = "
    let mut vec: Vec<i64> = Vec::new();
    vec.push(1);
    assert_eq!(vec.get(1 / 2), None); // gives Some(&1)
}

# divergence (result) in alloc::vec::Vec<HeapValue> at op 2: call get index:1
#   expected None, actual Some(1)
map custom
hash constant 0
values heap
call push value:1
call get index:1
";
    assert!(finding.to_string().ends_with(expected), "{finding}");
    assert_eq!(trace(&finding.to_string()), finding.trace);
}

#[test]
fn the_contents_and_the_invariant_are_checked_after_each_op() {
    let machine = ops!(stack() => vec, model; remove(at: Index): vec.swap_remove(at) => model.remove(at), if at < model.len());
    assert!(assert_shows(machine.target(), "swap_remove", "remove").contains("assert_eq!(items, "));
    let machine = ops!(stack() => vec, model; is_short(): vec.len() < 3 => true, after each op);
    assert_shows(machine.target(), "len() < 3", "len() < 30");
}

#[test]
fn a_panic_must_come_where_it_is_expected_and_nowhere_else() {
    let too_few = ops!(stack() => vec, model;
        cut(len: Index): vec.truncate(len) => model.truncate(len), panics if len > model.len());
    assert_shows(too_few.target(), "truncate", "split_off");
    let too_many = ops!(stack() => vec, model; cut(len: Index) -> ignored: vec.split_off(len) => model.truncate(len));
    assert_shows(too_many.target(), "split_off", "truncate");
}

#[test]
fn a_call_that_panics_as_expected_must_change_nothing() {
    let machine = ops!(stack() => vec, model;
        drain(range: Bounds) -> iterator: { vec.pop(); vec.drain(range) } => model.iter(),
            if model.get(range).is_none(), panics if true);
    assert_shows(machine.target(), "vec.pop();", "");
}

#[test]
fn a_result_that_is_an_iterator_gets_the_checks_on_iterators() {
    let machine = || {
        ops!(stack() => vec, model;
        values() -> iterator: vec.iter().chain(vec.first()).take(vec.len().max(1) + 1) => model.iter())
    };
    // Its `size_hint` is wrong too, but only because its items are.
    assert_eq!(finding(machine().target()).failure.check(), None);
    assert_shows(machine().target(), "vec.first()", "None");
    let reversed =
        ops!(stack() => vec, model; values() -> iterator: vec.iter().rev() => model.iter());
    assert_shows(reversed.target(), ".rev()", "");
    let unordered =
        ops!(stack() => vec, model; values() -> unordered: vec.iter().rev() => model.iter());
    unordered.target().search(1, 50).unwrap();
}

#[test]
fn a_model_can_judge_a_result() {
    let machine = ops!(stack() => vec, model;
        any() -> judged: vec.get(1) => |item| item.is_some() != model.is_empty());
    assert_shows(machine.target(), "get(1)", "get(0)");
}

#[test]
fn a_stale_handle_is_drawn() {
    let machine = ops!(stack() => vec, model;
        add(value: HeapValue) -> handle: { vec.push(value); vec.len() - 1 } => |_| { model.push(value); true };
        pop(): vec.pop() => model.pop();
        has(handle: Handle<usize>): handle <= vec.len() => handle < model.len();
    );
    assert!(assert_shows(machine.target(), "<= vec", "< vec").contains("let handle_1 = "));
}

#[test]
fn an_op_can_take_a_second_collection() {
    let machine = ops!(stack() => vec, model; append(other: Other): vec.extend(other.clone()) => model.append(other));
    assert_shows(machine.target(), "clone()", "drain(..)");
}

#[test]
fn a_source_may_hide_its_length_and_a_predicate_may_panic() {
    let machine = ops!(stack() => vec, model;
        extend(items: Elements<HeapValue>): { let most = items.size_hint().0; vec.extend(items.take(most)) } => model.extend(items));
    assert_shows(machine.target(), "items.size_hint().0", "usize::MAX");
    let machine = ops!(stack() => vec, model; any(keep: Predicate<HeapValue>) -> ignored: vec.iter().any(|item| keep(item)) => ());
    let summary = machine
        .inject_panics()
        .target()
        .run(&trace("call push value:1\nfail closure 1\ncall any mask:0"));
    assert_eq!(summary.unwrap().injected, 1);
}

#[test]
#[allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "the flaw is a double drop")]
fn an_injected_panic_shows_a_double_drop_even_of_a_zero_sized_value() {
    macro_rules! clears_too_late {
        ($element:ty) => {
            machine! {
                vec: Vec<$element>, model: Vec<$element>;
                new(): Vec::new() => Vec::new();
                len(): vec.len() => model.len(), after each op;
                push(value: $element): vec.push(value) => model.push(value);
                clear(): unsafe { let items = std::ptr::from_mut(&mut vec[..]); items.drop_in_place(); vec.set_len(0) } => model.clear();
            }
        };
    }
    clears_too_late!(HeapValue).target().search(1, 50).unwrap();
    for target in [
        clears_too_late!(HeapValue).inject_panics().target(),
        clears_too_late!(ZeroSized).inject_panics().target(),
    ] {
        assert_shows(target, "items.drop_in_place()", "vec.set_len(0); items.drop_in_place()");
    }
}

#[test]
fn a_consistent_collection_keeps_its_length_right_after_a_panic() {
    let counts_too_late = || {
        machine! {
            pair: (Vec<HeapValue>, usize), model: Vec<HeapValue>;
            new(): Default::default() => Vec::new();
            iter() -> iterator: pair.0.iter() => model.iter(), after each op;
            len(): pair.1 => model.len(), after each op;
            push(value: HeapValue): { pair.0.push(value); pair.1 += 1 } => model.push(value);
            clear(): { pair.0.clear(); pair.1 = 0 } => model.clear();
        }
    };
    counts_too_late().inject_panics().target().search(1, 100).unwrap();
    assert_shows(
        counts_too_late().panic_safety(PanicSafety::Consistent).target(),
        "pair.0.clear();",
        "pair.1 = 0; pair.0.clear();",
    );
    let indexes = ops!(counts_too_late().without("len") => pair, model; last(): pair.0[..pair.1].last() => model.last(), after each op);
    assert_shows(
        indexes.panic_safety(PanicSafety::Consistent).target(),
        "pair.0.clear();",
        "pair.1 = 0; pair.0.clear();",
    );
}

#[test]
fn a_leak_is_found_unless_an_iterator_was_forgotten() {
    let machine =
        ops!(stack() => vec, model; pop(): std::mem::forget(vec.pop()) => drop(model.pop()));
    assert_shows(machine.target(), "std::mem::forget", "drop");
    let machine =
        ops!(stack() => vec, model; drain() -> iterator: vec.drain(..) => model.drain(..));
    let summary =
        machine.inject_panics().target().run(&trace("call push value:1\ncall drain calls:forget"));
    assert_eq!(summary.unwrap().injected, 1);
}

#[test]
fn each_setting_of_a_machine_has_its_effect() {
    let trusts_hint = || {
        ops!(stack().named("stack") => vec, model;
        extend(items: Elements<HeapValue>): { let most = items.size_hint().1.unwrap_or(usize::MAX); vec.extend(items.take(most)) }
            => model.extend(items))
    };
    trusts_hint().target().search(1, 100).unwrap();
    let finding = finding(trusts_hint().declare(Behavior::ToleratesWrongSizeHint).target());
    assert_eq!(&*finding.failure.subject, "stack");
    assert!(finding.failure.op.contains("hint:understated"), "{finding}");

    let drops = trace("call push value:1\nfail drop 1\ncall new");
    assert_eq!(stack().inject_panics().target().run(&drops).unwrap().injected, 1);
    let spared = stack().inject_panics().without_panics_at(Failpoint::Drop);
    assert_eq!(spared.target().run(&drops).unwrap().injected, 0);

    let pushes = trace("call push value:1 times:9\ncall push value:1");
    assert_eq!(stack().max_len(3).target().run(&pushes).unwrap().ops_skipped, 1);
}

#[test]
fn a_panic_in_the_model_or_its_judge_is_a_mistake_in_the_model() {
    let in_rule =
        ops!(stack() => vec, model; get(index: Index): vec.get(index) => Some(&model[index]));
    let in_judge = ops!(stack() => vec, model; get() -> judged: vec.first() => |first| first == Some(&model[0]));
    for target in [in_rule.target(), in_judge.target()] {
        let finding = finding(target);
        assert_eq!((finding.failure.kind, finding.trace.ops().len()), (FailureKind::Model, 1));
        assert!(
            finding.to_string().contains(&format!("# mistake in the model ({}:", file!())),
            "{finding}"
        );
        assert_eq!(run(finding.program()), Ok(()));
    }
}

#[test]
fn a_search_soon_grows_a_collection_to_its_limit() {
    let machine = ops!(stack().max_len(20_000) => vec, model;
        insert(at: Index, value: HeapValue): vec.insert(if at > 4000 && at < vec.len() { 0 } else { at }, value)
            => model.insert(at, value), if at <= model.len());
    assert!(machine.target().search(1, 16).is_err());
}

#[test]
fn a_call_that_does_not_fit_its_op_is_skipped_and_named() {
    let target = stack().target();
    for text in
        ["call pull", "call push", "call push index:1", "call push value:1 value:2", "insert 1 1"]
    {
        let summary = target.run(&trace(text)).unwrap();
        assert_eq!((summary.ops_checked, summary.skipped().len()), (0, 1), "{text}");
    }
}

#[test]
fn a_bad_call_gets_an_error_that_names_the_cause() {
    let nine = format!("call push{}", " value:1".repeat(9));
    let cases = [
        ("call push 1", "`1` has no tag"),
        ("call push valeu:1", "did you mean `value`?"),
        ("call push times:0", "goes from 1 to"),
        ("call push hint:big", "`big` is none of exact"),
        ("call pop => 1", "`call` takes no result"),
        ("call push value:1 times:99999999", "the trace is too large"),
        ("map custom 4", "takes no size"),
        (&nine, "at most 8 items"),
    ];
    for (text, cause) in cases {
        let error = Trace::read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    let mut binary = trace("call push value:1").to_binary();
    let tag = binary.len() - 2;
    binary[tag] = 100;
    assert!(Trace::read(&binary).unwrap_err().cause.contains("TAG goes from 0 to 18, not 50"));
}

#[test]
fn a_call_can_be_made_in_code() {
    let arguments = ArgumentList::new(&[(Tag::Value, 4), (Tag::Times, 2)]).unwrap();
    assert_eq!(
        Op::Call(Name::new("push").unwrap(), arguments).to_string(),
        "call push value:4 times:2"
    );
    assert_eq!(ArgumentList::new(&[(Tag::Hint, 99)]), None);
    assert_eq!(ArgumentList::new(&[(Tag::Value, 1); 9]), None);
}

#[test]
fn a_bad_description_is_refused() {
    type Describe = fn() -> Target;
    let cases: [(Describe, &str); 5] = [
        (|| stack().panic_safety(PanicSafety::Strong).target(), "but not to Strong"),
        (|| stack().without("iter").target(), "never checks its contents"),
        (|| stack().without("pull").target(), "has no op `pull`"),
        (
            || ops!(stack() => vec, model; has(at: Index): () => (), after each op).target(),
            "can have no parameter",
        ),
        (
            || {
                ops!(stack() => vec, model; wide(a: Bounds, b: Bounds, c: Bounds): () => ())
                    .target()
            },
            "needs 9 numbers",
        ),
    ];
    for (describe, cause) in cases {
        let message = *catch_unwind(describe).unwrap_err().downcast::<String>().unwrap();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_mutator_for_libfuzzer_keeps_making_calls_that_fit() {
    let target = ops!(stack() => vec, model;
        drain(range: Bounds) -> iterator: vec.drain(range) => model.drain(range), if model.get(range).is_some()).target();
    let mut data = vec![0; 4096];
    let (mut size, mut checked) = (0, 0);
    for seed in 0..200 {
        size = longmap_harness::fuzz::mutate(&target, &mut data, size, 4096, seed);
        let summary = target.run(&Trace::read(&data[..size]).unwrap()).unwrap();
        assert_eq!(summary.skipped(), [""; 0]);
        checked += summary.ops_checked;
    }
    assert!(checked > 1000);
    assert!(target.run(&target.trace_from(&[7; 64])).unwrap().ops_checked > 4);
}
