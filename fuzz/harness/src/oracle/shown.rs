//! A trace as text, with the oracle's results.

use std::fmt;

use super::{Oracle, OwnRules};
use crate::trace::Trace;

pub(crate) struct Shown<'a>(pub(crate) &'a Trace, pub(crate) OwnRules);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self(trace, own_rules), mut is_known) = (self, true);
        write!(f, "{}", trace.header)?;
        let mut oracle = Oracle::new(trace.header, own_rules);
        trace.ops.iter().try_for_each(|op| {
            is_known &= oracle.knows(op);
            if is_known {
                writeln!(f, "{}", oracle.apply(op).after(op))
            } else {
                writeln!(f, "{op}")
            }
        })
    }
}

/// From an op of your own on, the results are left out: only your target knows them.
impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown(self, &[]).fmt(f)
    }
}
