//! Aiming keys. The aim is taken while generating: a trace holds only plain numbers.

use fastrand::Rng;

use super::{any_magnitude, pick, text_keys};
use crate::trace::{HashKind, KeyKind, KeyRange, KeySpace, Op, Progression, Tag};

/// Where the first probes lie from home.
const PROBE_OFFSETS: [u64; 5] = [0, 1, 10, 31, 68];

/// Scala's hash is the same for keys that differ by this in both halves.
const BOTH_HALVES: i64 = (1 << 32) | 1;

/// The keys that a trace has inserted so far, whether they are still live or removed.
pub(super) struct KeyPool {
    hash: HashKind,
    keys: KeySpace,
    runs: Vec<Progression>,
}

impl KeyPool {
    pub(super) fn new(hash: HashKind, keys: KeySpace) -> Self {
        Self { hash, keys, runs: Vec::new() }
    }

    pub(super) fn remember(&mut self, op: &Op) {
        op.info().inserted().for_each_run(|run| self.runs.extend((run.count > 0).then_some(run)));
        if let Op::Call(_, arguments) = op {
            let run = |start| Progression { start, count: arguments.times(), step: 1 };
            self.runs.extend(arguments.find(Tag::Key).map(run));
        }
    }

    /// The number of bits in which keys can differ, and at least 2.
    fn width(&self) -> u32 {
        (self.keys.range.span() | 3).ilog2() + 1
    }

    pub(super) fn draw_step(&self, rng: &mut Rng) -> i64 {
        if self.keys.kind == KeyKind::Text {
            return text_keys::draw_step(rng);
        }
        match rng.u8(..16) {
            0..=6 => 1,
            7 | 8 => -1,
            9 | 10 => 1 << rng.u32(1..self.width()),
            11 => 1 << (rng.u32(1..self.width()) & !7),
            12 if self.width() == u64::BITS => BOTH_HALVES,
            12 | 13 => rng.i64(-11..12),
            _ => {
                rng.i64(..)
                    >> rng
                        .u32(u64::BITS - self.width()..=(u64::BITS - self.width()) * 9 / 8)
                        .min(62)
            }
        }
    }

    /// The run, up to its first key that the map does not take.
    pub(super) fn within_key_range(&self, run: Progression) -> Progression {
        let (run, KeyRange { low, high }) =
            (Progression { start: self.keys.range.fold(run.start), ..run }, self.keys.range);
        let way_ahead =
            if run.step < 0 { run.start.wrapping_sub(low) } else { high.wrapping_sub(run.start) };
        let steps = (way_ahead as u64).checked_div(run.step.unsigned_abs());
        let steps = steps.filter(|_| self.keys.range.span() < u64::MAX).unwrap_or(u64::MAX);
        let mut run = Progression { count: run.count.min(steps.saturating_add(1)), ..run };
        if self.keys.kind == KeyKind::Text {
            run = text_keys::light_prefix(run);
        }
        if self.keys.filter.is_some() {
            run.count = run.keys().take_while(|&key| self.keys.has(key)).count() as u64;
        }
        run
    }

    fn known_key(&self, rng: &mut Rng) -> Option<i64> {
        // The last few keys are the likeliest to have changed the table.
        let skipped = if rng.bool() { self.runs.len().saturating_sub(3) } else { 0 };
        let run = rng.choice(&self.runs[skipped..])?;
        let last = run.count as i64 - 1;
        let anywhere = rng.i64(0..=last);
        Some(run.key(pick(rng, &[anywhere, anywhere, 0, last])))
    }

    /// A run of new keys would find nothing to remove, read or overwrite. So this is often an
    /// earlier run, or the stretch that follows one.
    pub(super) fn draw_related_run(&self, rng: &mut Rng, drawn: Progression) -> Progression {
        let known = match (rng.u8(..6), rng.choice(&self.runs)) {
            (0..=2, Some(&run)) => run,
            (3, Some(&run)) => Progression { start: run.key(run.count as i64), ..run },
            _ => drawn,
        };
        self.within_key_range(Progression {
            count: pick(rng, &[known.count, drawn.count]),
            ..known
        })
    }

    /// A key whose home is `offset` past that of `key`, at least in a small table.
    fn key_with_home_near(&self, rng: &mut Rng, key: i64, offset: u64) -> i64 {
        const TRIES: i64 = 64;

        match self.hash {
            HashKind::Identity => {
                key.wrapping_add(offset as i64).wrapping_add(rng.i64(1..8) << rng.u32(3..40))
            }
            HashKind::Scala if offset == 0 => key ^ (rng.i64(1..64) * BOTH_HALVES),
            _ => {
                let (target, mask) =
                    (self.hash.hash(key).wrapping_add(offset), pick(rng, &[7, 31]));
                let start = rng.i64(1..1000);
                let hits = |&candidate: &i64| (self.hash.hash(candidate) ^ target) & mask == 0;
                (start..start + TRIES).find(hits).unwrap_or(start)
            }
        }
    }

    pub(super) fn draw(&self, rng: &mut Rng) -> i64 {
        const MOST_TRIES: usize = 16;

        let mut key = 0;
        for _ in 0..MOST_TRIES {
            key = match self.keys.kind {
                KeyKind::Integer | KeyKind::Tracked => self.draw_integer(rng),
                KeyKind::Text => {
                    let known = self.known_key(rng);
                    self.keys.range.fold(text_keys::draw(rng, known))
                }
            };
            if self.keys.has(key) {
                break;
            }
        }
        key
    }

    fn draw_integer(&self, rng: &mut Rng) -> i64 {
        let KeyRange { low, high } = self.keys.range;
        // A table may reserve any of these, to mark a slot as empty or as a tombstone.
        let edges = [0, self.keys.range.top_bit(), high];
        let edge =
            pick(rng, if self.keys.range == KeyRange::SIGNED { &edges[..2] } else { &edges });
        let key = match (rng.u8(..23), self.known_key(rng)) {
            (0..=2, _) => {
                if self.keys.range.has(edge) {
                    edge
                } else {
                    low
                }
            }
            (3, _) => edge.wrapping_add(rng.i64(-2..=2)),
            (4, _) => rng.i64(..),
            (5, _) => pick(rng, &[1, -1]) * (any_magnitude(rng, i64::MAX as u64) as i64),
            (6..=13, Some(key)) => key,
            (14 | 15, Some(key)) => self.key_with_home_near(rng, key, 0),
            (16 | 17, Some(key)) => {
                let offset = pick(rng, &PROBE_OFFSETS);
                self.key_with_home_near(rng, key, offset)
            }
            // A neighbour in a sorted map, and a key that shares all its bytes but one.
            (18, Some(key)) => key.wrapping_add(pick(rng, &[-1, 1])),
            (19, Some(key)) => {
                key ^ any_magnitude(rng, 0xFF).wrapping_shl(rng.u32(..self.width()) & !7) as i64
            }
            (20, _) => (1_i64 << rng.u32(..self.width())).wrapping_sub(rng.i64(0..=1)),
            // Under the identity, small negative keys lie at the end of any table.
            _ => rng.i64(-16..48),
        };
        self.keys.range.fold(key)
    }
}
