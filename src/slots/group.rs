//! Tests 16 tags at once. In each result, bit `i` is for tag `i`.

use super::Tag;

pub(crate) const GROUP: usize = 16;

pub(crate) type Group = [Tag; GROUP];

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    not(miri)
))]
pub(crate) use neon::{equal, free};
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(miri))
)))]
pub(crate) use portable::{equal, free};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use sse2::{equal, free};

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};

    use super::{Group, Tag};

    #[inline]
    pub(crate) fn equal(group: &Group, tag: Tag) -> u16 {
        // SAFETY: SSE2 is present, and a group has 16 bytes.
        unsafe {
            let tags = _mm_loadu_si128(group.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(tags, _mm_set1_epi8(tag.0 as i8))) as u16
        }
    }

    #[inline]
    pub(crate) fn free(group: &Group) -> u16 {
        // SAFETY: SSE2 is present, and a group has 16 bytes.
        unsafe { _mm_movemask_epi8(_mm_loadu_si128(group.as_ptr().cast())) as u16 }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(miri)))]
mod neon {
    use core::arch::aarch64::{
        uint8x16_t, vaddvq_u16, vandq_u8, vceqq_u8, vcltzq_s8, vdupq_n_u8, vdupq_n_u64, vextq_u8,
        vld1q_s8, vld1q_u8, vreinterpretq_u8_u64, vreinterpretq_u16_u8, vzip1q_u8,
    };

    use super::{Group, Tag};

    /// A bit for each byte that is all ones. NEON has no single instruction for that.
    #[inline]
    fn to_bits(bytes: uint8x16_t) -> u16 {
        // SAFETY: NEON is present.
        unsafe {
            let bits = vandq_u8(bytes, vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)));
            vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8::<8>(bits, bits))))
        }
    }

    #[inline]
    pub(crate) fn equal(group: &Group, tag: Tag) -> u16 {
        // SAFETY: NEON is present, and a group has 16 bytes.
        to_bits(unsafe { vceqq_u8(vld1q_u8(group.as_ptr().cast()), vdupq_n_u8(tag.0)) })
    }

    #[inline]
    pub(crate) fn free(group: &Group) -> u16 {
        // SAFETY: NEON is present, and a group has 16 bytes.
        to_bits(unsafe { vcltzq_s8(vld1q_s8(group.as_ptr().cast())) })
    }
}

#[allow(dead_code, reason = "where there are vectors, only the tests use it")]
mod portable {
    use super::{Group, Tag};

    const TOP_BITS: u64 = 0x8080_8080_8080_8080;

    /// The top bit of each byte, after `test` has been applied to each half of the group.
    #[inline]
    fn to_bits(group: &Group, test: impl Fn(u64) -> u64) -> u16 {
        let half = |first: usize| {
            let word = u64::from_le_bytes(core::array::from_fn(|index| group[first + index].0));
            // The product has the eight bits side by side in its top byte.
            ((test(word) & TOP_BITS).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u16
        };
        half(0) | half(8) << 8
    }

    #[inline]
    pub(crate) fn equal(group: &Group, tag: Tag) -> u16 {
        to_bits(group, |word| {
            let difference = word ^ u64::from_ne_bytes([tag.0; 8]);
            // The sum carries into a byte's top bit unless its other bits are all zero.
            !(((difference & !TOP_BITS) + !TOP_BITS) | difference)
        })
    }

    #[inline]
    pub(crate) fn free(group: &Group) -> u16 {
        to_bits(group, |word| word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_definition(group: &Group, test: impl Fn(Tag) -> bool) -> u16 {
        (0..GROUP).filter(|&index| test(group[index])).map(|index| 1 << index).sum()
    }

    /// Each pair of bytes is mixed at random, so that a carry between neighbours would show.
    #[test]
    fn the_native_and_the_portable_form_agree_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for pair in 0..=u16::MAX {
            let [tag, other] = pair.to_le_bytes().map(Tag);
            let group = [(); GROUP].map(|()| if rng.bool() { tag } else { other });
            let expected = by_definition(&group, |found| found == tag);
            assert_eq!([equal(&group, tag), portable::equal(&group, tag)], [expected; 2]);
            let expected = by_definition(&group, |found| !found.is_live());
            assert_eq!([free(&group), portable::free(&group)], [expected; 2]);
        }
    }
}
