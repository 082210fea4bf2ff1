//! Making traces, and reducing those that fail.
//!
//! `generate` draws a header and then ops, by their weights, until a cost budget is spent. It also
//! mutates traces, whole ops at a time. `shrink` removes ops and simplifies operands for as long as
//! a callback says that the trace still fails. Neither runs a map.

pub(crate) mod generate;
pub(crate) mod shrink;
