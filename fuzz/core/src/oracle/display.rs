//! A trace as text, with the oracle's results.

use std::fmt;

use super::{CustomOpRules, Oracle};
use crate::trace::{KeySpace, Trace};

pub(crate) struct TraceText<'a>(pub(crate) &'a Trace, pub(crate) CustomOpRules);

impl fmt::Display for TraceText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self(trace, custom_rules), mut is_known) = (self, true);
        write!(f, "{}", trace.header)?;
        let mut oracle = Oracle::new(trace.header, custom_rules);
        trace.ops.iter().try_for_each(|op| {
            is_known &= oracle.knows(op);
            if is_known {
                writeln!(f, "{}", oracle.apply(op).into_line(op))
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

/// The text, with the Rust call that each op stands for as a comment.
pub(crate) struct AnnotatedText<'a>(pub(crate) TraceText<'a>, pub(crate) &'a KeySpace);

impl fmt::Display for AnnotatedText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_INDENT: usize = 40;

        let (Self(plain @ TraceText(trace, _), keys), header) = (self, self.0.0.header.to_string());
        let text = plain.to_string();
        let lines = || text[header.len()..].lines();
        let width = lines().map(str::len).filter(|&width| width <= MOST_INDENT).max().unwrap_or(0);
        f.write_str(&header)?;
        for (line, op) in lines().zip(&trace.ops) {
            writeln!(f, "{line:width$}  # {}", op.rust_call(keys, trace.header.values))?;
        }
        Ok(())
    }
}
