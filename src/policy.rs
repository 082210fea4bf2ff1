//! The repack policy, as pure functions.
//!
//! `mask` is the slot count less one, `size` counts the live keys in the table, and `vacant` its
//! tombstones. No step overflows, whatever the width of `usize`. A function returns `None` when
//! the slot count it wants does not fit in a `usize`.
//!
//! ```
//! use longmap::policy;
//!
//! // 2^28 keys in 2^29 slots, where Scala's arithmetic used to overflow.
//! assert_eq!(policy::next_mask((1 << 29) - 1, 1 << 28, 0), Some((1 << 30) - 1));
//! ```

/// The mask of the smallest table, which has 8 slots.
pub const MIN_MASK: usize = 7;

/// The mask of the largest table whose slot count fits in a `usize`.
pub const MAX_MASK: usize = usize::MAX >> 1;

/// Whether `mask + 1` is a power of two, at least 8, that fits in a `usize`.
pub const fn is_valid_mask(mask: usize) -> bool {
    MIN_MASK <= mask && mask <= MAX_MASK && (mask + 1).is_power_of_two()
}

/// The most slots that keys and tombstones may take together in a growing map.
#[inline]
pub const fn load_limit(mask: usize) -> usize {
    mask / 2
}

/// Whether `2·(size + vacant) ≤ mask`, which a growing map always keeps.
#[inline]
pub const fn is_within_limit(mask: usize, size: usize, vacant: usize) -> bool {
    size.saturating_add(vacant) <= load_limit(mask)
}

/// Whether `5·vacant > mask`: sweeping the tombstones then frees enough without growing.
const fn is_worth_sweeping(mask: usize, vacant: usize) -> bool {
    vacant > mask / 5
}

const fn doubled(mask: usize) -> Option<usize> {
    if mask < MAX_MASK { Some(2 * mask + 1) } else { None }
}

/// The mask after a repack. A key that is coming in counts in `size`.
///
/// The table doubles if `2·(size + vacant) ≥ mask` and `5·vacant ≤ mask`. It then halves while
/// `mask > 8` and `size < mask >> 3`. If `size + vacant` is at most one past the
/// [limit](load_limit), as it always is in a growing map, `size` is within the new limit.
pub const fn next_mask(mask: usize, size: usize, vacant: usize) -> Option<usize> {
    let mut next = mask;
    if !is_within_limit(mask, size, vacant) && !is_worth_sweeping(mask, vacant) {
        next = match doubled(mask) {
            Some(larger) => larger,
            None => return None,
        };
    }
    while next > MIN_MASK && size < next >> 3 {
        next >>= 1;
    }
    Some(next)
}

/// The smallest mask whose [limit](load_limit) is at least `capacity`.
pub const fn mask_for_capacity(capacity: usize) -> Option<usize> {
    if capacity > load_limit(MAX_MASK) {
        return None;
    }
    let mask = (2 * capacity + 1).next_power_of_two() - 1;
    Some(mask | MIN_MASK)
}

/// The mask for a table that lacks room for `additional` more keys.
///
/// It never shrinks the table. It doubles it unless `5·vacant > mask`, so that small reservations
/// under churn cost O(1) amortised.
pub fn mask_for_reserve(
    mask: usize,
    size: usize,
    vacant: usize,
    additional: usize,
) -> Option<usize> {
    let needed = mask_for_capacity(size.checked_add(additional)?)?;
    let floor = if is_worth_sweeping(mask, vacant) { mask } else { doubled(mask)? };
    Some(needed.max(floor))
}
