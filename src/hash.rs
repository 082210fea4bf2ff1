//! The default hasher, and Scala's.

use core::fmt;
use core::hash::{BuildHasher, Hasher};

/// Searched for so that, once its bytes are swapped, the low `b` bits of a product almost never
/// repeat within 2^(b−1) consecutive words.
const MULTIPLIER: u64 = 0xA45B_AA58_0860_E02F;

/// The fraction of π.
const FIXED_SEED: u64 = 0x243F_6A88_85A3_08D3;

/// The shift breaks up strides and grids, and only permutes each aligned block of consecutive words.
/// Most other distances leave some grid with long probes. The upper half of the product brings a
/// key's top bits to the whole index, and for consecutive words changes only bits that go unused.
#[inline]
fn mix(word: u64, seed: u64) -> u64 {
    let product = u128::from(word ^ (word >> 3) ^ seed) * u128::from(MULTIPLIER);
    (product as u64 ^ (product >> 64) as u64).swap_bytes()
}

/// Makes seeds that are unrelated, out of a count.
#[inline]
fn scramble(count: u64) -> u64 {
    mix(mix(mix(count, MULTIPLIER), 0), 0)
}

fn write_words(hasher: &mut impl Hasher, bytes: &[u8]) {
    for chunk in bytes.chunks(8) {
        let mut word = [0; 8];
        word[..chunk.len()].copy_from_slice(chunk);
        hasher.write_u64(u64::from_ne_bytes(word));
    }
}

/// The default hasher: one multiply over the key and a seed, under which consecutive keys rarely
/// collide. Its top bits are weak, so it does not suit a table that reads them, as std's does.
///
/// Each instance has its own seed. The hash is not cryptographic: if an attacker picks the keys
/// and can watch the map's order or timing, use `std::hash::RandomState`. Its values may change
/// between releases.
///
/// ```
/// use longmap::{DefaultHashBuilder, LongMap};
///
/// // The same seed gives the same order.
/// let [mut a, mut b] = [7, 7].map(|seed| LongMap::with_hasher(DefaultHashBuilder::with_seed(seed)));
/// a.extend((0..100).map(|key| (key, ())));
/// b.extend((0..100).map(|key| (key, ())));
/// assert!(a.keys().eq(b.keys()));
/// ```
#[derive(Clone)]
pub struct DefaultHashBuilder {
    seed: u64,
}

impl DefaultHashBuilder {
    /// Makes a hasher with a fresh seed.
    #[inline]
    pub fn new() -> Self {
        Self { seed: fresh_seed() }
    }

    /// Makes a hasher that gives the same layout on every run.
    pub const fn with_seed(seed: u64) -> Self {
        Self { seed }
    }
}

#[cfg(feature = "std")]
#[inline]
fn fresh_seed() -> u64 {
    use core::cell::Cell;
    std::thread_local! {
        static COUNTER: Cell<u64> = Cell::new(std::hash::RandomState::new().hash_one(0));
    }
    COUNTER.with(|counter| scramble(counter.replace(counter.get().wrapping_add(1))))
}

#[cfg(not(feature = "std"))]
fn fresh_seed() -> u64 {
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static COUNTER: AtomicUsize = AtomicUsize::new(0);
    // Some targets have no `fetch_add`, and a race only makes two maps share a seed.
    let count = COUNTER.load(Relaxed);
    COUNTER.store(count.wrapping_add(1), Relaxed);
    scramble(mix((&raw const COUNTER).addr() as u64, 0) ^ count as u64)
}

impl Default for DefaultHashBuilder {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for DefaultHashBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultHashBuilder").finish_non_exhaustive()
    }
}

impl BuildHasher for DefaultHashBuilder {
    type Hasher = DefaultHasher;

    #[inline]
    fn build_hasher(&self) -> DefaultHasher {
        DefaultHasher { state: self.seed }
    }
}

/// The [`Hasher`] that [`DefaultHashBuilder`] builds. It is meant for integers.
///
/// Made on its own, as `BuildHasherDefault` makes it, it has a fixed seed: see
/// [`DeterministicIntMap`](crate::DeterministicIntMap).
#[derive(Clone, Debug)]
pub struct DefaultHasher {
    state: u64,
}

impl DefaultHasher {
    /// Makes a hasher with the same seed in each run.
    #[inline]
    pub const fn new() -> Self {
        Self { state: FIXED_SEED }
    }
}

impl Default for DefaultHasher {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Hasher for DefaultHasher {
    fn write(&mut self, bytes: &[u8]) {
        write_words(self, bytes);
    }

    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u16(&mut self, word: u16) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.state = mix(word, self.state);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.state
    }
}

/// Scala's hash. With it, a [`FixedLongMap`](crate::FixedLongMap) matches Scala slot for slot.
///
/// It has no seed, and it folds the two halves of a key together, so keys such as `x << 32 | y`
/// collide badly. Its values never change.
///
/// ```
/// let mut map = longmap::LongMap::with_hasher(longmap::ScalaHash);
/// map.insert(1, "a");
/// assert_eq!(map[&1], "a");
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct ScalaHash;

impl BuildHasher for ScalaHash {
    type Hasher = ScalaHasher;

    #[inline]
    fn build_hasher(&self) -> ScalaHasher {
        ScalaHasher { state: 0 }
    }
}

/// The [`Hasher`] that [`ScalaHash`] builds.
#[derive(Clone, Debug)]
pub struct ScalaHasher {
    state: u32,
}

impl Hasher for ScalaHasher {
    fn write(&mut self, bytes: &[u8]) {
        write_words(self, bytes);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        let folded = self.state ^ word as u32 ^ (word >> 32) as u32;
        let spread = (folded ^ (folded >> 16)).wrapping_mul(0x85EB_CA6B);
        self.state = spread ^ (spread >> 13);
    }

    #[inline]
    fn finish(&self) -> u64 {
        u64::from(self.state)
    }
}
