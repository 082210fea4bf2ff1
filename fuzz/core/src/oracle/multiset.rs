//! Comparing lists of entries, which most checks come down to.
//!
//! Under a fuzzer each comparison is a call, so this prefers arithmetic, and does not sort.

/// A key, and the number in its value.
pub(crate) type Entry = (i64, i64);

fn differing_bits(a: Entry, b: Entry) -> i64 {
    (a.0 ^ b.0) | (a.1 ^ b.1)
}

pub(crate) fn are_equal(a: &[Entry], b: &[Entry]) -> bool {
    let add = |bits: i64, (&a, &b): (&Entry, &Entry)| bits | differing_bits(a, b);
    a.len() == b.len() && a.iter().zip(b).fold(0, add) == 0
}

/// Whether the lists differ at most in their order.
pub(crate) fn are_equal_in_any_order(a: &[Entry], b: &[Entry]) -> bool {
    a.len() == b.len() && first_extra(a, b).is_none()
}

/// How often each entry of a list is left: a hash table that shares no code with a map.
struct Multiset<'a> {
    entries: &'a [Entry],
    /// The position of an entry, and its count. No entry is at the position of an unused cell.
    cells: Vec<(u32, u32)>,
}

impl Multiset<'_> {
    const UNUSED: (u32, u32) = (u32::MAX, 0);

    #[inline(always)]
    fn cell_of(&mut self, entry: Entry) -> &mut (u32, u32) {
        const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

        let mix = |word: u64| (word ^ (word >> 32)).wrapping_mul(ODD);
        let mut index = (mix(mix(entry.0 as u64) ^ entry.1 as u64) >> 32) as usize;
        loop {
            index &= self.cells.len().wrapping_sub(1);
            match self.entries.get(self.cells[index].0 as usize) {
                Some(&held) if differing_bits(held, entry) != 0 => index += 1,
                _ => return &mut self.cells[index],
            }
        }
    }
}

/// The first item that `items` has more often than `allowed` does.
pub(crate) fn first_extra(items: &[Entry], allowed: &[Entry]) -> Option<Entry> {
    let cells = vec![Multiset::UNUSED; (2 * allowed.len()).next_power_of_two()];
    let mut multiset = Multiset { entries: allowed, cells };
    for (position, &entry) in (0..).zip(allowed) {
        let cell = multiset.cell_of(entry);
        *cell = (position, cell.1 + 1);
    }
    items.iter().copied().find(|&item| {
        let left = &mut multiset.cell_of(item).1;
        left.checked_sub(1).map(|fewer| *left = fewer).is_none()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extra_item_is_the_first_that_counting_finds() {
        let (mut rng, mut extras) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let [items, allowed] = [6, 20].map(|most| -> Vec<Entry> {
                (0..rng.u8(..most)).map(|_| (rng.i64(-2..2) << 32, rng.i64(0..2))).collect()
            });
            let count = |list: &[Entry], item| list.iter().filter(|&&other| other == item).count();
            let is_extra =
                |&at: &usize| count(&items[..=at], items[at]) > count(&allowed, items[at]);
            let expected = (0..items.len()).find(is_extra).map(|at| items[at]);
            assert_eq!(first_extra(&items, &allowed), expected, "{items:?} {allowed:?}");
            extras += usize::from(expected.is_some());
        }
        assert!((5_000..15_000).contains(&extras), "{extras}");
    }
}
