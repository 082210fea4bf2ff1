//! Runs one trace on one collection, whatever it is.
//!
//! `runner` loops over the ops, and `step` takes each through three stages: `exec` runs it on the
//! map, its result is compared with the oracle's, and `check` verifies the whole state.
//!
//! A custom op takes its model's word in place of the oracle's: see `custom_op`. A `machine` has only those.
//!
//! The engine learns about a map in two ways only. The descriptor's methods and guarantees say
//! which ops run and which checks apply. An optional [`Extension`] adds ops and checks that need to
//! see inside the map.

pub(crate) mod check;
mod custom_op;
mod diagnosis;
pub(crate) mod exec;
pub(crate) mod failure;
pub(crate) mod hidden_check;
mod machine;
pub(crate) mod map;
pub(crate) mod observer;
pub(crate) mod runner;
pub(crate) mod signature;
mod step;
mod summary;

pub use failure::{Failure, FailureKind};
pub(crate) use map::extension::{Call, Extension, TableChecksum, TableSize, TableStats};
pub use summary::Summary;
