//! Traces: a header and a list of ops, in a binary form and a text form.

mod binary;
mod encoding;
pub(crate) mod field;
mod header;
pub(crate) mod op;
mod text;
pub(crate) mod work;

use std::error::Error;
use std::fmt;

pub use field::{End, EntryAction, Route, Run, Share, Site, Source, Walk, Way};
pub use header::{HashKind, Header, MapKind, ValueKind};
pub use op::Op;

/// One test case. The same trace does the same thing on every run.
///
/// `Display` gives the text form, with the oracle's results.
///
/// ```
/// use longmap_harness::Trace;
///
/// let trace = Trace::read(b"insert 1 10\nget 1")?;
/// assert!(trace.to_string().ends_with("insert 1 10 => none\nget 1 => 10\n"));
/// assert_eq!(Trace::read(&trace.to_binary())?, trace);
/// # Ok::<(), longmap_harness::ReadError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    pub(crate) header: Header,
    pub(crate) ops: Vec<Op>,
    /// The results that a text trace gave, by rising op.
    pub(crate) given: Vec<Given>,
}

/// A `=> result` from a text trace, spelled as `Outcome` displays it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Given {
    pub(crate) op: usize,
    pub(crate) line: usize,
    pub(crate) result: String,
}

impl Trace {
    /// The most bytes that a trace may have.
    pub const MAX_BYTES: usize = 16 << 20;

    /// Makes a trace.
    ///
    /// # Errors
    ///
    /// If a field is out of range, or the trace is past a limit on size or work.
    pub fn new(header: Header, ops: Vec<Op>) -> Result<Self, ReadError> {
        header.validate().map_err(ReadError::whole)?;
        for op in &ops {
            op.spec().build(&op.parts()).map_err(ReadError::whole)?;
        }
        Self::trusted(header, ops).within_limits()
    }

    pub(crate) fn trusted(header: Header, ops: Vec<Op>) -> Self {
        Self { header, ops, given: Vec::new() }
    }

    /// Reads either form.
    ///
    /// # Errors
    ///
    /// If the bytes are no trace, or one past a limit on size or work.
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        Self::decode(bytes)?.within_limits()
    }

    /// Like `read`, for a caller that has a tighter limit on work of its own.
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, ReadError> {
        match bytes {
            [] => Err(ReadError::whole("the file is empty")),
            _ if bytes.len() > Self::MAX_BYTES => {
                Err(ReadError::whole(format!("a trace may have {} MiB", Self::MAX_BYTES >> 20)))
            }
            [first, ..] if binary::VERSIONS.contains(first) => binary::decode(bytes),
            _ => text::parse(&encoding::decode(bytes)),
        }
    }

    fn within_limits(self) -> Result<Self, ReadError> {
        work::check_limits(&self).map_err(ReadError::whole)?;
        Ok(self)
    }

    /// The binary form. It holds no results: the oracle recomputes them.
    pub fn to_binary(&self) -> Vec<u8> {
        binary::encode(self, usize::MAX)
    }

    /// The binary form of as many leading ops as fit in `max_bytes`, after the whole header.
    pub(crate) fn to_binary_within(&self, max_bytes: usize) -> Vec<u8> {
        binary::encode(self, max_bytes)
    }

    /// What the ops run on.
    pub fn header(&self) -> Header {
        self.header
    }

    /// The ops, in order.
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }
}

/// Why some bytes are not a usable trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The line of a text trace that is at fault, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl ReadError {
    pub(crate) fn whole(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl Error for ReadError {}
