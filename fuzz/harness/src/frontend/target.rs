//! What is tested, and with which kind of trace.

use std::sync::{Mutex, PoisonError};

use crate::adapter::{Adapter, AnyKey};
use crate::builtin::{MapSource, Runner, key_types};
use crate::engine::observer::Observer;
use crate::engine::{Failure, Summary, runner};
use crate::instrument::values::Value;
use crate::oracle::{AnnotatedText, CustomOpRules, TraceText};
use crate::search::generate::{self, GeneratorConfig, Profile, draw_budget, generate};
use crate::trace::{CheckInterval, Header, KeySpace, KeyType, Trace};

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// The map as something to test. The adapter then lives for ever, so make each target once.
    ///
    /// # Panics
    ///
    /// If a method that is needed is missing, or one needs an order and the map has none.
    #[track_caller]
    pub fn target(self) -> Target {
        Target::custom(MapSource::Adapted(self.finish()))
    }
}

/// A map to test, and the kind of trace to generate for it.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub(crate) profile: Profile,
    pub(crate) source: MapSource,
    /// A second map that must always agree with the oracle.
    pub(crate) control: Option<MapSource>,
}

impl Target {
    /// `LongMap`, with every op.
    pub const OPS: Self = Self::builtin(Profile::Ops);
    /// `FixedLongMap`, up to a full table.
    pub const FIXED: Self = Self::builtin(Profile::Fixed);
    /// Both maps, with injected panics and failed allocations.
    pub const UNWIND: Self = Self::builtin(Profile::Unwind);
    /// The repack policy, at any size.
    pub const POLICY: Self = Self::builtin(Profile::Policy);

    /// `IntMap` and `IntSet` with narrow, unsigned and newtype keys, and with injected panics.
    pub const KEYS: Self = Self::builtin(Profile::Keys);

    const fn builtin(profile: Profile) -> Self {
        Self { profile, source: MapSource::Builtin, control: Some(MapSource::Control) }
    }

    pub(super) const fn custom(source: MapSource) -> Self {
        Self { profile: Profile::Custom, source, control: None }
    }

    /// Runs a trace in this process, with the full check after every op.
    ///
    /// The built-in targets then run it on hashbrown too. Nothing here stops a hang.
    ///
    /// # Errors
    ///
    /// The first failure.
    pub fn run(&self, trace: &Trace) -> Result<Summary, Failure> {
        self.run_observed(trace, CheckInterval::EveryOp, &mut ())
    }

    pub(crate) fn run_observed(
        &self,
        trace: &Trace,
        interval: CheckInterval,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Failure> {
        let summary = runner::run(trace, &self.source.config(trace.header), interval, observer)?;
        if let Some(control) = self.control {
            runner::run(trace, &control.config(trace.header), interval, observer)?;
        }
        runner::check_expected_results(trace, self.custom_rules())?;
        Ok(summary)
    }

    pub(crate) fn custom_rules(&self) -> CustomOpRules {
        self.source.custom().map_or(&[], |descriptor| descriptor.custom_rules)
    }

    pub(crate) fn keys(&self, header: Header) -> &'static KeySpace {
        &self.source.config(header).descriptor.keys
    }

    /// The trace as text, with the oracle's results and the Rust call for each op.
    pub(crate) fn annotated<'a>(&self, trace: &'a Trace) -> AnnotatedText<'a> {
        AnnotatedText(TraceText(trace, self.custom_rules()), self.keys(trace.header))
    }

    /// The header that a trace for this target should have, given another.
    pub(crate) fn adapt(&self, header: Header) -> Header {
        if self.source.custom().is_some() || header.keys != KeyType::I64 {
            self.source.config(header).header
        } else {
            header
        }
    }

    /// The first call may run a few short traces, to find which methods the map has.
    pub(crate) fn config(&self, run: Runner<'_>) -> GeneratorConfig {
        static KNOWN: Mutex<Vec<((Profile, usize), GeneratorConfig)>> = Mutex::new(Vec::new());

        let custom = self.source.custom();
        let id =
            (self.profile, custom.map_or(0, |descriptor| std::ptr::from_ref(descriptor).addr()));
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, config)) = known().iter().find(|known| known.0 == id) {
            return config;
        }
        let config = match custom {
            Some(_) => GeneratorConfig::new(self.profile, custom, self.source.features(run)),
            None if self.profile == Profile::Keys => {
                GeneratorConfig::any_of(key_types::descriptors())
            }
            None => GeneratorConfig::builtin(self.profile),
        };
        known().push((id, config));
        config
    }

    /// The endless sequence of random traces that a seed gives in this release.
    pub fn traces(&self, seed: u64) -> impl Iterator<Item = Trace> + use<> {
        let (mut rng, config) =
            (fastrand::Rng::with_seed(seed), self.config(&mut |trace| self.run(trace)));
        std::iter::repeat_with(move || {
            let budget = draw_budget(&mut rng);
            generate(&mut rng, &config, budget)
        })
    }

    /// Any bytes as a light trace for this target, for an engine that mutates bytes. Which trace
    /// they give may change between releases.
    pub fn trace_from(&self, bytes: &[u8]) -> Trace {
        generate::from_bytes(&self.config(&mut |trace| self.run(trace)), bytes)
    }
}
