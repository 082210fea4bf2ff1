//! The byte that says what a place holds.

use crate::key::{IntKey, bits_of};

/// Empty, a tombstone, or for a live key seven bits that depend on it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Tag(pub(crate) u8);

/// The fraction of √2. Keys with one home must differ in their tags, so it is not a multiplier that
/// hashers are known to use, as the golden ratio is.
const MULTIPLIER: u64 = 0x6A09_E667_F3BC_C909;

impl Tag {
    pub(crate) const EMPTY: Self = Self(0xFF);
    pub(crate) const TOMBSTONE: Self = Self(0x80);

    /// It comes from the key and not from its hash, for many hashers leave the top bits zero.
    #[inline]
    pub(crate) fn of<K: IntKey>(key: K) -> Self {
        Self(((bits_of(key) as u64).wrapping_mul(MULTIPLIER) >> 57) as u8)
    }

    #[inline]
    pub(crate) fn is_live(self) -> bool {
        self.0 < 0x80
    }
}

/// A key with its tag. Storing it needs no bound on `K`, as std's entries have none.
pub(crate) struct TaggedKey<K> {
    pub(super) key: K,
    pub(super) tag: Tag,
}

impl<K> TaggedKey<K> {
    #[inline]
    pub(crate) fn new(key: K) -> Self
    where
        K: IntKey,
    {
        Self { key, tag: Tag::of(key) }
    }

    #[inline]
    pub(crate) fn key(&self) -> &K {
        &self.key
    }

    #[inline]
    pub(crate) fn into_key(self) -> K {
        self.key
    }
}
