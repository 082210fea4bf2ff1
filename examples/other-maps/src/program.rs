//! A program that searches a map, or else replays and shrinks traces on it.

use std::process::ExitCode;
use std::time::Duration;

use longmap_harness_core::Target;

#[global_allocator]
static ALLOCATOR: longmap_harness_core::Allocator = longmap_harness_core::Allocator;

/// `search SEED SECONDS` reports the first finding, and `search-all SEED SECONDS` each one.
/// Both exit with 1 if there is any. Any other command, `search` with flags included, is `cli::main`'s.
pub fn main(target: Target) -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let numbers: Vec<u64> = words.iter().skip(1).map_while(|word| word.parse().ok()).collect();
    let has_found = match (words.first().map(String::as_str), &*numbers) {
        (Some("search"), &[seed, seconds]) => {
            let result = target.search_for(seed, Duration::from_secs(seconds));
            if let Err(finding) = &result {
                eprintln!("found after {:.3} s", finding.found_after.as_secs_f64());
                print!("{finding}");
            }
            result.is_err()
        }
        (Some("search-all"), &[seed, seconds]) => {
            let report = target.search_all(seed, Duration::from_secs(seconds));
            println!("{report}");
            !report.findings.is_empty()
        }
        _ => return longmap_harness_core::cli::main(target),
    };
    ExitCode::from(u8::from(has_found))
}
