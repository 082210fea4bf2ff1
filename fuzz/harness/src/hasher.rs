//! The hashers that a header can pick, as one type.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};

use longmap::{DefaultHashBuilder, ScalaHash};

use crate::inject;
use crate::trace::{HashKind, Header, MapKind, Site};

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

    /// The initial capacity of a growing map, or the slot count of a fixed one.
    pub(crate) fn size(self, header: Header) -> usize {
        match (self, header.map) {
            (Self::First, MapKind::Growing(size) | MapKind::Fixed(size)) => size as usize,
            (Self::Second, MapKind::Growing(_)) => 0,
            (Self::Second, MapKind::Fixed(slots)) => 2 * slots as usize,
        }
    }

    /// Whether a map with `len` entries is a fixed one, and has no slot for `key`.
    pub(crate) fn refuses(
        self,
        header: Header,
        key: i64,
        len: usize,
        has: &dyn Fn(i64) -> bool,
    ) -> bool {
        const BESIDE: [i64; 2] = [0, i64::MIN];
        let in_slots = || len - BESIDE.into_iter().filter(|&key| has(key)).count();
        let slots = self.size(header);
        header.is_fixed()
            && len >= slots
            && in_slots() == slots
            && !BESIDE.contains(&key)
            && !has(key)
    }
}

thread_local! {
    static CURRENT: Cell<HashKind> = const { Cell::new(HashKind::Default(0)) };
}

/// The `BuildHasher` that a trace's header names. It is for maps whose keys are `i64` or `u64`.
///
/// `Default` gives that of the trace that is running on this thread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TraceHash {
    pub(crate) kind: HashKind,
    pub(crate) side: Side,
}

impl TraceHash {
    pub(crate) fn new(kind: HashKind, side: Side) -> Self {
        Self { kind, side }
    }

    pub(crate) fn set_default(kind: HashKind) {
        CURRENT.set(kind);
    }

    // One shared copy keeps the instrumented build small.
    #[inline(never)]
    fn hash(&self, key: u64) -> u64 {
        inject::panic_if_due(Site::Hash);
        let hash = match self.kind {
            HashKind::Default(seed) => DefaultHashBuilder::with_seed(seed as u64).hash_one(key),
            HashKind::Scala => ScalaHash.hash_one(key),
            HashKind::Identity => key,
            HashKind::Constant(hash) => hash as u64,
            HashKind::Narrow(mask) => ScalaHash.hash_one(key) | !mask as u64,
        };
        hash.wrapping_add(self.side.salt())
    }
}

impl Default for TraceHash {
    fn default() -> Self {
        Self::new(CURRENT.get(), Side::First)
    }
}

impl BuildHasher for TraceHash {
    type Hasher = TraceHasher;

    fn build_hasher(&self) -> TraceHasher {
        TraceHasher { builder: *self, key: 0 }
    }
}

/// The `Hasher` that [`TraceHash`] builds.
#[derive(Clone, Debug)]
pub struct TraceHasher {
    builder: TraceHash,
    key: u64,
}

impl Hasher for TraceHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.key = bytes.iter().rfold(self.key, |key, &byte| key.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, word: u64) {
        self.key ^= word;
    }

    fn finish(&self) -> u64 {
        self.builder.hash(self.key)
    }
}
