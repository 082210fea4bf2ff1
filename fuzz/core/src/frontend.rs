//! The three entry points: a test, a fuzz target and a program.
//!
//! `target`, `search` and `regression` run in the calling process, `libfuzzer` is the body of a cargo-fuzz
//! target, and `cli` replays and shrinks files. Each needs to outlive a map that hangs or aborts:
//! see `supervise`. A test and the program make a failure into a `finding` in the same way.

#[cfg(feature = "cli")]
pub mod cli;
pub(crate) mod compat;
pub(crate) mod finding;
pub mod libfuzzer;
pub(crate) mod quote;
mod regression;
pub(crate) mod search;
pub(crate) mod supervise;
pub(crate) mod target;
#[cfg(feature = "cli")]
mod worker;
