//! What is tested, and with which kind of trace.

use std::error::Error;
use std::fmt;
use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::supervise::crash_file::CrashFile;
use super::supervise::watchdog::Watchdog;
use crate::adapter::{Adapter, Key};
use crate::builtin::{MapSource, Runner};
use crate::engine::observer::Observer;
use crate::engine::{Failure, Summary, runner};
use crate::instrument::values::Value;
use crate::oracle::{CustomOpRules, TraceText};
use crate::search::generate::{self, GeneratorConfig, Profile, draw_budget, generate};
use crate::search::shrink::{self, Constraints};
use crate::trace::{CheckInterval, Header, Trace};

impl<M: 'static, K: Key, V: Value> Adapter<M, K, V> {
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

    /// The header that a trace for this target should have, given another.
    pub(crate) fn adapt(&self, header: Header) -> Header {
        self.source.custom().map_or(header, |descriptor| descriptor.adapt(header))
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

    /// Runs `count` random traces, with no libFuzzer. It is meant for a plain `#[test]`.
    ///
    /// If your map aborts or overflows its stack, the trace is printed and left in the temporary
    /// directory. So it is if an op takes 10 s, and the process then aborts. If that happens while a
    /// failure is being shrunk, the trace is the one that failed first.
    ///
    /// # Errors
    ///
    /// The first failure, shrunk.
    pub fn search(&self, seed: u64, count: usize) -> Result<Summary, Box<Finding>> {
        const OP_TIMEOUT: Duration = Duration::from_secs(10);

        if self.profile != Profile::Custom {
            return self.search_by(seed, count, &mut |trace| self.run(trace));
        }
        // `eprintln!` would go to the test's buffer, which an abort loses.
        let report = |_: &[u8], failure: &Failure| _ = writeln!(std::io::stderr(), "\n{failure}");
        let (mut crash_file, watchdog) =
            (CrashFile::start(), Watchdog::start(self.source.name(), report));
        self.search_by(seed, count, &mut |trace| {
            crash_file.iter_mut().for_each(|crash_file| crash_file.save(trace));
            let run = |observer: &mut dyn Observer| {
                self.run_observed(trace, CheckInterval::EveryOp, observer)
            };
            watchdog.over(&trace.to_binary(), OP_TIMEOUT, run).inspect_err(|failure| {
                crash_file
                    .iter_mut()
                    .for_each(|crash_file| crash_file.save_finding(trace, failure));
            })
        })
    }

    fn search_by(&self, seed: u64, count: usize, run: Runner<'_>) -> Result<Summary, Box<Finding>> {
        let (mut total, (codes, lacking)) = (Summary::default(), self.config(run).untried);
        total.add_untried(codes, lacking);
        for trace in self.traces(seed).take(count) {
            total.add(run(&trace).map_err(|failure| self.shrink(&trace, failure, run))?);
        }
        Ok(total)
    }

    fn shrink(&self, trace: &Trace, first: Failure, run: Runner<'_>) -> Box<Finding> {
        let mut fails_alike = |trace: &Trace| run(trace).err().filter(|new| new.is_like(&first));
        let mut still_fails = |trace: &Trace| fails_alike(trace).map(|failure| failure.op_number);
        let constraints =
            Constraints { adapt: &|header| self.adapt(header), interval: CheckInterval::EveryOp };
        let small = shrink::shrink(trace, first.op_number, constraints, &mut still_fails);
        // A map with a random seed of its own may not fail twice.
        let (trace, failure) = match fails_alike(&small) {
            Some(failure) => (small, failure),
            None => (trace.clone(), first),
        };
        Box::new(Finding { trace, failure, custom_rules: self.custom_rules() })
    }
}

/// A failure, and a small trace that shows it. `Debug` gives the report too, for `unwrap`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Finding {
    /// The shrunk trace.
    pub trace: Trace,
    /// How it fails.
    pub failure: Failure,
    custom_rules: CustomOpRules,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n\n{}", self.failure, TraceText(&self.trace, self.custom_rules))
    }
}

impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for Finding {}
