//! Running an op of the user's own, on a map or on any other collection.
//!
//! The model goes first, for it has the precondition. The real call follows with the instruments
//! on, and `result` checks what it returns.

mod result;

use std::any::Any;

use super::FailureKind;
use super::check::drops::check_no_misuse;
use super::failure::PendingFailure;
use crate::adapter::erased::{
    Context, CustomOp, Descriptor, Expected, Handles, Instances, ModelType, Operand, ResultKind,
    Skip,
};
use crate::instrument::failpoint::{self, instrumented};
use crate::instrument::panics::{self, Caught};
use crate::instrument::{calls, clock, item_text};
use crate::oracle::outcome::Outcome;
use crate::program::{Purpose, Variable, record};
use crate::trace::{ArgumentList, Failpoint, Tag};
use result::ResultChecker;

/// The collections that an op acts on.
#[derive(Default)]
pub(super) struct Receivers<'a> {
    pub(super) real: Instances<'a>,
    pub(super) model: Instances<'a>,
    pub(super) variables: [Variable; 2],
}

/// How an op has ended, if nothing is wrong.
pub(super) enum Ending {
    Skipped(Skip),
    Returned,
    /// For a query: the text of the result, or the number of its items.
    Answered(String),
    /// As its model expects.
    Panicked,
    /// An injected failure has fired.
    Interrupted,
    /// Its iterator was forgotten, which may leave as little as a panic does.
    Forgotten,
    Constructed {
        real: Box<dyn Any>,
        model: Box<dyn Any>,
    },
}

/// Makes the calls of one trace.
pub(super) struct Caller {
    descriptor: &'static Descriptor,
    handles: Handles,
}

/// Runs code of the user's model.
pub(super) fn in_model<T>(work: &mut dyn FnMut() -> T) -> Result<T, PendingFailure> {
    panics::catch(work).map_err(model_mistake)
}

fn model_mistake(caught: Caught) -> PendingFailure {
    match caught {
        Caught::Panic { message, location } => {
            let detail = format!(
                "the model panicked: {message}\nif the op cannot take these arguments, give it `if` or `panics if`"
            );
            PendingFailure::new(FailureKind::Model, &location, detail)
        }
        caught => caught.into(),
    }
}

impl Caller {
    pub(super) fn new(descriptor: &'static Descriptor) -> Self {
        Self { descriptor, handles: Handles::new() }
    }

    fn model_type(&self) -> ModelType {
        self.descriptor.model.expect("a custom op comes with a model")
    }

    pub(super) fn len_of(&self, model: &dyn Any) -> Result<usize, PendingFailure> {
        in_model(&mut || (self.model_type().len)(model))
    }

    /// Makes an op's calls, with the failure that is planned for it.
    pub(super) fn run(
        &mut self,
        op: &CustomOp,
        arguments: ArgumentList,
        receivers: &mut Receivers<'_>,
        planned: Option<(Failpoint, u64)>,
    ) -> Result<Ending, PendingFailure> {
        if let Some((site, nth)) = planned {
            failpoint::arm(site, nth);
        }
        let ending = self.repeat(op, arguments, receivers);
        // The collection may have caught the panic itself.
        let has_fired = failpoint::end_op() && planned.is_some();
        ending.map(|ending| if has_fired { Ending::Interrupted } else { ending })
    }

    fn repeat(
        &mut self,
        op: &CustomOp,
        arguments: ArgumentList,
        receivers: &mut Receivers<'_>,
    ) -> Result<Ending, PendingFailure> {
        /// A call that leaves the length as it is may visit each item. Such calls stop once they
        /// could have visited this many in all.
        const MOST_VISITS: usize = 1 << 16;

        let mut visits = 0;
        let mut last_len = None;
        for position in 0..arguments.times() {
            let len = receivers.model.first.as_deref().map_or(Ok(0), |model| self.len_of(model))?;
            if last_len.replace(len) == Some(len) {
                visits += len;
            }
            if visits > MOST_VISITS {
                break;
            }
            clock::heartbeat();
            match self.call(op, arguments.repetition(position), len, receivers)? {
                Ending::Returned => {}
                Ending::Skipped(_) if position > 0 => break,
                ending => return Ok(ending),
            }
        }
        Ok(Ending::Returned)
    }

    fn call(
        &mut self,
        op: &CustomOp,
        arguments: ArgumentList,
        len: usize,
        receivers: &mut Receivers<'_>,
    ) -> Result<Ending, PendingFailure> {
        if len > self.model_type().max_len {
            return Ok(Ending::Skipped(Skip::Unsuitable));
        }
        let context = Context { descriptor: self.descriptor, len, handles: &self.handles };
        match context.operands(&op.header.parameters, arguments) {
            Ok(operands) => self.call_with(op, arguments, &operands, receivers, Purpose::Op),
            Err(skip) => Ok(Ending::Skipped(skip)),
        }
    }

    /// Makes a call of the harness's own, of an op with no parameters.
    pub(super) fn query(
        &mut self,
        op: &CustomOp,
        receivers: &mut Receivers<'_>,
        purpose: Purpose,
    ) -> Result<Ending, PendingFailure> {
        self.call_with(op, ArgumentList::EMPTY, &[], receivers, purpose)
    }

    fn call_with(
        &mut self,
        op: &CustomOp,
        arguments: ArgumentList,
        operands: &[Operand],
        receivers: &mut Receivers<'_>,
        purpose: Purpose,
    ) -> Result<Ending, PendingFailure> {
        let Receivers { real, model, variables } = receivers;
        item_text::clear();
        let expected = in_model(&mut || (op.rule)(model.with(operands)))?;
        if matches!(expected, Expected::Skip) {
            return Ok(Ending::Skipped(Skip::Unsuitable));
        }

        if purpose == Purpose::Op {
            calls::note_custom_op(self.descriptor.position_of(op));
        }
        let label = arguments.find(Tag::As).filter(|_| op.header.result == ResultKind::Handle);
        record(|recorder| recorder.custom_call(op, *variables, operands, label, purpose));
        let mut checker = ResultChecker::new(self.descriptor, op, arguments, expected, purpose);
        let attempt = panics::catch(&mut || {
            instrumented(|| (op.call)(real.with(operands), model.with(operands), &mut checker))
        });

        let ResultChecker { expected, text, has_returned, is_forgotten, kept, .. } = checker;
        match (attempt, expected, kept) {
            (Err(Caught::Injected), ..) => Ok(Ending::Interrupted),
            (Err(Caught::Panic { message, .. }), Expected::Panic, _) => {
                record(|recorder| recorder.returned(&Outcome::Panic(message)));
                Ok(Ending::Panicked)
            }
            (Err(caught), Expected::Return, _) if has_returned => {
                check_no_misuse().and(Err(model_mistake(caught)))
            }
            (Err(caught), ..) => check_no_misuse().and(Err(caught.into())),
            (Ok(()), Expected::Instance(model), Some(real)) => {
                Ok(Ending::Constructed { real, model })
            }
            (Ok(()), ..) if purpose != Purpose::Op => Ok(Ending::Answered(text)),
            (Ok(()), _, handle) => {
                self.handles.extend(label.zip(handle.map(Into::into)));
                Ok(if is_forgotten { Ending::Forgotten } else { Ending::Returned })
            }
        }
    }
}
