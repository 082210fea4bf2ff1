//! What is tested, and with which kind of trace.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use crate::adapter::erased::Descriptor;
use crate::adapter::{Adapter, AnyKey};
#[cfg(feature = "builtin")]
use crate::builtin;
use crate::engine::map::MapConfig;
use crate::engine::observer::Observer;
use crate::engine::{Failure, Summary, runner};
use crate::instrument::calls;
use crate::instrument::values::Value;
use crate::machine::Machine;
use crate::oracle::{CustomOpRules, TraceText};
use crate::search::generate::{self, GeneratorConfig, Profile};
use crate::trace::method::Methods;
use crate::trace::{CheckInterval, Header, KeyType, Op, Trace};

/// Runs a trace.
pub(crate) type Runner<'a> = &'a mut dyn FnMut(&Trace) -> Result<Summary, Failure>;

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// The map as something to test. The adapter then lives for ever, so make each target once.
    ///
    /// # Panics
    ///
    /// If a method that is needed is missing, or one needs an order and the map has none.
    #[track_caller]
    pub fn target(self) -> Target {
        Target(MapSource::Adapted(self.finish()))
    }
}

impl<R: 'static, M: 'static> Machine<R, M> {
    /// The collection as something to test. The machine then lives for ever, so make each target once.
    ///
    /// # Panics
    ///
    /// If no op runs after each op.
    #[track_caller]
    pub fn target(self) -> Target {
        Target(MapSource::Adapted(self.finish()))
    }
}

/// The one method that the op which has just failed is a test of, if there is only one.
fn tested_method(descriptor: &Descriptor, op: &Op) -> Option<&'static str> {
    let mut called = calls::made_by_op();
    // The others have only undone what it did.
    if !called.methods.is_disjoint(op.info().needs) {
        called.methods &= op.info().needs;
    }
    let mut names = descriptor.given_calls().into_iter().filter(|given| given.1.intersects(called));
    // A machine makes its collection when an op first needs one.
    names
        .rfind(|given| given.0 != "new")
        .map(|given| given.0)
        .filter(|_| names.all(|given| given.0 == "new"))
}

/// A map or another collection to test, and the kind of trace to generate for it.
///
/// ```
/// # use std::collections::BTreeMap;
/// # use longmap_harness_core::{Adapter, Trace, forward};
/// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
/// let target = forward!(adapter => basic, clear).target();
/// target.search(1, 100)?;
/// target.run(&Trace::read(b"insert 1 10\nclear\nlen => 0")?)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Target(pub(super) MapSource);

#[derive(Clone, Copy)]
pub(super) enum MapSource {
    /// The library's map or set that a trace's header names.
    #[cfg(feature = "builtin")]
    Builtin(Profile),
    Adapted(&'static Descriptor),
    /// An adapter that is made on first use, and that may lack some of the methods it declares.
    Lazy {
        descriptor: fn() -> &'static Descriptor,
        methods: fn(Methods, Runner<'_>) -> Methods,
    },
}

#[cfg(feature = "builtin")]
impl Target {
    /// `LongMap`, with every op.
    pub const OPS: Self = Self(MapSource::Builtin(Profile::Ops));
    /// `FixedLongMap`, up to a full table.
    pub const FIXED: Self = Self(MapSource::Builtin(Profile::Fixed));
    /// Both maps, with injected panics and failed allocations.
    pub const UNWIND: Self = Self(MapSource::Builtin(Profile::Unwind));
    /// The repack policy, at any size.
    pub const POLICY: Self = Self(MapSource::Builtin(Profile::Policy));
    /// `IntMap` and `IntSet` with narrow, unsigned and newtype keys, and with injected panics.
    pub const KEYS: Self = Self(MapSource::Builtin(Profile::Keys));
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Target").field(&self.name()).finish()
    }
}

impl Target {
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
        let summary = self.run_without_control(trace, interval, observer)?;
        if let Some(control) = self.control(trace.header) {
            runner::run(trace, &control, interval, observer)?;
        }
        Ok(summary)
    }

    pub(crate) fn run_without_control(
        &self,
        trace: &Trace,
        interval: CheckInterval,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Failure> {
        let result = runner::run(trace, &self.map(trace.header), interval, observer);
        // Nobody can change the adapter of a built-in map, as the advice would have them do.
        let advised = |failure: Failure| {
            let descriptor = self.descriptor();
            let builder = if descriptor.is_machine() { "machine" } else { "adapter" };
            let op = trace.ops.get(failure.op_number - 1);
            failure.with_advice(builder, op.and_then(|op| tested_method(descriptor, &op)))
        };
        let summary = if self.is_builtin() { result } else { result.map_err(advised) }?;
        runner::check_expected_results(trace, self.custom_rules())?;
        Ok(summary)
    }

    /// The same map, which takes no lock to reach.
    #[cfg(unix)]
    pub(crate) fn resolved(self) -> Self {
        if self.is_builtin() { self } else { Self(MapSource::Adapted(self.descriptor())) }
    }

    /// Whether it tests the library's own maps.
    pub(crate) fn is_builtin(&self) -> bool {
        !matches!(self.0, MapSource::Adapted(_) | MapSource::Lazy { .. })
    }

    /// The map for a trace with this header.
    pub(crate) fn map(&self, header: Header) -> MapConfig {
        match self.0 {
            #[cfg(feature = "builtin")]
            MapSource::Builtin(_) => builtin::library_map(header),
            MapSource::Adapted(descriptor) => MapConfig::adapted(descriptor, header),
            MapSource::Lazy { descriptor, .. } => MapConfig::adapted(descriptor(), header),
        }
    }

    /// A second map that must always agree with the oracle.
    pub(crate) fn control(&self, _header: Header) -> Option<MapConfig> {
        match self.0 {
            #[cfg(feature = "builtin")]
            MapSource::Builtin(_) => Some(builtin::control_map(_header)),
            _ => None,
        }
    }

    /// That of the map for a trace with no header.
    pub(crate) fn descriptor(&self) -> &'static Descriptor {
        self.map(Header::default()).descriptor
    }

    pub(crate) fn name(&self) -> &'static str {
        self.descriptor().name
    }

    pub(crate) fn custom_rules(&self) -> CustomOpRules {
        self.descriptor().custom_rules
    }

    /// The trace as text, with the oracle's results.
    pub(crate) fn text<'a>(&self, trace: &'a Trace) -> TraceText<'a> {
        TraceText(trace, self.custom_rules())
    }

    /// The header that a trace for this target should have, given another.
    pub(crate) fn adapt(&self, header: Header) -> Header {
        let takes_any_header = self.is_builtin() && header.keys == KeyType::I64;
        if takes_any_header { header } else { self.map(header).header }
    }

    /// The first call may run a few short traces, to find which methods the map has.
    pub(crate) fn config(&self, run: Runner<'_>) -> GeneratorConfig {
        static KNOWN: Mutex<Vec<((Profile, usize), GeneratorConfig)>> = Mutex::new(Vec::new());

        let id = match self.0 {
            #[cfg(feature = "builtin")]
            MapSource::Builtin(profile) => (profile, 0),
            _ => (Profile::Custom, std::ptr::from_ref(self.descriptor()).addr()),
        };
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, config)) = known().iter().find(|known| known.0 == id) {
            return config;
        }
        let config = match self.0 {
            #[cfg(feature = "builtin")]
            MapSource::Builtin(Profile::Keys) => {
                GeneratorConfig::any_of(builtin::key_types::descriptors())
            }
            #[cfg(feature = "builtin")]
            MapSource::Builtin(profile) => GeneratorConfig::builtin(profile),
            MapSource::Adapted(map) => GeneratorConfig::custom(map, map.methods),
            MapSource::Lazy { descriptor, methods } => {
                GeneratorConfig::custom(descriptor(), methods(descriptor().methods, run))
            }
        };
        known().push((id, config));
        config
    }

    /// The endless sequence of random traces that a seed gives in this release.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// let target = forward!(adapter => basic).target();
    /// for trace in target.traces(1).take(10) {
    ///     assert!(target.run(&trace).is_ok(), "{trace}");
    /// }
    /// ```
    pub fn traces(&self, seed: u64) -> impl Iterator<Item = Trace> + use<> {
        let mut rng = fastrand::Rng::with_seed(seed);
        let config = self.config(&mut |trace| self.run(trace));
        (0..).map(move |position| generate::nth_trace(&mut rng, &config, position))
    }

    /// Any bytes as a light trace for this target, for an engine that mutates bytes. Which trace
    /// they give may change between releases.
    pub fn trace_from(&self, bytes: &[u8]) -> Trace {
        generate::from_bytes(&self.config(&mut |trace| self.run(trace)), bytes)
    }
}
