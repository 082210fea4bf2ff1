//! Each op as Rust statements on `map` and `other`, which are `&mut Map`.

use super::expressions::{has, literal, option};
use super::programs;
use crate::oracle::outcome::Outcome;
use crate::trace::op_info::IMPOSSIBLE_SIZE;
use crate::trace::{
    BuildMethod, ConversionMethod, CopyMethod, Difference, End, EntryAction, FillMethod, Header,
    IterKind, KeyList, Op, Progression, Side, SizeHintKind, ValueKind,
};

fn size(size: u64) -> String {
    if size == u64::MAX { "usize::MAX".to_owned() } else { size.to_string() }
}

fn keys(run: Progression) -> String {
    format!("keys({}, {}, {})", literal(run.start), run.count, literal(run.step))
}

fn list(keys: KeyList) -> String {
    let runs: Vec<_> =
        keys.runs().map(|run| format!("({}, {})", literal(run.start), run.count - 1)).collect();
    format!("list(&[{}])", runs.join(", "))
}

fn list_items(keys: KeyList) -> String {
    list(keys) + ".into_iter()"
}

/// `items`, with the `size_hint` of the source.
fn hinted(source: SizeHintKind, items: String) -> String {
    let hint = match source {
        SizeHintKind::Exact => return items,
        SizeHintKind::Unsized => "(0, None)",
        SizeHintKind::Loose => "(left / 2, Some(2 * left + 1))",
        SizeHintKind::Vast => "(left.min(1), Some(usize::MAX))",
        SizeHintKind::Understated => "(left / 4, Some(left / 4))",
        SizeHintKind::Overstated => "(2 * left + 9, Some(2 * left + 9))",
    };
    format!("Hinted({items}, |left| {hint})")
}

fn source(source: SizeHintKind, keys: &str) -> String {
    let entries =
        ".zip(0..i64::MAX).map(|(key, n)| (key, value(n))).inspect(|_| trip(\"SizeHintKind\"))";
    hinted(source, format!("{keys}{entries}"))
}

/// Serde and `Arbitrary` need crates that the test may not have, so there it collects.
fn build(route: BuildMethod, source: SizeHintKind, keys: KeyList) -> String {
    let array = keys.array();
    let mut list = list(keys);
    let built = match route {
        BuildMethod::Array => {
            list += &format!("[..{}].to_vec()", array.len());
            format!(
                "longmap::LongMap::from(<[(i64, i64); {}]>::try_from(entries.clone()).unwrap()).to_list()",
                array.len()
            )
        }
        BuildMethod::Refs => {
            let refs = hinted(source, "entries.iter().map(|(key, n)| (key, n))".to_owned());
            format!(
                "{{\n    let mut new = longmap::LongMap::<i64, Hash>::default();\n    new.extend({refs});\n    new.to_list()\n}}"
            )
        }
        BuildMethod::List => {
            "entries.iter().copied().collect::<longmap::ListLongMap<i64>>()".to_owned()
        }
        BuildMethod::Serde | BuildMethod::BrokenSerde | BuildMethod::Arbitrary => {
            let items = hinted(source, "entries.iter().copied()".to_owned());
            format!("{items}.collect::<longmap::LongMap<i64, Hash>>().to_list()")
        }
    };
    format!(
        "let entries: Vec<(i64, i64)> = {list}.into_iter().zip(0..).collect();
let built = {built};
assert!(built.iter().eq(&std::collections::BTreeMap::from_iter(entries)));"
    )
}

fn audit(key: &str, shift: &str) -> String {
    format!(
        "let mut plain = map.map_values(number);
for (lie, inserts) in [({shift}, false), ({shift}, true), (0, false)] {{
    LIE.set(({key}, lie));
    if inserts {{
        let _ = plain.insert({key}, 0);
    }}
    let is_reached = |(slot, held)| match held {{
        longmap::Slot::Key(key) => plain.probe_path(key).last() == Some(slot),
        _ => true,
    }};
    let is_whole = plain.slots().enumerate().all(is_reached) && plain.keys().all(|key| plain.contains_key(key));
    assert!(is_whole || plain.check().is_err());
}}"
    )
}

fn construct(capacity: u64) -> String {
    let make = format!("longmap::LongMap::<i64>::with_capacity({})", size(capacity));
    let empty = "assert_eq!(longmap::Iter::<i64>::default().count() + longmap::IntoIter::<i64>::default().count(), 0);";
    match capacity {
        IMPOSSIBLE_SIZE.. => {
            format!("assert!(panic_of(|| drop({make})).contains(\"capacity overflow\"));\n{empty}")
        }
        _ => format!("assert!({make}.capacity() >= {capacity});\n{empty}"),
    }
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
pub(super) struct OpPrinter(Header);

impl OpPrinter {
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

    fn walk(&self, (kind, take, end): (IterKind, u64, End), count: &Outcome, side: Side) -> String {
        let whole = format!("std::mem::replace(map, new_map({}))", side as usize);
        let (iter, after) = match kind {
            IterKind::Iter => ("map.iter()".to_owned(), String::new()),
            IterKind::Keys => ("map.keys()".to_owned(), String::new()),
            IterKind::Values => ("map.values()".to_owned(), String::new()),
            IterKind::IterMut => {
                ("map.iter_mut()".to_owned(), "for (_, v) in items { bump(v); }".into())
            }
            IterKind::ValuesMut => {
                ("map.values_mut()".to_owned(), "for v in items { bump(v); }".into())
            }
            IterKind::Drain => ("map.drain()".to_owned(), self.put_back()),
            IterKind::IntoIter => (format!("{whole}.into_iter()"), String::new()),
            IterKind::IntoKeys => (format!("{whole}.into_keys()"), String::new()),
            IterKind::IntoValues => (format!("{whole}.into_values()"), String::new()),
        };
        let goes_on = if kind == IterKind::Drain { end == End::Forget } else { end.finishes() };
        let after = if goes_on && !after.is_empty() { &after } else { "drop(items);" };
        let end = if iter.starts_with(&whole) && end == End::Forget { End::Drop } else { end };
        let exact = format!("{iter};\nassert_eq!(iter.len(), len)");
        format!("let len = map.len();\n{}\n{after}", consume(&exact, take, end, count))
    }

    /// An expression for the op's result, if it has a simple one.
    fn expression(&self, op: &Op) -> Option<String> {
        let key = op.info().key().map(literal).unwrap_or_default();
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
            Op::FillBy(FillMethod::Entry, run) => {
                each(run, &entry(EntryAction::Replace, "key", "value(n)"))
            }
            Op::FillBy(FillMethod::FallibleInsert, run) => {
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
            Op::Disjoint(keys) => {
                let keys: Vec<_> =
                    keys.array().into_iter().map(|key| format!("&{}", literal(key))).collect();
                format!(
                    "map.get_disjoint_mut([{}]).into_iter().flatten().map(bump).count()",
                    keys.join(", ")
                )
            }
            Op::Equal => "map == other".to_owned(),
            Op::Reserve(more @ IMPOSSIBLE_SIZE..) => format!("map.reserve({})", size(more)),
            Op::Policy(bits, live, vacant, _) => format!(
                "longmap::policy::next_mask((1 << {bits}) - 1, {}, {}).map(|mask| mask as i64)",
                size(live),
                size(vacant)
            ),
            _ => return None,
        })
    }

    fn assertion(expression: &str, outcome: &Outcome) -> String {
        let expected = match outcome {
            Outcome::Panic(phrase) => {
                return format!("assert!(panic_of(|| {{ {expression}; }}).contains({phrase:?}));");
            }
            Outcome::Value(value) => option(*value),
            Outcome::Values(values) => {
                format!("[{}]", values.iter().map(|&v| option(v)).collect::<Vec<_>>().join(", "))
            }
            Outcome::Entry(None) => option(None),
            Outcome::Entry(Some((key, value))) => {
                format!("Some(({}, {}))", literal(*key), literal(*value))
            }
            flag_or_count => flag_or_count.to_string(),
        };
        format!("assert_eq!({expression}, {expected});")
    }

    fn twin(&self, making: CopyMethod, difference: Difference, key: i64, side: Side) -> String {
        let key = literal(key);
        let copy = match making {
            CopyMethod::Cloned => "map.clone();".to_owned(),
            CopyMethod::Rebuilt => format!(
                "new_map({});\nentries.iter().rev().for_each(|&(key, n)| _ = twin.insert(key, value(n)));",
                side as usize
            ),
        };
        let change = match difference {
            Difference::Same => "",
            Difference::Value => "_ = twin.insert(first.0, value(first.1 ^ 1));",
            Difference::Key => {
                "twin.remove(&first.0);\n    _ = twin.insert(stranger, value(first.1));"
            }
            Difference::Fewer => "twin.remove(&first.0);",
            Difference::More => "_ = twin.insert(stranger, value(0));",
            Difference::Exchanged => {
                "_ = twin.insert(first.0, value(second.1));\n    _ = twin.insert(second.0, value(first.1));"
            }
            Difference::Nan => {
                "let mut floats = map.map_values(|_| 0.0);
    *floats.get_mut(&first.0).unwrap() = f64::NAN;
    assert!(floats != floats && floats != floats.clone());"
            }
        };
        format!(
            "let entries = checked(map);
let mut twin = {copy}
let start = entries.partition_point(|entry| entry.0 < {key});
let stranger = keys({key}, i64::MAX, 1).find(|key| !map.contains_key(key)).unwrap();
if let [Some(first), Some(second)] = [0, 1].map(|n| entries.iter().cycle().nth(start + n)) {{
    {change}
}}
assert_eq!([*map == twin, twin == *map], [checked(&twin) == entries; 2]);
drop(twin);"
        )
    }

    /// `side` is that of `map` after the op, and `was_stored` says whether its key had a value.
    pub(super) fn statements(
        &self,
        op: &Op,
        outcome: &Outcome,
        side: Side,
        was_stored: bool,
    ) -> String {
        if let (Op::Insert(key, v), Outcome::Full) = (*op, outcome) {
            return format!("assert!(map.insert({}, {}).is_err());", literal(key), self.value(v));
        } else if let Some(expression) = self.expression(op) {
            return Self::assertion(&expression, outcome);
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
            Op::Extend(kind, run) => format!("map.extend({});", source(kind, &keys(run))),
            Op::Collect(kind, run) => format!("*map = {}.collect();", source(kind, &keys(run))),
            Op::ExtendFrom => "map.extend(other.iter().map(|(&k, v)| (k, v.clone())));".to_owned(),
            Op::Swap => "std::mem::swap(map, other);".to_owned(),
            Op::Clone => "*other = map.clone();".to_owned(),
            Op::CloneFrom => "map.clone_from(other);".to_owned(),
            Op::MapValues => {
                "*map = map.map_values(|v| { trip(\"Closure\"); value(number(v).wrapping_add(1)) });".into()
            }
            Op::Debug => "assert_eq!(format!(\"{map:?}\").matches(':').count(), map.len());".into(),
            Op::Convert(ConversionMethod::Refs) => "\
let mut copy = longmap::LongMap::<i64, Hash>::default();
copy.extend(&map.map_values(number));
assert_eq!(copy.to_list().as_slice(), checked(map));"
                .to_owned(),
            // The other routes need crates that the test may not have.
            Op::Convert(_) => "assert_eq!(map.map_values(number).to_list().as_slice(), checked(map));".into(),
            Op::Inspect(_) => "assert_eq!(map.stats().slots, map.slots().len());".to_owned(),
            Op::Iterate(kind, calls) => programs::iterate(kind, calls, side),
            Op::Extract(share, calls) => {
                let put_back = self.insert("key", "value(n)");
                format!("{}\nfor (key, n) in gone {{ assert_eq!({put_back}, None); }}", programs::extract(share, calls))
            }
            Op::Batch(calls, keys) => programs::batch(&list(keys), calls),
            Op::Chain(key, first, calls) => programs::chain((key, first), calls, was_stored, outcome),
            Op::ExtendList(kind, keys) => format!("map.extend({});", source(kind, &list_items(keys))),
            Op::CollectList(kind, keys) => format!("*map = {}.collect();", source(kind, &list_items(keys))),
            Op::Build(route, kind, keys) => build(route, kind, keys),
            Op::Twin(making, difference, key) => self.twin(making, difference, key, side),
            Op::Audit(key, shift) => audit(&literal(key), &literal(shift)),
            Op::Construct(capacity) => construct(capacity),
            Op::Brim => "let room = Some(map.capacity() - map.len()).filter(|&room| room <= 64).unwrap_or(0);
let absent: Vec<i64> = (1..).filter(|key| !map.contains_key(key)).take(room).collect();
for &key in &absent { map.insert(key, value(0)); }
for key in &absent { map.remove(key); }".to_owned(),
            // A test times nothing: profile this on a large map.
            Op::Pace => "assert_eq!(map.clone().drain().count(), map.clone().into_iter().count());".to_owned(),
            _ => format!("// `{op}` is not reproduced here."),
        }
    }
}
