//! The arguments of a `call`. Each number has a tag that says what it means.
//!
//! So a trace can be read, printed and shrunk without the description of its ops. A tag that is
//! unknown is an error, which leaves room for new kinds of argument.

use super::choice::{BoundKind, Choice, IterCall, SizeHintKind, Tag};
use super::field::{Field, OperandKind, next_operand};

/// The kinds of a range's two ends. A position is the number after [`Tag::Bounds`].
const BOUNDS: [&str; 9] = [
    "included-excluded",
    "included-included",
    "included-unbounded",
    "excluded-excluded",
    "excluded-included",
    "excluded-unbounded",
    "unbounded-excluded",
    "unbounded-included",
    "unbounded-unbounded",
];

/// What the number after [`Tag::Bounds`] stands for.
pub(crate) fn bound_kinds(number: i64) -> [BoundKind; 2] {
    use BoundKind::*;
    let number = number as usize;
    [[Included, Excluded, Unbounded][number / 3], [Excluded, Included, Unbounded][number % 3]]
}

impl Tag {
    /// That of the number that follows it.
    pub(crate) fn operand_kind(self) -> OperandKind {
        match self {
            Self::Index | Self::Size => OperandKind::Size,
            Self::Count | Self::Mod => OperandKind::Count,
            Self::Len | Self::Half => OperandKind::Offset,
            Self::Key => OperandKind::Key,
            Self::Value | Self::Int | Self::Below => OperandKind::Value,
            Self::Bounds => OperandKind::Choice(&BOUNDS),
            Self::Mask => OperandKind::Mask,
            Self::Step => OperandKind::Step,
            Self::Period => OperandKind::Modulus,
            Self::Hint => OperandKind::Choice(SizeHintKind::NAMES),
            Self::Handle | Self::As => OperandKind::Label,
            Self::Calls => OperandKind::Choices(IterCall::NAMES),
            Self::Times => OperandKind::Nth,
        }
    }
}

/// The arguments of [`Op::Call`](super::Op::Call): numbers, each with a tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArgumentList {
    tags: [Tag; Self::MAX_ITEMS],
    numbers: [i64; Self::MAX_ITEMS],
    items: u8,
}

impl ArgumentList {
    /// The most items in a list.
    pub const MAX_ITEMS: usize = super::field::MAX_LIST_ITEMS;

    /// Those of one item.
    pub(crate) const OPERAND_KINDS: &[OperandKind] = &[OperandKind::Tag, OperandKind::Tagged];

    pub(crate) const EMPTY: Self =
        Self { tags: [Tag::Index; Self::MAX_ITEMS], numbers: [0; Self::MAX_ITEMS], items: 0 };

    /// Makes a list, unless there are too many items, or a number is out of its tag's range.
    pub fn new(items: &[(Tag, i64)]) -> Option<Self> {
        let is_valid = |&(tag, number): &(Tag, i64)| tag.operand_kind().admits(number);
        (items.len() <= Self::MAX_ITEMS && items.iter().all(is_valid))
            .then(|| Self::of(items.iter().copied()))
    }

    /// There are at most `MAX_ITEMS`.
    pub(crate) fn of(items: impl IntoIterator<Item = (Tag, i64)>) -> Self {
        let mut list = Self::EMPTY;
        for (tag, number) in items {
            list.tags[usize::from(list.items)] = tag;
            list.numbers[usize::from(list.items)] = number;
            list.items += 1;
        }
        list
    }

    /// The items, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Tag, i64)> + use<> {
        self.tags.into_iter().zip(self.numbers).take(self.items.into())
    }

    /// The items that go to the op's parameters. The others say how the call is made.
    pub(crate) fn for_parameters(&self) -> impl Iterator<Item = (Tag, i64)> + use<> {
        self.iter().filter(|item| !matches!(item.0, Tag::As | Tag::Calls | Tag::Times))
    }

    pub(crate) fn find(&self, tag: Tag) -> Option<i64> {
        self.iter().find(|item| item.0 == tag).map(|item| item.1)
    }

    /// How often the call is made.
    pub(crate) fn times(&self) -> u64 {
        self.find(Tag::Times).unwrap_or(1) as u64
    }

    /// The arguments of one of those calls, from 0.
    pub(crate) fn repetition(&self, position: u64) -> Self {
        let advance = |(tag, number): (Tag, i64)| match tag {
            Tag::Times => None,
            Tag::Key | Tag::Value | Tag::Int | Tag::Handle | Tag::As => {
                Some((tag, number.wrapping_add(position as i64)))
            }
            Tag::Mod => Some((tag, (number as u64 * (position + 1)) as u32 as i64)),
            _ => Some((tag, number)),
        };
        Self::of(self.iter().filter_map(advance))
    }

    /// About the most items that the calls can add to a collection.
    pub(crate) fn most_added(&self) -> u64 {
        let counts = self.iter().filter(|item| item.0 == Tag::Count).map(|item| item.1 as u64);
        self.times().saturating_mul(counts.sum::<u64>().max(1))
    }
}

impl Field for ArgumentList {
    fn encode(self, operands: &mut Vec<i64>) {
        self.iter().for_each(|(tag, number)| operands.extend([tag as i64, number]));
    }

    fn decode(operands: &mut &[i64]) -> Self {
        let next_item =
            || (!operands.is_empty()).then(|| (Tag::decode(operands), next_operand(operands)));
        Self::of(std::iter::from_fn(next_item))
    }
}
