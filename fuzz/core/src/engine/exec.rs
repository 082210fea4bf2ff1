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

use super::check::drops::WaivedLeaks;
use super::map::{MapConfig, MapUnderTest};
use crate::adapter::erased::{Args, SourceIter, WriteAction};
use crate::instrument::contract::require;
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::program::record;
use crate::trace::action::Action;
use crate::trace::method::Method;
use crate::trace::op_info::OpInfo;
use crate::trace::{MapKind, Op, SetOperation, Side, SizeHintKind};

pub(crate) use capacity::saturating_usize;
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
    pub(crate) waived_leaks: WaivedLeaks,
}

impl Executor {
    pub(crate) fn new(config: &MapConfig) -> Self {
        let maps = Side::BOTH.map(|side| MapUnderTest::new(config.clone(), side));
        Self {
            maps,
            snapshots: Vec::new(),
            progress: Progress::default(),
            waived_leaks: WaivedLeaks::default(),
        }
    }

    pub(crate) fn apply(&mut self, op: &Op, info: &OpInfo) -> Outcome {
        if !self.supports(op, info) {
            return Outcome::Skipped;
        }
        self.progress = Progress::default();
        failpoint::take_counts();
        let action = op.action();
        let extension = self.maps[0].extension.clone();
        let outcome = extension.and_then(|extension| extension.execute(action, &mut self.maps[0]));
        let outcome = outcome.unwrap_or_else(|| self.dispatch(action));
        // What an op has not accounted for is at most a lookup of each key that it names.
        self.maps[0].after_lookups(info.keys.count() as usize);
        outcome
    }

    pub(super) fn supports(&self, op: &Op, info: &OpInfo) -> bool {
        let descriptor = self.maps[0].descriptor;
        info.runs_with(descriptor.methods, descriptor.guarantees)
            && descriptor.admits(op)
            && !descriptor.spares(op)
            && !self.may_overflow(op.action())
    }

    /// Maps differ in what a bulk method does when it overflows a bound, so none is tried.
    fn may_overflow(&self, action: Action) -> bool {
        let [map, other] = &self.maps;
        let MapKind::Bounded(most) = map.header.map else { return false };
        let entries = match action {
            Action::Collect(_, keys) => keys.count(),
            Action::Extend(_, keys) => map.len() as u64 + keys.count(),
            Action::ExtendFrom
            | Action::CallOnBoth(Method::Append)
            | Action::SetCombine(SetOperation::Union | SetOperation::SymmetricDifference, _) => {
                (map.len() + other.len()) as u64
            }
            _ => return false,
        };
        entries > most
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[allow(clippy::unit_arg, reason = "it keeps an op to one line")]
    fn dispatch(&mut self, action: Action) -> Outcome {
        let Self { maps: [map, other], snapshots, progress, .. } = self;
        let done = |()| Outcome::Done;
        match action {
            Action::Insert(key, value) => map.insert((key, value)).outcome(),
            Action::Get(key) => Outcome::Value(map.call_get(key)),
            Action::Remove(key) => Outcome::Value(map.remove(key)),
            Action::Len => Outcome::count(checked_len(map)),
            Action::Clear => done(map.clear()),
            Action::Call(method, key, value) => {
                let args =
                    Args { key, value, write: WriteAction::Number(value), ..Args::default() };
                map.call_mut(method, args).into_outcome()
            }
            Action::CallOnBoth(Method::Append) => {
                map.call_mut(Method::Append, other.as_other_mut()).into_outcome()
            }
            Action::CallOnBoth(method) => map.call(method, other.as_other()).into_outcome(),
            Action::Resize(method, size) => capacity::resize(map, method, size),
            Action::Entry(script) => Outcome::Each(entry::follow(map, script, progress)),

            Action::Fill(Method::Entry, run) => {
                Outcome::Each(run.entries().map(|entry| entry::insert(map, entry)).collect())
            }
            Action::Fill(_, run) => Outcome::Each(bulk::fill(map, run)),
            Action::RemoveEach(run) => {
                Outcome::Each(run.keys().map(|key| map.remove(key)).collect())
            }
            Action::RemoveWhere(filter) => Outcome::Each(bulk::remove_where(map, filter)),
            Action::Churn(run, lag) => Outcome::Each(bulk::churn(map, run, lag)),
            Action::Disjoint(keys) => {
                let args = Args { keys: &keys.array(), ..Args::default() };
                map.call_mut(Method::GetDisjointMut, args).into_outcome()
            }

            Action::Retain(filter) => Outcome::Items(predicate::retain(map, filter, progress)),
            Action::Extract(filter, script, changes) => Outcome::Items(predicate::extract(
                map,
                filter,
                script,
                changes,
                &mut progress.answered,
            )),
            Action::Iterate(kind, script, changes) => {
                Outcome::Items(iter::iterate(map, kind, script, changes))
            }
            Action::Range(access, bounds, script) => {
                Outcome::count(iter::range(map, access, bounds, script))
            }

            Action::Extend(hint, keys) => done(extend::extend(map, hint, keys.entries(), progress)),
            Action::ExtendFrom => {
                done(extend::extend(map, SizeHintKind::Exact, other.sorted(), progress))
            }
            Action::Collect(hint, keys) => done(extend::collect(map, hint, keys.entries())),

            Action::Swap => done(mem::swap(map, other)),
            Action::Clone => done(other.replace(map.clone_map())),
            Action::CloneFrom => done(map.clone_from_map(other)),
            Action::Equal => Outcome::Flag(equality::are_equal(map, other)),
            Action::CompareWithCopy(how, difference, key) => {
                done(equality::compare(map, how, difference, key))
            }
            Action::Snapshot => done(keep_snapshot(map, snapshots)),
            Action::SplitOff(key) => {
                done(other.replace(map.derive(Method::SplitOff, Args::of_key(key))))
            }

            Action::SetIterate(operation, script) => {
                Outcome::count(set::iterate(map, other, operation, script))
            }
            Action::SetCombine(operation, form) => {
                Outcome::count(set::combine(map, other, operation, form))
            }

            // The step arms the failpoint, and makes the calls of a custom op.
            Action::Fail(..) | Action::Custom(..) => Outcome::Done,
            // Only an extension runs these.
            Action::Builtin(_) => Outcome::Skipped,
        }
    }
}

fn checked_len(map: &MapUnderTest) -> usize {
    let len = map.len();
    if map.descriptor.has(Method::IsEmpty) {
        let is_empty = map.call(Method::IsEmpty, Args::default()).into_outcome();
        if is_empty != Outcome::Flag(len == 0) {
            record(|recorder| recorder.expect(&Outcome::Flag(len == 0)));
        }
        require("is_empty agrees with len", len == 0, is_empty == Outcome::Flag(true));
    }
    len
}

fn keep_snapshot(map: &mut MapUnderTest, snapshots: &mut Vec<(MapUnderTest, Vec<Entry>)>) {
    const MOST_KEPT: usize = 3;

    // The middle one goes, so that both an old version and a new one stay.
    if snapshots.len() == MOST_KEPT {
        snapshots.remove(1);
    }
    snapshots.push((map.clone_map(), map.sorted()));
}
