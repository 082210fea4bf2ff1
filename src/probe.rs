//! The probe sequence, and the searches along it.

use crate::key::{IntKey, bits_of, is_sentinel};
use crate::slots::{Slots, Tag, group};

/// Where the first probes are, from home.
const FIRST_OFFSETS: [u8; 6] = [0, 1, 10, 31, 68, 125];

/// The slots that a hash visits: each slot once, at offsets 0, 1, 10, 31, 68, … from home.
#[derive(Clone)]
pub(crate) struct Probes {
    index: usize,
    step: usize,
    slots: usize,
}

impl Probes {
    /// `slots` is a power of two, or 0.
    #[inline]
    pub(crate) fn new(hash: u64, slots: usize) -> Self {
        Self { index: hash as usize, step: 0, slots }
    }
}

impl Iterator for Probes {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.step >= self.slots {
            return None;
        }
        let slot = self.index & (self.slots - 1);
        self.step += 1;
        let stride = (self.step + 1).wrapping_mul(self.step).wrapping_mul(2).wrapping_sub(3);
        self.index = self.index.wrapping_add(stride);
        Some(slot)
    }
}

/// Where a key is, or where it would go.
#[derive(Clone, Copy)]
pub(crate) enum Seek {
    Found(usize),
    /// The first tombstone on the key's path, or else the empty slot that ends it.
    Open(usize),
    Full,
}

/// The place after the slots that is for a sentinel.
#[inline]
pub(crate) fn place_of_sentinel<K: IntKey>(slots: usize, sentinel: K) -> usize {
    slots + usize::from(bits_of(sentinel) != 0)
}

/// Searches for any key. Without a table, there is no place for it.
#[inline]
pub(crate) fn seek<K: IntKey, V>(slots: &Slots<K, V>, key: K, hash: u64) -> Seek {
    if slots.len() == 0 {
        Seek::Full
    } else if is_sentinel(key) {
        let place = place_of_sentinel(slots.len(), key);
        if slots.is_occupied(place) { Seek::Found(place) } else { Seek::Open(place) }
    } else {
        seek_first_probes(slots, key, hash).unwrap_or_else(|| seek_slot_by_slot(slots, key, hash))
    }
}

/// The search that defines the table. Each other one gives its answer, or none.
fn seek_slot_by_slot<K: IntKey, V>(slots: &Slots<K, V>, key: K, hash: u64) -> Seek {
    let mut first_tombstone = None;
    for slot in Probes::new(hash, slots.len()) {
        match slots.tag(slot) {
            Tag::EMPTY => return Seek::Open(first_tombstone.unwrap_or(slot)),
            Tag::TOMBSTONE => first_tombstone = first_tombstone.or(Some(slot)),
            tag if tag == Tag::of(key) && slots.holds(slot, key) => return Seek::Found(slot),
            _ => {}
        }
    }
    first_tombstone.map_or(Seek::Full, Seek::Open)
}

/// Gathers the tags of the first probes and tests them at once, for where a loop over them would
/// end cannot be predicted.
#[inline]
fn seek_first_probes<K: IntKey, V>(slots: &Slots<K, V>, key: K, hash: u64) -> Option<Seek> {
    let index = |offset: u8| (hash as usize).wrapping_add(offset.into());
    let first = |probes: u16| index(FIRST_OFFSETS[probes.trailing_zeros() as usize]) & slots.mask();
    let tag_at = |&offset| u64::from(slots.tag(index(offset)).0);
    let bytes = FIRST_OFFSETS.iter().map(tag_at).rfold(0, |bytes, tag| bytes << 8 | tag);
    let tags = u128::from(bytes).to_le_bytes().map(Tag);
    let matches = group::equal(&tags, Tag::of(key)) & ((1 << FIRST_OFFSETS.len()) - 1);
    if matches != 0 {
        slots.holds(first(matches), key).then_some(Seek::Found(first(matches)))
    } else {
        (group::equal(&tags, Tag::EMPTY) != 0).then(|| Seek::Open(first(group::free(&tags))))
    }
}

/// The first free slot on a path, given the tags of the slots.
#[inline]
pub(crate) fn first_free(tags: &[Tag], hash: u64) -> Option<usize> {
    Probes::new(hash, tags.len()).find(|&slot| !tags[slot].is_live())
}

#[cfg(test)]
mod tests {
    use alloc::vec;
    use alloc::vec::Vec;

    use super::*;

    fn assert_each_slot_is_visited_once(bits: u32) {
        let slots = 1_usize << bits;
        let (mut visited, mut probes) = (vec![0_u8; slots / 8], 0);
        for slot in Probes::new(u64::MAX - 2, slots) {
            visited[slot / 8] |= 1 << (slot % 8);
            probes += 1;
        }
        assert!(probes == slots && visited.iter().all(|&byte| byte == 0xFF), "2^{bits} slots");
    }

    #[test]
    fn the_offsets_are_those_of_scala() {
        assert_eq!(Probes::new(0, 128).take(5).collect::<Vec<_>>(), [0, 1, 10, 31, 68]);
        assert!(Probes::new(0, 128).take(FIRST_OFFSETS.len()).eq(FIRST_OFFSETS.map(usize::from)));
    }

    #[test]
    fn each_slot_is_visited_once_up_to_2_to_the_20() {
        (3..=20).for_each(assert_each_slot_is_visited_once);
    }

    #[test]
    #[ignore = "a long check"]
    fn each_slot_is_visited_once_up_to_2_to_the_30() {
        (21..=30).for_each(assert_each_slot_is_visited_once);
    }
}
