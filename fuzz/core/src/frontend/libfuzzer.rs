//! The glue for libFuzzer. [`fuzz_target!`](crate::fuzz_target) calls it; it links no libFuzzer.

mod compat;
#[allow(unsafe_code)]
mod counters;
#[allow(unsafe_code)]
mod mutator_check;
mod report;
mod running_input;
mod totals;

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};
use std::time::Duration;
use std::{env, fmt};

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;

use super::supervise::limits::Limits;
use super::supervise::watchdog::Watchdog;
use super::target::Target;
use crate::engine::{Summary, runner};
use crate::search::generate::{self, GeneratorConfig, Sweep};
use crate::trace::{CheckInterval, Trace};
use report::Saved;

pub use compat::{cross_over, test_textbook};

/// Defines a cargo-fuzz target for a [`Target`](crate::Target): the test and the mutator.
/// It installs [`Allocator`](crate::Allocator). The crate needs `libfuzzer-sys` too.
///
/// `fuzz_target!(bytes: TARGET)` has no mutator, and takes any bytes through
/// [`Target::trace_from`](crate::Target::trace_from). It saves a finding's trace beside its bytes.
#[macro_export]
macro_rules! fuzz_target {
    (@shared $target:expr) => {
        #[global_allocator]
        static ALLOCATOR: $crate::Allocator = $crate::Allocator;

        static LONGMAP_TARGET: ::std::sync::LazyLock<$crate::Target> =
            ::std::sync::LazyLock::new(|| $target);

        // LeakSanitizer calls this if it is linked in.
        #[unsafe(no_mangle)]
        extern "C" fn __lsan_is_turned_off() -> ::std::ffi::c_int {
            $crate::fuzz::leaks_are_allowed().into()
        }
    };
    (bytes: $target:expr) => {
        $crate::fuzz_target!(@shared $target);

        ::libfuzzer_sys::fuzz_target!(|bytes: &[u8]| $crate::fuzz::test_bytes(&LONGMAP_TARGET, bytes));
    };
    ($target:expr) => {
        $crate::fuzz_target!(@shared $target);

        ::libfuzzer_sys::fuzz_target!(
            |input: $crate::fuzz::Input<'_>| -> ::libfuzzer_sys::Corpus {
                match $crate::fuzz::test(&LONGMAP_TARGET, &input) {
                    $crate::fuzz::Verdict::Ran => ::libfuzzer_sys::Corpus::Keep,
                    $crate::fuzz::Verdict::Unusable => ::libfuzzer_sys::Corpus::Reject,
                }
            }
        );

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max: usize, seed: u32| {
            $crate::fuzz::mutate(&LONGMAP_TARGET, data, size, max, seed)
        });
        // On macOS only `dlsym` asks for the mutator, so the linker must be told that it is used.
        const _: () = {
            unsafe extern "C" {
                fn LLVMFuzzerCustomMutator(data: *mut u8, size: usize, max: usize, seed: u32) -> usize;
            }
            #[used]
            static MUTATOR: unsafe extern "C" fn(*mut u8, usize, usize, u32) -> usize = LLVMFuzzerCustomMutator;
        };
    };
}

/// The bytes of one input. `Debug` shows the trace as text, which is what `cargo fuzz fmt` prints.
pub struct Input<'a>(&'a [u8]);

impl<'a> Arbitrary<'a> for Input<'a> {
    fn arbitrary(input: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        input.bytes(input.len()).map(Self)
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Trace::read(self.0) {
            Ok(trace) => write!(f, "{trace}"),
            Err(error) => write!(f, "not a trace: {error}"),
        }
    }
}

/// Whether an input belongs in a corpus.
pub enum Verdict {
    /// It ran, and found nothing.
    Ran,
    /// It is no trace, or too heavy.
    Unusable,
}

/// A part of the search that `LONGMAP_FUZZ_WITHOUT` can turn off, to measure its worth.
#[derive(Clone, Copy, PartialEq)]
enum SearchFeature {
    Mutation,
    CounterClamping,
}

static TURNED_OFF: LazyLock<Vec<SearchFeature>> = LazyLock::new(|| {
    let names = env::var("LONGMAP_FUZZ_WITHOUT").unwrap_or_default();
    let parse = |name| match name {
        _ if compat::IGNORED_SETTINGS.contains(&name) => None,
        "mutation" => Some(SearchFeature::Mutation),
        "flattening" => Some(SearchFeature::CounterClamping),
        _ => {
            panic!("LONGMAP_FUZZ_WITHOUT takes mutation and flattening: not `{name}`")
        }
    };
    names.split_terminator(',').filter_map(parse).collect()
});

fn uses(feature: SearchFeature) -> bool {
    !TURNED_OFF.contains(&feature)
}

static LEAKS_ARE_ALLOWED: AtomicBool = AtomicBool::new(false);

/// Whether the target's map may leak, as after an injected panic, so that LeakSanitizer must not
/// report it. The harness still finds the leaks in the other traces.
pub fn leaks_are_allowed() -> bool {
    LEAKS_ARE_ALLOWED.load(Relaxed)
}

/// Aborts on a failure or a hang. `input` holds the trace.
fn check(target: &Target, trace: &Trace, input: &[u8], saved: Saved, timeout: Duration) -> Summary {
    // libFuzzer alone would wait 20 minutes on a hang, and in fork mode would not stop at all.
    static WATCHDOG: OnceLock<Watchdog> = OnceLock::new();

    let target = *target;
    let start = || {
        let may_leak = target.descriptor().may_ever_leak();
        LEAKS_ARE_ALLOWED.store(may_leak, Relaxed);
        Watchdog::start(target.name(), move |input, failure| {
            report::finding(&target, input, failure)
        })
    };
    saved.note();
    // libFuzzer has its own limit on memory.
    let limits = Limits { timeout, memory_bytes: u64::MAX };
    WATCHDOG.get_or_init(start).over(input, limits, |observer| {
        let result = target.run_without_control(trace, CheckInterval::EveryOp, observer);
        result.unwrap_or_else(|failure| {
            report::finding(&target, input, &failure);
            // Only an alarm can be a false one, so the control costs the search nothing.
            let run_control = |map| runner::run(trace, &map, CheckInterval::EveryOp, observer);
            match target.control(trace.header).map(run_control) {
                Some(Ok(_)) => eprintln!("hashbrown passes this trace.\n"),
                Some(Err(failure)) => eprintln!("The harness may be at fault: {failure}\n"),
                None => {}
            }
            failure.kind.abort()
        })
    })
}

fn config_of(target: &Target) -> GeneratorConfig {
    target.config(&mut |trace| {
        Ok(check(target, trace, &trace.to_binary(), Saved::BesideArtifact, Limits::USUAL.timeout))
    })
}

/// The trace, and how long one of its ops may take.
fn admit(target: &Target, input: &[u8]) -> Result<(Trace, Duration), String> {
    const SANITIZER_SLOWDOWN: u32 = 10;

    let trace = Trace::decode(input).map_err(|error| format!("it is no trace: {error}"))?;
    if config_of(target).is_within_fuzz_limit(&trace) {
        return Ok((trace, Limits::USUAL.timeout));
    } else if report::named_file(input).is_none() {
        return Err("it is too heavy to fuzz; name the file to run it".to_owned());
    }
    // A file that a person names gets the wider limits of replay.
    let trace = trace.within_limits(CheckInterval::EveryOp).map_err(|error| error.to_string())?;
    let timeout = SANITIZER_SLOWDOWN * Limits::USUAL.widened_for(&trace).timeout;
    Ok((trace, timeout))
}

/// Runs one input, and aborts on a failure or a hang.
pub fn test(target: &Target, &Input(input): &Input<'_>) -> Verdict {
    mutator_check::count_input();
    match admit(target, input) {
        Ok((trace, timeout)) => {
            let run = || check(target, &trace, input, Saved::AsArtifact, timeout);
            let summary = running_input::kept_during(input, run);
            LAST_INJECTED.set(summary.injected);
            totals::add(summary);
        }
        Err(reason) => {
            report::not_run(input, &reason);
            totals::note_unusable(input);
            return Verdict::Unusable;
        }
    }
    if uses(SearchFeature::CounterClamping) {
        counters::clamp_hit_counts();
    }
    Verdict::Ran
}

/// Like [`test`], on any bytes.
pub fn test_bytes(target: &Target, bytes: &[u8]) {
    let trace = generate::from_bytes(&config_of(target), bytes);
    totals::add(check(
        target,
        &trace,
        &trace.to_binary(),
        Saved::BesideArtifact,
        Limits::USUAL.timeout,
    ));
}

/// Returns 0, which libFuzzer takes as "try again", if not even the header fits.
fn write(trace: &Trace, out: &mut [u8]) -> usize {
    let bytes = trace.to_binary_within(out.len());
    out.get_mut(..bytes.len()).map_or(0, |start| {
        start.copy_from_slice(&bytes);
        bytes.len()
    })
}

thread_local! {
    /// While there is one, it gives the inputs in place of the mutator.
    static SWEEP: RefCell<Option<Sweep>> = const { RefCell::new(None) };
    static LAST_INJECTED: Cell<u64> = const { Cell::new(0) };
}

/// Replaces the `size` bytes at the start of `data` with a variant of at most `max_size` bytes.
pub fn mutate(target: &Target, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    mutator_check::note_mutation();
    let mut rng = Rng::with_seed(seed.into());
    let trace = match Trace::decode(&data[..size]).ok().filter(|_| uses(SearchFeature::Mutation)) {
        // Only `tmin` asks for less than there is.
        Some(trace) if max_size < size && !trace.ops.is_empty() => {
            let removed = rng.usize(..trace.ops.len());
            trace.filtered(|index, _| index != removed)
        }
        parent => SWEEP.with_borrow_mut(|sweep| {
            sweep.as_mut().and_then(|sweep| sweep.next(LAST_INJECTED.take())).unwrap_or_else(|| {
                let config = config_of(target);
                let trace = generate::mutate(&mut rng, &config, parent);
                *sweep = Sweep::draw(&mut rng, &config, &trace);
                trace
            })
        }),
    };
    write(&trace, &mut data[..max_size])
}
