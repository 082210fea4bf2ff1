//! Sequences of calls, on an iterator or an entry, as Rust statements.

use super::expressions::{has, literal, option};
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::{EntryCall, IterCall, IterKind, KeyFilter, Side, Steps};

/// What an iterator can do.
#[derive(Clone, Copy, PartialEq)]
enum Ability {
    Clonable,
    Exact,
    /// It is exact, and owns the map, so forgetting it would only leak.
    Owning,
    Inexact,
}

/// Makes each call on `iter` and on `model`, which has the items as `see` reads them.
fn follow(calls: Steps<IterCall>, iter_kind: Ability, see: &str) -> String {
    let both = |call: &str| format!("assert_eq!(iter.{call}.map({see}), model.{call});");
    let to_the_end = format!(
        "while model.len() > 0 {{\n    {}\n}}\n{}\ndrop(iter);",
        both("next()"),
        both("next()")
    );
    let resume = "let (mut iter, mut model) = parked;";
    let (mut lines, mut is_parked) = (Vec::new(), false);
    for call in calls.to_vec() {
        if iter_kind != Ability::Inexact {
            lines.push("assert_eq!(iter.size_hint(), model.size_hint());".to_owned());
        }
        lines.push(match call {
            IterCall::Next | IterCall::Back => both("next()"),
            IterCall::Nth0 => both("nth(0)"),
            IterCall::Nth1 | IterCall::NthBack => both("nth(1)"),
            IterCall::Nth2 => both("nth(2)"),
            IterCall::Nth70 => both("nth(70)"),
            IterCall::NthLast => format!("let n = model.len().saturating_sub(1);\n{}", both("nth(n)")),
            IterCall::NthEnd => format!("let n = model.len();\n{}", both("nth(n)")),
            IterCall::NthMax => both("nth(usize::MAX)"),
            IterCall::Debug => "assert!(!format!(\"{iter:?}\").is_empty());".to_owned(),
            IterCall::Fork if iter_kind == Ability::Clonable => {
                is_parked = true;
                "let mut parked = (iter.clone(), model.clone());".to_owned()
            }
            IterCall::Switch if is_parked => "let (mut parked, (mut iter, mut model)) = ((iter, model), parked);".to_owned(),
            IterCall::Fork | IterCall::Switch => continue,
            IterCall::Count => "assert_eq!(iter.count(), model.count());".to_owned(),
            IterCall::Last => both("last()"),
            IterCall::Fold | IterCall::FoldBack => {
                format!("iter.map({see}).for_each(|item| assert_eq!(Some(item), model.next()));\nassert_eq!(model.len(), 0);")
            }
            IterCall::Forget if iter_kind != Ability::Owning => "std::mem::forget(iter);".to_owned(),
            IterCall::Drop | IterCall::Forget => "drop(iter);".to_owned(),
        });
        if call.is_final() && !std::mem::take(&mut is_parked) {
            return lines.join("\n");
        } else if call.is_final() {
            lines.push(resume.to_owned());
        }
    }
    lines.push(to_the_end.clone());
    lines.extend(is_parked.then(|| format!("{resume}\n{to_the_end}")));
    lines.join("\n")
}

const ENTRIES: &str =
    "let entries: Vec<(i64, i64)> = map.iter().map(|(&key, v)| (key, number(v))).collect();";
const OWNED: &str = "|(key, v)| (key, number(&v))";

pub(super) fn iterate(kind: IterKind, calls: Steps<IterCall>, side: Side) -> String {
    let (method, iter_kind, see) = match kind {
        IterKind::Iter => ("iter", Ability::Clonable, "|(&key, v)| (key, number(v))"),
        IterKind::Keys => ("keys", Ability::Clonable, "|&key| (key, 0)"),
        IterKind::Values => ("values", Ability::Clonable, "|v| (0, number(v))"),
        IterKind::IterMut => ("iter_mut", Ability::Exact, "|(&key, v)| (key, number(v))"),
        IterKind::ValuesMut => ("values_mut", Ability::Exact, "|v| (0, number(v))"),
        IterKind::Drain => ("drain", Ability::Exact, OWNED),
        IterKind::IntoIter => ("into_iter", Ability::Owning, OWNED),
        IterKind::IntoKeys => ("into_keys", Ability::Owning, "|key| (key, 0)"),
        IterKind::IntoValues => ("into_values", Ability::Owning, "|v| (0, number(&v))"),
    };
    let map = if kind.is_owning() {
        format!("std::mem::replace(map, new_map({}))", side as usize)
    } else {
        "map".to_owned()
    };
    let (key, value) = kind.item((1, 1));
    let item =
        format!("({}, {})", if key == 1 { "key" } else { "0" }, if value == 1 { "n" } else { "0" });
    let is_left = kind == IterKind::Drain
        && calls.to_vec().into_iter().find(|call| call.is_final()) == Some(IterCall::Forget);
    format!(
        "{ENTRIES}\nlet mut model = entries.into_iter().map(|(key, n)| {item});\nlet mut iter = {map}.{method}();\n{}{}",
        follow(calls, iter_kind, see),
        if is_left { "\nassert_eq!(checked(map).len(), model.len());\nmap.clear();" } else { "" },
    )
}

/// Leaves the entries that it has removed in `gone`.
pub(super) fn extract(share: KeyFilter, calls: Steps<IterCall>) -> String {
    let has = has(share);
    format!(
        "{ENTRIES}
let mut gone: Vec<_> = entries.into_iter().filter(|(key, _)| {has}).collect();
let mut model = gone.clone().into_iter();
let mut iter = map.extract_if(|key, _| {{ trip(\"Closure\"); {has} }});
{}
gone.retain(|(key, _)| !map.contains_key(key));",
        follow(calls, Ability::Inexact, OWNED)
    )
}

pub(super) fn batch(list: &str, calls: Steps<IterCall>) -> String {
    format!(
        "let batch = {list};
let mut model = Vec::from_iter(batch.iter().map(|key| map.get(key).map(number))).into_iter();
let mut iter = map.get_batch(&batch);
{}",
        follow(calls, Ability::Exact, "|found| found.map(number)")
    )
}

pub(super) fn chain(
    (key, first): Entry,
    calls: Steps<EntryCall>,
    mut is_stored: bool,
    outcome: &Outcome,
) -> String {
    use EntryCall::*;

    const OCCUPIED: &str =
        "let longmap::Entry::Occupied(mut inner) = entry else { panic!(\"vacant\") };";
    const VACANT: &str = "let longmap::Entry::Vacant(inner) = entry else { panic!(\"occupied\") };";
    const KEEP: &str = "\nlet entry = longmap::Entry::Occupied(inner);";

    let results = if let Outcome::Values(results) = outcome { &results[..] } else { &[] };
    let (mut lines, mut is_open, key) = (Vec::new(), false, literal(key));
    for ((position, call), &result) in (0..).zip(calls.to_vec()).zip(results) {
        lines.extend((!is_open).then(|| format!("let entry = map.entry({key});")));
        let value = format!("value({})", literal(first.wrapping_add(position)));
        let gives = |number: String| format!("assert_eq!(Some({number}), {});", option(result));
        let lends = |call: String| gives(format!("bump({call})"));
        let make = format!("{{ trip(\"Closure\"); {value} }}");
        let (code, goes_on) = match (call, is_stored) {
            (Get | GetMut | Debug, false) => {
                ("assert!(matches!(entry, longmap::Entry::Vacant(_)));".to_owned(), true)
            }
            (Get | Debug, true) => {
                (format!("{OCCUPIED}\n{}{KEEP}", gives("number(inner.get())".into())), true)
            }
            (GetMut, true) => {
                (format!("{OCCUPIED}\n{}{KEEP}", lends("inner.get_mut()".into())), true)
            }
            (IntoMut, true) => (format!("{OCCUPIED}\n{}", lends("inner.into_mut()".into())), false),
            (Insert, true) => (
                format!("{OCCUPIED}\n{}{KEEP}", gives(format!("number(&inner.insert({value}))"))),
                true,
            ),
            (Insert, false) => {
                (format!("{VACANT}\n{}", lends(format!("inner.insert({value})"))), false)
            }
            (InsertEntry, _) => (
                format!(
                    "let inner = entry.insert_entry({value});\n{}{KEEP}",
                    gives("number(inner.get())".into())
                ),
                true,
            ),
            (AndModify, _) => (
                "let entry = entry.and_modify(|v| { trip(\"Closure\"); bump(v); });".to_owned(),
                true,
            ),
            (OrInsert, _) => (lends(format!("entry.or_insert({value})")), false),
            (OrInsertWith, _) => (lends(format!("entry.or_insert_with(|| {make})")), false),
            (OrInsertWithKey, _) => (lends(format!("entry.or_insert_with_key(|_| {make})")), false),
            (OrDefault, _) => (lends("entry.or_default()".into()), false),
            (Remove, true) => {
                (format!("{OCCUPIED}\n{}", gives("number(&inner.remove())".into())), false)
            }
            (RemoveEntry, true) => {
                (format!("{OCCUPIED}\n{}", gives("number(&inner.remove_entry().1)".into())), false)
            }
            (IntoMut | Remove | RemoveEntry, false) => {
                (format!("{VACANT}\nassert_eq!(inner.into_key(), {key});"), false)
            }
            (Forget, _) => ("std::mem::forget(entry);".to_owned(), false),
        };
        lines.push(code);
        (is_open, is_stored) = (goes_on, result.is_some() && !matches!(call, Remove | RemoveEntry));
    }
    lines.join("\n")
}
