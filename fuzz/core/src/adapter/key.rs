//! Types of key.

use std::fmt::Debug;

use crate::instrument::keys::HeapKey;
use crate::trace::KeyKind;
use crate::trace::text_key::TextKey;

/// An integer-like type of key, and how a trace's `i64` stands for one.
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

/// Any type of key that the harness can make: a [`Key`], `String`, `Vec<u8>` or
/// [`HeapKey`](crate::HeapKey).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a key of the harness",
    note = "use an integer, `[u8; 8]`, `String`, `Vec<u8>` or `HeapKey`, or implement `adapter::Key`"
)]
pub trait AnyKey: Codec {}

#[diagnostic::do_not_recommend]
impl<K: Codec> AnyKey for K {}

/// Between a trace's numbers and keys.
pub trait Codec: Sized + 'static {
    const KEY_KIND: KeyKind;

    /// The numbers of the least key and of the greatest.
    fn number_range() -> (i64, i64);
    fn from_number(number: i64) -> Self;
    fn to_number(&self) -> i64;
    fn describe_number(number: i64) -> String;

    /// A key that the map only borrows.
    fn for_lookup(number: i64) -> Self {
        Self::from_number(number)
    }

    /// The bytes in a string.
    fn text_len(&self) -> usize {
        0
    }
}

impl<K: Key> Codec for K {
    const KEY_KIND: KeyKind = KeyKind::Integer;

    fn number_range() -> (i64, i64) {
        (K::LOWEST.to_trace(), K::HIGHEST.to_trace())
    }

    #[inline]
    fn from_number(number: i64) -> Self {
        K::from_trace(number)
    }

    #[inline]
    fn to_number(&self) -> i64 {
        self.to_trace()
    }

    /// `Key` does not ask for `Debug`, so only `forward!` can find that.
    fn describe_number(number: i64) -> String {
        let (low, high) = Self::number_range();
        if low <= high { number.to_string() } else { (number as u64).to_string() }
    }
}

impl Codec for HeapKey {
    const KEY_KIND: KeyKind = KeyKind::Tracked;

    fn number_range() -> (i64, i64) {
        (i64::MIN, i64::MAX)
    }

    fn from_number(number: i64) -> Self {
        Self::new(number)
    }

    fn to_number(&self) -> i64 {
        self.observe()
    }

    fn describe_number(number: i64) -> String {
        number.to_string()
    }

    fn for_lookup(number: i64) -> Self {
        Self::lookup(number)
    }
}

fn number_of_text(text: Option<TextKey>, key: &dyn Debug) -> i64 {
    let number = text.and_then(|text| text.number());
    number.unwrap_or_else(|| {
        panic!("{key:?} is not one of the keys that the harness makes: the map may have garbled it")
    })
}

macro_rules! text_keys {
    ($($key:ty: $write:ident, $read:ident;)*) => {$(
        impl Codec for $key {
            const KEY_KIND: KeyKind = KeyKind::Text;

            fn number_range() -> (i64, i64) {
                (0, TextKey::HIGHEST)
            }

            fn from_number(number: i64) -> Self {
                TextKey::from_number(number).$write()
            }

            fn to_number(&self) -> i64 {
                number_of_text(TextKey::$read(self), self)
            }

            fn describe_number(number: i64) -> String {
                format!("{:?}", Self::from_number(number))
            }

            fn text_len(&self) -> usize {
                self.len()
            }
        }
    )*};
}

text_keys! {
    String: to_text, from_text;
    Vec<u8>: to_bytes, from_bytes;
}
