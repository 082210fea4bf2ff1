//! The hashers that a header can pick, as one type.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};

use super::failpoint;
use crate::trace::{Failpoint, HashKind, Side};

thread_local! {
    static CURRENT: Cell<HashKind> = const { Cell::new(HashKind::Default(0)) };
}

/// The `BuildHasher` that a trace's header names.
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
    fn hash(&self, key: i64) -> u64 {
        self.hash_inline(key)
    }

    #[inline(always)]
    pub(crate) fn hash_inline(self, key: i64) -> u64 {
        failpoint::hit(Failpoint::Hash);
        self.kind.hash(key).wrapping_add(self.side.salt())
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
        self.builder.hash(self.key as i64)
    }
}
