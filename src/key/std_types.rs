//! The types of the standard library that are keys.
//!
//! `do_not_recommend` keeps a list of them out of the error for a type that is no key.

use core::cmp::{Ordering, Reverse};
use core::marker::PhantomData;
use core::net::Ipv4Addr;
use core::num::{NonZero, Saturating, Wrapping};

use super::{Int, IntKey, Packer, Packing};

macro_rules! key {
    ([$($generics:tt)*] $type:ty => $int:ty, $packing:expr, |$key:pat_param| $to_int:expr) => {
        // SAFETY: each conversion below depends on the key alone, and cannot panic.
        #[diagnostic::do_not_recommend]
        unsafe impl<$($generics)*> IntKey for $type {
            type Int = $int;
            const PACKING: Packing = $packing;

            #[inline]
            fn to_int($key: Self) -> $int {
                $to_int
            }
        }
    };
}

macro_rules! integers {
    ($($int:ident)*) => {$(
        impl Int for $int {
            const BITS: u32 = $int::BITS;

            #[inline]
            fn to_i64(int: Self) -> i64 {
                int as i64
            }
        }

        key!([] $int => $int, Packing::integer($int::BITS), |key| key);
        key!([] NonZero<$int> => $int, Packing::nonzero_integer($int::BITS), |key| key.get());
    )*};
}

integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

key!([] bool => u8, Packing::integer(1), |key| key.into());
key!([] char => u32, Packing::integer((char::MAX as u32).ilog2() + 1), |key| key.into());
key!([] Ordering => i8, Packing::integer(2), |key| key as i8);
key!([] Ipv4Addr => u32, Packing::integer(Ipv4Addr::BITS), |key| key.to_bits());

key!([K: IntKey] Wrapping<K> => K::Int, K::PACKING, |key| K::to_int(key.0));
key!([K: IntKey] Saturating<K> => K::Int, K::PACKING, |key| K::to_int(key.0));
key!([K: IntKey] Reverse<K> => K::Int, K::PACKING, |key| K::to_int(key.0));

key!([] () => u8, Packing::NOTHING, |()| 0);
key!([T: ?Sized] PhantomData<T> => u8, Packing::NOTHING, |_| 0);

key!([K: IntKey] Option<K> => u64, K::PACKING.optional(), |key| {
    let packer = match key {
        None => Packer::EMPTY,
        Some(inner) if K::PACKING.needs_mark_for_some() => Packer::EMPTY.push(inner).push(true),
        Some(inner) => Packer::EMPTY.push(inner),
    };
    packer.finish::<Self>()
});

key!([K: IntKey, const N: usize] [K; N] => u64, K::PACKING.times(N), |parts| {
    parts.into_iter().fold(Packer::EMPTY, Packer::push).finish::<Self>()
});

macro_rules! tuples {
    ($(($($part:ident $index:tt),+))*) => {$(
        key!(
            [$($part: IntKey),+] ($($part,)+) => u64,
            Packing::NOTHING$(.then($part::PACKING))+,
            |key| Packer::EMPTY$(.push(key.$index))+.finish::<Self>()
        );
    )*};
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10, L 11)
}
