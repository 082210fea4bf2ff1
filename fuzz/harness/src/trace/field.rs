//! The fields of ops. Each is one or more integers, its parts, and each part has a role.
//!
//! The formats, the generator and the shrinker see only parts and roles, so they need no code for
//! a new op.

use std::ops::RangeInclusive;

/// What a part means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Key,
    Value,
    /// The distance between the keys of a run.
    Step,
    /// How many keys or items.
    Count,
    /// Which call fails, from 1.
    Nth,
    /// Any `u64`, in the bits of the part.
    Size,
    Modulus,
    Below,
    /// The base-2 logarithm of a slot count.
    Bits,
    Choice(&'static [&'static str]),
}

impl Role {
    pub(crate) fn range(self) -> RangeInclusive<i64> {
        match self {
            Self::Key | Self::Value | Self::Step | Self::Size => i64::MIN..=i64::MAX,
            Self::Count => 0..=u32::MAX.into(),
            Self::Nth => 1..=u32::MAX.into(),
            Self::Modulus => 1..=i64::MAX,
            Self::Below => 0..=i64::MAX,
            Self::Bits => 3..=63,
            Self::Choice(names) => 0..=names.len() as i64 - 1,
        }
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Choice(names) => names.join("|"),
            role => format!("{role:?}").to_uppercase(),
        }
    }
}

/// A type that an op can hold. `pull` is given parts that are within their roles' ranges.
pub(crate) trait Field: Copy {
    fn push(self, parts: &mut Vec<i64>);
    fn pull(parts: &mut dyn FnMut() -> i64) -> Self;
}

impl Field for i64 {
    fn push(self, parts: &mut Vec<i64>) {
        parts.push(self);
    }

    fn pull(parts: &mut dyn FnMut() -> i64) -> Self {
        parts()
    }
}

impl Field for u64 {
    fn push(self, parts: &mut Vec<i64>) {
        parts.push(self as i64);
    }

    fn pull(parts: &mut dyn FnMut() -> i64) -> Self {
        parts() as u64
    }
}

/// `count` keys from `start` on, `step` apart, wrapping. The value of each is its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "described above")]
pub struct Run {
    pub start: i64,
    pub count: u64,
    pub step: i64,
}

impl Run {
    pub(crate) const ROLES: &[Role] = &[Role::Key, Role::Count, Role::Step];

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

impl Field for Run {
    fn push(self, parts: &mut Vec<i64>) {
        parts.extend([self.start, self.count as i64, self.step]);
    }

    fn pull(parts: &mut dyn FnMut() -> i64) -> Self {
        Self { start: parts(), count: parts() as u64, step: parts() }
    }
}

/// The keys for which `key.rem_euclid(modulus) < below`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "described above")]
pub struct Share {
    pub modulus: i64,
    pub below: i64,
}

impl Share {
    pub(crate) const ROLES: &[Role] = &[Role::Modulus, Role::Below];

    pub(crate) fn has(self, key: i64) -> bool {
        key.rem_euclid(self.modulus) < self.below
    }
}

impl Field for Share {
    fn push(self, parts: &mut Vec<i64>) {
        parts.extend([self.modulus, self.below]);
    }

    fn pull(parts: &mut dyn FnMut() -> i64) -> Self {
        Self { modulus: parts(), below: parts() }
    }
}

/// Defines fields that name one of a few things. A variant's position is its binary code, so new
/// variants go last.
macro_rules! choices {
    ($($(#[$doc:meta])* $choice:ident { $($variant:ident $name:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $choice {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl $choice {
            pub(crate) const ROLES: &[Role] = &[Role::Choice(&[$($name),*])];
        }

        impl Field for $choice {
            fn push(self, parts: &mut Vec<i64>) {
                parts.push(self as i64);
            }

            fn pull(parts: &mut dyn FnMut() -> i64) -> Self {
                [$(Self::$variant),*][parts() as usize]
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

    /// Which iterator is walked.
    Walk {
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

    /// How each key of a run goes in.
    Way {
        Entry "entry",
        FallibleInsert "fallible-insert",
    }

    /// What a source iterator says of its length.
    Source {
        Exact "exact",
        Unsized "unsized",
    }

    /// A way to copy the entries into a new map.
    Route {
        New "new",
        WithCapacity "with-capacity",
        Array "array",
        Refs "refs",
        List "list",
        Serde "serde",
        Arbitrary "arbitrary",
    }

    /// Where a failure is injected.
    Site {
        Hash "hash",
        Clone "clone",
        Drop "drop",
        Closure "closure",
        Source "source",
        Alloc "alloc",
    }
}

impl End {
    /// Whether the rest of the iterator is consumed.
    pub(crate) fn finishes(self) -> bool {
        !matches!(self, Self::Drop | Self::Forget)
    }
}

impl Route {
    /// How many of the lowest keys take this route.
    pub(crate) fn limit(self) -> usize {
        match self {
            // These maps draw a random seed. With so few keys, it cannot make a run differ.
            Self::New | Self::WithCapacity | Self::Array => 3,
            Self::Refs | Self::List | Self::Serde | Self::Arbitrary => usize::MAX,
        }
    }
}
