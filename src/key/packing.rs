//! How a key of several parts becomes one integer. `int_key!` expands to calls of these.

use super::{IntKey, bits_of};

/// What a key takes up within a larger one.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Packing {
    /// So many low bits of its integer tell all keys of the type apart.
    bits: u32,
    /// How many integers it consists of.
    parts: u32,
    /// Whether no key has the integer 0, which can then stand for `None`.
    is_nonzero: bool,
}

impl Packing {
    pub(super) const NOTHING: Self = Self { bits: 0, parts: 0, is_nonzero: false };

    pub(super) const fn integer(bits: u32) -> Self {
        Self::NOTHING.then(Self { bits, parts: 1, is_nonzero: false })
    }

    pub(super) const fn nonzero_integer(bits: u32) -> Self {
        Self { is_nonzero: true, ..Self::integer(bits) }
    }

    /// `Some` is marked by a bit after the key, unless the key is never 0.
    pub(super) const fn needs_mark_for_some(self) -> bool {
        !self.is_nonzero
    }

    pub(super) const fn optional(self) -> Self {
        let marked = if self.needs_mark_for_some() { self.then(Self::integer(1)) } else { self };
        Self { is_nonzero: false, ..marked }
    }

    /// An enum with no fields is as large as its discriminant needs.
    pub const fn of_enum<E>() -> Self {
        Self::integer(u8::BITS * size_of::<E>() as u32)
    }

    pub(super) const fn then(self, next: Self) -> Self {
        let bits = self.bits + next.bits;
        assert!(bits <= u64::BITS, "this key is too wide: a key must fit in 64 bits");
        Self {
            bits,
            parts: self.parts + next.parts,
            is_nonzero: self.is_nonzero || next.is_nonzero,
        }
    }

    pub(super) const fn times(self, count: usize) -> Self {
        let (mut all, mut done) = (Self::NOTHING, 0);
        while done < count {
            (all, done) = (all.then(self), done + 1);
        }
        all
    }

    pub(super) const fn has_several_parts(self) -> bool {
        self.parts > 1
    }
}

/// The fields of a struct that the macro has been given.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Fields {
    pub packing: Packing,
    size: usize,
}

impl Fields {
    pub const NONE: Self = Self { packing: Packing::NOTHING, size: 0 };

    /// The getter gives the field's true type, whatever the caller of the macro has written.
    pub const fn then<S, F: IntKey>(self, _getter: fn(S) -> F) -> Self {
        Self { packing: self.packing.then(F::PACKING), size: self.size + size_of::<F>() }
    }

    /// Data in another field would make keys that differ count as equal.
    pub const fn assert_fills<S>(self) {
        assert!(
            self.size == size_of::<S>(),
            "this key has padding, or a field that `int_key!` was not given: list each field, \
             with no `..` (a struct of one field cannot have padding)"
        );
    }
}

/// A `u64` that is filled from its lowest bits up.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Packer {
    word: u64,
    used: u32,
}

impl Packer {
    pub const EMPTY: Self = Self { word: 0, used: 0 };

    #[inline(always)]
    pub fn push<K: IntKey>(self, part: K) -> Self {
        let bits = K::PACKING.bits;
        // The mask drops the copies of a negative part's sign.
        let low = bits_of(part) as u64 & !u64::MAX.unbounded_shl(bits);
        Self { word: self.word | low.unbounded_shl(self.used), used: self.used + bits }
    }

    /// Naming `K::PACKING` makes the compiler refuse a `K` that is too wide.
    #[inline(always)]
    pub fn finish<K: IntKey>(self) -> u64 {
        debug_assert!(self.used <= K::PACKING.bits);
        self.word
    }
}

/// Brings each part to the low bits, which give the home slot. Under Fx or the identity, the
/// later parts would not reach them. Each step can be undone, so it adds no collision.
#[inline]
pub(super) fn mix_parts(packed: u64) -> u64 {
    let product = (packed ^ (packed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    product ^ (product >> 32)
}
