//! Generating and shrinking traces.

pub(crate) mod generate;
pub(crate) mod shrink;
