//! Running one op on the two maps.
//!
//! The result is compared with the oracle's afterwards. What the oracle cannot know, such as the
//! `size_hint` of an iterator, is checked here.

pub(crate) mod bulk;
mod capacity;
mod entry;
mod equality;
mod extend;
mod iter;
mod predicate;
mod set;

use std::mem;

use super::map::{MapConfig, MapUnderTest, given};
use crate::adapter::erased::{SourceIter, WriteAction};
use crate::instrument::contract::require;
use crate::instrument::failpoint::{self, instrumented};
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::op_info::OpInfo;
use crate::trace::{FillMethod, MapKind, Op, SetOperation, Side, SizeHintKind};

pub(crate) use capacity::{resize, saturating_usize};
pub(crate) use iter::expectation;

/// How far an op has got, for when an injected failure ends it.
#[derive(Default)]
pub(crate) struct Progress {
    /// The source of an `extend`.
    pub(crate) source_iter: Option<SourceIter>,
    /// The entries that a predicate has answered for.
    pub(crate) answered: Vec<Entry>,
    /// Whether the map makes other writes than the oracle does, which the engine makes up for once
    /// the method has returned, or makes them in more calls than one.
    pub(crate) is_emulated: bool,
}

pub(crate) struct Executor {
    pub(crate) maps: [MapUnderTest; 2],
    /// Old versions of a persistent map, each with its entries.
    pub(crate) snapshots: Vec<(MapUnderTest, Vec<Entry>)>,
    pub(crate) progress: Progress,
}

impl Executor {
    pub(crate) fn new(config: &MapConfig) -> Self {
        let maps = Side::BOTH.map(|side| MapUnderTest::new(config.clone(), side));
        Self { maps, snapshots: Vec::new(), progress: Progress::default() }
    }

    pub(crate) fn apply(&mut self, op: &Op, info: &OpInfo) -> Outcome {
        if !self.supports(op, info) {
            return Outcome::Skipped;
        }
        self.progress = Progress::default();
        failpoint::take_counts();
        let extension = self.maps[0].extension.clone();
        let outcome = extension.and_then(|extension| extension.execute(op, &mut self.maps[0]));
        let outcome = outcome.unwrap_or_else(|| self.dispatch(op));
        // What an op has not accounted for is at most a lookup of each key that it names.
        self.maps[0].after_lookups(info.keys.count() as usize);
        outcome
    }

    fn supports(&self, op: &Op, info: &OpInfo) -> bool {
        let descriptor = self.maps[0].descriptor;
        info.runs_with(descriptor.methods, descriptor.guarantees)
            && descriptor.keys.admits(op)
            && !descriptor.spares(op)
            && !self.may_overflow(op, info)
    }

    /// Maps differ in what a bulk method does when it overflows a bound, so none is tried.
    fn may_overflow(&self, op: &Op, info: &OpInfo) -> bool {
        let [map, other] = &self.maps;
        let MapKind::Bounded(most) = map.header.map else { return false };
        let entries = match op {
            Op::Collect(..) | Op::CollectList(..) => info.keys.count(),
            Op::Extend(..) | Op::ExtendList(..) => map.len() as u64 + info.keys.count(),
            Op::ExtendFrom
            | Op::Append
            | Op::SetCombine(SetOperation::Union | SetOperation::SymmetricDifference, _) => {
                (map.len() + other.len()) as u64
            }
            _ => return false,
        };
        entries > most
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[allow(clippy::unit_arg, reason = "it keeps an op to one line")]
    fn dispatch(&mut self, op: &Op) -> Outcome {
        let Self { maps: [map, other], snapshots, progress } = self;
        let (vtable, done) = (map.vtable(), |()| Outcome::Done);
        match *op {
            Op::Insert(key, value) => {
                map.insert((key, value)).map_or(Outcome::Full, Outcome::Value)
            }
            Op::Get(key) => Outcome::Value(instrumented(|| map.get(key))),
            Op::Remove(key) => Outcome::Value(map.remove(key)),
            Op::Contains(key) => {
                Outcome::Flag(map.call(&vtable.contains_key, |f, map| f(map, key)))
            }
            Op::Len => Outcome::count(checked_len(map)),
            Op::Clear => done(map.clear()),
            Op::GetMut(key, value) => Outcome::Value(
                map.call_mut(&vtable.get_mut, |f, map| f(map, key, WriteAction::Number(value))),
            ),
            Op::GetKeyValue(key) => {
                Outcome::Entry(map.call(&vtable.get_key_value, |f, map| f(map, key)))
            }
            Op::RemoveEntry(key) => {
                Outcome::Entry(map.call_mut(&vtable.remove_entry, |f, map| f(map, key)))
            }
            Op::Index(key) => Outcome::Value(Some(map.call(&vtable.index, |f, map| f(map, key)))),
            Op::Entry(action, key, value) => {
                progress.is_emulated = entry::writes_before_its_last_call(map, action);
                Outcome::Value(entry::act(map, action, (key, value)))
            }
            Op::Chain(key, value, calls) => Outcome::Values(entry::chain(map, (key, value), calls)),

            Op::Fill(run) => Outcome::Each(bulk::fill(map, run)),
            Op::FillBy(FillMethod::Entry, run) => {
                Outcome::Each(run.entries().map(|entry| entry::insert(map, entry)).collect())
            }
            Op::RemoveRun(run) => Outcome::Each(run.keys().map(|key| map.remove(key)).collect()),
            Op::RemoveShare(share) => Outcome::Each(bulk::remove_share(map, share)),
            Op::Churn(run, lag) => Outcome::Each(bulk::churn(map, run, lag)),
            Op::GetDisjoint(a, b, c) => {
                Outcome::Values(given(&vtable.get_disjoint_mut)(&mut *map.inner, &[a, b, c]))
            }
            Op::Disjoint(keys) => {
                Outcome::Each(given(&vtable.get_disjoint_mut)(&mut *map.inner, &keys.array()))
            }

            Op::Retain(share) => Outcome::all(predicate::retain(map, share, progress)),
            Op::ExtractIf(share) => {
                Outcome::all(predicate::extract_all(map, share, &mut progress.answered))
            }
            Op::ExtractSome(share, take, end) => {
                Outcome::all(predicate::extract_some(map, share, take, end))
            }
            Op::Extract(share, calls) => done(predicate::extract(map, share, calls)),
            Op::Walk(kind, take, end) => Outcome::all(iter::walk(map, kind, take, end)),
            Op::Iterate(kind, calls) => done(iter::iterate(map, kind, calls)),
            Op::Range(access, from, low, to, high, calls) => {
                Outcome::count(iter::range(map, access, (from, low), (to, high), calls))
            }

            Op::Reserve(more) => capacity::reserve(map, op, more),
            Op::TryReserve(more) => capacity::try_reserve(map, op, more),
            Op::ShrinkTo(least) => capacity::shrink_to(map, op, least),
            Op::Repack if vtable.repack.is_some() => capacity::rehash(map, op, &vtable.repack),
            Op::ShrinkToFit | Op::Repack => capacity::rehash(map, op, &vtable.shrink_to_fit),

            Op::Extend(source, run) => {
                done(extend::extend(map, source, run.entries().collect(), progress))
            }
            Op::ExtendList(source, keys) => {
                done(extend::extend(map, source, keys.entries(), progress))
            }
            Op::ExtendFrom => {
                done(extend::extend(map, SizeHintKind::Exact, other.sorted(), progress))
            }
            Op::Collect(source, run) => done(extend::collect(map, source, run.entries().collect())),
            Op::CollectList(source, keys) => done(extend::collect(map, source, keys.entries())),

            Op::Swap => done(mem::swap(map, other)),
            Op::Clone => done(other.replace(map.clone_map())),
            Op::CloneFrom => done(map.clone_from_map(other)),
            Op::Equal => Outcome::Flag(equality::are_equal(map, other)),
            Op::Twin(making, difference, key) => {
                done(equality::compare(map, making, difference, key))
            }
            Op::Snapshot => done(keep_snapshot(map, snapshots)),

            Op::Peek(edge) => {
                Outcome::Entry(map.call(&vtable.peek[edge as usize], |f, map| f(map)))
            }
            Op::Pop(edge) => {
                Outcome::Entry(map.call_mut(&vtable.pop[edge as usize], |f, map| f(map)))
            }
            Op::SplitOff(key) => {
                let upper = map.call_mut(&vtable.split_off, |f, map| f(map, key));
                done(other.replace(map.derived(upper)))
            }
            Op::Append => done(map.call_mut(&vtable.append, |f, map| f(map, &mut *other.inner))),
            Op::Own(name, key, count, value) => {
                match vtable.custom_ops.iter().find(|custom| custom.0 == name) {
                    Some((_, call)) => {
                        Outcome::Custom(instrumented(|| call(&mut *map.inner, (key, count, value))))
                    }
                    None => Outcome::Skipped,
                }
            }

            Op::SetIterate(operation, calls) => {
                Outcome::count(set::iterate(map, other, operation, calls))
            }
            Op::SetCombine(operation, form) => {
                Outcome::count(set::combine(map, other, operation, form))
            }
            Op::SetRelate(relation) => Outcome::Flag(
                map.call(&vtable.set_relations[relation as usize], |f, map| f(map, &*other.inner)),
            ),

            // The step arms the failpoint.
            Op::Fail(..) => Outcome::Done,
            // Only an extension runs these.
            Op::Apply(_)
            | Op::FallibleInsert(..)
            | Op::FillBy(FillMethod::FallibleInsert, _)
            | Op::GetBatch(_)
            | Op::Batch(..)
            | Op::TryRepack
            | Op::MapValues
            | Op::Debug
            | Op::Inspect(_)
            | Op::Audit(..)
            | Op::Convert(_)
            | Op::Build(..)
            | Op::Construct(_)
            | Op::Brim
            | Op::Pace
            | Op::Policy(..) => Outcome::Skipped,
        }
    }
}

fn checked_len(map: &MapUnderTest) -> usize {
    let len = instrumented(|| map.len());
    if let Some(is_empty) = &map.vtable().is_empty {
        require("is_empty agrees with len", len == 0, instrumented(|| is_empty(&*map.inner)));
    }
    len
}

fn keep_snapshot(map: &MapUnderTest, snapshots: &mut Vec<(MapUnderTest, Vec<Entry>)>) {
    const MOST_KEPT: usize = 3;

    // The middle one goes, so that both an old version and a new one stay.
    if snapshots.len() == MOST_KEPT {
        snapshots.remove(1);
    }
    snapshots.push((map.clone_map(), map.sorted()));
}
