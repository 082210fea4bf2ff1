//! The probe sequence and the seeks.
//!
//! A seek reads the home slot and the next. Only a mark sends it further.

use core::hint::select_unpredictable;

use crate::key::IntKey;
use crate::slots::{EMPTY, Hit, RawKey, Slots, TOMBSTONE, View};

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

#[inline]
fn probes<K: IntKey, V>(view: View<'_, K, V>, hash: u64) -> Probes {
    Probes::new(hash, view.mask() + 1)
}

/// The entry of a key. All but the common cases are out of line, which keeps a caller's loop tight.
#[inline]
pub(crate) fn seek<K: IntKey, V>(
    slots: &Slots<K, V>,
    hash: u64,
    key: RawKey,
) -> Option<Hit<'_, K, V>> {
    let view = slots.view()?;
    // The bitmaps spare most misses in a large table the wait for memory.
    if !view.reads_pairs() && view.is_large() && key.is_live() && !view.is_used(hash as usize) {
        return None;
    }
    if let Some(hit) = view.hit_near(key, hash) {
        return Some(hit);
    } else if key.is_live() && !view.is_marked(hash) {
        return None;
    }
    seek_far(view, hash, key)
}

/// The place after the slots that is for a sentinel.
#[inline]
pub(crate) fn place_of_sentinel(slots: usize, sentinel: RawKey) -> usize {
    slots + usize::from(sentinel == TOMBSTONE)
}

/// The entry of a key that is not near its home.
#[cold]
#[inline(never)]
fn seek_far<K: IntKey, V>(view: View<'_, K, V>, hash: u64, key: RawKey) -> Option<Hit<'_, K, V>> {
    if !key.is_live() {
        return view.occupant(place_of_sentinel(view.mask() + 1, key));
    }
    // Nearly every such key is at one of the next two probes, and which is not predictable.
    let [third, fourth] = [10, 31].map(|offset| (hash as usize).wrapping_add(offset));
    let likely = select_unpredictable(view.key(third) == key, third, fourth);
    if let Some(hit) = view.hit(key, likely) {
        return Some(hit);
    }
    let end = probes(view, hash).skip(1).find(|&slot| [key, EMPTY].contains(&view.key(slot)))?;
    view.hit(key, end)
}

/// Where a key is, or where it would go.
#[derive(Clone, Copy)]
pub(crate) enum Seek {
    Found(usize),
    /// The first tombstone on the key's path, or else the empty slot that ends it.
    Open(usize),
    Full,
}

/// The entry of a live key. If it is absent, the slot near home that it should take, if that is
/// plain to see.
#[inline(always)]
pub(crate) fn seek_near<K: IntKey, V>(
    view: View<'_, K, V>,
    hash: u64,
    key: RawKey,
) -> Result<Hit<'_, K, V>, Option<usize>> {
    // The bitmap spares a large table the cache miss, and an untouched page a second fault.
    if !view.reads_pairs() && !view.is_used(hash as usize) {
        return Err(Some(hash as usize & view.mask()));
    }
    match view.hit_near(key, hash) {
        Some(hit) => Ok(hit),
        None if view.is_marked(hash) => seek_far(view, hash, key).ok_or(None),
        None => Err(view.free_near(hash)),
    }
}

/// The slot that holds the live key `key`, or the one that it should take.
#[inline]
pub(crate) fn seek_entry_or_open<K: IntKey, V>(
    view: View<'_, K, V>,
    hash: u64,
    key: RawKey,
) -> Seek {
    if let Some(hit) = view.hit_near(key, hash) {
        return Seek::Found(hit.place());
    } else if !view.is_marked(hash) {
        return seek_free(view, hash).map_or(Seek::Full, Seek::Open);
    }
    let mut first_tombstone = None;
    for slot in probes(view, hash) {
        match view.key(slot) {
            EMPTY => return Seek::Open(first_tombstone.unwrap_or(slot)),
            found if found == key => return Seek::Found(slot),
            TOMBSTONE => first_tombstone = first_tombstone.or(Some(slot)),
            _ => {}
        }
    }
    first_tombstone.map_or(Seek::Full, Seek::Open)
}

/// The first free slot on a path, for a key that is known to be absent. It reads only the bitmap.
#[inline]
pub(crate) fn seek_free<K: IntKey, V>(view: View<'_, K, V>, hash: u64) -> Option<usize> {
    probes(view, hash).find(|&slot| !view.is_taken(slot))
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
