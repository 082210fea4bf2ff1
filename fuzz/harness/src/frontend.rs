//! The three ways in: a test, a fuzz target and a program.
//!
//! `target` runs and searches in the calling process, `libfuzzer` is the body of a cargo-fuzz
//! target, and `cli` replays and shrinks files. Each needs to outlive a map that hangs or aborts:
//! see `supervise`.

#[cfg(feature = "cli")]
pub mod cli;
pub(crate) mod compat;
pub mod libfuzzer;
pub(crate) mod quote;
pub(crate) mod supervise;
pub(crate) mod target;
