//! The `test` command: a trace as a Rust test that needs only the `longmap` crate.
//!
//! The output is built from numbers and fixed text alone, so nothing in a file becomes code.

mod expressions;
mod helpers;
mod programs;
mod statements;

use crate::oracle::outcome::Outcome;
use crate::oracle::{Model, Oracle};
use crate::trace::method::builtin_methods;
use crate::trace::{Failpoint, Header, Op, Side, Trace};
use expressions::literal;
use statements::OpPrinter;

/// Larger maps are compared by their length and a checksum.
const MAX_LISTED: usize = 8;

fn assert_contents(name: &str, model: &Model) -> String {
    if model.len() <= MAX_LISTED {
        let entries = model
            .entries_by_key()
            .into_iter()
            .map(|(key, value)| format!("({}, {})", literal(key), literal(value)));
        return format!(
            "assert_eq!(checked({name}), [{}]);",
            entries.collect::<Vec<_>>().join(", ")
        );
    }
    // The same as in the `digest` helper.
    let sum = model
        .entries_by_key()
        .into_iter()
        .fold(0_i64, |sum, (key, value)| sum.wrapping_mul(31) ^ key ^ (value << 16));
    format!("assert_eq!(digest(checked({name})), ({}, {}));", model.len(), literal(sum))
}

/// Runs the op on clones, which have the same slots, so that the test can then go on as planned.
fn interrupted(site: Failpoint, nth: u64, op: &Op, code: &str) -> String {
    let info = op.info();
    let outcome = match op {
        _ if info.is_atomic() && matches!(site, Failpoint::Hash | Failpoint::Alloc) => {
            "if has_failed {\n        assert_eq!(after, checked(map));\n    }"
        }
        _ if matches!(
            op,
            Op::Fill(_) | Op::FillBy(..) | Op::Extend(..) | Op::ExtendList(..) | Op::ExtendFrom
        ) =>
        {
            "assert!(map.keys().all(|key| copy.contains_key(key)));"
        }
        _ => "assert_eq!(after.len(), copy.len());",
    };
    let code = code.replace('\n', "\n        ");
    format!(
        "{{
    let (copy, other_copy) = (&mut map.clone(), &mut other.clone());
    let has_failed = inject(\"{site:?}\", {nth}, || {{
        let (map, other) = (&mut *copy, &mut *other_copy);
        {code}
    }});
    let (after, _) = (checked(copy), checked(other_copy));
    {outcome}
}}"
    )
}

fn body(header: Header, ops: &[Op]) -> Vec<String> {
    let printer = OpPrinter::new(header);
    let count_values = "assert_eq!(ALIVE.get(), (map.len() + other.len()) as isize);";
    let mut lines = vec!["let (map, other) = (&mut new_map(0), &mut new_map(1));".to_owned()];
    let (mut oracle, mut planned) = (Oracle::new(header, &[]), None);
    for op in ops {
        let was_stored = op.info().key().is_some_and(|key| oracle.models[0].get(key).is_some());
        let outcome = if builtin_methods().contains(op.info().needs) {
            oracle.apply(op).saved_for(op)
        } else {
            Outcome::Skipped
        };
        lines.push(format!("\n// {op}"));
        // An audit is never interrupted.
        let failure = planned.take().filter(|_| !matches!(op, Op::Audit(..)));
        if let Op::Fail(site, nth) = *op {
            planned = Some((site, nth));
        } else if outcome != Outcome::Skipped {
            let code = printer.statements(op, &outcome, oracle.models[0].side, was_stored);
            lines.extend(failure.map(|(site, nth)| interrupted(site, nth, op, &code)));
            lines.extend([code, assert_contents("map", &oracle.models[0])]);
            if matches!(op, Op::Swap | Op::Clone | Op::CloneFrom) {
                lines.push(assert_contents("other", &oracle.models[1]));
            }
            lines.extend(header.values.is_counted().then(|| count_values.to_owned()));
        }
    }
    if header.values.is_counted() {
        lines.push("\n(*map, *other) = (new_map(0), new_map(1));".to_owned());
        lines.push("assert_eq!(ALIVE.get(), 0);".to_owned());
    }
    lines
}

fn new_map(header: Header) -> String {
    let (name, constructor) = match header.is_fixed() {
        true => ("FixedLongMap", "with_slots_and_hasher"),
        false => ("LongMap", "with_capacity_and_hasher"),
    };
    let (sizes, salts) = (Side::BOTH.map(|side| side.size(header)), Side::BOTH.map(Side::salt));
    format!(
        "type Map = longmap::{name}<Value, Hash>;

fn new_map(which: usize) -> Map {{
    Map::{constructor}({sizes:?}[which], Hash {{ salt: {salts:?}[which], key: 0 }})
}}"
    )
}

pub(crate) fn test_name(trace: &Trace) -> String {
    let digest = sha1_smol::Sha1::from(trace.to_binary()).digest().to_string();
    format!("trace_{}", &digest[..8])
}

pub(crate) fn write(trace: &Trace) -> String {
    let header = Header { values: trace.header.values, ..super::library_map(trace.header).header };
    let body = body(header, &trace.ops).join("\n");
    let mut parts = helpers::needed_by(header, &body);
    parts.extend([new_map(header), body]);
    let indent =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    let code: String = parts.join("\n\n").lines().map(indent).collect();
    format!(
        "#[test]\n#[allow(unused, unused_comparisons, clippy::all)]\nfn {}() {{\n{code}}}\n",
        test_name(trace)
    )
}
