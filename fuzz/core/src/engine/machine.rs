//! A trace on a [`Machine`](crate::Machine): a collection that has only custom ops, and a model of the user's.

use std::any::Any;

use super::check::drops::check_no_misuse;
use super::custom_op::{Caller, Ending, Receivers};
use super::failure::PendingFailure;
use super::observer::Observer;
use super::runner::{Position, Run};
use super::{FailureKind, Summary};
use crate::adapter::PanicSafety;
use crate::adapter::erased::{CustomOp, Descriptor, Instances, ResultKind, Schedule, Skip};
use crate::instrument::failpoint::{self, instrumented};
use crate::instrument::panics::Caught;
use crate::instrument::{drop_tracker, panics};
use crate::program::{Purpose, Recorder, Variable, record};
use crate::trace::action::Action;
use crate::trace::guarantee::Guarantee;
use crate::trace::{ArgumentList, Failpoint, Op, counted};

/// A collection, and its model.
struct Instance {
    real: Box<dyn Any>,
    model: Box<dyn Any>,
    variable: Variable,
}

impl Instance {
    fn end(self) {
        record(|recorder| recorder.drop_map(self.variable, None));
        instrumented(|| drop(self.real));
        record(Recorder::done);
    }
}

fn receivers<'a>(first: &'a mut Instance, other: Option<&'a mut Instance>) -> Receivers<'a> {
    let variables = [first.variable, other.as_ref().map_or(first.variable, |other| other.variable)];
    let (other_real, other_model) =
        other.map(|other| (&mut *other.real, &mut *other.model)).unzip();
    Receivers {
        real: Instances { first: Some(&mut *first.real), other: other_real },
        model: Instances { first: Some(&mut *first.model), other: other_model },
        variables,
    }
}

pub(super) struct MachineRun {
    descriptor: &'static Descriptor,
    caller: Caller,
    /// Each is made when an op first needs it.
    instances: [Option<Instance>; 2],
    /// Those of the last constructor call that was made.
    constructor_arguments: ArgumentList,
    /// The failure that a `fail` op has asked for in the next op.
    planned: Option<(Failpoint, u64)>,
    /// How many injected failures have fired, and iterators been forgotten.
    injected: u64,
}

impl MachineRun {
    pub(super) fn new(descriptor: &'static Descriptor) -> Self {
        // A count of the values cannot show that one which is still held has been dropped.
        drop_tracker::check_reads();
        Self {
            descriptor,
            caller: Caller::new(descriptor),
            instances: [None, None],
            constructor_arguments: ArgumentList::EMPTY,
            planned: None,
            injected: 0,
        }
    }

    fn construct(
        &mut self,
        index: usize,
        arguments: ArgumentList,
        planned: Option<(Failpoint, u64)>,
    ) -> Result<Ending, PendingFailure> {
        let constructor = self.descriptor.constructor().expect("a machine has one");
        match self.caller.run(constructor, arguments, &mut Receivers::default(), planned)? {
            Ending::Constructed { real, model } => {
                self.instances[index] =
                    Some(Instance { real, model, variable: record(Recorder::newest) });
                self.constructor_arguments = arguments;
                Ok(Ending::Returned)
            }
            ending => Ok(ending),
        }
    }

    /// Drops the first collection, and makes another. The failure is planned for the drop, if there is one.
    fn replace(
        &mut self,
        arguments: ArgumentList,
        planned: Option<(Failpoint, u64)>,
    ) -> Result<Ending, PendingFailure> {
        let mut old = self.instances[0].take();
        if old.is_none() {
            return self.construct(0, arguments, planned);
        }
        planned.into_iter().for_each(|(site, nth)| failpoint::arm(site, nth));
        let dropped = panics::catch(&mut || old.take().map(Instance::end));
        failpoint::end_op();
        match dropped {
            Ok(_) => self.construct(0, arguments, None),
            Err(Caught::Injected) => Ok(Ending::Interrupted),
            Err(caught) => check_no_misuse().and(Err(caught.into())),
        }
    }

    fn call(
        &mut self,
        op: &CustomOp,
        arguments: ArgumentList,
        planned: Option<(Failpoint, u64)>,
    ) -> Result<Ending, PendingFailure> {
        if op.header.result == ResultKind::Instance {
            return self.replace(arguments, planned);
        }
        for index in 0..=usize::from(op.takes_other()) {
            if self.instances[index].is_none() {
                self.construct(index, self.constructor_arguments, None)?;
            }
        }
        match &mut self.instances {
            [Some(first), other] if other.is_some() || !op.takes_other() => {
                self.caller.run(op, arguments, &mut receivers(first, other.as_mut()), planned)
            }
            _ => Ok(Ending::Skipped(Skip::Unsuitable)),
        }
    }

    fn checks(&self) -> impl Iterator<Item = &'static CustomOp> + use<> {
        self.descriptor.custom_ops.iter().filter(|op| op.header.schedule == Schedule::AfterEachOp)
    }

    /// The full-state check.
    fn check_state(&mut self) -> Result<(), PendingFailure> {
        for op in self.checks() {
            for (instance, whose) in self.instances.iter_mut().zip(["", " on the other collection"])
            {
                let Some(instance) = instance else { continue };
                let checked = self.caller.query(op, &mut receivers(instance, None), Purpose::Check);
                checked.map_err(|pending| {
                    pending.with_note(&format!(
                        "that was in `{}`{whose}, which runs after each op",
                        op.header.name
                    ))
                })?;
            }
        }
        check_no_misuse()
    }

    /// Reads a collection as a caller that has caught a panic might. If it is only sound, it may be
    /// wrong and may panic, but may not touch what it has dropped.
    fn exercise(&mut self, index: usize) -> Result<(), PendingFailure> {
        let must_be_consistent = self.descriptor.panic_safety >= PanicSafety::Consistent;
        let checks = Vec::from_iter(self.checks());
        let Some(instance) = &mut self.instances[index] else { return Ok(()) };
        let mut ask = |op: &CustomOp| {
            let answer = self.caller.query(op, &mut receivers(instance, None), Purpose::Exercise);
            check_no_misuse()?;
            match answer {
                Ok(Ending::Answered(text)) => Ok(Some(text)),
                Err(pending) if must_be_consistent && pending.kind != FailureKind::Model => {
                    Err(pending.with_note(&format!(
                        "that was in `{}`, after the injected failure",
                        op.header.name
                    )))
                }
                _ => Ok(None),
            }
        };
        checks.iter().try_for_each(|op| ask(op).map(drop))?;
        let named = |name| checks.iter().find(|op| op.header.name == name && must_be_consistent);
        if let (Some(iter), Some(len)) =
            (named("iter").filter(|op| op.header.result.is_iterator()), named("len"))
            && let (Some(items), Some(len)) = (ask(iter)?, ask(len)?)
            && items != len
        {
            record(Recorder::expect_len_of_listing);
            let detail = format!(
                "after the injected failure, `len` is {len}, but `iter` yields {}",
                counted(items, "item")
            );
            return Err(PendingFailure::new(FailureKind::Divergence, "contents", detail));
        }
        Ok(())
    }

    /// Nobody knows what an interrupted op has left, so the trace goes on without the collection.
    fn discard(&mut self, index: usize) -> Result<(), PendingFailure> {
        check_no_misuse()?;
        if self.descriptor.guarantees.contains(Guarantee::ReturnsAfterPanic) {
            self.exercise(index)?;
        }
        let _ = panics::catch(&mut || self.instances[index].take().map(Instance::end));
        check_no_misuse()
    }
}

impl Run for MachineRun {
    fn step(
        &mut self,
        op: &Op,
        position: Position,
        _: &mut dyn Observer,
    ) -> Result<Summary, PendingFailure> {
        let descriptor = self.descriptor;
        let planned = self.planned.take();
        let injects =
            descriptor.guarantees.contains(Guarantee::PanicSafe) && !descriptor.spares(op);
        let (custom, arguments) = match op.action() {
            Action::Fail(site, nth) if injects => {
                self.planned = Some((site, nth));
                return Ok(Summary::of_checked_call(0));
            }
            Action::Swap => {
                self.instances.swap(0, 1);
                return Ok(Summary::of_checked_call(0));
            }
            Action::Custom(name, arguments) => (descriptor.custom_op(name), arguments),
            _ => (None, ArgumentList::EMPTY),
        };
        let Some(custom) = custom else { return Ok(Summary::of_skipped_call(op, Skip::Unknown)) };
        let summary = match self.call(custom, arguments, planned)? {
            Ending::Skipped(skip) => Summary::of_skipped_call(op, skip),
            Ending::Interrupted | Ending::Forgotten => {
                self.injected += 1;
                (0..=usize::from(custom.takes_other()))
                    .try_for_each(|index| self.discard(index))?;
                Summary::of_checked_call(1)
            }
            _ => Summary::of_checked_call(0),
        };
        if position.is_checked() {
            self.check_state()?;
        }
        Ok(summary)
    }

    fn sizes(&self) -> [usize; 2] {
        let len = |instance: &Instance| self.caller.len_of(&*instance.model).unwrap_or(0);
        self.instances.each_ref().map(|instance| instance.as_ref().map_or(0, len))
    }

    fn may_leak(&self) -> bool {
        self.descriptor.may_leak(self.injected)
    }

    fn end(self: Box<Self>) {
        self.instances.into_iter().flatten().for_each(Instance::end);
    }
}
