//! Samples, their medians, and ratios of those.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use crate::peer::Peer;

/// What `work` returns is dropped off the clock.
pub fn nanos<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed().as_nanos() as f64
}

pub fn geometric_mean(numbers: &[f64]) -> f64 {
    (numbers.iter().map(|number| number.ln()).sum::<f64>() / numbers.len() as f64).exp()
}

/// The peers take turns, so that a noisy moment slows them all.
pub fn take_turns(peers: &[Peer], rounds: usize, mut sample: impl FnMut(Peer, usize)) {
    for round in 0..rounds {
        for &peer in peers.iter().cycle().skip(round).take(peers.len()) {
            sample(peer, round);
            // Makes malloc tidy up after this peer now, and not on the next one's clock.
            drop(black_box(Vec::<u8>::with_capacity(100_000)));
        }
    }
}

/// Each peer's times on one case, in order.
#[derive(Default)]
pub struct Samples(BTreeMap<Peer, Vec<f64>>);

impl Samples {
    pub fn add(&mut self, peer: Peer, nanos: f64) {
        let samples = self.0.entry(peer).or_default();
        samples.push(nanos);
        samples.sort_by(f64::total_cmp);
    }

    pub fn peers(&self) -> impl Iterator<Item = Peer> {
        self.0.keys().copied()
    }

    pub fn quartile(&self, peer: Peer, quarters: usize) -> Option<f64> {
        let samples = self.0.get(&peer)?;
        Some(samples[quarters * samples.len() / 4])
    }

    pub fn median(&self, peer: Peer) -> Option<f64> {
        self.quartile(peer, 2)
    }

    /// Our median time over the peer's.
    pub fn ratio(&self, peer: Peer) -> Option<f64> {
        Some(self.median(Peer::LongMap)? / self.median(peer)?)
    }
}
