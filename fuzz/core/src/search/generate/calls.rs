//! Drawing the calls of custom ops, by the kinds of their parameters.

use fastrand::Rng;

use super::keys::KeyPool;
use super::{Generator, any_amount, pick};
use crate::adapter::erased::{
    CustomOp, Descriptor, ElementKind, ElementType, ParameterKind, ResultKind,
};
use crate::trace::choice::Choice;
use crate::trace::field::OperandKind;
use crate::trace::guarantee::Guarantees;
use crate::trace::{
    ArgumentList, Failpoint, IterCall, KeyKind, Op, Progression, SizeHintKind, Tag, packed,
};

type Item = (Tag, i64);

/// Whether an op looks as if it adds items.
fn takes_elements(op: &CustomOp) -> bool {
    op.kinds().any(|kind| matches!(kind, ParameterKind::Element(_) | ParameterKind::Source(..)))
}

/// Whether an op looks as if it handles one item, and so is cheap to repeat.
fn can_repeat(op: &CustomOp) -> bool {
    use ParameterKind::*;
    let returns_one = !op.header.result.is_iterator() && op.header.result != ResultKind::Instance;
    let has_room = op.kinds().count() + 2 <= ArgumentList::MAX_ITEMS;
    returns_one && has_room && op.kinds().all(|kind| matches!(kind, Element(_) | Index | Handle(_)))
}

/// An op to repeat, and the tag of any index that it takes.
pub(super) type WayToGrow = (&'static CustomOp, Tag);

/// In the middle, anywhere, and by each op that takes no index.
pub(super) fn ways_to_grow(descriptor: &'static Descriptor) -> impl Iterator<Item = WayToGrow> {
    let ops = || descriptor.called_ops().filter(|op| takes_elements(op) && can_repeat(op));
    let takes_index = |op: &&CustomOp| op.kinds().any(|kind| matches!(kind, ParameterKind::Index));
    ops().filter(takes_index).map(|op| (op, Tag::Half)).chain(ops().map(|op| (op, Tag::Mod)))
}

/// What one trace's calls are drawn from.
#[derive(Default)]
pub(super) struct CallPool {
    /// Each op, as many times as its weight.
    ops: Vec<&'static CustomOp>,
    /// Most integers are under this, so that they recur.
    span: i64,
    /// The labels of the handles so far.
    labels: Vec<Progression>,
}

impl CallPool {
    /// Each trace leaves out other ops (swarm testing), or one that empties the collection would
    /// keep it small in them all.
    pub(super) fn new(rng: &mut Rng, descriptor: &'static Descriptor, scale: u64) -> Self {
        let mut ops = Vec::new();
        let share = rng.u8(1..=4);
        for op in descriptor.called_ops() {
            let weight = match takes_elements(op) {
                true => pick(rng, &[0, 1, 2, 4, 8]),
                false => usize::from(rng.u8(..4) < share),
            };
            ops.extend(std::iter::repeat_n(op, weight));
        }
        if ops.len() < 2 {
            ops.extend(descriptor.called_ops());
        }
        Self { ops, span: pick(rng, &[3, 5, 10, 40, scale.max(2) as i64]), labels: Vec::new() }
    }

    pub(super) fn remember(&mut self, op: &Op) {
        if let Op::Call(_, arguments) = op
            && let Some(start) = arguments.find(Tag::As)
        {
            self.labels.push(Progression { start, count: arguments.times(), step: 1 });
        }
    }

    fn unused_label(&self) -> i64 {
        self.labels.iter().map(|run| run.key(run.count as i64)).max().unwrap_or(1)
    }

    fn known_label(&self, rng: &mut Rng) -> i64 {
        let skipped = if rng.bool() { self.labels.len().saturating_sub(3) } else { 0 };
        let Some(run) = rng.choice(&self.labels[skipped..]) else { return 1 };
        let anywhere = rng.i64(..run.count as i64).max(0);
        run.key(pick(rng, &[0, anywhere, anywhere, run.count as i64 - 1]))
    }
}

impl Generator<'_> {
    fn descriptor(&self) -> &'static Descriptor {
        self.config.custom.expect("only a collection of the user's has custom ops")
    }

    fn draw_element(&mut self, element: ElementType) -> Item {
        let ElementKind::Key(keys) = element.kind else {
            return (Tag::Value, self.operand(OperandKind::Value));
        };
        let is_key = self.descriptor().has_key_type(element);
        let is_aimed = keys.kind == KeyKind::Text || (is_key && !self.descriptor().is_machine());
        let number = if !is_aimed && self.rng.u8(..8) > 0 {
            keys.range.fold(self.rng.i64(0..self.calls.span))
        } else if is_key {
            self.keys.draw(self.rng)
        } else {
            KeyPool::new(self.header.hash, keys).draw(self.rng)
        };
        (if is_key { Tag::Key } else { Tag::Int }, number)
    }

    /// A size that no collection has.
    fn draw_impossible(&mut self) -> Item {
        let near_the_end = u64::MAX - self.rng.u64(1..=4);
        (Tag::Size, pick(self.rng, &[u64::MAX, u64::MAX, near_the_end, 1 << 63]) as i64)
    }

    fn draw_position(&mut self) -> Item {
        match self.rng.u8(..8) {
            0 => (Tag::Len, self.rng.i64(-1..=0)),
            1 => (Tag::Len, self.operand(OperandKind::Offset)),
            2 | 3 => (Tag::Index, self.rng.i64(0..=2)),
            4 | 5 => (Tag::Half, self.rng.i64(-1..=1)),
            _ => (Tag::Mod, self.rng.u32(..).into()),
        }
    }

    fn draw_index(&mut self) -> Item {
        if self.rng.u8(..32) == 0 { self.draw_impossible() } else { self.draw_position() }
    }

    pub(super) fn draw_amount(&mut self) -> i64 {
        match self.rng.u8(..4) {
            0 => self.count() as i64,
            1 => any_amount(self.rng, self.calls.span as u64) as i64,
            _ => self.rng.i64(0..=4),
        }
    }

    fn draw_bounds(&mut self) -> [Item; 3] {
        let kinds = if self.rng.bool() { 0 } else { self.operand(Tag::Bounds.operand_kind()) };
        let mut ends = [self.draw_index(), self.draw_index()];
        // Most ranges should be valid, so the end that is likely to be lower comes first.
        let rank = |&(tag, number): &Item| {
            (
                [Tag::Index, Tag::Half, Tag::Mod, Tag::Len]
                    .iter()
                    .position(|&known| known == tag)
                    .unwrap_or(usize::MAX),
                number,
            )
        };
        if self.rng.u8(..8) > 0 {
            ends.sort_by_key(rank);
        }
        [(Tag::Bounds, kinds), ends[0], ends[1]]
    }

    fn draw_source(&mut self, element: ElementType) -> [Item; 4] {
        let start = self.draw_element(element);
        let mut count = self.draw_amount();
        let pattern = if start.0 == Tag::Key && self.rng.u8(..4) == 0 {
            (Tag::Step, self.keys.draw_step(self.rng))
        } else if self.rng.bool() {
            (Tag::Step, pick(self.rng, &[1, 1, 1, -1, 2, 3]))
        } else {
            (Tag::Period, 1 + self.draw_amount())
        };
        if start.0 == Tag::Key {
            let step = if pattern.0 == Tag::Step { pattern.1 } else { 1 };
            count = self
                .keys
                .within_key_range(Progression { start: start.1, count: count as u64, step })
                .count as i64;
        }
        let is_allowed =
            |&hint: &SizeHintKind| self.descriptor().guarantees.contains(Guarantees::from(hint));
        let hints = Vec::from_iter(SizeHintKind::ALL.iter().copied().filter(is_allowed));
        [(Tag::Count, count), start, pattern, (Tag::Hint, pick(self.rng, &hints) as i64)]
    }

    fn draw_argument(&mut self, kind: ParameterKind, items: &mut Vec<Item>) {
        match kind {
            ParameterKind::Element(element) => items.push(self.draw_element(element)),
            ParameterKind::Index => items.push(self.draw_index()),
            ParameterKind::Capacity if self.rng.u8(..8) == 0 => items.push(self.draw_impossible()),
            ParameterKind::Count | ParameterKind::Capacity if self.rng.u8(..4) == 0 => {
                items.push(self.draw_position())
            }
            ParameterKind::Count => items.push((Tag::Count, self.draw_amount())),
            ParameterKind::Capacity => items.push((Tag::Size, self.draw_amount())),
            ParameterKind::Bounds => items.extend(self.draw_bounds()),
            ParameterKind::Predicate(element) => items.push(match self.rng.u8(..8) {
                0 => (Tag::Mask, pick(self.rng, &[0, 0xFF])),
                1 | 2 => (Tag::Below, self.draw_element(element).1),
                _ => (Tag::Mask, self.operand(OperandKind::Mask)),
            }),
            ParameterKind::Source(element, _) => items.extend(self.draw_source(element)),
            ParameterKind::Handle(_) => items.push((Tag::Handle, self.calls.known_label(self.rng))),
            ParameterKind::Other => {}
        }
    }

    /// A forgotten iterator may leak, so only a trace with injected panics has one.
    fn draw_iterator_calls(&mut self) -> Item {
        let calls = packed::CHOICES.unpack(self.operand(Tag::Calls.operand_kind()));
        let may_forget = self.injection_interval.is_some();
        let allowed = |call| {
            if call == IterCall::Forget as usize && !may_forget {
                IterCall::Drop as usize
            } else {
                call
            }
        };
        (
            Tag::Calls,
            packed::CHOICES.pack(&Vec::from_iter(calls.map(allowed))).expect("they fitted before"),
        )
    }

    fn call_of(&mut self, op: &CustomOp, mut times: u64) -> Op {
        let mut items = Vec::new();
        op.kinds().for_each(|kind| self.draw_argument(kind, &mut items));
        if op.header.result == ResultKind::Handle {
            items.push((Tag::As, self.calls.unused_label()));
        } else if op.header.result.is_iterator() {
            items.push(self.draw_iterator_calls());
        }
        if let Some(&(_, start)) = items.iter().find(|item| item.0 == Tag::Key)
            && self.config.keys.kind == KeyKind::Text
        {
            times = self.keys.within_key_range(Progression { start, count: times, step: 1 }).count;
        }
        if times > 1 && can_repeat(op) && self.descriptor().is_machine() {
            items.push((Tag::Times, times as i64));
        }
        Op::Call(op.name, ArgumentList::of(items))
    }

    pub(super) fn draw_call(&mut self) -> Op {
        let op = pick(self.rng, &self.calls.ops);
        let times = if self.rng.u8(..8) == 0 { self.draw_amount() as u64 } else { 1 };
        self.call_of(op, times)
    }

    /// Calls that are likely to add about `count` items.
    pub(super) fn filling_calls(&mut self, count: u64) -> Option<Op> {
        let (op, _) = self.rng.choice(Vec::from_iter(ways_to_grow(self.descriptor())))?;
        let op = self.call_of(op, count);
        self.remember(&op);
        Some(op)
    }

    /// Makes a machine's collections, and often fills them.
    pub(super) fn machine_opening(&mut self) -> Vec<Op> {
        let descriptor = self.descriptor();
        let constructor = descriptor.constructor().expect("a machine has one");
        let is_pair = descriptor.called_ops().any(CustomOp::takes_other) && self.rng.u8(..4) == 0;
        let mut ops = Vec::new();
        for index in 0..=usize::from(is_pair) {
            ops.extend((index > 0).then_some(Op::Swap));
            ops.push(self.call_of(constructor, 1));
            let count = match self.rng.u8(..4) {
                0 => continue,
                1 => self.draw_amount() as u64,
                _ => self.rng.u64(self.scale / 2..=self.scale),
            };
            ops.extend(self.filling_calls(count));
        }
        ops
    }

    /// Makes a machine's collection, and fills it as far as the scale allows.
    pub(super) fn longest_opening(&mut self, (op, index_tag): WayToGrow) -> Vec<Op> {
        let new = self.call_of(self.descriptor().constructor().expect("a machine has one"), 1);
        let Op::Call(name, arguments) = self.call_of(op, self.scale) else {
            unreachable!("it is a call")
        };
        let index = (index_tag, if index_tag == Tag::Mod { self.rng.u32(..).into() } else { 0 });
        let is_index =
            |tag| matches!(tag, Tag::Index | Tag::Size | Tag::Len | Tag::Half | Tag::Mod);
        let items = arguments.iter().map(|item| if is_index(item.0) { index } else { item });
        let fill = Op::Call(name, ArgumentList::of(items));
        self.remember(&fill);
        vec![new, fill]
    }

    /// Where a failure is worth injecting into this call.
    pub(super) fn site_for(&mut self, arguments: ArgumentList) -> Failpoint {
        use Failpoint::*;
        let has = |tag| arguments.find(tag).is_some();
        match self.rng.u8(..8) {
            0..=2 if has(Tag::Mask) || has(Tag::Below) => Closure,
            0..=2 if has(Tag::Hint) => Source,
            3 | 4 => pick(self.rng, &[Hash, Eq, Ord, Ord, Closure]),
            5 | 6 => Clone,
            _ => Drop,
        }
    }
}
