//! The repack policy as the design states it, in arithmetic too wide to overflow.

pub(crate) fn next_mask(mask: u128, size: u128, vacant: u128) -> u128 {
    let as_growing = 2 * (size + vacant) >= mask && 5 * vacant <= mask;
    let mut next = if as_growing { 2 * mask + 1 } else { mask };
    while next > 8 && size < next / 8 {
        next /= 2;
    }
    next
}
