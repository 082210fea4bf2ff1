//! Aiming keys. The aim is taken while generating: a trace holds only plain numbers.

use std::hash::BuildHasher;

use fastrand::Rng;

use super::{any_magnitude, pick};
use crate::hasher::{Side, TraceHash};
use crate::trace::{HashKind, Op, Run};

/// Where the first probes lie from home.
const PROBE_OFFSETS: [u64; 5] = [0, 1, 10, 31, 68];

/// Scala's hash is the same for keys that differ by this in both halves.
const BOTH_HALVES: i64 = (1 << 32) | 1;

pub(super) fn draw_step(rng: &mut Rng) -> i64 {
    match rng.u8(..16) {
        0..=7 => 1,
        8 => -1,
        9..=11 => 1 << rng.u32(1..64),
        12 => BOTH_HALVES,
        13 => rng.i64(0..12),
        _ => rng.i64(..),
    }
}

/// The keys that a trace has inserted so far, whether they are still live or removed.
pub(super) struct KeyPool {
    hash: HashKind,
    runs: Vec<Run>,
}

impl KeyPool {
    pub(super) fn new(hash: HashKind) -> Self {
        Self { hash, runs: Vec::new() }
    }

    pub(super) fn remember(&mut self, op: &Op) {
        self.runs.extend(op.inserted().filter(|run| run.count > 0));
    }

    fn known_key(&self, rng: &mut Rng) -> Option<i64> {
        // The last few keys are the likeliest to have changed the table.
        let skipped = if rng.bool() { self.runs.len().saturating_sub(3) } else { 0 };
        let run = rng.choice(&self.runs[skipped..])?;
        let last = run.count as i64 - 1;
        let anywhere = rng.i64(0..=last);
        Some(run.key(pick(rng, &[anywhere, anywhere, 0, last])))
    }

    /// Often an earlier run, or the stretch that follows one.
    pub(super) fn draw_known_run(&self, rng: &mut Rng) -> Option<Run> {
        let run = *rng.choice(&self.runs)?;
        match rng.u8(..6) {
            0..=2 => Some(run),
            3 => Some(Run { start: run.key(run.count as i64), ..run }),
            _ => None,
        }
    }

    /// A key whose home is `offset` past that of `key`, at least in a small table.
    fn homed_near(&self, rng: &mut Rng, key: i64, offset: u64) -> i64 {
        const TRIES: i64 = 64;

        let hasher = TraceHash::new(self.hash, Side::First);
        match self.hash {
            HashKind::Identity => {
                key.wrapping_add(offset as i64).wrapping_add(rng.i64(1..8) << rng.u32(3..40))
            }
            HashKind::Scala if offset == 0 => key ^ (rng.i64(1..64) * BOTH_HALVES),
            _ => {
                let (target, mask) =
                    (hasher.hash_one(key).wrapping_add(offset), pick(rng, &[7, 31]));
                let start = rng.i64(1..1000);
                let hits = |candidate: &i64| (hasher.hash_one(candidate) ^ target) & mask == 0;
                (start..start + TRIES).find(hits).unwrap_or(start)
            }
        }
    }

    pub(super) fn draw(&self, rng: &mut Rng) -> i64 {
        let sentinel = pick(rng, &[0, i64::MIN]);
        match (rng.u8(..20), self.known_key(rng)) {
            (0..=2, _) => sentinel,
            (3, _) => sentinel.wrapping_add(rng.i64(-2..=2)),
            (4, _) => rng.i64(..),
            (5, _) => pick(rng, &[1, -1]) * (any_magnitude(rng, i64::MAX as u64) as i64),
            (6..=13, Some(key)) => key,
            (14 | 15, Some(key)) => self.homed_near(rng, key, 0),
            (16 | 17, Some(key)) => {
                let offset = pick(rng, &PROBE_OFFSETS);
                self.homed_near(rng, key, offset)
            }
            // Under the identity, small negative keys lie at the end of any table.
            _ => rng.i64(-16..48),
        }
    }
}
