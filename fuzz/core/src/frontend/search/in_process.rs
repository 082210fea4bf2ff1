//! Running a search's traces in the calling process.

use std::cell::RefCell;
use std::convert::Infallible;
use std::rc::Rc;

use crate::engine::observer::Observer;
use crate::engine::{Failure, runner};
use crate::frontend::finding::{Host, Patience, RunResult};
use crate::frontend::supervise::watchdog::Watchdog;
use crate::frontend::target::Target;
use crate::program::Edit;
use crate::trace::{CheckInterval, Trace};

pub(super) struct InProcess {
    target: Target,
    watchdog: Option<Watchdog>,
}

impl InProcess {
    pub(super) fn new(target: Target) -> Self {
        Self {
            target,
            watchdog: target.is_supervised().then(|| Watchdog::in_a_test(target.name())),
        }
    }

    fn watch<T>(&self, trace: &Trace, run: impl FnOnce(&mut dyn Observer) -> T) -> T {
        match &self.watchdog {
            Some(watchdog) => watchdog.within_test_limits(trace, run),
            None => run(&mut ()),
        }
    }
}

impl Host for InProcess {
    type Error = Infallible;

    fn target(&self) -> Target {
        self.target
    }

    fn interval(&self) -> CheckInterval {
        CheckInterval::EveryOp
    }

    /// A timeout would end this process, so it is always patient.
    fn run(&mut self, trace: &Trace, _: Patience) -> Result<RunResult, Infallible> {
        Ok(self.watch(trace, |observer| {
            self.target.run_observed(trace, CheckInterval::EveryOp, observer)
        }))
    }

    fn record(
        &mut self,
        trace: &Trace,
        failure: Option<&Failure>,
    ) -> Result<(RunResult, Vec<String>), Infallible> {
        let statements = Rc::new(RefCell::new(Vec::new()));
        let shared = Rc::clone(&statements);
        let output = Box::new(move |edit: Edit| edit.apply(&mut shared.borrow_mut()));
        let map = self.target.map(trace.header);
        let result = self.watch(trace, |observer| {
            runner::run_recorded(trace, failure, &map, CheckInterval::EveryOp, observer, output)
        });
        Ok((result, statements.take()))
    }
}
