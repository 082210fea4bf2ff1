//! The repack policy as the design states it, in arithmetic too wide to overflow.

pub(crate) use crate::oracle::policy::next_mask;

pub(crate) fn mask_for_capacity(capacity: u128) -> u128 {
    let mut mask = 7;
    while 2 * capacity > mask {
        mask = 2 * mask + 1;
    }
    mask
}

pub(crate) fn mask_for_reserve(mask: u128, size: u128, vacant: u128, additional: u128) -> u128 {
    mask_for_capacity(size + additional).max(if 5 * vacant > mask { mask } else { 2 * mask + 1 })
}
