//! Catching a map's panics, with their message and place, and without the usual noise.

use std::cell::{Cell, RefCell};
use std::io::Write;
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
            // `can_unwind` is not stable, but `Debug` shows it. rustc's own checks panic so.
            if IS_CATCHING.get() && format!("{info:?}").contains("can_unwind: false") {
                // This is the last chance to show it, and the usual hook may write to a test's buffer.
                let earlier = LOCATION.take().map(|location| format!("\npanicked at {location}"));
                let _ = writeln!(std::io::stderr(), "{}\n{info}", earlier.unwrap_or_default());
                return;
            } else if LOCATION.with_borrow(Option::is_some) || !IS_CATCHING.get() {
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
