//! The hasher of the linked maps.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};

use longmap_harness::TraceHash;

/// The trace's hasher, until it is told to become the identity.
#[derive(Clone)]
pub struct LinkHash(Cell<Option<TraceHash>>);

impl LinkHash {
    pub fn new(hash: TraceHash) -> Self {
        Self(Cell::new(Some(hash)))
    }

    pub fn become_identity(&self) {
        self.0.set(None);
    }
}

impl BuildHasher for LinkHash {
    type Hasher = LinkHasher;

    fn build_hasher(&self) -> LinkHasher {
        LinkHasher { hash: self.0.get(), key: 0 }
    }
}

pub struct LinkHasher {
    hash: Option<TraceHash>,
    key: i64,
}

impl Hasher for LinkHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.key = i64::from_ne_bytes(bytes.try_into().expect("a key is one `i64`"));
    }

    fn finish(&self) -> u64 {
        self.hash.map_or(self.key as u64, |hash| hash.hash_one(self.key))
    }
}
