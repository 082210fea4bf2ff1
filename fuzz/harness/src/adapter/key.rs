//! Types of key.

/// A type of key, and how a trace's `i64` stands for one.
///
/// The numbers rise with the keys, from that of `LOWEST`. They may wrap, as those of `u64` do.
pub trait Key: Sized + 'static {
    /// The least key.
    const LOWEST: Self;
    /// The greatest key.
    const HIGHEST: Self;

    /// The key for a number that `to_trace` can give.
    fn from_trace(number: i64) -> Self;

    /// The number for this key.
    fn to_trace(&self) -> i64;
}

macro_rules! integer_keys {
    ($($integer:ty),*) => {$(
        impl Key for $integer {
            const LOWEST: Self = Self::MIN;
            const HIGHEST: Self = Self::MAX;

            #[inline]
            fn from_trace(number: i64) -> Self {
                number as Self
            }

            #[inline]
            fn to_trace(&self) -> i64 {
                *self as i64
            }
        }
    )*};
}

integer_keys!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

/// A big-endian `u64`.
impl Key for [u8; 8] {
    const LOWEST: Self = [0; 8];
    const HIGHEST: Self = [u8::MAX; 8];

    fn from_trace(number: i64) -> Self {
        number.to_be_bytes()
    }

    fn to_trace(&self) -> i64 {
        i64::from_be_bytes(*self)
    }
}

pub trait KeyArgument<'a, K> {
    fn from_key(key: &'a K) -> Self;
}

impl<K: Key> KeyArgument<'_, K> for K {
    fn from_key(key: &K) -> K {
        K::from_trace(key.to_trace())
    }
}

impl<'a, K: Key> KeyArgument<'a, K> for &'a K {
    fn from_key(key: &'a K) -> Self {
        key
    }
}

/// A key by value or by reference, whichever the method takes.
pub fn pass<'a, K, T: KeyArgument<'a, K>>(key: &'a K) -> T {
    T::from_key(key)
}
