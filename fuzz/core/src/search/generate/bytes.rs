//! Any bytes as a trace, for an engine that mutates bytes.
//!
//! The first four seed the header. Each further four seed one op, so a change to them is a change
//! to that op.

use std::sync::LazyLock;

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;

use super::{Generator, GeneratorConfig, Profile, TraceBuilder, draw_budget, draw_header, pick};
use crate::trace::Trace;

const SEED_BYTES: usize = 4;
const MAX_OPS: usize = 256;

fn seed_of(chunk: &[u8]) -> u64 {
    chunk.iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte))
}

/// A trace that is light enough to fuzz.
pub(crate) fn from_bytes(config: &GeneratorConfig, bytes: &[u8]) -> Trace {
    let mut seeds = bytes.chunks(SEED_BYTES).map(seed_of);
    let rng = &mut Rng::with_seed(seeds.next().unwrap_or(0));
    let config = config.draw_alternative(rng);
    let budget = config.scaled_budget(draw_budget(rng));
    let header = draw_header(rng, config, budget);
    let mut generator = Generator::new(rng, config, header, budget);
    let mut builder = TraceBuilder::new(config, header, budget);
    generator.opening().into_iter().for_each(|op| _ = builder.add(&[op]));
    for seed in seeds.take(MAX_OPS) {
        generator.rng.seed(seed);
        builder.add(&generator.draw());
    }
    builder.trace
}

/// Any bytes give a valid, light trace for `Target::OPS`, on either map and
/// with any of their ops. Which one may change between releases, so save the trace, not the bytes.
/// Bytes that already are a trace give that trace.
///
/// ```
/// use arbitrary::{Arbitrary, Unstructured};
/// use longmap_harness_core::Trace;
///
/// # use longmap_harness_core::{Adapter, forward};
/// # let adapter = Adapter::<_, u8, i64>::new(|_| std::collections::BTreeMap::new());
/// # let target = forward!(adapter => basic).target();
/// let trace = Trace::arbitrary(&mut Unstructured::new(b"any bytes at all"))?;
/// assert!(target.run(&trace).is_ok());
/// # Ok::<(), arbitrary::Error>(())
/// ```
impl<'a> Arbitrary<'a> for Trace {
    fn arbitrary(input: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        use Profile::*;
        static CONFIGS: LazyLock<[GeneratorConfig; 8]> = LazyLock::new(|| {
            [Ops, Ops, Ops, Ops, Fixed, Unwind, Unwind, Policy].map(GeneratorConfig::builtin)
        });

        let bytes = input.bytes(input.len())?;
        let rng = &mut Rng::with_seed(!seed_of(&bytes[..bytes.len().min(SEED_BYTES)]));
        Ok(Self::read(bytes).unwrap_or_else(|_| from_bytes(&pick(rng, &*CONFIGS), bytes)))
    }
}
