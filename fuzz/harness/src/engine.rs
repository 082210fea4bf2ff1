//! Runs one trace on one map.

pub(crate) mod check;
pub(crate) mod exec;
pub(crate) mod failure;
pub(crate) mod map;
pub(crate) mod runner;
pub(crate) mod step;
pub(crate) mod summary;

pub use failure::{Failure, FailureKind};
pub use summary::Summary;
