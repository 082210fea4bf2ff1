//! What a key is, and what the table asks of one.

mod int_key;
mod packing;
mod std_types;

use core::hash::{BuildHasher, Hash};

pub use packing::{Fields, Packer, Packing};

/// A key of an [`IntMap`](crate::IntMap) or an [`IntSet`](crate::IntSet): a `Copy` type that fits
/// in 64 bits.
///
/// | key | bits |
/// |---|---|
/// | an integer of up to 64 bits, or a `NonZero` one | those of the integer |
/// | `bool`, `Ordering`, `char`, `Ipv4Addr` | 1, 2, 21 and 32 |
/// | `Wrapping<K>`, `Saturating<K>`, `Reverse<K>` | those of `K` |
/// | `Option<K>` | one more than those of `K`, unless that is or holds a `NonZero` |
/// | a tuple of up to 12 keys, or an array of keys | the sum of its parts |
/// | `()`, `PhantomData<T>` | none |
/// | a struct of keys, through [`int_key!`](crate::int_key) | the sum of its fields |
/// | an enum with no fields, through [`int_key!`](crate::int_key) | 8 for each byte of its size |
///
/// ```
/// let mut walls = longmap::IntSet::<(i32, i32)>::new();
/// walls.insert((-1, 4));
/// assert!(walls.contains(&(-1, 4)));
/// ```
///
/// A map hashes and compares the key's integer. It never calls the key's own `Hash`, `Eq` or `Clone`.
///
/// A tuple or an array of more than 64 bits is an error when the compiler generates code for it.
/// `cargo check` does not, and for a generic or `#[inline]` function only its caller's build does:
///
/// ```compile_fail,E0080
/// longmap::IntSet::new().insert((1_u64, 2_u8));
/// ```
///
/// # Safety
///
/// Use [`int_key!`](crate::int_key), which needs no `unsafe`. [`to_int`](Self::to_int) must not
/// panic, and must always give the same integer for the same key.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer key",
    label = "not an `IntKey`",
    note = "a struct or an enum of your own becomes a key through `longmap::int_key!`",
    note = "a key must be `Copy`, and fit in 64 bits"
)]
// Where the compiler leaves out those notes, as for `extend`, it quotes the trait's first line.
#[rustfmt::skip]
pub unsafe trait IntKey: Copy { // A type of your own becomes a key through `longmap::int_key!`.
    /// The primitive integer that stands for the key.
    type Int: Int;

    #[doc(hidden)]
    const PACKING: Packing = Packing::integer(<Self::Int as Int>::BITS);

    /// That integer. Two keys are equal if their integers are. The parts of a tuple, an array or
    /// a struct are packed into a `u64`, with the first in the lowest bits.
    fn to_int(key: Self) -> Self::Int;
}

/// A primitive integer. The trait is sealed, for it cannot be named outside this crate.
pub trait Int: IntKey<Int = Self> + Hash {
    const BITS: u32;

    /// The value `as i64`.
    fn to_i64(int: Self) -> i64;
}

#[inline]
pub(crate) fn hash_of<K: IntKey>(hasher: &impl BuildHasher, key: K) -> u64 {
    if K::PACKING.has_several_parts() {
        hasher.hash_one(packing::mix_parts(bits_of(key) as u64))
    } else {
        hasher.hash_one(K::to_int(key))
    }
}

/// The key's integer, `as i64`.
#[inline]
pub(crate) fn bits_of<K: IntKey>(key: K) -> i64 {
    Int::to_i64(K::to_int(key))
}

#[inline]
pub(crate) fn are_equal<K: IntKey>(a: K, b: K) -> bool {
    bits_of(a) == bits_of(b)
}

/// Whether the key takes no slot: its integer is zero, or has only its top bit set.
#[inline]
pub(crate) fn is_sentinel<K: IntKey>(key: K) -> bool {
    bits_of(key) << (i64::BITS - K::Int::BITS) << 1 == 0
}
