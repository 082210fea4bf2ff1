//! Replays, shows and shrinks traces of `LongMap` and `FixedLongMap`.

use longmap_harness::{Allocator, Target};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    longmap_harness::cli::main(Target::OPS)
}
