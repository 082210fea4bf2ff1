//! What each op must do.
//!
//! The oracle keeps a `Model`, which wraps a `BTreeMap`, for each of a trace's two maps. It uses no
//! code of the map under test. [`Oracle::apply`] runs an op's rule and returns the expected
//! `Outcome`. Each model also journals the op's writes, from which the engine works out the states
//! that an injected panic may leave.

mod display;
mod entry;
mod model;
pub(crate) mod multiset;
pub(crate) mod outcome;
pub(crate) mod policy;
pub(crate) mod set;

pub(crate) use display::TraceText;
pub(crate) use model::{KeyState, Model};

use std::ops::Bound::{Excluded, Included};
use std::ops::RangeBounds;
use std::panic::RefUnwindSafe;

use crate::trace::action::{Action, Bounds, BuiltinAction, Changes, IterScript};
use crate::trace::method::Method;
use crate::trace::op::Scope;
use crate::trace::op_info::IMPOSSIBLE_SIZE;
use crate::trace::{
    ArgumentList, Header, IterKind, KeyFilter, Name, Op, Order, Progression, SetForm, Side, Tag,
};
use multiset::Entry;
use outcome::Outcome;

/// The key, the count and the value of an op of the user's own.
pub(crate) type CustomOpOperands = (i64, u64, i64);

fn own_operands(arguments: ArgumentList) -> CustomOpOperands {
    let number = |tag| arguments.find(tag).unwrap_or(0);
    (number(Tag::Key), number(Tag::Index) as u64, number(Tag::Value))
}

/// What such an op does to the entries, in their order.
pub(crate) type CustomOpRule =
    dyn Fn(&mut Vec<Entry>, CustomOpOperands) + Send + Sync + RefUnwindSafe;

pub(crate) type CustomOpRules = &'static [(Name, &'static CustomOpRule)];

pub(crate) struct Oracle {
    header: Header,
    custom_rules: CustomOpRules,
    pub(crate) models: [Model; 2],
}

impl Oracle {
    pub(crate) fn new(header: Header, custom_rules: CustomOpRules) -> Self {
        Self { header, custom_rules, models: Side::BOTH.map(|side| Model::new(header, side)) }
    }

    /// Whether the effect of the op is known: it is, but for a custom op of another target, and for
    /// a `call`, whose model may need to see the real result.
    pub(crate) fn knows(&self, op: &Op) -> bool {
        match op {
            Op::Own(name, ..) => self.custom_rules.iter().any(|rule| rule.0 == *name),
            op => !matches!(op, Op::Call(..)),
        }
    }

    /// The outcome of an op that the map must refuse, and that must then change nothing.
    pub(crate) fn refusal(&self, op: &Op) -> Option<Outcome> {
        let map = &self.models[0];
        let panic = |phrase: &str| Some(Outcome::Panic(phrase.to_owned()));
        let repeats = |keys: &[i64]| {
            (0..keys.len()).any(|at| keys[..at].contains(&keys[at]) && map.get(keys[at]).is_some())
        };
        match op.action() {
            Action::Insert(key, _) if map.refuses(key) => Some(Outcome::Full),
            Action::Call(Method::Index, key, _) if map.get(key).is_none() => {
                panic("no entry found")
            }
            Action::Disjoint(keys) if repeats(&keys.array()) => panic("duplicate keys"),
            Action::Resize(Method::Reserve, IMPOSSIBLE_SIZE..) => panic("capacity overflow"),
            Action::Resize(Method::TryReserve, IMPOSSIBLE_SIZE..) => Some(Outcome::Error),
            _ => None,
        }
    }

    /// Whether the op has no meaning under this header, whatever the map.
    pub(crate) fn skips(&self, op: &Op) -> bool {
        let Header { order, .. } = self.header;
        match op.action() {
            _ if self.header.is_fixed() && op.spec().scope == Scope::Growing => true,
            Action::Range(..) | Action::SplitOff(_) | Action::CallOnBoth(Method::Append)
                if !order.is_by_key() =>
            {
                true
            }
            // Maps differ in whether these panic.
            Action::Range(_, (Excluded(low), Excluded(high)), _) => {
                order.rank(low) >= order.rank(high)
            }
            Action::Range(
                _,
                (Included(low) | Excluded(low), Included(high) | Excluded(high)),
                _,
            ) => order.rank(low) > order.rank(high),
            _ => !self.knows(op),
        }
    }

    /// Begins an op that changes nothing.
    pub(crate) fn begin_op(&mut self) {
        self.models.iter_mut().for_each(Model::begin_op);
    }

    pub(crate) fn apply(&mut self, op: &Op) -> Outcome {
        self.begin_op();
        if self.skips(op) {
            return Outcome::Skipped;
        }
        self.refusal(op).unwrap_or_else(|| self.rule(op.action()))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[allow(clippy::unit_arg, reason = "it keeps an op to one line")]
    fn rule(&mut self, action: Action) -> Outcome {
        let [map, other] = &mut self.models;
        let order = self.header.order;
        let done = |()| Outcome::Done;
        match action {
            Action::Insert(key, value) => Outcome::Value(map.insert(key, value)),
            Action::Get(key) => Outcome::Value(map.get(key)),
            Action::Remove(key) => Outcome::Value(map.remove(key)),
            Action::Len => Outcome::count(map.len()),
            Action::Clear => done(map.clear()),
            Action::Call(method, key, value) => call(map, method, key, value),
            Action::CallOnBoth(Method::Append) => done(map.extend(other.remove_where(&|_| true))),
            Action::CallOnBoth(relation) => Outcome::Flag(set::holds(relation, map, other)),
            Action::Entry(script) => Outcome::Each(entry::follow(map, script)),
            Action::Fill(_, run) => {
                Outcome::Each(run.entries().map(|(key, value)| map.insert(key, value)).collect())
            }
            Action::RemoveEach(run) => {
                Outcome::Each(run.keys().map(|key| map.remove(key)).collect())
            }
            Action::RemoveWhere(filter) => {
                let mut entries = within(map, filter);
                entries.sort_unstable();
                Outcome::Each(entries.iter().map(|entry| map.remove(entry.0)).collect())
            }
            Action::Churn(run, lag) => churn(map, run, lag as i64),
            Action::Disjoint(keys) => {
                Outcome::Each(keys.array().iter().map(|&key| map.increment(key)).collect())
            }
            Action::Retain(filter) => {
                let visited = map.entries();
                map.remove_where(&|key| !filter.has(key));
                map.increment_all();
                Outcome::Items(visited)
            }
            Action::Extract(filter, _, Changes::Kept) => {
                Outcome::Items(map.remove_where(&|key| filter.has(key)))
            }
            Action::Extract(filter, _, Changes::Undone) => {
                let items = within(map, filter);
                map.record_transient_removal(&items);
                map.record_transient_increment();
                Outcome::Items(items)
            }
            Action::Iterate(kind, script, changes) => iterate(map, kind, script, changes),
            Action::Range(_, bounds, _) => {
                let is_within = |entry: &&Entry| is_in_range(order, bounds, entry.0);
                Outcome::count(map.entries().iter().filter(is_within).count())
            }
            Action::Extend(_, keys) => done(map.extend(keys.entries())),
            Action::ExtendFrom => done(map.extend(other.entries_by_key())),
            Action::Collect(_, keys) => done(map.assign(Side::First, keys.entries())),
            Action::Clone => done(other.assign(map.side, map.entries())),
            Action::CloneFrom => done(map.assign(other.side, other.entries())),
            Action::Swap => done(Model::swap(map, other)),
            Action::Equal => Outcome::Flag(map.has_entries_of(other)),
            Action::SplitOff(at) => {
                let upper = map.remove_where(&|key| order.rank(key) >= order.rank(at));
                done(other.assign(map.side, upper))
            }
            Action::Custom(name, arguments) => {
                let rule =
                    self.custom_rules.iter().find(|rule| rule.0 == name).expect("it is known");
                let mut entries = map.entries();
                rule.1(&mut entries, own_operands(arguments));
                done(map.assign(map.side, entries))
            }
            Action::SetIterate(operation, _) | Action::SetCombine(operation, SetForm::New) => {
                Outcome::count(
                    set::combination(operation, order, &map.entries(), &other.entries()).len(),
                )
            }
            Action::SetCombine(operation, SetForm::Replace | SetForm::InPlace) => {
                set::combine_into(operation, map, other);
                Outcome::count(map.len())
            }
            Action::Builtin(action) => builtin(map, action),
            Action::Resize(..)
            | Action::Fail(..)
            | Action::CompareWithCopy(..)
            | Action::Snapshot => Outcome::Done,
        }
    }
}

/// The rule for each method that [`Action::Call`] names.
fn call(map: &mut Model, method: Method, key: i64, value: i64) -> Outcome {
    let with_key = |value: Option<i64>| Outcome::Entry(value.map(|value| (key, value)));
    match method {
        Method::ContainsKey => Outcome::Flag(map.get(key).is_some()),
        Method::GetMut => Outcome::Value(map.update(key, |_| value)),
        Method::GetKeyValue => with_key(map.get(key)),
        Method::RemoveEntry => with_key(map.remove(key)),
        Method::Index => Outcome::Value(map.get(key)),
        Method::Apply => Outcome::Value(map.get(key).or(Some(map.header.values.stored(!key)))),
        Method::FallibleInsert => Outcome::Value(map.insert(key, value)),
        Method::First => Outcome::Entry(map.entries().first().copied()),
        Method::Last => Outcome::Entry(map.entries().last().copied()),
        Method::PopFirst => {
            Outcome::Entry(map.entries().first().copied().inspect(|first| _ = map.remove(first.0)))
        }
        Method::PopLast => {
            Outcome::Entry(map.entries().pop().inspect(|last| _ = map.remove(last.0)))
        }
        _ => unreachable!("the oracle has no rule for `{}`", method.name()),
    }
}

fn builtin(map: &mut Model, action: BuiltinAction) -> Outcome {
    use BuiltinAction::*;
    match action {
        Batch(keys, _) => {
            Outcome::Each(keys.entries().iter().map(|entry| map.get(entry.0)).collect())
        }
        MapValues => {
            map.increment_all();
            Outcome::Done
        }
        Convert(route) => {
            Outcome::Items(map.entries_by_key().into_iter().take(route.limit()).collect())
        }
        Build(route, _, keys) => Outcome::Items(entry::built(route, keys)),
        Policy(bits, size, vacant, _) => {
            let mask = policy::next_mask((1 << bits) - 1, size.into(), vacant.into());
            Outcome::Value(i64::try_from(mask).ok())
        }
        Debug | Inspect(_) | Audit(..) | Construct(_) | Pace | Parallel(_) | FillToThreshold => {
            Outcome::Done
        }
    }
}

pub(crate) fn is_in_range(order: Order, (from, to): Bounds, key: i64) -> bool {
    let rank = |key| order.rank(key);
    (from.map(rank), to.map(rank)).contains(&rank(key))
}

fn within(map: &Model, share: KeyFilter) -> Vec<Entry> {
    let mut entries = map.entries();
    entries.retain(|entry| share.has(entry.0));
    entries
}

fn churn(map: &mut Model, run: Progression, lag: i64) -> Outcome {
    let mut results = Vec::new();
    for (key, position) in run.entries() {
        results.push(map.insert(key, position));
        if position >= lag {
            results.push(map.remove(run.key(position - lag)));
        }
    }
    Outcome::Each(results)
}

fn iterate(map: &mut Model, kind: IterKind, script: IterScript, changes: Changes) -> Outcome {
    let entries = map.entries();
    if kind == IterKind::Drain && script.may_forget() {
        map.record_transient_removal(&entries);
    }
    if kind.is_owning() || (kind == IterKind::Drain && changes == Changes::Kept) {
        map.clear();
    } else if kind.is_mutable() && changes == Changes::Kept {
        map.increment_all();
    }
    Outcome::Items(entries.into_iter().map(|entry| kind.item(entry)).collect())
}
