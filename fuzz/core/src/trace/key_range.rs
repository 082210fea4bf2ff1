//! The keys that a map takes.

use super::header::Order;

/// The keys from `low` up to `high`, wrapping from `i64::MAX` to `i64::MIN` as a `u64` would.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KeyRange {
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl KeyRange {
    pub(crate) const SIGNED: Self = Self { low: i64::MIN, high: i64::MAX };

    /// The number of keys, less one.
    pub(crate) fn span(self) -> u64 {
        self.high.wrapping_sub(self.low) as u64
    }

    /// The key with only its top bit set, if this is the range of an integer type.
    pub(crate) fn top_bit(self) -> i64 {
        if self.low < 0 { self.low } else { ((self.high as u64 >> 1) + 1) as i64 }
    }

    pub(crate) fn has(self, key: i64) -> bool {
        key.wrapping_sub(self.low) as u64 <= self.span()
    }

    /// The order in which the keys rise.
    pub(crate) fn order(self) -> Order {
        if self.low <= self.high { Order::Signed } else { Order::Unsigned }
    }

    /// `key`, or one in the range that it stands for.
    pub(crate) fn fold(self, key: i64) -> i64 {
        let offset = key.wrapping_sub(self.low) as u64;
        let folded = self.span().checked_add(1).map_or(offset, |keys| offset % keys);
        self.low.wrapping_add(folded as i64)
    }
}
