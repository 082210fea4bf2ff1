//! The oracle: what each op means, on two `BTreeMap`s. It uses no code of the map under test.

mod model;
pub(crate) mod policy;

pub(crate) use model::Model;

use crate::hasher::Side;
use crate::outcome::{Entry, Outcome};
use crate::trace::op::Scope;
use crate::trace::{End, EntryAction, Header, Op, Run, Share, Walk, Way};

pub(crate) struct Oracle {
    header: Header,
    pub(crate) models: [Model; 2],
}

impl Oracle {
    pub(crate) fn new(header: Header) -> Self {
        Self { header, models: Side::BOTH.map(|side| Model::new(header, side)) }
    }

    pub(crate) fn apply(&mut self, op: &Op) -> Outcome {
        self.models.iter_mut().for_each(Model::begin_op);
        if self.header.is_fixed() && op.spec().scope == Scope::Growing {
            return Outcome::Skipped;
        }
        let [map, other] = &mut self.models;
        let panic = |phrase: &str| Outcome::Panic(phrase.to_owned());
        match *op {
            Op::Insert(key, _) if map.refuses(key) => Outcome::Full,
            Op::Insert(key, value) | Op::FallibleInsert(key, value) => {
                Outcome::Value(map.insert(key, value))
            }
            Op::Get(key) => Outcome::Value(map.get(key)),
            Op::Remove(key) => Outcome::Value(map.remove(key)),
            Op::Contains(key) => Outcome::Flag(map.get(key).is_some()),
            Op::Len => Outcome::count(map.len()),
            Op::GetMut(key, value) => Outcome::Value(map.update(key, |_| value)),
            Op::GetKeyValue(key) => Outcome::entry(map.get(key).map(|value| (key, value))),
            Op::RemoveEntry(key) => Outcome::entry(map.remove(key).map(|value| (key, value))),
            Op::Index(key) if map.get(key).is_none() => panic("no entry found"),
            Op::Index(key) => Outcome::Value(map.get(key)),
            Op::Apply(key) => Outcome::Value(map.get(key).or(Some(map.stored(!key)))),
            Op::Entry(action, key, value) => Outcome::Value(entry(map, action, key, value)),
            Op::Fill(run) | Op::FillBy(Way::Entry | Way::FallibleInsert, run) => {
                Outcome::Each(run.entries().map(|(key, value)| map.insert(key, value)).collect())
            }
            Op::RemoveRun(run) => Outcome::Each(run.keys().map(|key| map.remove(key)).collect()),
            Op::RemoveShare(share) => {
                Outcome::Each(within(map, share).iter().map(|entry| map.remove(entry.0)).collect())
            }
            Op::Churn(run, lag) => churn(map, run, lag as i64),
            Op::GetBatch(run) => Outcome::Each(run.keys().map(|key| map.get(key)).collect()),
            Op::GetDisjoint(a, b, c) => {
                let pairs = [(a, b), (a, c), (b, c)];
                if pairs.into_iter().any(|(x, y)| x == y && map.get(x).is_some()) {
                    return panic("duplicate keys");
                }
                Outcome::Values([a, b, c].map(|key| map.bump(key)).to_vec())
            }
            Op::Retain(share) => {
                let visited = map.entries();
                for &(key, _) in &visited {
                    let _ = if share.has(key) { map.bump(key) } else { map.remove(key) };
                }
                Outcome::all(visited)
            }
            Op::ExtractIf(share) => {
                let items = within(map, share);
                items.iter().for_each(|entry| _ = map.remove(entry.0));
                Outcome::all(items)
            }
            Op::ExtractSome(share, take, end) => {
                let items = within(map, share);
                map.take_out_and_put_back(&items);
                some_of(items, take, end)
            }
            Op::Walk(kind, take, end) => walk(map, kind, take, end),
            Op::Reserve(Op::IMPOSSIBLE_SIZE..) => panic("capacity overflow"),
            Op::TryReserve(Op::IMPOSSIBLE_SIZE..) => Outcome::Error,
            Op::Equal => Outcome::Flag(map.entries() == other.entries()),
            Op::Convert(route) => Outcome::all(map.iter().take(route.limit()).collect()),
            Op::Policy(bits, size, vacant, _) => {
                let mask = policy::next_mask((1 << bits) - 1, size.into(), vacant.into());
                Outcome::Value(i64::try_from(mask).ok())
            }
            _ => {
                apply_without_result(map, other, op);
                Outcome::Done
            }
        }
    }
}

fn apply_without_result(map: &mut Model, other: &mut Model, op: &Op) {
    match *op {
        Op::Clear => map.clear(),
        Op::Extend(_, run) => map.extend(run.entries()),
        Op::ExtendFrom => map.extend(other.iter()),
        Op::Collect(_, run) => map.assign(Side::First, run.entries()),
        Op::Clone => other.assign(map.side, map.iter()),
        Op::CloneFrom => map.assign(other.side, other.iter()),
        Op::Swap => {
            let (side, entries) = (map.side, map.entries());
            map.assign(other.side, other.iter());
            other.assign(side, entries.into_iter());
        }
        Op::MapValues => map.bump_all(),
        Op::Debug | Op::Inspect(_) | Op::Fail(..) => {}
        _ => assert!(op.only_resizes(), "the oracle has no rule for `{op}`"),
    }
}

fn within(map: &Model, share: Share) -> Vec<Entry> {
    map.iter().filter(|entry| share.has(entry.0)).collect()
}

fn some_of(items: Vec<Entry>, take: u64, end: End) -> Outcome {
    let count = if end.finishes() { items.len() } else { items.len().min(take as usize) };
    Outcome::Items { count, items }
}

fn entry(map: &mut Model, action: EntryAction, key: i64, value: i64) -> Option<i64> {
    use EntryAction::*;
    match (action, map.get(key)) {
        (Replace, _) => return map.insert(key, value),
        (Remove | RemoveEntry, _) => return map.remove(key),
        (Forget, _) | (OrInsert | OrInsertWith | OrInsertWithKey | OrDefault, Some(_)) => None,
        (AndModify, Some(_)) => map.bump(key),
        (OrDefault, None) => map.insert(key, 0),
        (InsertEntry, _) | (_, None) => map.insert(key, value),
    };
    map.get(key)
}

fn churn(map: &mut Model, run: Run, lag: i64) -> Outcome {
    let mut results = Vec::new();
    for (key, position) in run.entries() {
        results.push(map.insert(key, position));
        if position >= lag {
            results.push(map.remove(run.key(position - lag)));
        }
    }
    Outcome::Each(results)
}

/// Which items a partial walk reaches depends on the layout, so its effect must not.
fn walk(map: &mut Model, kind: Walk, take: u64, end: End) -> Outcome {
    let entries = map.entries();
    match kind {
        Walk::Iter | Walk::Keys | Walk::Values => {}
        Walk::IterMut | Walk::ValuesMut if end.finishes() => map.bump_all(),
        Walk::IterMut | Walk::ValuesMut => {}
        Walk::Drain if end == End::Forget => map.take_out_and_put_back(&entries),
        Walk::Drain | Walk::IntoIter | Walk::IntoKeys | Walk::IntoValues => map.clear(),
    }
    let items = entries.into_iter().map(|(key, value)| match kind {
        Walk::Keys | Walk::IntoKeys => (key, 0),
        Walk::Values | Walk::ValuesMut | Walk::IntoValues => (0, value),
        _ => (key, value),
    });
    some_of(items.collect(), take, end)
}
