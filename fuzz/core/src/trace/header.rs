//! What a trace's ops run on.

use std::fmt;
use std::hash::BuildHasher;

use longmap::{DefaultHashBuilder, ScalaHash};

/// The kind of map, its hasher, its values, its order and its keys. The default is `map growing`,
/// `hash default 0`, `values int`, `order signed` and `keys i64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field's type says what it is")]
pub struct Header {
    pub map: MapKind,
    pub hash: HashKind,
    pub values: ValueKind,
    pub order: Order,
    pub keys: KeyType,
}

/// Which map a trace drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapKind {
    /// A `LongMap` with this initial capacity.
    Growing(u64),
    /// A `FixedLongMap` with this many slots.
    Fixed(u64),
    /// A map of yours that refuses a new key once it has this many entries.
    Bounded(u64),
    /// A collection of yours, which has only ops of your own.
    Custom,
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
    /// A boxed number, whose drops a drop tracker follows.
    Heap,
    /// No bytes, and a count of drops. Every value reads as 0.
    ZeroSized,
    /// A number aligned to 128 bytes.
    Aligned,
    /// Like `Heap`, in 4 KiB.
    Huge,
    /// `()`, as in a set. Every value reads as 0.
    Unit,
    /// A number in 9 bytes that need no alignment, and a count of drops.
    OddSized,
}

/// The order of the entries, for the ops that need one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// By key.
    Signed,
    /// By key, read as a `u64`.
    Unsigned,
    /// By first insertion. A removal shifts the later entries.
    Insertion,
    /// By first insertion, but the last entry takes the place of a key that is removed.
    InsertionSwap,
}

/// Which type of key the built-in map has. An op that names a key outside that type is skipped.
///
/// With `U8`, `I16`, `U64` or `Id`, values that read as 0 make it an `IntSet`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyType {
    /// `i64`, as in `LongMap`.
    I64,
    /// `u8`.
    U8,
    /// `i16`.
    I16,
    /// `u64`. A negative number stands for the key with the same bits.
    U64,
    /// A newtype of `NonZero<u32>`.
    Id,
    /// `char`. The numbers leave no gap for the surrogates.
    Char,
    /// `(i32, i32)`: the low half of the number, and the high half.
    Pair,
    /// `[u8; 3]`, in little-endian order.
    Array,
    /// An enum with the discriminants -6 to 5.
    Enum,
    /// A struct with padding: a `bool`, a `Wrapping<i8>` and an `Ipv4Addr`, from the lowest bit up.
    Struct,
    /// A `#[repr(packed)]` newtype of `i64`.
    Packed,
}

impl KeyType {
    /// In the order of their binary tags.
    pub(crate) const ALL: [Self; 11] = {
        use KeyType::*;
        [I64, U8, I16, U64, Id, Char, Pair, Array, Enum, Struct, Packed]
    };
    pub(crate) const NAMES: [&str; 11] =
        ["i64", "u8", "i16", "u64", "id", "char", "pair", "array", "enum", "struct", "packed"];
}

impl Order {
    /// In the order of their binary tags.
    pub(crate) const ALL: [Self; 4] =
        [Self::Signed, Self::Unsigned, Self::Insertion, Self::InsertionSwap];
    pub(crate) const NAMES: [&str; 4] = ["signed", "unsigned", "insertion", "insertion-swap"];

    pub(crate) fn is_by_key(self) -> bool {
        matches!(self, Self::Signed | Self::Unsigned)
    }

    /// A number that sorts as the key does.
    pub(crate) fn rank(self, key: i64) -> i64 {
        if self == Self::Unsigned { key ^ i64::MIN } else { key }
    }
}

impl ValueKind {
    /// In the order of their binary tags.
    pub(crate) const ALL: [Self; 7] = [
        Self::Int,
        Self::Heap,
        Self::ZeroSized,
        Self::Aligned,
        Self::Huge,
        Self::Unit,
        Self::OddSized,
    ];
    pub(crate) const NAMES: [&str; 7] =
        ["int", "heap", "zero-sized", "aligned", "huge", "unit", "odd-sized"];

    /// Whether the drop tracker knows how many such values are alive.
    pub(crate) fn is_counted(self) -> bool {
        matches!(self, Self::Heap | Self::ZeroSized | Self::Huge | Self::OddSized)
    }

    /// What a value made from `number` reads as.
    pub(crate) fn stored(self, number: i64) -> i64 {
        if matches!(self, Self::ZeroSized | Self::Unit) { 0 } else { number }
    }

    /// About the size of a key with such a value.
    pub(crate) fn slot_bytes(self) -> u64 {
        match self {
            Self::Int | Self::Heap | Self::ZeroSized | Self::Unit | Self::OddSized => 16,
            Self::Aligned => 256,
            Self::Huge => 4104,
        }
    }
}

impl MapKind {
    pub(crate) const NAMES: [&str; 4] = ["growing", "fixed", "bounded", "custom"];

    pub(crate) fn tag_and_number(self) -> (usize, u64) {
        match self {
            Self::Growing(capacity) => (0, capacity),
            Self::Fixed(slots) => (1, slots),
            Self::Bounded(entries) => (2, entries),
            Self::Custom => (3, 0),
        }
    }

    pub(crate) fn from_tag(tag: usize, size: u64) -> Option<Self> {
        let kinds = [Self::Growing(size), Self::Fixed(size), Self::Bounded(size), Self::Custom];
        kinds.get(tag).copied().filter(|kind| kind.tag_and_number().1 == size)
    }
}

impl HashKind {
    pub(crate) const NAMES: [&str; 5] = ["default", "scala", "identity", "constant", "narrow"];

    pub(crate) fn tag_and_number(self) -> (usize, Option<i64>) {
        match self {
            Self::Default(seed) => (0, Some(seed)),
            Self::Scala => (1, None),
            Self::Identity => (2, None),
            Self::Constant(hash) => (3, Some(hash)),
            Self::Narrow(mask) => (4, Some(mask)),
        }
    }

    pub(crate) fn from_tag(tag: usize, number: i64) -> Option<Self> {
        use HashKind::*;
        [Default(number), Scala, Identity, Constant(number), Narrow(number)].get(tag).copied()
    }

    #[inline]
    pub(crate) fn hash(self, key: i64) -> u64 {
        match self {
            Self::Default(seed) => DefaultHashBuilder::with_seed(seed as u64).hash_one(key),
            Self::Scala => ScalaHash.hash_one(key),
            Self::Identity => key as u64,
            Self::Constant(hash) => hash as u64,
            Self::Narrow(mask) => ScalaHash.hash_one(key) | !mask as u64,
        }
    }
}

impl Header {
    /// Makes a header, with the signed order and `i64` keys.
    pub fn new(map: MapKind, hash: HashKind, values: ValueKind) -> Self {
        Self { map, hash, values, order: Order::Signed, keys: KeyType::I64 }
    }

    pub(crate) fn validate(&self) -> Result<(), String> {
        match self.map {
            MapKind::Fixed(slots) if slots < 8 || !slots.is_power_of_two() => {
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

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.map.tag_and_number() {
            (kind @ (0 | 3), 0) => writeln!(f, "map {}", MapKind::NAMES[kind])?,
            (kind, size) => writeln!(f, "map {} {size}", MapKind::NAMES[kind])?,
        }
        match self.hash.tag_and_number() {
            (kind, None) => writeln!(f, "hash {}", HashKind::NAMES[kind])?,
            (kind, Some(number)) => writeln!(f, "hash {} {number}", HashKind::NAMES[kind])?,
        }
        writeln!(f, "values {}", ValueKind::NAMES[self.values as usize])?;
        if self.keys != KeyType::I64 {
            writeln!(f, "keys {}", KeyType::NAMES[self.keys as usize])?;
        }
        match self.order {
            Order::Signed => Ok(()),
            order => writeln!(f, "order {}", Order::NAMES[order as usize]),
        }
    }
}

/// The keys that take no slot in the built-in maps.
pub(crate) const SENTINELS: [i64; 2] = [0, i64::MIN];

/// A trace has two maps. They differ in hash and in size, so that mixing them up shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    First,
    Second,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::First, Self::Second];

    /// What this side adds to each hash.
    pub(crate) fn salt(self) -> u64 {
        match self {
            Self::First => 0,
            Self::Second => 5,
        }
    }

    /// The initial capacity of a growing map, or the size of any other.
    pub(crate) fn size(self, header: Header) -> usize {
        match (self, header.map) {
            (Self::Second, MapKind::Growing(_) | MapKind::Custom) => 0,
            (Self::Second, MapKind::Fixed(slots)) => 2 * slots as usize,
            (Self::First, _) | (_, MapKind::Bounded(_)) => header.map.tag_and_number().1 as usize,
        }
    }

    /// Whether a map with `len` entries has no place for `key`.
    pub(crate) fn refuses(
        self,
        header: Header,
        key: i64,
        len: usize,
        has: impl Fn(i64) -> bool,
    ) -> bool {
        let size = self.size(header);
        match header.map {
            MapKind::Growing(_) | MapKind::Custom => false,
            MapKind::Bounded(_) => len >= size && !has(key),
            MapKind::Fixed(_) => {
                let in_slots = || len - SENTINELS.into_iter().filter(|&key| has(key)).count();
                len >= size && in_slots() == size && !SENTINELS.contains(&key) && !has(key)
            }
        }
    }
}
