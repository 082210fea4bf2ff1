//! The three entry points: a test, a fuzz target and a program.
//!
//! `target`, `search` and `regression` are for a test, `libfuzzer` is the body of a cargo-fuzz target,
//! and `cli` is for a program. Each must report a map that hangs or aborts: a `worker` process
//! survives that, and `supervise` serves where there is none. A test and the program make a failure
//! into a `finding` in the same way.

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
mod worker;
