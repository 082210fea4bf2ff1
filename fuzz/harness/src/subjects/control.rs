//! hashbrown as a subject. It refuses keys as a fixed map would, so that every trace suits it.

use hashbrown::hash_map::{Entry as MapEntry, HashMap, OccupiedEntry};

use super::entry::entry_action;
use super::std_like::{forward_reads, growing_op, shared_op};
use super::{Driven, Map, Refused};
use crate::hasher::{Side, TraceHash};
use crate::inject;
use crate::outcome::{Entry, Outcome};
use crate::trace::{End, EntryAction, Header, Op, Walk, Way};
use crate::values::Value;

pub(super) type Control<V> = HashMap<i64, V, TraceHash>;

impl<V: Value> Map for Control<V> {
    forward_reads!();

    fn put(&mut self, header: Header, key: i64, number: i64) -> Result<Option<i64>, Refused> {
        if self.hasher().side.refuses(header, key, self.len(), &|key| self.contains_key(&key)) {
            return Err(Refused);
        }
        Ok(self.insert(key, V::new(number)).map(|old| old.number()))
    }
}

/// std's name for what hashbrown calls `insert`.
trait InsertEntry<'a, V> {
    fn insert_entry(self, value: V) -> OccupiedEntry<'a, i64, V, TraceHash>;
}

impl<'a, V> InsertEntry<'a, V> for MapEntry<'a, i64, V, TraceHash> {
    fn insert_entry(self, value: V) -> OccupiedEntry<'a, i64, V, TraceHash> {
        self.insert(value)
    }
}

fn entry<V: Value>(map: &mut Control<V>, action: EntryAction, key: i64, value: i64) -> Option<i64> {
    entry_action!(MapEntry, map.entry(key), action, key, value)
}

/// The nearest op that hashbrown has, so that its contents follow the same course as ours.
fn nearest(op: Op) -> Op {
    match op {
        Op::Repack | Op::TryRepack => Op::ShrinkToFit,
        Op::FallibleInsert(key, value) => Op::Entry(EntryAction::Replace, key, value),
        Op::FillBy(_, run) => Op::FillBy(Way::Entry, run),
        op => op,
    }
}

impl<V: Value> Driven for Control<V> {
    fn create(header: Header, side: Side) -> Self {
        Self::with_capacity_and_hasher(side.size(header), TraceHash::new(header.hash, side))
    }

    fn apply(&mut self, other: &mut Self, header: Header, op: &Op) -> Outcome {
        let (map, op) = (self, &nearest(*op));
        match *op {
            // hashbrown is allowed to leak here.
            Op::Walk(Walk::Drain, _, End::Forget) => Outcome::Skipped,
            Op::GetBatch(run) => Outcome::Each(run.keys().map(|key| map.read(key)).collect()),
            Op::MapValues => {
                map.values_mut().for_each(|value| _ = value.bump());
                Outcome::Done
            }
            _ => match growing_op!(map, other, op, entry) {
                Outcome::Skipped => shared_op!(map, other, header, op),
                outcome => outcome,
            },
        }
    }
}
