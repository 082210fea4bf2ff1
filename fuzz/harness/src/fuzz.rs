//! The glue for libFuzzer. [`fuzz_target!`](crate::fuzz_target) calls it; it links no libFuzzer.

#[allow(unsafe_code)]
mod feedback;
mod tally;
mod watchdog;

use std::path::Path;
use std::sync::{LazyLock, Once};
use std::time::Duration;
use std::{env, fmt, fs, process};

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;

use crate::generate::{self, OpChoice, Profile};
use crate::run::{self, Observer, Step};
use crate::subjects::Layout;
use crate::trace::work::{FUZZ_LIMIT, Meter};
use crate::{Failure, Target, Trace};

/// How long an op may take: many times what the heaviest one does under a sanitizer.
const PATIENCE: Duration = Duration::from_secs(3);

/// Defines a cargo-fuzz target for a [`Target`](crate::Target): the test, the mutator and the
/// crossover. It installs [`Allocator`](crate::Allocator). The crate needs `libfuzzer-sys` too.
#[macro_export]
macro_rules! fuzz_target {
    ($target:expr) => {
        #[global_allocator]
        static ALLOCATOR: $crate::Allocator = $crate::Allocator;

        ::libfuzzer_sys::fuzz_target!(
            |input: $crate::fuzz::Input<'_>| -> ::libfuzzer_sys::Corpus {
                match $crate::fuzz::test(&$target, &input) {
                    $crate::fuzz::Verdict::Ran => ::libfuzzer_sys::Corpus::Keep,
                    $crate::fuzz::Verdict::Unusable => ::libfuzzer_sys::Corpus::Reject,
                }
            }
        );

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max: usize, seed: u32| {
            $crate::fuzz::mutate(&$target, data, size, max, seed)
        });

        ::libfuzzer_sys::fuzz_crossover!(|a: &[u8], b: &[u8], out: &mut [u8], seed: u32| {
            $crate::fuzz::cross_over(&$target, a, b, out, seed)
        });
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
enum Aid {
    Swarm,
    Feedback,
    Mutation,
    Flattening,
}

static TURNED_OFF: LazyLock<Vec<Aid>> = LazyLock::new(|| {
    let names = env::var("LONGMAP_FUZZ_WITHOUT").unwrap_or_default();
    let parse = |name| match name {
        "swarm" => Aid::Swarm,
        "feedback" => Aid::Feedback,
        "mutation" => Aid::Mutation,
        "flattening" => Aid::Flattening,
        _ => {
            panic!("LONGMAP_FUZZ_WITHOUT takes swarm, feedback, mutation, flattening: not `{name}`")
        }
    };
    names.split_terminator(',').map(parse).collect()
});

fn uses(aid: Aid) -> bool {
    !TURNED_OFF.contains(&aid)
}

struct Monitor;

impl Observer for Monitor {
    fn before(&mut self, _: &'static str, index: usize, _: Option<&dyn Layout>) {
        watchdog::begin_op(index);
    }

    fn after(&mut self, step: &Step<'_>) {
        if uses(Aid::Feedback) {
            feedback::record(step);
        }
    }
}

static ARGUMENTS: LazyLock<Vec<String>> =
    LazyLock::new(|| env::args_os().skip(1).map(|a| a.to_string_lossy().into_owned()).collect());

/// The files that libFuzzer was told to run. It then does not fuzz.
static NAMED_FILES: LazyLock<Vec<&String>> =
    LazyLock::new(|| ARGUMENTS.iter().filter(|path| Path::new(path).is_file()).collect());

fn named_file(input: &[u8]) -> Option<&'static str> {
    let holds_input = |path: &&&String| fs::read(path).is_ok_and(|bytes| bytes == input);
    NAMED_FILES.iter().find(holds_input).map(|path| path.as_str())
}

/// The file that holds `input`: one that libFuzzer was given, or the one that it is about to write.
fn path_of(input: &[u8]) -> String {
    let flag = |name| ARGUMENTS.iter().rev().find_map(|argument| argument.strip_prefix(name));
    named_file(input).or(flag("-exact_artifact_path=")).map(str::to_owned).unwrap_or_else(|| {
        let digest = sha1_smol::Sha1::from(input).digest();
        format!("{}crash-{digest}", flag("-artifact_prefix=").unwrap_or_default())
    })
}

fn report(target: &Target, input: &[u8], failure: &Failure) {
    let program =
        if target.profile == Profile::Custom { "<your trace program>" } else { "cargo trace" };
    eprintln!("\n{failure}\n\nreplay: {program} replay {}\n", path_of(input));
}

fn is_light(target: &Target, trace: &Trace) -> bool {
    Meter::over(trace, target.profile.crowding(trace.header)).total() <= FUZZ_LIMIT
}

/// Aborts on a failure or a hang.
fn check(target: &Target, trace: &Trace, input: &[u8], patience: Duration) {
    watchdog::begin_input(*target, input, patience);
    let result = run::run(trace, target.subject, &mut Monitor);
    match result.and_then(|summary| run::check_given(trace).map(|()| summary)) {
        Ok(summary) => tally::add(summary),
        Err(failure) => {
            report(target, input, &failure);
            // Only an alarm can be a false one, so the control costs the search nothing.
            match target.control.map(|control| run::run(trace, control, &mut Monitor)) {
                Some(Ok(_)) => eprintln!("hashbrown passes this trace.\n"),
                Some(Err(failure)) => eprintln!("The harness may be at fault: {failure}\n"),
                None => {}
            }
            process::abort();
        }
    }
    watchdog::end_input();
}

/// A file that a person names gets the wider limits of replay, and is never passed over.
fn test_named_file(target: &Target, path: &str, input: &[u8]) {
    let trace = Trace::read(input).unwrap_or_else(|error| {
        eprintln!("error: {path}: {error}");
        process::exit(2)
    });
    check(target, &trace, input, PATIENCE + 10 * Duration::from_micros(trace.heaviest_op()));
}

/// Runs one input, and aborts on a failure or a hang.
pub fn test(target: &Target, &Input(input): &Input<'_>) -> Verdict {
    if let Some(trace) = Trace::decode(input).ok().filter(|trace| is_light(target, trace)) {
        check(target, &trace, input, PATIENCE);
    } else if let Some(path) = named_file(input) {
        test_named_file(target, path, input);
    } else {
        // libFuzzer always begins with an empty input, and then perhaps a newline.
        if input.len() > 1 {
            static WARN: Once = Once::new();
            WARN.call_once(|| eprintln!("NOT RUN: an input is no trace, or too heavy to fuzz"));
        }
        return Verdict::Unusable;
    }
    if uses(Aid::Flattening) {
        feedback::forget_hit_counts();
    }
    Verdict::Ran
}

/// Like [`test`], on bytes that the baseline's generator reads.
pub fn test_textbook(target: &Target, bytes: &[u8]) {
    let trace = generate::textbook(target.profile, &mut Unstructured::new(bytes));
    if let Some(trace) = trace.ok().filter(|trace| is_light(target, trace)) {
        check(target, &trace, &trace.to_binary(), PATIENCE);
    }
}

/// Returns 0, which libFuzzer takes as "try again", if not even the header fits.
fn write(trace: &Trace, out: &mut [u8]) -> usize {
    let bytes = trace.to_binary_within(out.len());
    out.get_mut(..bytes.len()).map_or(0, |start| {
        start.copy_from_slice(&bytes);
        bytes.len()
    })
}

/// Replaces the `size` bytes at the start of `data` with a variant of at most `max_size` bytes.
pub fn mutate(target: &Target, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut rng = Rng::with_seed(seed.into());
    let trace = match Trace::decode(&data[..size]).ok().filter(|_| uses(Aid::Mutation)) {
        // Only `tmin` asks for less than there is.
        Some(mut trace) if max_size < size && !trace.ops.is_empty() => {
            trace.ops.remove(rng.usize(..trace.ops.len()));
            trace
        }
        parent => {
            let choice = if uses(Aid::Swarm) { OpChoice::Swarm } else { OpChoice::All };
            generate::mutate(&mut rng, target.profile, parent, choice)
        }
    };
    write(&trace, &mut data[..max_size])
}

/// Writes a cross of two inputs to `out`, and returns its size.
pub fn cross_over(
    target: &Target,
    first: &[u8],
    second: &[u8],
    out: &mut [u8],
    seed: u32,
) -> usize {
    let (Ok(first), Ok(second)) = (Trace::decode(first), Trace::decode(second)) else {
        return 0;
    };
    let child =
        generate::cross_over(&mut Rng::with_seed(seed.into()), target.profile, first, &second);
    child.filter(|_| uses(Aid::Mutation)).map_or(0, |child| write(&child, out))
}
