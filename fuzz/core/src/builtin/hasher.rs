//! The hasher of the built-in maps.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash, Hasher};

use crate::instrument::failpoint;
use crate::instrument::hasher::TraceHash;
use crate::trace::Failpoint;

/// The hasher of the built-in maps. Cloning it can fail, and it can be made to change an answer.
#[derive(Debug, Default)]
pub(crate) struct BuiltinHash {
    pub(crate) base: Cell<TraceHash>,
    /// A key, and what is added to its hash.
    pub(crate) skew: Cell<(i64, i64)>,
}

impl BuiltinHash {
    pub(crate) fn new(base: TraceHash) -> Self {
        Self { base: Cell::new(base), skew: Cell::default() }
    }

    #[inline(never)]
    fn hash(&self, key: i64) -> u64 {
        let (target_key, shift) = self.skew.get();
        let shift = if key == target_key { shift as u64 } else { 0 };
        self.base.get().hash_inline(key).wrapping_add(shift)
    }
}

impl Clone for BuiltinHash {
    fn clone(&self) -> Self {
        failpoint::fail_if_due(Failpoint::Clone);
        Self::new(self.base.get())
    }
}

impl BuildHasher for BuiltinHash {
    type Hasher = BuiltinHasher;

    fn build_hasher(&self) -> BuiltinHasher {
        let builder = Self { base: self.base.clone(), skew: self.skew.clone() };
        BuiltinHasher { builder, key: KeyReader(0) }
    }

    /// It copies no builder, which under a sanitizer costs more than the hash.
    #[inline]
    fn hash_one<T: Hash>(&self, key: T) -> u64 {
        let mut reader = KeyReader(0);
        key.hash(&mut reader);
        self.hash(reader.0)
    }
}

struct KeyReader(i64);

impl Hasher for KeyReader {
    fn write(&mut self, _: &[u8]) {
        panic!("a key must be hashed as one `i64`");
    }

    fn write_i64(&mut self, key: i64) {
        self.0 = key;
    }

    fn finish(&self) -> u64 {
        self.0 as u64
    }
}

pub(crate) struct BuiltinHasher {
    builder: BuiltinHash,
    key: KeyReader,
}

impl Hasher for BuiltinHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.key.write(bytes);
    }

    fn write_i64(&mut self, key: i64) {
        self.key.write_i64(key);
    }

    fn finish(&self) -> u64 {
        self.builder.hash(self.key.0)
    }
}
