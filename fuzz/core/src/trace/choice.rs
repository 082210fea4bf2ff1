//! Fields that name one of a few things, or several in a row.

use std::marker::PhantomData;

use super::field::{Field, OperandKind, next_operand};
use super::packed;

/// What [`Steps`] can hold.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &[Self];
    const NAMES: &[&str];
}

/// From 1 to 12 choices in a row, of which any after the 30th variant counts twice. The text form
/// joins them with commas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steps<T>(i64, PhantomData<T>);

impl<T: Choice> Steps<T> {
    pub(crate) const OPERAND_KINDS: &[OperandKind] = &[OperandKind::Choices(T::NAMES)];

    pub(super) const NONE: Self = Self(0, PhantomData);

    /// Makes a sequence, unless there are no steps or too many.
    pub fn new(steps: &[T]) -> Option<Self> {
        let codes = Vec::from_iter(steps.iter().filter_map(Self::code_of));
        packed::CHOICES
            .pack(&codes)
            .filter(|_| !steps.is_empty())
            .map(|operand| Self(operand, PhantomData))
    }

    fn code_of(step: &T) -> Option<usize> {
        T::ALL.iter().position(|known| known == step)
    }

    pub(super) fn of(steps: &[T]) -> Self {
        Self(packed::CHOICES.pack_unchecked(steps.iter().filter_map(Self::code_of)), PhantomData)
    }

    /// The steps, in order.
    pub fn to_vec(self) -> Vec<T> {
        self.iter().collect()
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = T> {
        packed::CHOICES.unpack(self.0).map(|code| T::ALL[code])
    }
}

impl<T: Choice> Field for Steps<T> {
    fn encode(self, operands: &mut Vec<i64>) {
        operands.push(self.0);
    }

    fn decode(operands: &mut &[i64]) -> Self {
        Self(next_operand(operands), PhantomData)
    }
}

/// A variant's position is its binary code, so new variants go last.
macro_rules! choices {
    ($($(#[$doc:meta])* $choice:ident { $($variant:ident $name:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $choice {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Choice for $choice {
            const ALL: &[Self] = &[$(Self::$variant),*];
            const NAMES: &[&str] = &[$($name),*];
        }

        impl $choice {
            #[allow(dead_code, reason = "some choices only come in a row")]
            pub(crate) const OPERAND_KINDS: &[OperandKind] = &[OperandKind::Choice(Self::NAMES)];
        }

        impl Field for $choice {
            fn encode(self, operands: &mut Vec<i64>) {
                operands.push(self as i64);
            }

            fn decode(operands: &mut &[i64]) -> Self {
                Self::ALL[next_operand(operands) as usize]
            }
        }
    )*};
}

choices! {
    /// What is done with an entry.
    EntryAction {
        OrInsert "or-insert",
        OrInsertWith "or-insert-with",
        OrInsertWithKey "or-insert-with-key",
        OrDefault "or-default",
        AndModify "and-modify",
        InsertEntry "insert-entry",
        Replace "replace",
        Remove "remove",
        RemoveEntry "remove-entry",
        Forget "forget",
    }

    /// The kind of iterator.
    IterKind {
        Iter "iter",
        Keys "keys",
        Values "values",
        IterMut "iter-mut",
        ValuesMut "values-mut",
        Drain "drain",
        IntoIter "into-iter",
        IntoKeys "into-keys",
        IntoValues "into-values",
    }

    /// What becomes of a partly consumed iterator.
    End {
        Drop "drop",
        Forget "forget",
        Next "next",
        Fold "fold",
        Debug "debug",
    }

    /// How each key of a run is inserted.
    FillMethod {
        Entry "entry",
        FallibleInsert "fallible-insert",
    }

    /// What a source iterator says of its length.
    SizeHintKind {
        Exact "exact",
        Unsized "unsized",
        Loose "loose",
        Vast "vast",
        Understated "understated",
        Overstated "overstated",
    }

    /// A way to copy the entries into a new map.
    ConversionMethod {
        New "new",
        WithCapacity "with-capacity",
        Array "array",
        Refs "refs",
        List "list",
        Serde "serde",
        Arbitrary "arbitrary",
    }

    /// Where a failure is injected.
    Failpoint {
        Hash "hash",
        Clone "clone",
        Drop "drop",
        Closure "closure",
        Source "source",
        Alloc "alloc",
        AllocOnce "alloc-once",
        Eq "eq",
        Ord "ord",
    }

    /// One call on an iterator.
    IterCall {
        Next "next",
        Nth0 "nth-0",
        Nth1 "nth-1",
        Nth2 "nth-2",
        Nth70 "nth-70",
        NthLast "nth-last",
        NthEnd "nth-end",
        NthMax "nth-max",
        Back "back",
        NthBack "nth-back",
        Debug "debug",
        Fork "fork",
        Switch "switch",
        Count "count",
        Last "last",
        Fold "fold",
        FoldBack "fold-back",
        Drop "drop",
        Forget "forget",
        Find "find",
        FindMap "find-map",
        Position "position",
        Any "any",
        All "all",
        FindBack "rfind",
        PositionBack "rposition",
        NthBack0 "nth-back-0",
        NthBack70 "nth-back-70",
        NthBackLast "nth-back-last",
        NthBackEnd "nth-back-end",
        NthBackMax "nth-back-max",
        ForEach "for-each",
        Reduce "reduce",
        Collect "collect",
        Partition "partition",
        Sum "sum",
        Product "product",
        Min "min",
        Max "max",
        MinBy "min-by",
        MaxBy "max-by",
        MinByKey "min-by-key",
        MaxByKey "max-by-key",
        IsSorted "is-sorted",
        IsSortedBy "is-sorted-by",
        IsSortedByKey "is-sorted-by-key",
    }

    /// One call on an entry.
    EntryCall {
        Get "get",
        GetMut "get-mut",
        IntoMut "into-mut",
        Insert "insert",
        InsertEntry "insert-entry",
        AndModify "and-modify",
        OrInsert "or-insert",
        OrInsertWith "or-insert-with",
        OrInsertWithKey "or-insert-with-key",
        OrDefault "or-default",
        Remove "remove",
        RemoveEntry "remove-entry",
        Debug "debug",
        Forget "forget",
    }

    /// A way to make a new map from a list.
    BuildMethod {
        Array "array",
        Refs "refs",
        List "list",
        Serde "serde",
        BrokenSerde "broken-serde",
        Arbitrary "arbitrary",
    }

    /// How the copy that `==` is tested on is made.
    CopyMethod {
        Cloned "cloned",
        Rebuilt "rebuilt",
    }

    /// How that copy differs.
    Difference {
        Same "same",
        Value "value",
        Key "key",
        Fewer "fewer",
        More "more",
        Exchanged "exchanged",
        Nan "nan",
    }

    /// One end of an ordered map.
    FirstOrLast {
        First "first",
        Last "last",
    }

    /// What a key at the end of a range means.
    BoundKind {
        Included "included",
        Excluded "excluded",
        Unbounded "unbounded",
    }

    /// Whether an iterator yields shared or mutable references.
    Access {
        Shared "shared",
        Mutable "mutable",
    }

    /// How two sets are combined.
    SetOperation {
        Union "union",
        Intersection "intersection",
        Difference "difference",
        SymmetricDifference "symmetric-difference",
    }

    /// Where the combination of two sets goes: to a new set that is checked and dropped, to a new set
    /// that replaces the first, or into the first in place.
    SetForm {
        New "new",
        Replace "replace",
        InPlace "in-place",
    }

    /// What a number among the arguments of a `call` means.
    Tag {
        Index "index",
        Count "count",
        Size "size",
        Len "len",
        Half "half",
        Mod "mod",
        Key "key",
        Value "value",
        Int "int",
        Bounds "bounds",
        Mask "mask",
        Below "below",
        Step "step",
        Period "period",
        Hint "hint",
        Handle "handle",
        As "as",
        Calls "calls",
        Times "times",
    }

    /// What is asked of two sets.
    SetRelation {
        Subset "subset",
        Superset "superset",
        Disjoint "disjoint",
    }
}

impl End {
    /// Whether the rest of the iterator is consumed.
    pub(crate) fn finishes(self) -> bool {
        !matches!(self, Self::Drop | Self::Forget)
    }
}

impl ConversionMethod {
    /// How many of the lowest keys take this route.
    pub(crate) fn limit(self) -> usize {
        match self {
            // These maps draw a random seed. With so few keys, it cannot make a run differ.
            Self::New | Self::WithCapacity | Self::Array => 3,
            Self::Refs | Self::List | Self::Serde | Self::Arbitrary => usize::MAX,
        }
    }
}

impl IterKind {
    pub(crate) fn is_mutable(self) -> bool {
        matches!(self, Self::IterMut | Self::ValuesMut)
    }

    /// Whether the iterator consumes the map.
    pub(crate) fn is_owning(self) -> bool {
        matches!(self, Self::IntoIter | Self::IntoKeys | Self::IntoValues)
    }

    /// What the iterator yields for an entry. A missing half is 0.
    pub(crate) fn item(self, (key, value): (i64, i64)) -> (i64, i64) {
        match self {
            Self::Keys | Self::IntoKeys => (key, 0),
            Self::Values | Self::ValuesMut | Self::IntoValues => (0, value),
            Self::Iter | Self::IterMut | Self::Drain | Self::IntoIter => (key, value),
        }
    }
}

impl SizeHintKind {
    /// The `size_hint` with `left` items to come.
    pub(crate) fn hint(self, left: usize) -> (usize, Option<usize>) {
        match self {
            Self::Exact => (left, Some(left)),
            Self::Unsized => (0, None),
            Self::Loose => (left / 2, Some(2 * left + 1)),
            Self::Vast => (left.min(1), Some(usize::MAX)),
            Self::Understated => (left / 4, Some(left / 4)),
            Self::Overstated => (2 * left + 9, Some(2 * left + 9)),
        }
    }

    /// `hint`, as Rust code.
    pub(crate) fn formula(self) -> &'static str {
        match self {
            Self::Exact => "(left, Some(left))",
            Self::Unsized => "(0, None)",
            Self::Loose => "(left / 2, Some(2 * left + 1))",
            Self::Vast => "(left.min(1), Some(usize::MAX))",
            Self::Understated => "(left / 4, Some(left / 4))",
            Self::Overstated => "(2 * left + 9, Some(2 * left + 9))",
        }
    }

    pub(crate) fn lies(self) -> bool {
        matches!(self, Self::Understated | Self::Overstated)
    }
}
