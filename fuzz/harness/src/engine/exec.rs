//! Running one op on the two maps of any subject.
//!
//! The result goes to the oracle. What the oracle cannot know is checked here.

mod bulk;
mod entry;
mod equality;
mod iter;

use std::mem;

use super::map::{CallBudget, MapUnderTest, need};
use crate::adapter::erased::{
    MapDescriptor, Optional, SourceIter, Unsupported, ValueRef, WriteAction,
};
use crate::builtin::capacity;
use crate::builtin::self_test::{checker, constructors, from_list, from_map, policy, views};
use crate::instrument::contract::require;
use crate::instrument::failpoint::{self, instrumented};
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::op_info::OpInfo;
use crate::trace::{Header, MapKind, Op, Share, Side, Site, Source, Way};

/// How far an op has got, for when an injected failure ends it.
#[derive(Default)]
pub(crate) struct Progress {
    /// The source of an `extend`.
    pub(crate) source_iter: Option<SourceIter>,
    /// The entries that a predicate has answered for.
    pub(crate) answered: Vec<Entry>,
}

pub(crate) struct Executor {
    pub(crate) maps: [MapUnderTest; 2],
    /// Old versions of a persistent map, each with its entries.
    pub(crate) snapshots: Vec<(MapUnderTest, Vec<Entry>)>,
    pub(crate) progress: Progress,
}

fn size(size: u64) -> usize {
    usize::try_from(size).unwrap_or(usize::MAX)
}

impl Executor {
    pub(crate) fn new(descriptor: &'static MapDescriptor, header: Header) -> Self {
        let maps = Side::BOTH.map(|side| MapUnderTest::new(descriptor, header, side));
        Self { maps, snapshots: Vec::new(), progress: Progress::default() }
    }

    pub(crate) fn apply(&mut self, op: &Op, info: &OpInfo) -> Outcome {
        let descriptor = self.maps[0].descriptor;
        if !descriptor.features.covers(info.needs) || !descriptor.key_range.admits(op) {
            return Outcome::Skipped;
        }
        self.progress = Progress::default();
        failpoint::take_counts();
        let Ok(outcome) = self.dispatch(op) else { return Outcome::Skipped };
        // What an op has not accounted for: at most a hash for each key that it names.
        self.maps[0].check_calls(CallBudget::hashes(info.keys.count() as usize));
        outcome
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[allow(clippy::unit_arg, reason = "it keeps an op to one line")]
    fn dispatch(&mut self, op: &Op) -> Optional<Outcome> {
        let Self { maps: [map, other], snapshots, progress } = self;
        let (vtable, done) = (&map.descriptor.vtable, |()| Outcome::Done);
        Ok(match *op {
            Op::Insert(key, value) => {
                map.insert_checking_slot((key, value)).map_or(Outcome::Full, Outcome::Value)
            }
            Op::Get(key) => Outcome::Value(instrumented(|| map.get(key))),
            Op::Remove(key) => Outcome::Value(map.remove(key)),
            Op::Contains(key) => Outcome::Flag(map.contains(key)),
            Op::Len => Outcome::count(map.checked_len()),
            Op::Clear => done(map.clear()?),
            Op::GetMut(key, value) => Outcome::Value(
                map.call_mut(&vtable.get_mut, |f, map| f(map, key, WriteAction::Number(value)))?,
            ),
            Op::GetKeyValue(key) => {
                Outcome::entry(map.call(&vtable.get_key_value, |f, map| f(map, key))?)
            }
            Op::RemoveEntry(key) => {
                Outcome::entry(map.call_mut(&vtable.remove_entry, |f, map| f(map, key))?)
            }
            Op::Index(key) => Outcome::Value(Some(map.call(&vtable.index, |f, map| f(map, key))?)),
            Op::Apply(key) => Outcome::Value(Some(map.as_growing()?.apply(key))),
            Op::FallibleInsert(key, value) => {
                map.fallible_insert((key, value)).map_or(Outcome::Error, Outcome::Value)
            }
            Op::Entry(action, key, value) => Outcome::Value(entry::act(map, action, (key, value))?),
            Op::Chain(key, value, steps) => {
                Outcome::Values(entry::chain(map, (key, value), steps)?)
            }

            Op::Fill(run) => Outcome::Each(bulk::fill(map, run)),
            Op::FillBy(Way::Entry, run) => Outcome::Each(
                run.entries().map(|entry| entry::insert(map, entry)).collect::<Optional<_>>()?,
            ),
            Op::FillBy(Way::FallibleInsert, run) => {
                let results: Option<_> =
                    run.entries().map(|entry| map.fallible_insert(entry)).collect();
                results.map_or(Outcome::Error, Outcome::Each)
            }
            Op::RemoveRun(run) => Outcome::Each(run.keys().map(|key| map.remove(key)).collect()),
            Op::RemoveShare(share) => {
                let mut removed: Vec<i64> = map.list().iter().map(|entry| entry.0).collect();
                removed.retain(|&key| share.has(key));
                removed.sort_unstable();
                Outcome::Each(removed.iter().map(|&key| map.remove(key)).collect())
            }
            Op::Churn(run, lag) => Outcome::Each(bulk::churn(map, run, lag)),
            Op::GetDisjoint(a, b, c) => Outcome::Values(increment_three(map, [a, b, c])?),
            Op::Disjoint(keys) => {
                Outcome::Each(need(&vtable.get_disjoint_mut)?(&mut *map.inner, &keys.array()))
            }
            Op::GetBatch(run) => {
                Outcome::Each(iter::batch(map, &run.keys().collect::<Vec<_>>(), None)?)
            }
            Op::Batch(steps, keys) => Outcome::Each(iter::batch(map, &keys.keys(), Some(steps))?),

            Op::Retain(share) => retain(map, share, &mut progress.answered)?,
            Op::ExtractIf(share) => {
                Outcome::all(iter::extract_all(map, share, &mut progress.answered)?)
            }
            Op::ExtractSome(share, take, end) => {
                Outcome::all(iter::extract_some(map, share, take, end)?)
            }
            Op::Extract(share, steps) => done(iter::extract(map, share, steps)?),
            Op::Walk(kind, take, end) => Outcome::all(iter::walk(map, kind, take, end)?),
            Op::Iterate(kind, steps) => done(iter::iterate(map, kind, steps)?),
            Op::Range(access, from, low, to, high, steps) => {
                Outcome::count(iter::range(map, access, (from, low), (to, high), steps)?)
            }

            Op::Repack => done(map.resize(op, &|map| map.repack())?),
            Op::TryRepack => fallible(map.resize(op, &|map| Ok(map.as_growing()?.try_repack()))?),
            Op::Reserve(more) => done(map.resize(op, &|map| map.reserve(size(more)))?),
            Op::TryReserve(more) => fallible(map.resize(op, &|map| map.try_reserve(size(more)))?),
            Op::ShrinkTo(least) => done(map.resize(op, &|map| {
                map.call_mut(&vtable.shrink_to, |f, map| f(map, size(least)))
            })?),
            Op::ShrinkToFit => done(map.resize(op, &|map| map.shrink_to_fit())?),

            Op::Extend(source, run) => {
                done(extend(map, source, run.entries().collect(), progress)?)
            }
            Op::ExtendList(source, keys) => done(extend(map, source, keys.entries(), progress)?),
            Op::ExtendFrom => done(extend(map, Source::Exact, other.sorted(), progress)?),
            Op::Collect(source, run) => done(map.collect(source, run.entries().collect())?),
            Op::CollectList(source, keys) => done(map.collect(source, keys.entries())?),

            Op::Swap => done(mem::swap(map, other)),
            Op::Clone => done(other.replace(map.clone_map()?)),
            Op::CloneFrom => done(map.clone_from_map(other)?),
            Op::Equal => Outcome::Flag(equality::are_equal(map, other)?),
            Op::Twin(making, difference, key) => {
                done(equality::compare(map, making, difference, key)?)
            }
            Op::MapValues => done(map.increment_by_map_values()?),
            Op::Snapshot => done(keep_snapshot(map, snapshots)?),

            Op::Peek(edge) => {
                Outcome::entry(map.call(&vtable.peek[edge as usize], |f, map| f(map))?)
            }
            Op::Pop(edge) => {
                Outcome::entry(map.call_mut(&vtable.pop[edge as usize], |f, map| f(map))?)
            }
            Op::SplitOff(key) => {
                let upper = map.call_mut(&vtable.split_off, |f, map| f(map, key))?;
                done(other.replace(map.derived(upper)))
            }
            Op::Append => {
                map.require_fit(map.len() + other.len())?;
                done(map.call_mut(&vtable.append, |f, map| f(map, &mut *other.inner))?)
            }
            Op::Own(name, key, count, value) => {
                let own = vtable.custom_ops.iter().find(|own| own.0 == name).ok_or(Unsupported)?;
                Outcome::Custom(own.1(&mut *map.inner, (key, count, value)))
            }

            Op::Debug => done(views::debug(map.ours()?, &map.list())),
            Op::Inspect(key) => {
                views::views(map.ours()?, map.header, key);
                done(map.check_reserved_slots())
            }
            Op::Audit(key, shift) => done(checker::audit(&mut *map.ours()?.int_copy(), key, shift)),
            Op::Convert(route) => {
                Outcome::all(from_map::copy(route, &*map.ours()?.int_copy(), &map.list()))
            }
            Op::Build(route, source, keys) => {
                Outcome::all(from_list::build(route, source, keys, map.header.values))
            }
            Op::Construct(slots) => done(constructors::construct(size(slots))),
            Op::Brim => done(capacity::brim(map)?),
            Op::Pace => done(map.ours()?.int_copy().pace()),
            Op::Policy(bits, live, vacant, more) => policy::ask(bits, live, vacant, more)?,
            // The run arms it.
            Op::Fail(..) => Outcome::Done,
        })
    }
}

fn fallible(result: Option<()>) -> Outcome {
    result.map_or(Outcome::Error, |()| Outcome::Done)
}

/// Our maps have two methods for it, and the keys pick one.
fn increment_three(
    map: &mut MapUnderTest,
    keys @ [a, b, c]: [i64; 3],
) -> Optional<Vec<Option<i64>>> {
    match map.ours_mut() {
        Ok(ours) if a != b && b != c && a != c && a < c => {
            Ok(ours.increment_unchecked(keys).to_vec())
        }
        _ => Ok(need(&map.descriptor.vtable.get_disjoint_mut)?(&mut *map.inner, &keys)),
    }
}

fn retain(map: &mut MapUnderTest, share: Share, answered: &mut Vec<Entry>) -> Optional<Outcome> {
    let mut unwritten = Vec::new();
    let mut keep = |key, value_ref: ValueRef<'_>| {
        failpoint::hit(Site::Closure);
        failpoint::uninstrumented(|| {
            let number = match value_ref {
                ValueRef::Mutable(value) if share.has(key) => value.add_one(),
                ValueRef::Mutable(value) => value.read(),
                ValueRef::Shared(number) => {
                    unwritten.extend(share.has(key).then_some((key, number)));
                    number
                }
            };
            answered.push((key, number));
            share.has(key)
        })
    };
    map.dropping(|map| map.call_mut(&map.descriptor.vtable.retain, |f, map| f(map, &mut keep)))??;
    for (key, number) in unwritten {
        let old = map.insert((key, number.wrapping_add(1)));
        require("retain keeps what it is told to", Some(Some(number)), old);
    }
    Ok(Outcome::all(answered.clone()))
}

fn extend(
    map: &mut MapUnderTest,
    source: Source,
    entries: Vec<Entry>,
    progress: &mut Progress,
) -> Optional<()> {
    let (count, before) = (entries.len(), map.table_size());
    map.require_fit(map.len() + count)?;
    let source_iter = progress.source_iter.insert(SourceIter::new(source, entries));
    map.call_mut(&map.descriptor.vtable.extend, |f, map| f(map, source_iter))?;
    capacity::check_extend(map, before, source_iter, source, count);
    Ok(())
}

fn keep_snapshot(
    map: &MapUnderTest,
    snapshots: &mut Vec<(MapUnderTest, Vec<Entry>)>,
) -> Optional<()> {
    const MOST_KEPT: usize = 3;

    // The middle one goes, so that both an old version and a new one stay.
    if snapshots.len() == MOST_KEPT {
        snapshots.remove(1);
    }
    snapshots.push((map.clone_map()?, map.sorted()));
    Ok(())
}

impl MapUnderTest {
    /// Maps differ in what a bulk op does when it overflows a bound, so none is tried.
    fn require_fit(&self, entries: usize) -> Optional<()> {
        match self.header.map {
            MapKind::Bounded(most) if entries as u64 > most => Err(Unsupported),
            _ => Ok(()),
        }
    }

    fn collect(&mut self, source: Source, entries: Vec<Entry>) -> Optional<()> {
        let (count, collect) = (entries.len(), need(&self.descriptor.vtable.collect)?);
        self.require_fit(count)?;
        let mut source_iter = SourceIter::new(source, entries);
        let new = MapUnderTest::around(
            instrumented(|| collect(&mut source_iter)),
            self.descriptor,
            self.header,
            Side::First,
        );
        capacity::check_extend(
            &new,
            self.table_size().map(|_| capacity::NO_TABLE),
            &source_iter,
            source,
            count,
        );
        self.replace(new);
        Ok(())
    }
}
