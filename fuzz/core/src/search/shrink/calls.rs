//! Making the calls of custom ops plain, and those on iterators.

use super::Shrinker;
use crate::trace::choice::Choice;
use crate::trace::field::OperandKind;
use crate::trace::packed::{CHOICES, MAX_DIGITS};
use crate::trace::{ArgumentList, IterCall, Op, Tag};

/// What may stand for a size that depends on the length, the plainest first.
const PLAIN_SIZES: [(Tag, i64); 7] = [
    (Tag::Index, 0),
    (Tag::Index, 1),
    (Tag::Index, 2),
    (Tag::Index, 3),
    (Tag::Len, 0),
    (Tag::Len, -1),
    (Tag::Half, 0),
];

/// Items with another tag that may do as well as this one.
fn plainer_items(item: (Tag, i64)) -> Vec<(Tag, i64)> {
    match item.0 {
        Tag::Len | Tag::Half | Tag::Mod | Tag::Size => {
            PLAIN_SIZES.into_iter().take_while(|&plain| plain != item).collect()
        }
        Tag::Period => vec![(Tag::Step, 1)],
        Tag::Mask | Tag::Below => [(Tag::Mask, 0), (Tag::Mask, 0xFF)]
            .into_iter()
            .take_while(|&plain| plain != item)
            .collect(),
        _ => Vec::new(),
    }
}

/// The op with one of its calls on an iterator replaced by each plainer call, the plainest first.
fn with_plainer_iterator_call(op: &Op, position: usize) -> Option<Vec<Op>> {
    let operands = op.kinds_and_operands();
    let at =
        operands.iter().position(|operand| operand.0 == OperandKind::Choices(IterCall::NAMES))?;
    let mut calls = Vec::from_iter(CHOICES.unpack(operands[at].1));
    let call = IterCall::ALL[*calls.get(position)?];
    let plainer =
        Vec::from_iter(std::iter::successors(call.substitute(), |call| call.substitute()));
    let with_call = |call: IterCall| {
        calls[position] = call as usize;
        op.with_operand(at, CHOICES.pack(&calls)?)
    };
    Some(plainer.into_iter().rev().filter_map(with_call).collect())
}

impl Shrinker<'_> {
    /// Among the plainer calls is the one that is really made on an iterator which lacks a method.
    pub(super) fn simplify_iterator_calls(&mut self) {
        for index in 0..self.best.ops.len() {
            for position in 0..MAX_DIGITS {
                let plainer = self
                    .best
                    .ops
                    .get(index)
                    .and_then(|op| with_plainer_iterator_call(op, position));
                let Some(plainer) = plainer else { break };
                plainer.into_iter().any(|op| self.replace(index..index + 1, &[op]));
            }
        }
    }

    pub(super) fn simplify_calls(&mut self) {
        for index in 0..self.best.ops.len() {
            for position in 0..ArgumentList::MAX_ITEMS {
                let Some(&Op::Call(name, arguments)) = self.best.ops.get(index) else { break };
                let mut items = Vec::from_iter(arguments.iter());
                let Some(&item) = items.get(position) else { break };
                for plain in plainer_items(item) {
                    items[position] = plain;
                    if self.replace(
                        index..index + 1,
                        &[Op::Call(name, ArgumentList::of(items.iter().copied()))],
                    ) {
                        break;
                    }
                }
            }
        }
    }
}
