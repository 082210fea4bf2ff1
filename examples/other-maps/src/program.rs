//! A program that searches a map, or else replays and shrinks traces on it.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use longmap_harness::Target;

#[global_allocator]
static ALLOCATOR: longmap_harness::Allocator = longmap_harness::Allocator;

/// `search SEED SECONDS` prints the trace of a finding, and exits with 1.
pub fn main(target: Target) -> ExitCode {
    const TRACES_A_ROUND: usize = 200;

    let words: Vec<String> = std::env::args().skip(1).collect();
    let numbers: Vec<u64> = words.iter().filter_map(|word| word.parse().ok()).collect();
    let (Some("search"), &[seed, seconds]) = (words.first().map(String::as_str), &*numbers) else {
        return longmap_harness::cli::main(target);
    };
    let end = Instant::now() + Duration::from_secs(seconds);
    let mut rounds = (seed << 32..).take_while(|_| Instant::now() < end);
    let finding = rounds.find_map(|seed| target.search(seed, TRACES_A_ROUND).err());
    finding.iter().for_each(|finding| print!("{}", finding.trace));
    ExitCode::from(u8::from(finding.is_some()))
}
