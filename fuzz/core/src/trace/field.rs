//! The fields of ops. Each is one or more integers, its operands, and each operand has a kind.
//!
//! The formats, the generator and the shrinker see only operands and kinds, so they need no code for
//! a new op.

use std::fmt;
use std::ops::RangeInclusive;

use super::choice::{Choice, Tag};
use super::packed;

/// The most items in the list that may end an op.
pub(crate) const MAX_LIST_ITEMS: usize = 8;

/// What an operand means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OperandKind {
    Key,
    Value,
    /// The distance between the keys of a run.
    Step,
    /// How many keys or items.
    Count,
    /// Which call fails, from 1.
    Nth,
    /// Any `u64`, in the bits of the operand.
    Size,
    Modulus,
    Below,
    /// The base-2 logarithm of a slot count.
    Bits,
    Choice(&'static [&'static str]),
    /// Several choices in a row, [packed](packed::CHOICES).
    Choices(&'static [&'static str]),
    /// How many consecutive keys follow the key before it.
    More,
    /// The start of a name, [packed](packed::LETTERS).
    Name,
    /// The rest of that name.
    NameTail,
    /// A [`Tag`], which gives the kind of the next operand.
    Tag,
    /// That operand, until its tag is known.
    Tagged,
    /// A distance from a length.
    Offset,
    /// A bit for each remainder modulo 8.
    Mask,
    /// The number by which a trace knows a handle.
    Label,
}

impl OperandKind {
    pub(crate) fn range(self) -> RangeInclusive<i64> {
        match self {
            Self::Key | Self::Value | Self::Step | Self::Size | Self::Tagged => i64::MIN..=i64::MAX,
            Self::Count | Self::Label => 0..=u32::MAX.into(),
            Self::Tag => 0..=Tag::ALL.len() as i64 - 1,
            Self::Offset => i32::MIN.into()..=i32::MAX.into(),
            Self::Mask => 0..=u8::MAX.into(),
            Self::Nth => 1..=u32::MAX.into(),
            Self::Modulus => 1..=i64::MAX,
            Self::Below => 0..=i64::MAX,
            Self::Bits => 3..=63,
            Self::Choice(names) => 0..=names.len() as i64 - 1,
            Self::More => 0..=u16::MAX.into(),
            Self::Choices(_) | Self::Name => 1..=i64::MAX,
            Self::NameTail => 0..=i64::MAX,
        }
    }

    pub(crate) fn admits(self, operand: i64) -> bool {
        self.range().contains(&operand)
            && match self {
                Self::Choices(names) => packed::CHOICES.is_valid(operand, names.len()),
                Self::Name | Self::NameTail => {
                    packed::LETTERS.is_valid(operand, packed::ALPHABET.len())
                }
                _ => true,
            }
    }

    /// Whether the text form joins this operand to the word before it.
    pub(crate) fn is_suffix(self) -> bool {
        matches!(self, Self::More | Self::NameTail)
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Choice(names) => names.join("|"),
            Self::Choices(names) => format!("{},…", names.join("|")),
            kind => format!("{kind:?}").to_uppercase(),
        }
    }
}

/// A type that an op can hold. `decode` is given operands that their kinds admit.
pub(crate) trait Field: Copy {
    fn encode(self, operands: &mut Vec<i64>);
    fn decode(operands: &mut &[i64]) -> Self;
}

pub(super) fn next_operand(operands: &mut &[i64]) -> i64 {
    *operands.split_off_first().expect("an operand for each kind")
}

impl Field for i64 {
    fn encode(self, operands: &mut Vec<i64>) {
        operands.push(self);
    }

    fn decode(operands: &mut &[i64]) -> Self {
        next_operand(operands)
    }
}

impl Field for u64 {
    fn encode(self, operands: &mut Vec<i64>) {
        operands.push(self as i64);
    }

    fn decode(operands: &mut &[i64]) -> Self {
        next_operand(operands) as u64
    }
}

/// `count` keys from `start` on, `step` apart, wrapping. The value of each is its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "described above")]
pub struct Progression {
    pub start: i64,
    pub count: u64,
    pub step: i64,
}

impl Progression {
    pub(crate) const OPERAND_KINDS: &[OperandKind] =
        &[OperandKind::Key, OperandKind::Count, OperandKind::Step];

    pub(crate) fn one(key: i64) -> Self {
        Self { start: key, count: 1, step: 1 }
    }

    pub(crate) fn key(self, position: i64) -> i64 {
        self.start.wrapping_add(self.step.wrapping_mul(position))
    }

    pub(crate) fn entries(self) -> impl Iterator<Item = (i64, i64)> {
        (0..self.count as i64).map(move |position| (self.key(position), position))
    }

    pub(crate) fn keys(self) -> impl Iterator<Item = i64> {
        self.entries().map(|(key, _)| key)
    }
}

impl Field for Progression {
    fn encode(self, operands: &mut Vec<i64>) {
        operands.extend([self.start, self.count as i64, self.step]);
    }

    fn decode(operands: &mut &[i64]) -> Self {
        Self {
            start: next_operand(operands),
            count: next_operand(operands) as u64,
            step: next_operand(operands),
        }
    }
}

/// The keys for which `key.rem_euclid(modulus) < below`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "described above")]
pub struct KeyFilter {
    pub modulus: i64,
    pub below: i64,
}

impl KeyFilter {
    pub(crate) const OPERAND_KINDS: &[OperandKind] = &[OperandKind::Modulus, OperandKind::Below];

    pub(crate) fn has(self, key: i64) -> bool {
        key.rem_euclid(self.modulus) < self.below
    }
}

impl Field for KeyFilter {
    fn encode(self, operands: &mut Vec<i64>) {
        operands.extend([self.modulus, self.below]);
    }

    fn decode(operands: &mut &[i64]) -> Self {
        Self { modulus: next_operand(operands), below: next_operand(operands) }
    }
}

/// Keys in any order, with any repeats. The value of each is its position.
///
/// Each item is a key, and how many consecutive keys follow it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeyList {
    starts: [i64; Self::MAX_ITEMS],
    more: [u16; Self::MAX_ITEMS],
    items: u8,
}

impl KeyList {
    /// The most items in a list.
    pub const MAX_ITEMS: usize = MAX_LIST_ITEMS;

    /// Those of one item. A list is an op's last field, and takes all the operands that are left.
    pub(crate) const OPERAND_KINDS: &[OperandKind] = &[OperandKind::Key, OperandKind::More];

    /// Makes a list, unless there are too many items.
    pub fn new(items: &[(i64, u16)]) -> Option<Self> {
        let mut list = Self { items: items.len() as u8, ..Self::default() };
        for (index, &(start, more)) in items.iter().enumerate() {
            (*list.starts.get_mut(index)?, list.more[index]) = (start, more);
        }
        Some(list)
    }

    pub(crate) fn runs(self) -> impl Iterator<Item = Progression> {
        let run = move |i: usize| Progression {
            count: 1 + u64::from(self.more[i]),
            ..Progression::one(self.starts[i])
        };
        (0..self.items.into()).map(run)
    }

    pub(crate) fn keys(self) -> Vec<i64> {
        self.runs().flat_map(Progression::keys).collect()
    }

    pub(crate) fn entries(self) -> Vec<(i64, i64)> {
        self.keys().into_iter().zip(0..).collect()
    }

    /// The leading keys that an array takes. Each length of array is compiled apart, so there are few.
    pub(crate) fn array(self) -> Vec<i64> {
        let mut keys = self.keys();
        keys.truncate(if keys.len() >= 8 { 8 } else { 4 });
        keys
    }
}

impl Field for KeyList {
    fn encode(self, operands: &mut Vec<i64>) {
        self.runs().for_each(|run| operands.extend([run.start, run.count as i64 - 1]));
    }

    fn decode(operands: &mut &[i64]) -> Self {
        let mut list = Self::default();
        while !operands.is_empty() {
            let index = usize::from(list.items);
            (list.starts[index], list.more[index]) =
                (next_operand(operands), next_operand(operands) as u16);
            list.items += 1;
        }
        list
    }
}

/// The name of an op of your own: up to 24 small letters, digits, `-` and `_`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name([i64; 2]);

impl Name {
    pub(crate) const OPERAND_KINDS: &[OperandKind] = &[OperandKind::Name, OperandKind::NameTail];

    /// Makes a name, unless it is empty, too long, or has another character. `_` is read as `-`.
    pub fn new(name: &str) -> Option<Self> {
        let digit = |letter| packed::ALPHABET.find(if letter == '_' { '-' } else { letter });
        let digits: Vec<usize> = name.chars().map(digit).collect::<Option<_>>()?;
        let (head, tail) = digits.split_at(digits.len().min(packed::MAX_DIGITS));
        let operands = [packed::LETTERS.pack(head)?, packed::LETTERS.pack(tail)?];
        (!name.is_empty()).then_some(Self(operands))
    }

    pub(crate) fn operands(self) -> [i64; 2] {
        self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut codes = self.0.into_iter().flat_map(|operand| packed::LETTERS.unpack(operand));
        codes.try_for_each(|code| f.write_str(&packed::ALPHABET[code..=code]))
    }
}

impl Field for Name {
    fn encode(self, operands: &mut Vec<i64>) {
        operands.extend(self.0);
    }

    fn decode(operands: &mut &[i64]) -> Self {
        Self([next_operand(operands), next_operand(operands)])
    }
}
