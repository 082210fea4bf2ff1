//! The ops that our maps and hashbrown's spell alike. Sharing this code is what makes hashbrown a
//! control for it.

use super::require;
use crate::inject;
use crate::outcome::Entry;
use crate::trace::{Run, Site, Source};
use crate::values::Value;

/// The methods of [`Map`](super::Map) that only forward.
macro_rules! forward_reads {
    () => {
        fn take(&mut self, key: i64) -> Option<i64> {
            self.remove(&key).map(|value| value.number())
        }

        fn read(&self, key: i64) -> Option<i64> {
            self.get(&key).map(V::number)
        }

        fn count(&self) -> usize {
            self.len()
        }

        fn list(&self) -> Vec<Entry> {
            self.iter().map(|(key, value)| (*key, value.number())).collect()
        }
    };
}

/// The outcome of an op that any of the maps has.
macro_rules! shared_op {
    ($map:ident, $other:ident, $header:ident, $op:ident) => {{
        use super::walk::{Plan, Shape, extract, walk};
        use super::{basic, require, std_like, walk as see};
        use crate::trace::{End, Site, Walk};
        use std::convert::identity;

        let plan = |take, end| Plan { take, end, len: $map.len() };
        match *$op {
            Op::Contains(key) => Outcome::Flag($map.contains_key(&key)),
            Op::Len => {
                require("is_empty agrees with len", Map::count($map) == 0, $map.is_empty());
                Outcome::count($map.len())
            }
            Op::Clear => {
                $map.clear();
                Outcome::Done
            }
            Op::GetMut(key, value) => {
                Outcome::Value($map.get_mut(&key).map(|stored| std_like::set(stored, value)))
            }
            Op::GetKeyValue(key) => {
                Outcome::entry($map.get_key_value(&key).map(|entry| see::lent(entry, End::Drop)))
            }
            Op::RemoveEntry(key) => {
                Outcome::entry($map.remove_entry(&key).map(|entry| see::owned(entry, End::Drop)))
            }
            Op::Index(key) => Outcome::Value(Some($map[&key].number())),
            Op::GetDisjoint(a, b, c) => {
                let keys = [&a, &b, &c];
                if a != b && a != c && b != c {
                    #[allow(unsafe_code)]
                    // SAFETY: the keys are distinct.
                    let unchecked = unsafe { $map.get_disjoint_unchecked_mut(keys) };
                    let actual = unchecked.map(|value| value.map(|value| value.number()));
                    require("get_disjoint_unchecked_mut", keys.map(|&key| $map.read(key)), actual);
                }
                let values = $map.get_disjoint_mut(keys);
                Outcome::Values(values.map(|value| value.map(V::bump)).to_vec())
            }
            Op::Retain(share) => {
                let mut visited = Vec::new();
                $map.retain(|&key, value| {
                    inject::panic_if_due(Site::Closure);
                    visited.push((key, if share.has(key) { value.bump() } else { value.number() }));
                    share.has(key)
                });
                Outcome::all(visited)
            }
            Op::ExtractIf(share) | Op::ExtractSome(share, ..) => {
                let plan = match *$op {
                    Op::ExtractSome(_, take, end) => plan(take, end),
                    _ => plan(0, End::Next),
                };
                let selects = |&key: &i64, _: &mut V| {
                    inject::panic_if_due(Site::Closure);
                    share.has(key)
                };
                let items = extract($map.extract_if(selects), plan);
                if matches!($op, Op::ExtractSome(..)) {
                    basic::put_back($map, $header, &items);
                }
                Outcome::all(items)
            }
            Op::Walk(kind, take, end) => {
                let plan = plan(take, end);
                // An owning iterator leaves no map to check, so forgetting it would only leak.
                let owning = Plan { end: if end == End::Forget { End::Drop } else { end }, ..plan };
                let side = $map.hasher().side;
                let mut whole = || std::mem::replace(&mut *$map, Self::create($header, side));
                let (entry, key, value) = (Shape::Entry, Shape::Key, Shape::Value);
                let items = match kind {
                    Walk::IntoIter => {
                        walk(whole().into_iter(), owning, (entry, see::owned), identity)
                    }
                    Walk::IntoKeys => {
                        walk(whole().into_keys(), owning, (key, see::owned_key), identity)
                    }
                    Walk::IntoValues => {
                        walk(whole().into_values(), owning, (value, see::owned_value), identity)
                    }
                    Walk::Iter => {
                        walk((&*$map).into_iter(), plan, (entry, see::lent), std_like::fork)
                    }
                    Walk::Keys => walk($map.keys(), plan, (key, see::lent_key), std_like::fork),
                    Walk::Values => {
                        walk($map.values(), plan, (value, see::lent_value), std_like::fork)
                    }
                    Walk::IterMut => walk($map.iter_mut(), plan, (entry, see::lent_mut), identity),
                    Walk::ValuesMut => {
                        walk($map.values_mut(), plan, (value, see::lent_value_mut), identity)
                    }
                    Walk::Drain => walk($map.drain(), plan, (entry, see::owned), identity),
                };
                if (kind, end) == (Walk::Drain, End::Forget) {
                    basic::put_back($map, $header, &items);
                }
                Outcome::all(items)
            }
            Op::Clone => {
                *$other = $map.clone();
                Outcome::Done
            }
            Op::CloneFrom => {
                $map.clone_from($other);
                Outcome::Done
            }
            Op::Equal => {
                require("equality is symmetric", *$map == *$other, *$other == *$map);
                Outcome::Flag(*$map == *$other)
            }
            Op::Debug => {
                std_like::check_debug(&$map.list(), format!("{:?}", $map));
                Outcome::Done
            }
            _ => Outcome::Skipped,
        }
    }};
}

/// The outcome of an op that std's map has, and a fixed map lacks.
macro_rules! growing_op {
    ($map:ident, $other:ident, $op:ident, $entry:ident) => {{
        use super::std_like::Feed;

        let size = |size: u64| usize::try_from(size).unwrap_or(usize::MAX);
        match *$op {
            Op::Entry(action, key, value) => Outcome::Value($entry($map, action, key, value)),
            Op::FillBy(crate::trace::Way::Entry, run) => {
                let replace = crate::trace::EntryAction::Replace;
                Outcome::Each(run.entries().map(|(k, v)| $entry($map, replace, k, v)).collect())
            }
            Op::TryReserve(more) => match inject::fallibly(|| $map.try_reserve(size(more))) {
                Ok(()) => Outcome::Done,
                Err(_) => Outcome::Error,
            },
            _ => 'done: {
                match *$op {
                    Op::Reserve(more) => $map.reserve(size(more)),
                    Op::ShrinkTo(capacity) => $map.shrink_to(size(capacity)),
                    Op::ShrinkToFit => $map.shrink_to_fit(),
                    Op::Extend(source, run) => $map.extend(Feed::of_run(source, run)),
                    Op::Collect(source, run) => *$map = Feed::of_run(source, run).collect(),
                    Op::ExtendFrom => {
                        let mut clones = $other.iter().map(|(&key, value)| (key, value.clone()));
                        $map.extend(Feed::new(Some($other.len()), &mut clones));
                    }
                    _ => break 'done Outcome::Skipped,
                }
                Outcome::Done
            }
        }
    }};
}

pub(super) use {forward_reads, growing_op, shared_op};

pub(super) fn set<V: Value>(stored: &mut V, number: i64) -> i64 {
    std::mem::replace(stored, V::new(number)).number()
}

#[allow(clippy::redundant_clone, reason = "the clone is what is under test")]
pub(super) fn fork<I: Clone>(iter: I) -> I {
    iter.clone()
}

pub(super) fn check_debug(entries: &[Entry], text: String) {
    let pairs: Vec<_> = entries.iter().map(|(key, value)| format!("{key}: {value}")).collect();
    require("Debug lists the entries", format!("{{{}}}", pairs.join(", ")), text);
}

/// A source for `extend` and `collect`. It is not fused: it objects to a call after its end.
pub(super) struct Feed<'a, V> {
    /// `None` if the source does not tell.
    left: Option<usize>,
    entries: Option<Box<dyn Iterator<Item = (i64, V)> + 'a>>,
}

impl<'a, V: Value> Feed<'a, V> {
    pub(super) fn new(left: Option<usize>, entries: impl Iterator<Item = (i64, V)> + 'a) -> Self {
        Self { left, entries: Some(Box::new(entries)) }
    }

    pub(super) fn of_run(source: Source, run: Run) -> Self {
        let left = (source == Source::Exact).then_some(run.count as usize);
        Self::new(left, run.entries().map(|(key, value)| (key, V::new(value))))
    }
}

impl<V> Iterator for Feed<'_, V> {
    type Item = (i64, V);

    #[inline(never)]
    fn next(&mut self) -> Option<(i64, V)> {
        inject::panic_if_due(Site::Source);
        require("a source is left alone after its end", true, self.entries.is_some());
        let entry = self.entries.as_mut()?.next();
        self.left = self.left.map(|left| left.saturating_sub(1));
        self.entries.take_if(|_| entry.is_none());
        entry
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left.unwrap_or(0), self.left)
    }
}
