//! Replays and shrinks traces on the maps and on their proved model.

use longmap_harness::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    longmap_harness::cli::main(longmap_link::target())
}
