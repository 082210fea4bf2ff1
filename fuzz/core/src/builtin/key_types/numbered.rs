//! A type for each kind of key, and the number that a trace has for each of its keys.
//!
//! The numbers are worked out here from the documented packing, with no help from the library.

use std::net::Ipv4Addr;
use std::num::{NonZero, Wrapping};

use longmap::{IntKey, int_key};

use crate::adapter::Key;

pub(super) trait LibraryKey: IntKey + Key + std::fmt::Debug {
    /// What `slots` must show for the key.
    fn integer(self) -> i64 {
        self.to_trace()
    }
}

impl LibraryKey for u8 {}
impl LibraryKey for i16 {}
impl LibraryKey for u64 {}

/// Gives a type its range of numbers, the key for a number, and the number of a key.
macro_rules! numbered {
    (
        $type:ty: $lowest:expr, $highest:expr;
        |$number:ident| $key_of:expr;
        |$key:pat_param| $number_of:expr;
        $($integer:item)?
    ) => {
        impl Key for $type {
            const LOWEST: Self = $lowest;
            const HIGHEST: Self = $highest;

            fn from_trace($number: i64) -> Self {
                $key_of
            }

            fn to_trace(&self) -> i64 {
                let $key = *self;
                $number_of
            }
        }

        impl LibraryKey for $type {
            $($integer)?
        }
    };
}

/// A newtype with a niche: an empty slot is no valid `Id`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Id(NonZero<u32>);
int_key!(Id(NonZero<u32>));

numbered! {
    Id: Self(NonZero::<u32>::MIN), Self(NonZero::<u32>::MAX);
    |number| Self(NonZero::new(number as u32).expect("the number is within the range of keys"));
    |key| key.0.get().into();
}

/// One of std's types. Without the wrapper, its numbering would be part of the harness's API.
#[derive(Clone, Copy, Debug)]
pub(super) struct Std<K>(K);
int_key!(Std<K>(K));

/// The numbers of characters leave no gap for the surrogates.
const FIRST_SURROGATE: i64 = 0xD800;
const SURROGATES: i64 = 0x800;

numbered! {
    Std<char>: Self(char::MIN), Self(char::MAX);
    |number| {
        let code = if number < FIRST_SURROGATE { number } else { number + SURROGATES };
        Self(char::from_u32(code as u32).expect("the number is within the range of keys"))
    };
    |key| if key.integer() < FIRST_SURROGATE { key.integer() } else { key.integer() - SURROGATES };
    fn integer(self) -> i64 {
        self.0 as i64
    }
}

numbered! {
    Std<(i32, i32)>: Self((0, i32::MIN)), Self((-1, i32::MAX));
    |number| Self((number as i32, (number >> 32) as i32));
    |Self((low, high))| i64::from(low as u32) | i64::from(high) << 32;
}

numbered! {
    Std<[u8; 3]>: Self([0; 3]), Self([u8::MAX; 3]);
    |number| Self([number as u8, (number >> 8) as u8, (number >> 16) as u8]);
    |Self([low, middle, high])| u32::from_le_bytes([low, middle, high, 0]).into();
}

/// Enough keys to grow a table, of both signs.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Level { A = -6, B, C, D, E, F, G, H, I, J, K, L }
int_key!(enum Level);

numbered! {
    Level: Self::A, Self::L;
    |number| {
        use Level::*;
        [A, B, C, D, E, F, G, H, I, J, K, L][(number - A as i64) as usize]
    };
    |key| key as i64;
}

/// It has padding, and fields that start within a byte.
#[derive(Clone, Copy, Debug)]
pub(super) struct Connection {
    is_open: bool,
    count: Wrapping<i8>,
    address: Ipv4Addr,
}
int_key!(Connection { is_open: bool, count: Wrapping<i8>, address: Ipv4Addr });

numbered! {
    Connection:
        Self { is_open: false, count: Wrapping(0), address: Ipv4Addr::UNSPECIFIED },
        Self { is_open: true, count: Wrapping(-1), address: Ipv4Addr::BROADCAST };
    |number| Self {
        is_open: number & 1 == 1,
        count: Wrapping((number >> 1) as i8),
        address: Ipv4Addr::from_bits((number >> 9) as u32),
    };
    |Self { is_open, count, address }| {
        i64::from(is_open) | i64::from(count.0 as u8) << 1 | i64::from(address.to_bits()) << 9
    };
}

/// Beside a value of an odd size, it lies at addresses that do not suit its integer.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed)]
pub(super) struct Packed(i64);
int_key!(Packed(i64));

numbered! {
    Packed: Self(i64::MIN), Self(i64::MAX);
    |number| Self(number);
    |key| key.0;
}
