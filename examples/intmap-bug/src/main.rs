//! Replays and shrinks traces on `intmap`.

fn main() -> std::process::ExitCode {
    longmap_harness_core::cli::main(intmap_bug::target())
}
