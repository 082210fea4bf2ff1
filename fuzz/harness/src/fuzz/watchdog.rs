//! Ends a hung input within seconds, and names its op. libFuzzer alone would wait 20 minutes, and
//! in fork mode would not stop at all.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, Once, PoisonError};
use std::thread;
use std::time::Duration;

use crate::{Failure, FailureKind, Target, Trace};

/// Ticks are counted, and the clock is not read, so that a suspended machine is no hang.
const TICK: Duration = Duration::from_millis(250);
static PATIENCE_IN_TICKS: AtomicU32 = AtomicU32::new(u32::MAX);

/// The running input, and none between inputs.
static INPUT: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static OP_INDEX: AtomicUsize = AtomicUsize::new(0);
static OPS_BEGUN: AtomicUsize = AtomicUsize::new(0);

fn with_input<T>(work: impl FnOnce(&mut Vec<u8>) -> T) -> T {
    work(&mut INPUT.lock().unwrap_or_else(PoisonError::into_inner))
}

pub(super) fn begin_input(target: Target, input: &[u8], patience: Duration) {
    PATIENCE_IN_TICKS.store(patience.div_duration_f32(TICK) as u32, Relaxed);
    static START: Once = Once::new();
    START.call_once(|| drop(thread::spawn(move || watch(&target))));
    begin_op(0);
    with_input(|running| running.extend(input));
}

pub(super) fn begin_op(index: usize) {
    OP_INDEX.store(index, Relaxed);
    OPS_BEGUN.fetch_add(1, Relaxed);
}

pub(super) fn end_input() {
    with_input(Vec::clear);
}

fn watch(target: &Target) {
    let (mut last_seen, mut ticks) = (0, 0);
    while ticks < PATIENCE_IN_TICKS.load(Relaxed) {
        thread::sleep(TICK);
        let is_stuck =
            OPS_BEGUN.load(Relaxed) == last_seen && !with_input(|input| input.is_empty());
        ticks = if is_stuck { ticks + 1 } else { 0 };
        last_seen = OPS_BEGUN.load(Relaxed);
    }
    let input = with_input(|input| input.clone());
    let trace = Trace::decode(&input).unwrap_or_default();
    let (subject, index) = ((target.subject.name)(), OP_INDEX.load(Relaxed));
    let detail = format!("the op did not return in {:?}", TICK * ticks);
    let failure = Failure::new(subject, (FailureKind::Hang, "timeout"), &trace, index, &detail);
    super::report(target, &input, &failure);
    std::process::abort();
}
