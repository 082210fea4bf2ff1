//! The ops of a trace, kept in their binary form. An `Op` takes about 100 bytes, and most encode in a few.

use std::fmt;
use std::sync::OnceLock;

use super::format::binary;
use super::op::Op;

#[derive(Clone, Default)]
pub(crate) struct OpList {
    bytes: Vec<u8>,
    len: usize,
    /// Filled only for a caller that needs a slice.
    decoded: OnceLock<Vec<Op>>,
}

impl OpList {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn push(&mut self, op: Op) {
        self.extend([op]);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Op> {
        let (mut rest, mut operands) = (&self.bytes[..], Vec::new());
        (0..self.len).map(move |_| binary::read_trusted_op(&mut rest, &mut operands))
    }

    /// It decodes each op before that one too.
    pub(crate) fn get(&self, index: usize) -> Option<Op> {
        if index < self.len { self.iter().nth(index) } else { None }
    }

    pub(crate) fn to_vec(&self) -> Vec<Op> {
        self.iter().collect()
    }

    pub(crate) fn as_slice(&self) -> &[Op] {
        self.decoded.get_or_init(|| self.to_vec())
    }
}

impl Extend<Op> for OpList {
    fn extend<I: IntoIterator<Item = Op>>(&mut self, ops: I) {
        let mut operands = Vec::new();
        for op in ops {
            binary::write_op(&mut self.bytes, &op, &mut operands);
            self.len += 1;
        }
        self.decoded.take();
    }
}

impl PartialEq for OpList {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for OpList {}

impl fmt::Debug for OpList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
