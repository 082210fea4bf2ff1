//! What is tested, and with which kind of trace.

use std::error::Error;
use std::fmt;

use crate::generate::{OpChoice, Profile, draw_budget, generate};
use crate::run::{self, Failure, Observer, Summary};
use crate::subjects::{Custom, Entrant, Subject};
use crate::{Trace, shrink};

/// A map to test, and the kind of trace to generate for it.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub(crate) profile: Profile,
    pub(crate) subject: Entrant,
    /// A second subject that must always agree with the oracle.
    pub(crate) control: Option<Entrant>,
}

impl Target {
    /// `LongMap`, with every op.
    pub const OPS: Self = Self::ours(Profile::Ops);
    /// `FixedLongMap`, up to a full table.
    pub const FIXED: Self = Self::ours(Profile::Fixed);
    /// Both maps, with injected panics and failed allocations.
    pub const UNWIND: Self = Self::ours(Profile::Unwind);
    /// The repack policy, at any size.
    pub const POLICY: Self = Self::ours(Profile::Policy);

    const fn ours(profile: Profile) -> Self {
        Self { profile, subject: Entrant::OURS, control: Some(Entrant::CONTROL) }
    }

    /// Your own map.
    pub const fn of<S: Subject>() -> Self {
        Self { profile: Profile::Custom, subject: Custom::<S>::ENTRANT, control: None }
    }

    /// Runs a trace in this process, with the full check after every op.
    ///
    /// The built-in targets then run it on hashbrown too. Nothing here stops a hang.
    ///
    /// # Errors
    ///
    /// The first failure.
    pub fn run(&self, trace: &Trace) -> Result<Summary, Failure> {
        self.run_observed(trace, &mut ())
    }

    pub(crate) fn run_observed(
        &self,
        trace: &Trace,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Failure> {
        let summary = run::run(trace, self.subject, observer)?;
        if let Some(control) = self.control {
            run::run(trace, control, observer)?;
        }
        run::check_given(trace)?;
        Ok(summary)
    }

    /// The endless sequence of random traces that a seed gives in this release.
    pub fn traces(&self, seed: u64) -> impl Iterator<Item = Trace> + use<> {
        let (mut rng, profile) = (fastrand::Rng::with_seed(seed), self.profile);
        std::iter::repeat_with(move || {
            let budget = draw_budget(&mut rng);
            generate(&mut rng, profile, budget, OpChoice::Swarm)
        })
    }

    /// Runs `count` random traces, with no libFuzzer. It is meant for a plain `#[test]`.
    ///
    /// # Errors
    ///
    /// The first failure, shrunk.
    pub fn search(&self, seed: u64, count: usize) -> Result<Summary, Box<Finding>> {
        let mut total = Summary::default();
        for trace in self.traces(seed).take(count) {
            total.add(self.run(&trace).map_err(|failure| self.shrink(&trace, failure))?);
        }
        Ok(total)
    }

    fn shrink(&self, trace: &Trace, first: Failure) -> Box<Finding> {
        let fails_alike = |trace: &Trace| self.run(trace).err().filter(|new| new.is_like(&first));
        let mut judge = |trace: &Trace| fails_alike(trace).map(|failure| failure.op_number);
        let small = shrink::shrink(trace, first.op_number, &mut judge);
        // A map with a random seed of its own may not fail twice.
        Box::new(match fails_alike(&small) {
            Some(failure) => Finding { trace: small, failure },
            None => Finding { trace: trace.clone(), failure: first },
        })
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
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n\n{}", self.failure, self.trace)
    }
}

impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for Finding {}
