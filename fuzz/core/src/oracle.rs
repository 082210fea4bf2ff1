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

pub(crate) use display::{AnnotatedText, TraceText};
pub(crate) use model::{KeyState, Model};

use std::panic::RefUnwindSafe;

use crate::trace::op::Scope;
use crate::trace::op_info::IMPOSSIBLE_SIZE;
use crate::trace::{
    BoundKind, End, Header, IterCall, IterKind, KeyFilter, Name, Op, Order, Progression, SetForm,
    Side,
};
use multiset::Entry;
use outcome::Outcome;

/// The key, the count and the value of an op of the user's own.
pub(crate) type CustomOpOperands = (i64, u64, i64);

/// What such an op does to the entries, in their order, and what it returns.
pub(crate) type CustomOpRule =
    dyn Fn(&mut Vec<Entry>, CustomOpOperands) -> String + Send + Sync + RefUnwindSafe;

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

    /// Whether the effect of the op is known: it is, but for a custom op of another target.
    pub(crate) fn knows(&self, op: &Op) -> bool {
        !matches!(op, Op::Own(name, ..) if self.custom_rules.iter().all(|rule| rule.0 != *name))
    }

    /// The outcome of an op that the map must refuse, and that must then change nothing.
    pub(crate) fn refusal(&self, op: &Op) -> Option<Outcome> {
        let map = &self.models[0];
        let panic = |phrase: &str| Some(Outcome::Panic(phrase.to_owned()));
        let repeats = |keys: &[i64]| {
            (0..keys.len()).any(|at| keys[..at].contains(&keys[at]) && map.get(keys[at]).is_some())
        };
        match *op {
            Op::Insert(key, _) if map.refuses(key) => Some(Outcome::Full),
            Op::Index(key) if map.get(key).is_none() => panic("no entry found"),
            Op::GetDisjoint(a, b, c) if repeats(&[a, b, c]) => panic("duplicate keys"),
            Op::Disjoint(keys) if repeats(&keys.array()) => panic("duplicate keys"),
            Op::Reserve(IMPOSSIBLE_SIZE..) => panic("capacity overflow"),
            Op::TryReserve(IMPOSSIBLE_SIZE..) => Some(Outcome::Error),
            _ => None,
        }
    }

    /// Whether the op has no meaning under this header, whatever the map.
    pub(crate) fn skips(&self, op: &Op) -> bool {
        let Header { order, .. } = self.header;
        match *op {
            _ if self.header.is_fixed() && op.spec().scope == Scope::Growing => true,
            Op::Range(..) | Op::SplitOff(_) | Op::Append if !order.is_by_key() => true,
            // Maps differ in whether these panic.
            Op::Range(_, from, low, to, high, _) if ![from, to].contains(&BoundKind::Unbounded) => {
                order.rank(low) > order.rank(high)
                    || (low == high && [from, to] == [BoundKind::Excluded; 2])
            }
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
        self.refusal(op).unwrap_or_else(|| self.rule(op))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[allow(clippy::unit_arg, reason = "it keeps an op to one line")]
    fn rule(&mut self, op: &Op) -> Outcome {
        let [map, other] = &mut self.models;
        let (order, done) = (self.header.order, |()| Outcome::Done);
        match *op {
            Op::Insert(key, value) | Op::FallibleInsert(key, value) => {
                Outcome::Value(map.insert(key, value))
            }
            Op::Get(key) | Op::Index(key) => Outcome::Value(map.get(key)),
            Op::Remove(key) => Outcome::Value(map.remove(key)),
            Op::Contains(key) => Outcome::Flag(map.get(key).is_some()),
            Op::Len => Outcome::count(map.len()),
            Op::Clear => done(map.clear()),
            Op::GetMut(key, value) => Outcome::Value(map.update(key, |_| value)),
            Op::GetKeyValue(key) => Outcome::Entry(map.get(key).map(|value| (key, value))),
            Op::RemoveEntry(key) => Outcome::Entry(map.remove(key).map(|value| (key, value))),
            Op::Apply(key) => {
                Outcome::Value(map.get(key).or(Some(self.header.values.stored(!key))))
            }
            Op::Entry(action, key, value) => {
                Outcome::Value(entry::apply_action(map, action, key, value))
            }
            Op::Chain(key, value, calls) => Outcome::Values(entry::chain(map, key, value, calls)),
            Op::Fill(run) | Op::FillBy(_, run) => {
                Outcome::Each(run.entries().map(|(key, value)| map.insert(key, value)).collect())
            }
            Op::RemoveRun(run) => Outcome::Each(run.keys().map(|key| map.remove(key)).collect()),
            Op::RemoveShare(share) => {
                let mut entries = within(map, share);
                entries.sort_unstable();
                Outcome::Each(entries.iter().map(|entry| map.remove(entry.0)).collect())
            }
            Op::Churn(run, lag) => churn(map, run, lag as i64),
            Op::GetBatch(run) => Outcome::Each(run.keys().map(|key| map.get(key)).collect()),
            Op::Batch(_, keys) => {
                Outcome::Each(keys.keys().iter().map(|&key| map.get(key)).collect())
            }
            Op::GetDisjoint(a, b, c) => {
                Outcome::Values([a, b, c].map(|key| map.increment(key)).to_vec())
            }
            Op::Disjoint(keys) => {
                Outcome::Each(keys.array().iter().map(|&key| map.increment(key)).collect())
            }
            Op::Retain(share) => {
                let visited = map.entries();
                map.remove_where(&|key| !share.has(key));
                map.increment_all();
                Outcome::all(visited)
            }
            Op::ExtractIf(share) => Outcome::all(map.remove_where(&|key| share.has(key))),
            Op::ExtractSome(share, take, end) => {
                let items = within(map, share);
                map.record_transient_removal(&items);
                some_of(items, take, end)
            }
            Op::Extract(share, _) => {
                map.record_transient_removal(&within(map, share));
                done(map.record_transient_increment())
            }
            Op::Walk(kind, take, end) => walk(map, kind, take, end),
            Op::Iterate(kind, calls) => {
                if kind == IterKind::Drain && calls.to_vec().contains(&IterCall::Forget) {
                    map.record_transient_removal(&map.entries());
                }
                if kind == IterKind::Drain || kind.is_owning() {
                    map.clear();
                }
                Outcome::Done
            }
            Op::Extend(_, run) => done(map.extend(run.entries())),
            Op::ExtendList(_, keys) => done(map.extend(keys.entries())),
            Op::ExtendFrom => done(map.extend(other.entries_by_key())),
            Op::Collect(_, run) => done(map.assign(Side::First, run.entries())),
            Op::CollectList(_, keys) => done(map.assign(Side::First, keys.entries())),
            Op::Clone => done(other.assign(map.side, map.entries())),
            Op::CloneFrom => done(map.assign(other.side, other.entries())),
            Op::Swap => done(Model::swap(map, other)),
            Op::MapValues => done(map.increment_all()),
            Op::Equal => Outcome::Flag(map.has_entries_of(other)),
            Op::Convert(route) => {
                Outcome::all(map.entries_by_key().into_iter().take(route.limit()).collect())
            }
            Op::Build(route, _, keys) => Outcome::all(entry::built(route, keys)),
            Op::Policy(bits, size, vacant, _) => {
                let mask = policy::next_mask((1 << bits) - 1, size.into(), vacant.into());
                Outcome::Value(i64::try_from(mask).ok())
            }
            Op::Peek(edge) => Outcome::Entry(map.at_edge(edge)),
            Op::Pop(edge) => {
                Outcome::Entry(map.at_edge(edge).inspect(|entry| _ = map.remove(entry.0)))
            }
            Op::Range(_, from, low, to, high, _) => {
                let is_within =
                    |entry: &&Entry| is_in_range(order, (from, low), (to, high), entry.0);
                Outcome::count(map.entries().iter().filter(is_within).count())
            }
            Op::SplitOff(at) => {
                let upper = map.remove_where(&|key| order.rank(key) >= order.rank(at));
                done(other.assign(map.side, upper))
            }
            Op::Append => done(map.extend(other.remove_where(&|_| true))),
            Op::Own(name, key, count, value) => {
                let rule =
                    self.custom_rules.iter().find(|rule| rule.0 == name).expect("it is known");
                let mut entries = map.entries();
                let result = rule.1(&mut entries, (key, count, value));
                map.assign(map.side, entries);
                Outcome::Custom(result)
            }
            Op::SetIterate(operation, _) | Op::SetCombine(operation, SetForm::New) => {
                Outcome::count(
                    set::combination(operation, order, &map.entries(), &other.entries()).len(),
                )
            }
            Op::SetCombine(operation, SetForm::Replace | SetForm::InPlace) => {
                set::combine_into(operation, map, other);
                Outcome::count(map.len())
            }
            Op::SetRelate(relation) => Outcome::Flag(set::holds(relation, map, other)),
            Op::Repack
            | Op::TryRepack
            | Op::Reserve(_)
            | Op::TryReserve(_)
            | Op::ShrinkTo(_)
            | Op::ShrinkToFit
            | Op::Debug
            | Op::Inspect(_)
            | Op::Fail(..)
            | Op::Twin(..)
            | Op::Audit(..)
            | Op::Construct(_)
            | Op::Pace
            | Op::Brim
            | Op::Snapshot => Outcome::Done,
        }
    }
}

pub(crate) fn is_in_range(
    order: Order,
    from: (BoundKind, i64),
    to: (BoundKind, i64),
    key: i64,
) -> bool {
    let holds = |limit: BoundKind, lower: i64, upper: i64| match limit {
        BoundKind::Included => order.rank(lower) <= order.rank(upper),
        BoundKind::Excluded => order.rank(lower) < order.rank(upper),
        BoundKind::Unbounded => true,
    };
    holds(from.0, from.1, key) && holds(to.0, key, to.1)
}

fn within(map: &Model, share: KeyFilter) -> Vec<Entry> {
    let mut entries = map.entries();
    entries.retain(|entry| share.has(entry.0));
    entries
}

fn some_of(items: Vec<Entry>, take: u64, end: End) -> Outcome {
    let count = if end.finishes() { items.len() } else { items.len().min(take as usize) };
    Outcome::Items { count, items }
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

/// Iteration order is unspecified, so what a partly consumed iterator changes is undone.
fn walk(map: &mut Model, kind: IterKind, take: u64, end: End) -> Outcome {
    let entries = map.entries();
    match kind {
        IterKind::Iter | IterKind::Keys | IterKind::Values => {}
        IterKind::IterMut | IterKind::ValuesMut if end.finishes() => map.increment_all(),
        IterKind::IterMut | IterKind::ValuesMut => {}
        IterKind::Drain if end == End::Forget => map.record_transient_removal(&entries),
        IterKind::Drain | IterKind::IntoIter | IterKind::IntoKeys | IterKind::IntoValues => {
            map.clear()
        }
    }
    some_of(entries.into_iter().map(|entry| kind.item(entry)).collect(), take, end)
}
