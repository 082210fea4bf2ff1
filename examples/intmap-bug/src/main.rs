//! Replays and shrinks traces on `intmap`.

use longmap_harness::{Target, cli};

fn main() -> std::process::ExitCode {
    cli::main(Target::of::<intmap_bug::IntMapSubject>())
}
