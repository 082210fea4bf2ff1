//! Aiming string keys at what breaks tries.

use fastrand::Rng;

use super::pick;
use crate::trace::text_key::{
    self, LETTERS, LOW_BLOCK, MAX_TAIL, REPEATED, TextKey, stem_letter, subtree_size,
};
use crate::trace::{Op, Progression};

/// Where an inline prefix, a node's label or a length field tends to end.
const LIMITS: [usize; 14] = [4, 8, 8, 10, 12, 16, 16, 24, 32, 64, 128, 256, 256, 1024];
const RARE_LIMITS: [usize; 3] = [4096, 32768, 65536];

/// The cost model counts keys and not bytes, so the stems of one op add up to at most this.
const MOST_BYTES: usize = 160 << 10;

/// The longest start of the run whose keys are not too long together.
pub(super) fn light_prefix(run: Progression) -> Progression {
    const MOST_BYTES_IN_A_LONG_RUN: usize = 24 << 10;
    const SHORT_RUN: usize = 2;

    let mut bytes = 0;
    let fits = |&(position, key): &(usize, i64)| {
        bytes += text_key::stem_of(key);
        bytes <= if position < SHORT_RUN { MOST_BYTES } else { MOST_BYTES_IN_A_LONG_RUN }
    };
    Progression { count: run.keys().enumerate().take_while(fits).count() as u64, ..run }
}

pub(super) fn is_light(op: &Op) -> bool {
    let mut is_light = true;
    op.info().keys.for_each_run(|run| is_light &= light_prefix(run) == run);
    is_light
}

/// A step from a key to its next sibling at some depth, or to the same tail on a longer stem.
pub(super) fn draw_step(rng: &mut Rng) -> i64 {
    let step = match rng.u8(..8) {
        0 => LOW_BLOCK,
        1 => rng.i64(1..subtree_size(1)),
        _ => subtree_size(rng.usize(1..=MAX_TAIL)),
    };
    if rng.u8(..4) == 0 { -step } else { step }
}

fn draw_stem(rng: &mut Rng) -> usize {
    let limit = match rng.u8(..128) {
        0 => pick(rng, &RARE_LIMITS),
        1..64 => pick(rng, &LIMITS),
        _ => return rng.usize(..4),
    };
    // Short of the limit, the tail and its multi-byte characters straddle it.
    limit - 4 + rng.usize(..=5)
}

fn draw_symbol(rng: &mut Rng) -> u8 {
    match rng.u8(..16) {
        0..=2 => 0,
        3 => pick(rng, &[1, 0x7F, 0xFF]),
        4 => pick(rng, &REPEATED).0,
        // Characters of two, three and four bytes that share all bytes but the last.
        5..=8 => pick(rng, &[0x88, 0xB0, 0xE0]) + rng.u8(..2),
        9..=12 => b'A' + rng.u8(..3),
        _ => rng.u8(..),
    }
}

/// Makes a prefix, an extension or a sibling of the key, or one that differs in its middle.
fn alter(rng: &mut Rng, key: &mut TextKey) {
    match rng.u8(..8) {
        0 | 1 if key.tail.pop().is_some() => {}
        0 | 1 => key.stem = key.stem.saturating_sub(pick(rng, &[1, 1, 2, 8])),
        2 if key.tail.is_empty() => key.stem += pick(rng, &[1, 1, 2, 8]),
        2 | 3 => key.tail.push(draw_symbol(rng)),
        4 | 5 => {
            let near = key.tail.pop().map(|last| last.wrapping_add(pick(rng, &[1, u8::MAX])));
            key.tail.push(near.filter(|_| rng.bool()).unwrap_or_else(|| draw_symbol(rng)));
        }
        6 => key.stem = rng.usize(..=key.stem + 1),
        _ => {
            let differing = key.stem.saturating_sub(rng.usize(1..MAX_TAIL));
            let letters = (differing + 1..key.stem).map(stem_letter);
            key.tail =
                [draw_symbol(rng)].into_iter().chain(letters).chain(key.tail.clone()).collect();
            key.stem = differing;
        }
    }
}

/// Often `known`, or a key near it.
pub(super) fn draw(rng: &mut Rng, known: Option<i64>) -> i64 {
    let mut key = match (rng.u8(..16), known) {
        (0, _) => return 0,
        (1..=6, Some(known)) => return known,
        (7..=12, Some(known)) => {
            let mut key = TextKey::from_number(known);
            alter(rng, &mut key);
            key
        }
        _ => {
            let tail = (0..pick(rng, &[0, 1, 1, 2, 3])).map(|_| draw_symbol(rng)).collect();
            TextKey { stem: draw_stem(rng), tail }
        }
    };
    key.tail.truncate(MAX_TAIL);
    if let Some(first) = key.tail.first_mut().filter(|first| LETTERS.contains(first)) {
        first.make_ascii_uppercase();
    }
    key.number().unwrap_or(0)
}
