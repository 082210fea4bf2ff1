//! Catching a map's panics, with their message and place, and without the usual noise.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::contract::CheckFailed;
use super::failpoint::{self, Injected};

pub(crate) enum Caught {
    Injected,
    /// See [`skip_op`].
    Skipped,
    CheckFailed(CheckFailed),
    Panic {
        message: String,
        location: String,
    },
}

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static LOCATION: RefCell<Option<String>> = const { RefCell::new(None) };
}

struct SkipOp;

/// Ends the op as skipped, from within a method that turns out to be missing.
pub(crate) fn skip_op() -> ! {
    failpoint::set_instrumented(false);
    panic::resume_unwind(Box::new(SkipOp))
}

/// Wraps the present hook, which under libFuzzer aborts.
pub(crate) fn install_hook() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let outer = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            failpoint::set_instrumented(false);
            // These end the process, so this is the last chance to show them.
            let text = info.payload().downcast_ref::<&str>().copied().unwrap_or_default();
            let is_fatal = text.starts_with("unsafe precondition") || LOCATION.take().is_some();
            if is_fatal || !IS_CATCHING.get() {
                return outer(info);
            }
            LOCATION.set(info.location().map(|at| format!("{}:{}", at.file(), at.line())));
        }));
    });
}

pub(crate) fn catch<T>(work: &mut dyn FnMut() -> T) -> Result<T, Caught> {
    let was_catching = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    let location = LOCATION.take().unwrap_or_default();
    result.map_err(|payload| classify(payload, location))
}

fn classify(payload: Box<dyn std::any::Any + Send>, location: String) -> Caught {
    failpoint::set_instrumented(false);
    match payload.downcast::<CheckFailed>() {
        Ok(check) => Caught::CheckFailed(*check),
        Err(payload) if payload.is::<Injected>() => Caught::Injected,
        Err(payload) if payload.is::<SkipOp>() => Caught::Skipped,
        Err(payload) => {
            let text = payload.downcast_ref::<&str>().map(|text| (*text).to_owned());
            let message = text.or_else(|| payload.downcast_ref::<String>().cloned());
            Caught::Panic { message: message.unwrap_or_default(), location }
        }
    }
}
