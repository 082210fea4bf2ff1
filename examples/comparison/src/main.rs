//! Runs both tools on the same methods of three releases that have a bug. It prints the lines of each
//! description, and the median time to its first failure. Neither time includes shrinking.

mod ours {
    pub mod lru;
    pub mod ring;
    pub mod slab;
}

mod theirs {
    pub mod lru;
    pub mod ring;
    pub mod slab;
}

use std::time::{Duration, Instant};

use longmap_harness_core::Target;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};

const SEEDS: u64 = 21;

fn time_ours(target: Target, seed: u64) -> Duration {
    target.search_for(seed, Duration::from_secs(10)).expect_err("the release has a bug").found_after
}

fn time_theirs<T: StateMachineTest>(seed: u64) -> Duration {
    let config = Config {
        cases: 1_000_000,
        max_shrink_iters: 0,
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(seed),
        ..Config::default()
    };
    let start = Instant::now();
    let traces = T::Reference::sequential_strategy(1..50);
    let result = TestRunner::new(config.clone()).run(&traces, |(state, ops, _)| {
        T::test_sequential(config.clone(), state, ops, None);
        Ok(())
    });
    assert!(result.is_err(), "the release has a bug");
    start.elapsed()
}

fn median(time: impl Fn(u64) -> Duration) -> Duration {
    let mut times = Vec::from_iter((1..=SEEDS).map(time));
    times.sort();
    times[times.len() / 2]
}

fn lines_of_code(source: &str) -> usize {
    source.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count()
}

macro_rules! compare {
    ($name:literal, $module:ident) => {
        let target = ours::$module::target();
        let our_time = median(|seed| time_ours(target, seed));
        let their_time = median(time_theirs::<theirs::$module::Test>);
        let our_lines = lines_of_code(include_str!(concat!("ours/", stringify!($module), ".rs")));
        let their_lines =
            lines_of_code(include_str!(concat!("theirs/", stringify!($module), ".rs")));
        let ratio = our_time.as_secs_f64() / their_time.as_secs_f64();
        println!(
            "| {} | {our_lines} | {their_lines} | {our_time:.1?} | {their_time:.1?} | {ratio:.0} |",
            $name
        );
    };
}

fn main() {
    // proptest finds a bug by a panic, whose message would be timed.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if info.location().is_some_and(|place| place.file() == file!()) {
            report(info);
        }
    }));
    println!("| release | our lines | their lines | our time | their time | ratio |");
    println!("|---|--:|--:|--:|--:|--:|");
    compare!("slab 0.4.3", slab);
    compare!("hashlink 0.9.0", lru);
    compare!("circular-buffer 2.0.0", ring);
}
