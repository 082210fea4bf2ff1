//! Consuming iterators in part, and checking what they say of themselves.

use std::fmt::Debug;
use std::iter::FusedIterator;

use super::require;
use crate::outcome::Entry;
use crate::trace::End;
use crate::values::Value;

/// Which half of an entry an iterator yields.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Entry,
    Key,
    Value,
}

#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub(super) take: u64,
    pub(super) end: End,
    /// The length of the map.
    pub(super) len: usize,
}

/// Reads an item, and bumps a mutable one if the walk is to finish.
type See<T> = fn(T, End) -> Entry;

/// An iterator with its type erased, so that each costs the build little.
trait Walker {
    fn step(&mut self) -> Option<Entry>;
    fn hint(&self) -> (usize, Option<usize>);
    fn text(&self) -> String;
}

struct Typed<'a, I: Iterator> {
    iter: &'a mut I,
    see: See<I::Item>,
    end: End,
}

impl<I: Iterator + Debug> Walker for Typed<'_, I> {
    fn step(&mut self) -> Option<Entry> {
        self.iter.next().map(|item| (self.see)(item, self.end))
    }

    fn hint(&self) -> (usize, Option<usize>) {
        self.iter.size_hint()
    }

    fn text(&self) -> String {
        format!("{:?}", self.iter)
    }
}

/// Steps up to `limit` times, or until the walk has clearly gone past the end.
fn advance(walker: &mut dyn Walker, plan: Plan, limit: u64, seen: &mut Vec<Entry>) {
    for _ in 0..limit.min(plan.len as u64 + 1) {
        let left = plan.len.saturating_sub(seen.len());
        require("an iterator's size_hint", (left, Some(left)), walker.hint());
        let Some(entry) = walker.step() else {
            return require("an iterator is fused", None, walker.step());
        };
        seen.push(entry);
    }
}

fn finish(walker: &mut dyn Walker, plan: Plan, shape: Shape, seen: &mut Vec<Entry>) {
    let (text, shown_from) = ((plan.end == End::Debug).then(|| walker.text()), seen.len());
    advance(walker, plan, u64::MAX, seen);
    if let Some(text) = text {
        let items = seen[shown_from..].iter().map(|(key, value)| match shape {
            Shape::Entry => format!("({key}, {value})"),
            Shape::Key => key.to_string(),
            Shape::Value => value.to_string(),
        });
        let expected = format!("[{}]", items.collect::<Vec<_>>().join(", "));
        require("an iterator's Debug lists what is left", expected, text);
    }
}

/// Walks an exact-size iterator. `fork` clones it midway, where it can be cloned.
pub(super) fn walk<I: ExactSizeIterator + FusedIterator + Debug>(
    mut iter: I,
    plan: Plan,
    (shape, see): (Shape, See<I::Item>),
    fork: fn(I) -> I,
) -> Vec<Entry> {
    let (mut seen, end) = (Vec::new(), plan.end);
    advance(&mut Typed { iter: &mut iter, see, end }, plan, plan.take, &mut seen);
    let mut iter = fork(iter);
    match end {
        // Here, for rustc leaks a return value if dropping a local then panics.
        End::Drop => drop(iter),
        End::Forget => std::mem::forget(iter),
        End::Fold => iter.for_each(|item| seen.push(see(item, end))),
        End::Next | End::Debug => {
            finish(&mut Typed { iter: &mut iter, see, end }, plan, shape, &mut seen);
        }
    }
    seen
}

/// Walks an `ExtractIf`, whose length has only bounds.
pub(super) fn extract<V: Value>(
    mut iter: impl Iterator<Item = (i64, V)>,
    plan: Plan,
) -> Vec<Entry> {
    let limit = if plan.end.finishes() { u64::MAX } else { plan.take };
    let (mut seen, mut hints) = (Vec::new(), Vec::new());
    for _ in 0..limit.min(plan.len as u64 + 1) {
        hints.push(iter.size_hint());
        let Some((key, value)) = iter.next() else {
            require("an iterator is fused", true, iter.next().is_none());
            break;
        };
        seen.push((key, value.number()));
    }
    if plan.end == End::Forget {
        std::mem::forget(iter);
    }
    check_extract_hints(&hints, seen.len(), plan.len);
    seen
}

fn check_extract_hints(hints: &[(usize, Option<usize>)], yielded: usize, len: usize) {
    for (done, &(low, high)) in hints.iter().enumerate() {
        let is_sound = high.is_some_and(|high| yielded <= done + high && done + high <= len);
        require("extract_if's size_hint bounds what is left", (0, true), (low, is_sound));
    }
}

pub(super) fn lent<V: Value>((key, value): (&i64, &V), _: End) -> Entry {
    (*key, value.number())
}

pub(super) fn lent_key(key: &i64, _: End) -> Entry {
    (*key, 0)
}

pub(super) fn lent_value<V: Value>(value: &V, _: End) -> Entry {
    (0, value.number())
}

pub(super) fn lent_mut<V: Value>((key, value): (&i64, &mut V), end: End) -> Entry {
    (*key, if end.finishes() { value.bump() } else { value.number() })
}

pub(super) fn lent_value_mut<V: Value>(value: &mut V, end: End) -> Entry {
    lent_mut((&0, value), end)
}

pub(super) fn owned<V: Value>((key, value): (i64, V), _: End) -> Entry {
    (key, value.number())
}

pub(super) fn owned_key(key: i64, _: End) -> Entry {
    (key, 0)
}

pub(super) fn owned_value<V: Value>(value: V, _: End) -> Entry {
    (0, value.number())
}
