//! Following a run from outside: to notice a hang, or to draw the table.

use super::map::MapUnderTest;
use crate::trace::Op;

/// An op that has passed every check.
pub(crate) struct CheckedOp<'a> {
    pub(crate) op: &'a Op,
    pub(crate) map: &'a MapUnderTest,
    pub(crate) is_skipped: bool,
}

pub(crate) trait Observer {
    /// `index` is that of the op, or the number of ops while the maps are dropped.
    fn before(&mut self, _name: &'static str, _index: usize, _map: Option<&MapUnderTest>) {}

    fn after(&mut self, _checked: &CheckedOp<'_>) {}

    /// Whether to measure the probes after each bulk op, as well as after the last op.
    fn follows_probes(&self) -> bool {
        true
    }
}

impl Observer for () {}
