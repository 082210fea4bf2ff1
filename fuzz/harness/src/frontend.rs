//! The ways in.

#[cfg(feature = "cli")]
pub mod cli;
pub(crate) mod compat;
pub mod libfuzzer;
pub(crate) mod quote;
pub(crate) mod supervise;
pub(crate) mod target;
