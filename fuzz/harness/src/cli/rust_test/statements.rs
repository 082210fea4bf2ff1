//! Each op as Rust statements on `map` and `other`, which are `&mut Map`.

use crate::hasher::Side;
use crate::outcome::Outcome;
use crate::trace::{End, EntryAction, Header, Op, Route, Run, Share, Source, ValueKind, Walk, Way};

pub(super) fn literal(number: i64) -> String {
    match number {
        i64::MIN => "i64::MIN".to_owned(),
        i64::MAX => "i64::MAX".to_owned(),
        _ => number.to_string(),
    }
}

fn option(number: Option<i64>) -> String {
    number.map_or("None".to_owned(), |number| format!("Some({})", literal(number)))
}

fn size(size: u64) -> String {
    if size == u64::MAX { "usize::MAX".to_owned() } else { size.to_string() }
}

fn keys(run: Run) -> String {
    format!("keys({}, {}, {})", literal(run.start), run.count, literal(run.step))
}

fn source(source: Source, run: Run) -> String {
    let hides_length = if source == Source::Unsized { ".filter(|_| true)" } else { "" };
    let entries = ".zip(0..i64::MAX).map(|(key, n)| (key, value(n))).inspect(|_| trip(\"Source\"))";
    format!("{}{entries}{hides_length}", keys(run))
}

fn has(Share { modulus, below }: Share) -> String {
    format!("key.rem_euclid({modulus}) < {below}")
}

fn entry(action: EntryAction, key: &str, value: &str) -> String {
    let (entry, make) = (format!("map.entry({key})"), format!("{{ trip(\"Closure\"); {value} }}"));
    let lent = |call: String| format!("Some(number({entry}.{call}))");
    let matched = |occupied: &str, vacant: &str| {
        format!(
            "match {entry} {{
    longmap::Entry::Occupied(mut entry) => Some(number({occupied})),
    longmap::Entry::Vacant(entry) => {{ {vacant}; None }}
}}"
        )
    };
    match action {
        EntryAction::OrInsert => lent(format!("or_insert({value})")),
        EntryAction::OrInsertWith => lent(format!("or_insert_with(|| {make})")),
        EntryAction::OrInsertWithKey => lent(format!("or_insert_with_key(|_| {make})")),
        EntryAction::OrDefault => lent("or_default()".to_owned()),
        EntryAction::AndModify => {
            lent(format!("and_modify(|v| {{ trip(\"Closure\"); bump(v); }}).or_insert({value})"))
        }
        EntryAction::InsertEntry => lent(format!("insert_entry({value}).get()")),
        EntryAction::Replace => {
            matched(&format!("&entry.insert({value})"), &format!("entry.insert({value})"))
        }
        EntryAction::Remove => matched("&entry.remove()", "entry.into_key()"),
        EntryAction::RemoveEntry => matched("&entry.remove_entry().1", "entry.into_key()"),
        EntryAction::Forget => matched("entry.get()", "std::mem::forget(entry)"),
    }
}

/// Leaves what it takes from `iter` in `items`.
fn consume(iter: &str, take: u64, end: End, count: &Outcome) -> String {
    let rest = match end {
        End::Drop => "drop(iter);",
        End::Forget => "std::mem::forget(iter);",
        End::Next | End::Debug => "for item in iter { items.push(item); }",
        End::Fold => "iter.for_each(|item| items.push(item));",
    };
    format!(
        "let mut iter = {iter};
let mut items: Vec<_> = iter.by_ref().take({take}).collect();
{rest}
assert_eq!(items.len(), {count});"
    )
}

/// How one header spells ops.
pub(super) struct Dialect(Header);

impl Dialect {
    pub(super) fn new(header: Header) -> Self {
        Self(header)
    }

    fn value(&self, number: i64) -> String {
        match self.0.values {
            ValueKind::Int => literal(number),
            _ => format!("value({})", literal(number)),
        }
    }

    /// An expression for the old value, or `None`.
    fn insert(&self, key: &str, value: &str) -> String {
        format!(
            "map.insert({key}, {value}){}",
            if self.0.is_fixed() { ".unwrap_or(None)" } else { "" }
        )
    }

    fn put_back(&self) -> String {
        format!("for (key, v) in items {{ assert_eq!({}, None); }}", self.insert("key", "v"))
    }

    fn walk(&self, (kind, take, end): (Walk, u64, End), count: &Outcome, side: Side) -> String {
        let whole = format!("std::mem::replace(map, new_map({}))", side as usize);
        let (iter, after) = match kind {
            Walk::Iter => ("map.iter()".to_owned(), String::new()),
            Walk::Keys => ("map.keys()".to_owned(), String::new()),
            Walk::Values => ("map.values()".to_owned(), String::new()),
            Walk::IterMut => {
                ("map.iter_mut()".to_owned(), "for (_, v) in items { bump(v); }".into())
            }
            Walk::ValuesMut => {
                ("map.values_mut()".to_owned(), "for v in items { bump(v); }".into())
            }
            Walk::Drain => ("map.drain()".to_owned(), self.put_back()),
            Walk::IntoIter => (format!("{whole}.into_iter()"), String::new()),
            Walk::IntoKeys => (format!("{whole}.into_keys()"), String::new()),
            Walk::IntoValues => (format!("{whole}.into_values()"), String::new()),
        };
        let goes_on = if kind == Walk::Drain { end == End::Forget } else { end.finishes() };
        let after = if goes_on && !after.is_empty() { &after } else { "drop(items);" };
        let end = if iter.starts_with(&whole) && end == End::Forget { End::Drop } else { end };
        let exact = format!("{iter};\nassert_eq!(iter.len(), len)");
        format!("let len = map.len();\n{}\n{after}", consume(&exact, take, end, count))
    }

    /// An expression for the op's result, if it has a simple one.
    fn expression(&self, op: &Op) -> Option<String> {
        let key = op.key().map(literal).unwrap_or_default();
        let each = |run, body: &str| {
            format!("{}.zip(0..).filter_map(|(key, n)| {body}).count()", keys(run))
        };
        Some(match *op {
            Op::Insert(_, v) if self.0.is_fixed() => {
                format!("map.insert({key}, {}).unwrap().as_ref().map(number)", self.value(v))
            }
            Op::Insert(_, v) => {
                format!("map.insert({key}, {}).as_ref().map(number)", self.value(v))
            }
            Op::FallibleInsert(_, v) => format!(
                "fallibly(|| map.fallible_insert({key}, {})).unwrap().as_ref().map(number)",
                self.value(v)
            ),
            Op::Get(_) => format!("map.get(&{key}).map(number)"),
            Op::Remove(_) => format!("map.remove(&{key}).as_ref().map(number)"),
            Op::Contains(_) => format!("map.contains_key(&{key})"),
            Op::Len => "Some(map.len())".to_owned(),
            Op::GetMut(_, v) => {
                format!(
                    "map.get_mut(&{key}).map(|v| number(&std::mem::replace(v, {})))",
                    self.value(v)
                )
            }
            Op::GetKeyValue(_) => {
                format!("map.get_key_value(&{key}).map(|(&k, v)| (k, number(v)))")
            }
            Op::RemoveEntry(_) => format!("map.remove_entry(&{key}).map(|(k, v)| (k, number(&v)))"),
            Op::Index(_) => format!("Some(number(&map[&{key}]))"),
            Op::Apply(_) => {
                format!("Some(number(&map.clone().with_default(|k| value(!k)).apply({key})))")
            }
            Op::Entry(action, _, v) => entry(action, &key, &self.value(v)),
            Op::Fill(run) => each(run, &self.insert("key", "value(n)")),
            Op::FillBy(Way::Entry, run) => {
                each(run, &entry(EntryAction::Replace, "key", "value(n)"))
            }
            Op::FillBy(Way::FallibleInsert, run) => {
                each(run, "fallibly(|| map.fallible_insert(key, value(n))).unwrap()")
            }
            Op::RemoveRun(run) => each(run, "map.remove(&key)"),
            Op::RemoveShare(share) => format!(
                "checked(map).iter().filter(|(key, _)| {} && map.remove(key).is_some()).count()",
                has(share)
            ),
            Op::Churn(run, lag) => format!(
                "{{
    let all: Vec<i64> = {}.collect();
    let step = |(n, &key): (usize, &i64)| {{
        [{}, n.checked_sub({lag}).and_then(|behind| map.remove(&all[behind]))]
    }};
    all.iter().enumerate().flat_map(step).flatten().count()
}}",
                keys(run),
                self.insert("key", "value(n as i64)")
            ),
            Op::ExtractIf(share) => {
                format!("map.extract_if(|key, _| {{ trip(\"Closure\"); {} }}).count()", has(share))
            }
            Op::GetDisjoint(a, b, c) => {
                let [a, b, c] = [a, b, c].map(literal);
                format!("map.get_disjoint_mut([&{a}, &{b}, &{c}]).map(|v| v.map(bump))")
            }
            Op::Equal => "map == other".to_owned(),
            Op::Reserve(more @ Op::IMPOSSIBLE_SIZE..) => format!("map.reserve({})", size(more)),
            Op::Policy(bits, live, vacant, _) => format!(
                "longmap::policy::next_mask((1 << {bits}) - 1, {}, {}).map(|mask| mask as i64)",
                size(live),
                size(vacant)
            ),
            _ => return None,
        })
    }

    fn assertion(op: &Op, expression: &str, outcome: &Outcome) -> String {
        let expected = match outcome {
            Outcome::Panic(phrase) => {
                return format!("assert!(panic_of(|| {{ {expression}; }}).contains({phrase:?}));");
            }
            Outcome::Value(value) => option(*value),
            Outcome::Values(values) if matches!(op, Op::GetDisjoint(..)) => {
                format!("[{}]", values.iter().map(|&v| option(v)).collect::<Vec<_>>().join(", "))
            }
            Outcome::Values(pair) => {
                let pair: Vec<_> = pair.iter().flatten().map(|&half| literal(half)).collect();
                format!("Some(({}))", pair.join(", "))
            }
            flag_or_count => flag_or_count.to_string(),
        };
        format!("assert_eq!({expression}, {expected});")
    }

    /// `side` is that of `map`, after the op.
    pub(super) fn statements(&self, op: &Op, outcome: &Outcome, side: Side) -> String {
        if let (Op::Insert(key, v), Outcome::Full) = (*op, outcome) {
            return format!("assert!(map.insert({}, {}).is_err());", literal(key), self.value(v));
        } else if let Some(expression) = self.expression(op) {
            return Self::assertion(op, &expression, outcome);
        }
        let has_room = |more| format!("assert!(map.capacity() >= map.len() + {more});");
        let is_swept = "assert_eq!(map.stats().tombstones, 0);";
        match *op {
            Op::Clear => format!("map.clear();\n{is_swept}"),
            Op::Repack => format!("map.repack();\n{is_swept}"),
            Op::TryRepack => "fallibly(|| map.try_repack()).unwrap();".to_owned(),
            Op::Reserve(more) => format!("map.reserve({more});\n{}", has_room(more)),
            Op::TryReserve(more) if *outcome == Outcome::Error => {
                format!("assert!(map.try_reserve({}).is_err());", size(more))
            }
            Op::TryReserve(more) => {
                format!("fallibly(|| map.try_reserve({more})).unwrap();\n{}", has_room(more))
            }
            Op::ShrinkTo(capacity) => format!("map.shrink_to({});", size(capacity)),
            Op::ShrinkToFit => "map.shrink_to_fit();".to_owned(),
            Op::Retain(share) => format!(
                "map.retain(|key, v| {{ trip(\"Closure\"); {} && {{ bump(v); true }} }});",
                has(share)
            ),
            Op::ExtractSome(share, take, end) => {
                let iter = format!("map.extract_if(|key, _| {{ trip(\"Closure\"); {} }})", has(share));
                format!("{}\n{}", consume(&iter, take, end, outcome), self.put_back())
            }
            Op::Walk(kind, take, end) => self.walk((kind, take, end), outcome, side),
            Op::GetBatch(run) => format!(
                "let batch: Vec<i64> = {}.collect();
assert!(map.get_batch(&batch).eq(batch.iter().map(|key| map.get(key))));
assert_eq!(map.get_batch(&batch).flatten().count(), {outcome});",
                keys(run)
            ),
            Op::Extend(kind, run) => format!("map.extend({});", source(kind, run)),
            Op::Collect(kind, run) => format!("*map = {}.collect();", source(kind, run)),
            Op::ExtendFrom => "map.extend(other.iter().map(|(&k, v)| (k, v.clone())));".to_owned(),
            Op::Swap => "std::mem::swap(map, other);".to_owned(),
            Op::Clone => "*other = map.clone();".to_owned(),
            Op::CloneFrom => "map.clone_from(other);".to_owned(),
            Op::MapValues => {
                "*map = map.map_values(|v| { trip(\"Closure\"); value(number(v).wrapping_add(1)) });".into()
            }
            Op::Debug => "assert_eq!(format!(\"{map:?}\").matches(':').count(), map.len());".into(),
            Op::Convert(Route::Refs) => "\
let mut copy = longmap::LongMap::<i64, Hash>::default();
copy.extend(&map.map_values(number));
assert_eq!(copy.to_list().as_slice(), checked(map));"
                .to_owned(),
            // The other routes need crates that the test may not have.
            Op::Convert(_) => "assert_eq!(map.map_values(number).to_list().as_slice(), checked(map));".into(),
            Op::Inspect(_) => "assert_eq!(map.stats().slots, map.slots().len());".to_owned(),
            _ => unreachable!("`{op}` has no Rust form"),
        }
    }
}
