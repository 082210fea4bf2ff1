//! What a trace's ops run on.

use longmap::policy;

/// The kind of map, its hasher and its values. The default is `map growing`, `hash default 0`
/// and `values int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field's type says what it is")]
pub struct Header {
    pub map: MapKind,
    pub hash: HashKind,
    pub values: ValueKind,
}

/// Which map a trace drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapKind {
    /// A `LongMap` with this initial capacity.
    Growing(u64),
    /// A `FixedLongMap` with this many slots.
    Fixed(u64),
}

/// Which hasher a trace's maps use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HashKind {
    /// `DefaultHashBuilder` with this seed.
    Default(i64),
    /// `ScalaHash`.
    Scala,
    /// The key itself.
    Identity,
    /// This hash for every key.
    Constant(i64),
    /// `ScalaHash` with every bit outside this mask set: a few homes, at the end of the table.
    Narrow(i64),
}

/// Which type of value a trace's maps hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// `i64`.
    Int,
    /// A boxed number, whose drops a ledger follows.
    Heap,
    /// No bytes, and a count of drops. Every value reads as 0.
    ZeroSized,
    /// A number aligned to 128 bytes.
    Aligned,
}

impl ValueKind {
    /// In the order of their binary tags.
    pub(crate) const ALL: [Self; 4] = [Self::Int, Self::Heap, Self::ZeroSized, Self::Aligned];
    pub(crate) const NAMES: [&str; 4] = ["int", "heap", "zero-sized", "aligned"];

    /// Whether the ledger knows how many such values are alive.
    pub(crate) fn is_counted(self) -> bool {
        matches!(self, Self::Heap | Self::ZeroSized)
    }
}

impl MapKind {
    pub(crate) const NAMES: [&str; 2] = ["growing", "fixed"];

    pub(crate) fn parts(self) -> (usize, u64) {
        match self {
            Self::Growing(capacity) => (0, capacity),
            Self::Fixed(slots) => (1, slots),
        }
    }

    pub(crate) fn from_parts(tag: usize, size: u64) -> Option<Self> {
        [Self::Growing(size), Self::Fixed(size)].get(tag).copied()
    }
}

impl HashKind {
    pub(crate) const NAMES: [&str; 5] = ["default", "scala", "identity", "constant", "narrow"];

    pub(crate) fn parts(self) -> (usize, Option<i64>) {
        match self {
            Self::Default(seed) => (0, Some(seed)),
            Self::Scala => (1, None),
            Self::Identity => (2, None),
            Self::Constant(hash) => (3, Some(hash)),
            Self::Narrow(mask) => (4, Some(mask)),
        }
    }

    pub(crate) fn from_parts(tag: usize, number: i64) -> Option<Self> {
        use HashKind::*;
        [Default(number), Scala, Identity, Constant(number), Narrow(number)].get(tag).copied()
    }
}

impl Header {
    /// Makes a header.
    pub fn new(map: MapKind, hash: HashKind, values: ValueKind) -> Self {
        Self { map, hash, values }
    }

    pub(crate) fn validate(&self) -> Result<(), String> {
        let is_valid = |slots: usize| policy::is_valid_mask(slots.wrapping_sub(1));
        match self.map {
            MapKind::Fixed(slots) if !usize::try_from(slots).is_ok_and(is_valid) => {
                Err(format!("a fixed map has a power of two of slots, at least 8, not {slots}"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self.map, MapKind::Fixed(_))
    }
}

impl Default for Header {
    fn default() -> Self {
        Self::new(MapKind::Growing(0), HashKind::Default(0), ValueKind::Int)
    }
}
