//! The parameters of a custom op, and the arguments that a trace gives them.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;

use super::Descriptor;
use crate::oracle::multiset::Entry;
use crate::trace::argument_list::bound_kinds;
use crate::trace::choice::Choice;
use crate::trace::guarantee::Guarantees;
use crate::trace::{ArgumentList, KeyKind, KeySpace, SizeHintKind, Tag, ValueKind};

/// A larger count could use up the memory, and so could a larger capacity that is possible at all.
const LARGEST_COUNT: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(crate) enum ElementKind {
    Key(KeySpace),
    Value(ValueKind),
}

/// A type that can be made from a number.
#[derive(Clone, Copy)]
pub struct ElementType {
    /// By `type_name`.
    pub(crate) name: &'static str,
    pub(crate) kind: ElementKind,
}

#[derive(Clone, Copy)]
pub enum ParameterKind {
    Element(ElementType),
    Index,
    Count,
    Capacity,
    Bounds,
    Predicate(ElementType),
    /// With a second type, it yields pairs.
    Source(ElementType, Option<ElementType>),
    Handle(TypeId),
    Other,
}

impl ParameterKind {
    pub(crate) fn element_types(self) -> impl Iterator<Item = ElementType> {
        let types = match self {
            Self::Element(element) | Self::Predicate(element) => [Some(element), None],
            Self::Source(first, second) => [Some(first), second],
            _ => [None, None],
        };
        types.into_iter().flatten()
    }

    /// How many items of an argument list it takes.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Other => 0,
            Self::Bounds => 3,
            Self::Source(..) => 4,
            _ => 1,
        }
    }
}

/// The elements that a predicate accepts, by their numbers.
#[derive(Clone, Copy)]
pub enum NumberFilter {
    /// A bit for each remainder modulo 8.
    Mask(u8),
    Below(i64),
}

impl NumberFilter {
    pub(crate) fn has(self, number: i64) -> bool {
        match self {
            Self::Mask(mask) => mask >> number.rem_euclid(8) & 1 == 1,
            Self::Below(limit) => number < limit,
        }
    }
}

/// One argument, from which the real call, the model's and the printed one each make their own.
pub enum Operand {
    Element(i64),
    Size(usize),
    Bounds((Bound<usize>, Bound<usize>)),
    Predicate(NumberFilter),
    Source(Vec<Entry>, SizeHintKind),
    /// With its label.
    Handle(i64, Rc<dyn Any>),
    Other,
}

/// The latest handle with each label.
pub(crate) type Handles = BTreeMap<i64, Rc<dyn Any>>;

/// Why a call is not made.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Skip {
    /// There is no op of that name, or it has other parameters.
    Unknown,
    /// The op cannot take these arguments now.
    Unsuitable,
}

/// What an argument may depend on.
pub(crate) struct Context<'a> {
    pub(crate) descriptor: &'a Descriptor,
    /// The model's length.
    pub(crate) len: usize,
    pub(crate) handles: &'a Handles,
}

type Items<'a> = &'a mut dyn Iterator<Item = (Tag, i64)>;

fn number_with(items: Items<'_>, tags: &[Tag]) -> Result<i64, Skip> {
    let item = items.next().filter(|item| tags.contains(&item.0));
    item.map(|item| item.1).ok_or(Skip::Unknown)
}

impl Context<'_> {
    fn size(&self, items: Items<'_>) -> Result<usize, Skip> {
        Ok(match items.next().ok_or(Skip::Unknown)? {
            (Tag::Index | Tag::Count | Tag::Size, size) => {
                usize::try_from(size as u64).unwrap_or(usize::MAX)
            }
            (Tag::Len, offset) => self.len.saturating_add_signed(offset as isize),
            (Tag::Half, offset) => (self.len / 2).saturating_add_signed(offset as isize),
            (Tag::Mod, number) => number as usize % (self.len + 1),
            _ => return Err(Skip::Unknown),
        })
    }

    fn count(&self, items: Items<'_>) -> Result<usize, Skip> {
        Some(self.size(items)?).filter(|&count| count <= LARGEST_COUNT).ok_or(Skip::Unsuitable)
    }

    /// An integer wraps to its type.
    fn element(&self, element: ElementType, number: i64) -> Result<i64, Skip> {
        let ElementKind::Key(keys) = element.kind else { return Ok(number) };
        let number = if keys.kind == KeyKind::Text { number } else { keys.range.fold(number) };
        let keys = if self.descriptor.has_key_type(element) { self.descriptor.keys } else { keys };
        if keys.has(number) { Ok(number) } else { Err(Skip::Unsuitable) }
    }

    fn source(
        &self,
        element: ElementType,
        second: Option<ElementType>,
        items: Items<'_>,
    ) -> Result<Operand, Skip> {
        let count = self.count(items)?;
        let start = number_with(items, &[Tag::Key, Tag::Value, Tag::Int])?;
        let pattern = items.next().ok_or(Skip::Unknown)?;
        let hint = SizeHintKind::ALL[number_with(items, &[Tag::Hint])? as usize];
        if !self.descriptor.guarantees.contains(Guarantees::from(hint)) {
            return Err(Skip::Unsuitable);
        }
        let entry = |position: i64| {
            let offset = match pattern {
                (Tag::Step, step) => position.wrapping_mul(step),
                // Triangular numbers rise, fall and repeat.
                (Tag::Period, period) => position * (position + 1) / 2 % period,
                _ => return Err(Skip::Unknown),
            };
            let second = second.map_or(Ok(0), |second| self.element(second, position))?;
            Ok((self.element(element, start.wrapping_add(offset))?, second))
        };
        Ok(Operand::Source((0..count as i64).map(entry).collect::<Result<_, _>>()?, hint))
    }

    fn operand(&self, kind: ParameterKind, items: Items<'_>) -> Result<Operand, Skip> {
        Ok(match kind {
            ParameterKind::Element(element) => {
                let number = number_with(items, &[Tag::Key, Tag::Value, Tag::Int])?;
                Operand::Element(self.element(element, number)?)
            }
            ParameterKind::Index => Operand::Size(self.size(items)?),
            ParameterKind::Count => Operand::Size(self.count(items)?),
            ParameterKind::Capacity => match self.size(items)? {
                size if size <= LARGEST_COUNT || size > isize::MAX as usize => Operand::Size(size),
                _ => return Err(Skip::Unsuitable),
            },
            ParameterKind::Bounds => {
                let [start, end] = bound_kinds(number_with(items, &[Tag::Bounds])?);
                Operand::Bounds((start.at(self.size(items)?), end.at(self.size(items)?)))
            }
            ParameterKind::Predicate(_) => Operand::Predicate(match items.next() {
                Some((Tag::Mask, mask)) => NumberFilter::Mask(mask as u8),
                Some((Tag::Below, limit)) => NumberFilter::Below(limit),
                _ => return Err(Skip::Unknown),
            }),
            ParameterKind::Source(element, second) => self.source(element, second, items)?,
            ParameterKind::Handle(type_id) => {
                let label = number_with(items, &[Tag::Handle])?;
                let handle =
                    self.handles.get(&label).filter(|handle| (***handle).type_id() == type_id);
                Operand::Handle(label, Rc::clone(handle.ok_or(Skip::Unsuitable)?))
            }
            ParameterKind::Other => Operand::Other,
        })
    }

    /// One for each parameter.
    pub(crate) fn operands(
        &self,
        parameters: &[(&str, ParameterKind)],
        arguments: ArgumentList,
    ) -> Result<Vec<Operand>, Skip> {
        let mut items = arguments.for_parameters();
        let operands = parameters.iter().map(|parameter| self.operand(parameter.1, &mut items));
        let operands = operands.collect::<Result<_, _>>()?;
        if items.next().is_some() { Err(Skip::Unknown) } else { Ok(operands) }
    }
}
