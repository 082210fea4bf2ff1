//! A key as a slot stores it, and as a search compares it.

use core::mem::{self, MaybeUninit};

use crate::key::{Int, IntKey, assert_key_layout};

/// The bits of a key, moved to the top of a word so that the sentinels are the same at each width.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RawKey(pub(crate) i64);

pub(crate) const EMPTY: RawKey = RawKey(0);
pub(crate) const TOMBSTONE: RawKey = RawKey(i64::MIN);

impl RawKey {
    #[inline]
    pub(crate) fn of<K: IntKey>(key: K) -> Self {
        Self(Int::to_i64(K::to_int(key)) << (i64::BITS - K::Int::BITS))
    }

    /// The `K` that this came from, `as i64`.
    pub(crate) fn to_i64<K: IntKey>(self) -> i64 {
        let shift = i64::BITS - K::Int::BITS;
        let is_signed = Int::to_i64(K::Int::TOP_BIT) < 0;
        if is_signed { self.0 >> shift } else { (self.0 as u64 >> shift) as i64 }
    }

    /// Whether a slot can hold this key. The two sentinels differ only in the top bit.
    #[inline]
    pub(crate) const fn is_live(self) -> bool {
        self.0 << 1 != 0
    }
}

/// A key or a sentinel. Its bytes are always initialised, but a sentinel need not be a valid `K`.
#[repr(transparent)]
pub(super) struct StoredKey<K>(MaybeUninit<K>);

impl<K: IntKey> StoredKey<K> {
    pub(super) const EMPTY: Self = Self(MaybeUninit::zeroed());
    pub(super) const TOMBSTONE: Self = {
        assert_key_layout::<K>();
        // SAFETY: the sizes are equal, and `MaybeUninit` takes any bytes.
        unsafe { mem::transmute_copy(&K::Int::TOP_BIT) }
    };

    #[inline]
    pub(super) fn new(key: K) -> Self {
        Self(MaybeUninit::new(key))
    }

    #[inline]
    pub(super) fn raw(&self) -> RawKey {
        const { assert_key_layout::<K>() };
        // SAFETY: the sizes are equal, and a key has no padding. This reads at any alignment.
        RawKey::of(unsafe { mem::transmute_copy::<Self, K::Int>(self) })
    }

    /// # Safety
    ///
    /// It must have come from `new`, as the key of each place that has a value has.
    #[inline]
    pub(super) unsafe fn as_key(&self) -> &K {
        // SAFETY: the caller's promise.
        unsafe { self.0.assume_init_ref() }
    }
}
