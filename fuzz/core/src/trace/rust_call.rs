//! Each op as the Rust call that it stands for, for the comments in a report.

use super::choice::{
    Access, BoundKind, Choice, CopyMethod, Difference, EntryAction, Failpoint, FillMethod, SetForm,
    SizeHintKind, Steps,
};
use super::field::{KeyFilter, KeyList, Progression};
use super::header::ValueKind;
use super::key_space::{KeyKind, KeySpace};
use super::op::Op;

/// The name of a choice, as Rust spells a method.
fn method<T: Choice>(choice: T) -> String {
    let position = T::ALL.iter().position(|&known| known == choice).expect("`ALL` has each choice");
    T::NAMES[position].replace('-', "_")
}

fn calls<T: Choice>(steps: Steps<T>) -> String {
    steps.to_vec().into_iter().map(method).collect::<Vec<_>>().join(", ")
}

fn size(size: u64) -> String {
    if size == u64::MAX { "usize::MAX".to_owned() } else { size.to_string() }
}

fn hint(source: SizeHintKind) -> String {
    match source {
        SizeHintKind::Exact => String::new(),
        _ => format!(", whose size_hint is {:?} with 8 items left", source.hint(8)),
    }
}

fn injected_failure(site: Failpoint, nth: u64) -> String {
    let panic_in = |callee| format!("call {nth} of {callee} panics");
    let failure = match site {
        Failpoint::Hash => panic_in("the hasher"),
        Failpoint::Clone => panic_in("Clone::clone"),
        Failpoint::Drop => panic_in("Drop::drop"),
        Failpoint::Eq => panic_in("PartialEq::eq"),
        Failpoint::Ord => panic_in("Ord::cmp"),
        Failpoint::Closure => panic_in("the closure"),
        Failpoint::Source => panic_in("the source's next()"),
        Failpoint::Alloc => format!("allocation {nth} fails, and so does each later one"),
        Failpoint::AllocOnce => format!("allocation {nth} fails"),
    };
    format!("in the next op, {failure}")
}

impl KeySpace {
    fn predicate(&self, KeyFilter { modulus, below }: KeyFilter) -> String {
        match self.kind {
            _ if below <= 0 => "|_| false".to_owned(),
            _ if below >= modulus => "|_| true".to_owned(),
            KeyKind::Text => format!("|key| its number in the trace, modulo {modulus}, < {below}"),
            KeyKind::Integer | KeyKind::Tracked => {
                format!("|key| key.rem_euclid({modulus}) < {below}")
            }
        }
    }

    fn run(&self, run: Progression) -> String {
        let key = |position: u64| self.show(run.key(position as i64));
        match run.count {
            ..=3 => format!("[{}]", (0..run.count).map(key).collect::<Vec<_>>().join(", ")),
            count => format!("[{}, {}, …, {}] ({count} keys)", key(0), key(1), key(count - 1)),
        }
    }

    fn list(&self, list: KeyList) -> String {
        let item = |run: Progression| match run.count {
            1 => self.show(run.start),
            count => format!("{}..={}", self.show(run.start), self.show(run.key(count as i64 - 1))),
        };
        format!("[{}]", list.runs().map(item).collect::<Vec<_>>().join(", "))
    }

    fn bound(&self, limit: BoundKind, key: i64) -> String {
        match limit {
            BoundKind::Unbounded => "Unbounded".to_owned(),
            _ => format!("{limit:?}({})", self.show(key)),
        }
    }

    fn near_copy(&self, making: CopyMethod, difference: Difference, key: i64) -> String {
        let copy = match making {
            CopyMethod::Cloned => "map.clone()",
            CopyMethod::Rebuilt => "a new map with the same entries",
        };
        let change = match difference {
            Difference::Same => return format!("map == copy, where copy is {copy}"),
            Difference::Value => "another value",
            Difference::Key => "another key",
            Difference::Fewer => "one entry fewer",
            Difference::More => "one entry more",
            Difference::Exchanged => "two values exchanged",
            Difference::Nan => "a NaN",
        };
        format!("map == copy, where copy is {copy} with {change} at or after {}", self.show(key))
    }
}

impl Op {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(crate) fn rust_call(&self, keys: &KeySpace, values: ValueKind) -> String {
        const OPERATORS: [&str; 4] = ["|", "&", "-", "^"];

        let key = self.info().key().map(|key| keys.show(key)).unwrap_or_default();
        let is_set = values == ValueKind::Unit;
        let insert = if is_set { "map.insert(key)" } else { "map.insert(key, position)" };
        match *self {
            Self::Insert(..) if is_set => format!("map.insert({key})"),
            Self::Insert(_, value) => format!("map.insert({key}, {value})"),
            Self::Get(_) if is_set => format!("map.contains(&{key})"),
            Self::Get(_) => format!("map.get(&{key})"),
            Self::Remove(_) => format!("map.remove(&{key})"),
            Self::Contains(_) => format!("map.contains_key(&{key})"),
            Self::Len => "map.len() and map.is_empty()".to_owned(),
            Self::Clear => "map.clear()".to_owned(),
            Self::Repack => "map.repack(), or else map.shrink_to_fit()".to_owned(),
            Self::GetMut(_, value) => format!("*map.get_mut(&{key})? = {value}"),
            Self::GetKeyValue(_) => format!("map.get_key_value(&{key})"),
            Self::RemoveEntry(_) => format!("map.remove_entry(&{key})"),
            Self::Index(_) => format!("map[&{key}]"),
            Self::Apply(_) => format!("map.with_default(|key| !key).apply({key})"),
            Self::Fill(run) => format!("for key in {}: {insert}", keys.run(run)),
            Self::FillBy(FillMethod::Entry, run) => {
                format!("for key in {}: insert through map.entry(key)", keys.run(run))
            }
            Self::FillBy(FillMethod::FallibleInsert, run) => {
                format!("for key in {}: map.fallible_insert(key, position)", keys.run(run))
            }
            Self::RemoveRun(run) => format!("for key in {}: map.remove(&key)", keys.run(run)),
            Self::RemoveShare(share) => {
                format!("for key in map.keys().filter({}): map.remove(key)", keys.predicate(share))
            }
            Self::Churn(run, lag) => {
                format!(
                    "for key in {}: {insert}, then map.remove of the key {lag} back",
                    keys.run(run)
                )
            }
            Self::Entry(EntryAction::Replace, _, value) => {
                format!("map.entry({key}), then insert({value}) on its variant")
            }
            Self::Entry(action, _, value) => {
                format!("map.entry({key}), then {}, with the value {value}", method(action))
            }
            Self::Chain(_, value, steps) => {
                format!("map.entry({key}), then {}, with values from {value}", calls(steps))
            }
            Self::Retain(share) => {
                format!("map.retain({}), adding 1 to each value", keys.predicate(share))
            }
            Self::ExtractIf(share) => {
                format!("map.extract_if({}), to its end", keys.predicate(share))
            }
            Self::ExtractSome(share, take, end) => {
                format!(
                    "map.extract_if({}), {take} × next, then {}",
                    keys.predicate(share),
                    method(end)
                )
            }
            Self::Extract(share, steps) => {
                format!("map.extract_if({}), then {}", keys.predicate(share), calls(steps))
            }
            Self::Walk(kind, take, end) => {
                format!("map.{}(), {take} × next, then {}", method(kind), method(end))
            }
            Self::Iterate(kind, steps) => format!("map.{}(), then {}", method(kind), calls(steps)),
            Self::GetDisjoint(a, b, c) => {
                format!(
                    "map.get_disjoint_mut([&{}, &{}, &{}])",
                    keys.show(a),
                    keys.show(b),
                    keys.show(c)
                )
            }
            Self::Disjoint(list) => {
                let shown: Vec<_> = list.array().into_iter().map(|key| keys.show(key)).collect();
                format!("map.get_disjoint_mut([{}].each_ref())", shown.join(", "))
            }
            Self::GetBatch(run) => format!("map.get_batch(&{})", keys.run(run)),
            Self::Batch(steps, list) => {
                format!("map.get_batch(&{}), then {}", keys.list(list), calls(steps))
            }
            Self::Reserve(more) => format!("map.reserve({})", size(more)),
            Self::TryReserve(more) => format!("map.try_reserve({})", size(more)),
            Self::ShrinkTo(capacity) => format!("map.shrink_to({})", size(capacity)),
            Self::ShrinkToFit => "map.shrink_to_fit()".to_owned(),
            Self::TryRepack => "map.try_repack()".to_owned(),
            Self::FallibleInsert(_, value) => format!("map.fallible_insert({key}, {value})"),
            Self::Extend(source, run) => format!("map.extend({}){}", keys.run(run), hint(source)),
            Self::ExtendList(source, list) => {
                format!("map.extend({}){}", keys.list(list), hint(source))
            }
            Self::Collect(source, run) => {
                format!("map = {}.collect(){}", keys.run(run), hint(source))
            }
            Self::CollectList(source, list) => {
                format!("map = {}.collect(){}", keys.list(list), hint(source))
            }
            Self::Swap => "mem::swap(&mut map, &mut other)".to_owned(),
            Self::Clone => "other = map.clone()".to_owned(),
            Self::CloneFrom => "map.clone_from(&other)".to_owned(),
            Self::ExtendFrom => "map.extend(the entries of other)".to_owned(),
            Self::Equal => "map == other".to_owned(),
            Self::MapValues => "map = map.map_values(|value| value + 1)".to_owned(),
            Self::Debug => "format!(\"{map:?}\")".to_owned(),
            Self::Inspect(_) => {
                format!("map.stats(), map.slots(), map.capacity() and map.probe_path({key})")
            }
            Self::Convert(route) => format!("a copy of map, made through {}", method(route)),
            Self::Build(route, source, list) => {
                format!(
                    "a new map of {}, made through {}{}",
                    keys.list(list),
                    method(route),
                    hint(source)
                )
            }
            Self::Fail(site, nth) => injected_failure(site, nth),
            Self::Policy(bits, live, vacant, more) => format!(
                "each function of policy, with mask 2^{bits} - 1, size {live}, vacant {vacant} and additional {more}"
            ),
            Self::Twin(making, difference, key) => keys.near_copy(making, difference, key),
            Self::Audit(_, shift) => {
                format!("check() on a copy whose hasher adds {shift} to the hash of {key}")
            }
            Self::Construct(capacity) => format!(
                "with_capacity({0}), with_slots({0}), the hashers, default iterators, and drops after a panic or a coercion",
                size(capacity)
            ),
            Self::Peek(edge) => format!("map.{}_key_value()", method(edge)),
            Self::Pop(edge) => format!("map.pop_{}()", method(edge)),
            Self::Range(access, from, low, to, high, steps) => format!(
                "map.range{}(({}, {})), then {}",
                if access == Access::Mutable { "_mut" } else { "" },
                keys.bound(from, low),
                keys.bound(to, high),
                calls(steps)
            ),
            Self::SplitOff(key) => format!("other = map.split_off(&{})", keys.show(key)),
            Self::Append => "map.append(&mut other)".to_owned(),
            Self::Snapshot => "map.clone(), which is kept and must not change".to_owned(),
            Self::Own(_, _, count, value) => {
                format!("your op, with key {key}, count {count} and value {value}")
            }
            Self::Pace => "times each method that visits the whole map, on a large copy".to_owned(),
            Self::Brim => {
                "map.insert and then map.remove, of capacity() - len() new keys".to_owned()
            }
            Self::SetIterate(operation, steps) => {
                format!("map.{}(&other), then {}", method(operation), calls(steps))
            }
            Self::SetCombine(operation, form) => match (form, OPERATORS[operation as usize]) {
                (SetForm::New, operator) => format!("&map {operator} &other"),
                (SetForm::Replace, operator) => format!("map = &map {operator} &other"),
                (SetForm::InPlace, operator) => format!("map {operator}= &other"),
            },
            Self::SetRelate(relation) => format!("map.is_{}(&other)", method(relation)),
        }
    }
}
