//! The binary and the text form of a trace.

pub(crate) mod binary;
pub(crate) mod encoding;
pub(crate) mod normalize;
pub(crate) mod report;
pub(crate) mod text;
pub(crate) mod token;
