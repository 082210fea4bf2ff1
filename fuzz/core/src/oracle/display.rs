//! A trace as text, with the oracle's results.

use std::fmt;

use super::{CustomOpRules, Oracle};
use crate::trace::Trace;

pub(crate) struct TraceText<'a>(pub(crate) &'a Trace, pub(crate) CustomOpRules);

impl fmt::Display for TraceText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self(trace, custom_rules), mut is_known) = (self, true);
        write!(f, "{}", trace.header)?;
        let mut oracle = Oracle::new(trace.header, custom_rules);
        trace.ops.iter().try_for_each(|ref op| {
            is_known &= oracle.knows(op);
            if is_known {
                writeln!(f, "{}", oracle.apply(op).to_line(op))
            } else {
                writeln!(f, "{op}")
            }
        })
    }
}

/// From an op of your own on, the results are left out: only your target knows them.
impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        TraceText(self, &[]).fmt(f)
    }
}
