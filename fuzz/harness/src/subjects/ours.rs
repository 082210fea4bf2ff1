//! `LongMap` and `FixedLongMap` as subjects.

use std::collections::TryReserveError;
use std::error::Error;

use longmap::{Entry as MapEntry, FixedLongMap, LongMap, Slot, Stats, Violation};

use super::contracts::{self, Before};
use super::entry::entry_action;
use super::std_like::{forward_reads, growing_op, shared_op};
use super::{Broken, Driven, Layout, Map, Refused, convert, require};
use crate::hasher::{Side, TraceHash};
use crate::inject;
use crate::outcome::{Entry, Outcome};
use crate::trace::{End, EntryAction, Header, Op, Site, Walk, Way};
use crate::values::Value;

pub(super) type Growing<V> = LongMap<V, TraceHash>;
pub(super) type Fixed<V> = FixedLongMap<V, TraceHash>;

impl From<Violation> for Broken {
    fn from(violation: Violation) -> Self {
        let clause = format!("{:?}", violation.clause);
        Self { clause, message: violation.to_string(), slot: violation.slot }
    }
}

/// Implements what both maps do alike, given how `$map` inserts.
macro_rules! both_maps {
    ($map:ident, $put:ident) => {
        impl<V: Value> Map for $map<V> {
            forward_reads!();

            fn put(&mut self, _: Header, key: i64, number: i64) -> Result<Option<i64>, Refused> {
                $put(self, key, number)
            }

            fn verify(&self) -> Result<(), Broken> {
                Ok(self.check()?)
            }

            fn layout(&self) -> Option<&dyn Layout> {
                Some(self)
            }
        }

        impl<V: Value> Layout for $map<V> {
            fn hash(&self) -> TraceHash {
                *self.hasher()
            }

            fn slot_count(&self) -> usize {
                self.slots().len()
            }

            fn slot_list(&self) -> Vec<Slot> {
                self.slots().collect()
            }

            fn path(&self, key: i64) -> Vec<usize> {
                self.probe_path(key).collect()
            }

            fn measure(&self) -> Stats {
                self.stats()
            }

            fn room(&self) -> usize {
                self.capacity().wrapping_sub(self.len())
            }
        }

        impl<V: Value> Ours for $map<V> {
            fn common_op(&mut self, other: &mut Self, header: Header, op: &Op) -> Outcome {
                match *op {
                    Op::GetBatch(run) => {
                        let keys: Vec<i64> = run.keys().collect();
                        let (mut batch, mut found) = (self.get_batch(&keys), Vec::new());
                        for left in (0..=keys.len()).rev() {
                            require("get_batch's length", left, batch.len());
                            found.extend(batch.next().map(|value| value.map(V::number)));
                        }
                        Outcome::Each(found)
                    }
                    Op::MapValues => {
                        let mapped = self.map_values(|value| {
                            inject::panic_if_due(Site::Closure);
                            value.bumped()
                        });
                        require("map_values keeps the slots", self.slot_list(), mapped.slot_list());
                        *self = mapped;
                        Outcome::Done
                    }
                    Op::Inspect(key) => {
                        inject::paused(|| contracts::inspect(self, header, key));
                        Outcome::Done
                    }
                    Op::Convert(route) => inject::paused(|| {
                        let numbers = self.map_values(V::number);
                        convert::copy(route, &numbers.to_list(), &|| serde_json::to_vec(&numbers))
                    }),
                    Op::Policy(bits, size, vacant, more) => {
                        contracts::ask_policy(bits, size, vacant, more)
                    }
                    Op::Fail(..) => Outcome::Done,
                    _ => {
                        let map = self;
                        shared_op!(map, other, header, op)
                    }
                }
            }
        }
    };
}

trait Ours {
    fn common_op(&mut self, other: &mut Self, header: Header, op: &Op) -> Outcome;
}

both_maps!(Growing, put_growing);
both_maps!(Fixed, put_fixed);

fn put_fixed<V: Value>(map: &mut Fixed<V>, key: i64, number: i64) -> Result<Option<i64>, Refused> {
    map.insert(key, V::new(number)).map(|old| old.map(|old| old.number())).map_err(|full| {
        require_handed_back::<V>((key, number), (full.key, full.value.number()));
        require_explained(&full, key, None);
        Refused
    })
}

fn require_handed_back<V: Value>((key, number): Entry, actual: Entry) {
    let expected = inject::paused(|| (key, V::new(number).number()));
    require("a refused entry is handed back", expected, actual);
}

fn require_explained(error: &dyn Error, key: i64, cause: Option<&TryReserveError>) {
    let names_key = |text: String| text.contains(&key.to_string());
    let texts = [error.to_string(), format!("{error:?}")];
    require("a refusal names its key", [true; 2], texts.map(names_key));
    require("a refusal gives its cause", cause, error.source().and_then(<dyn Error>::downcast_ref));
}

impl<V: Value> Driven for Fixed<V> {
    fn create(header: Header, side: Side) -> Self {
        Self::with_slots_and_hasher(side.size(header), TraceHash::new(header.hash, side))
    }

    fn apply(&mut self, other: &mut Self, header: Header, op: &Op) -> Outcome {
        self.common_op(other, header, op)
    }
}

fn table_of<V: Value>(map: &Growing<V>) -> Before {
    Before::new(map.slots().len(), map.capacity(), map.len())
}

/// Runs a method that may insert `key`, and checks any repack that it causes.
fn inserting<V: Value, T>(
    map: &mut Growing<V>,
    key: i64,
    method: impl FnOnce(&mut Growing<V>) -> T,
) -> T {
    let before = table_of(map);
    let result = method(map);
    before.check_insert(map, table_of(map), key);
    result
}

fn put_growing<V: Value>(map: &mut Growing<V>, key: i64, n: i64) -> Result<Option<i64>, Refused> {
    Ok(inserting(map, key, |map| map.insert(key, V::new(n))).map(|old| old.number()))
}

fn entry<V: Value>(map: &mut Growing<V>, action: EntryAction, key: i64, value: i64) -> Option<i64> {
    inserting(map, key, |map| entry_action!(MapEntry, map.entry(key), action, key, value))
}

/// `None` if there was no memory.
fn fallible_insert<V: Value>(map: &mut Growing<V>, (key, number): Entry) -> Option<Option<i64>> {
    let value = V::new(number);
    let result = inserting(map, key, |map| inject::fallibly(|| map.fallible_insert(key, value)));
    let handed_back = |error: longmap::InsertError<V>| {
        require_handed_back::<V>((key, number), (error.key, error.value.number()));
        require_explained(&error, key, Some(&error.cause));
    };
    result.map(|old| old.map(|old| old.number())).map_err(handed_back).ok()
}

fn growing_only<V: Value>(map: &mut Growing<V>, other: &Growing<V>, op: &Op) -> Outcome {
    match *op {
        Op::Repack => {
            map.repack();
            Outcome::Done
        }
        Op::TryRepack => {
            inject::fallibly(|| map.try_repack()).map_or(Outcome::Error, |()| Outcome::Done)
        }
        Op::FallibleInsert(key, value) => {
            fallible_insert(map, (key, value)).map_or(Outcome::Error, Outcome::Value)
        }
        Op::FillBy(Way::FallibleInsert, run) => {
            let results: Option<_> = run.entries().map(|e| fallible_insert(map, e)).collect();
            results.map_or(Outcome::Error, Outcome::Each)
        }
        // The wrapper owns the map, so a panic would take the map with it.
        Op::Apply(key) => inject::paused(|| {
            let mut wrapped = std::mem::take(map).with_default(|key| V::new(!key));
            let stored = wrapped.get_mut(&key).map(|value| value.number());
            require("the wrapper lends its map", stored, wrapped.read(key));
            if wrapped.len() < 4 {
                let [inner, outer] = [format!("{:?}", *wrapped), format!("{wrapped:?}")];
                require("the wrapper prints as its map", inner, outer);
            }
            let value = wrapped.apply(key);
            *map = wrapped.into_inner();
            Outcome::Value(Some(value.number()))
        }),
        _ => growing_op!(map, other, op, entry),
    }
}

impl<V: Value> Driven for Growing<V> {
    fn create(header: Header, side: Side) -> Self {
        let (capacity, hasher) = (side.size(header), TraceHash::new(header.hash, side));
        let map = match side {
            Side::First => Self::with_capacity_and_hasher(capacity, hasher),
            Side::Second => Self::with_hasher(hasher),
        };
        contracts::check_new(&map, capacity);
        map
    }

    fn apply(&mut self, other: &mut Self, header: Header, op: &Op) -> Outcome {
        let before = table_of(self);
        let outcome = match growing_only(self, other, op) {
            Outcome::Skipped => self.common_op(other, header, op),
            outcome => outcome,
        };
        let after = table_of(self);
        match *op {
            Op::Walk(Walk::Drain, _, End::Forget) => {}
            Op::Clear | Op::Walk(Walk::Drain, ..) => before.check_cleared(after),
            Op::Extend(_, run) => before.check_extend(after, run.count as usize),
            Op::ExtendFrom => before.check_extend(after, other.len()),
            _ if op.only_resizes() && outcome == Outcome::Done => {
                before.check_resize(self, after, op)
            }
            _ => {}
        }
        outcome
    }
}
