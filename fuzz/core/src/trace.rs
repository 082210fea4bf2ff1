//! What a test case is: a [`Header`] and a list of [`Op`]s. `docs/traces.md` defines both formats.

// `op` has the one table of ops. It describes each op's operands by kind (`field`), so the two
// formats, the generator and the shrinker need no code for a new op. `action` and `op_info` say what
// an op does, `method` and `guarantee` what it needs of a map, and `cost` how long a trace will take.

pub(crate) mod action;
pub(crate) mod argument_list;
pub(crate) mod choice;
pub(crate) mod cost;
mod error;
pub(crate) mod field;
mod format;
pub(crate) mod guarantee;
mod header;
mod iter_call;
mod key_range;
mod key_space;
pub(crate) mod method;
pub(crate) mod op;
pub(crate) mod op_info;
mod op_list;
pub(crate) mod packed;
mod plural;
pub(crate) mod text_key;

pub use argument_list::ArgumentList;
pub use choice::{
    Access, BoundKind, BuildMethod, ConversionMethod, CopyMethod, Difference, End, EntryAction,
    EntryCall, Failpoint, FillMethod, FirstOrLast, IterCall, IterKind, SetForm, SetOperation,
    SetRelation, SizeHintKind, Steps, Tag,
};
pub(crate) use cost::CheckInterval;
pub use error::ReadError;
pub use field::{KeyFilter, KeyList, Name, Progression};
use format::text::ExpectedResults;
use format::{binary, encoding, report};

pub(crate) use format::token::Number;
pub use header::{HashKind, Header, KeyType, MapKind, Order, ValueKind};
pub(crate) use header::{SENTINELS, Side};
pub(crate) use key_range::KeyRange;
pub(crate) use key_space::{AllowedNumbers, KeyKind, KeySpace};
pub use op::Op;
pub(crate) use op_list::OpList;
pub(crate) use plural::counted;

/// One test case. The same trace makes the same calls on every run.
///
/// `Display` gives the text form, with the oracle's results.
///
/// ```
/// use longmap_harness_core::Trace;
///
/// let trace = Trace::read(b"insert 1 10\nget 1")?;
/// assert!(trace.to_string().ends_with("insert 1 10 => none\nget 1 => 10\n"));
/// assert_eq!(Trace::read(&trace.to_binary())?, trace);
/// # Ok::<(), longmap_harness_core::ReadError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    pub(crate) header: Header,
    pub(crate) ops: OpList,
    pub(crate) expected_results: ExpectedResults,
}

impl Trace {
    /// The most bytes that a trace may have.
    pub const MAX_BYTES: usize = cost::MAX_BYTES;

    /// Makes a trace.
    ///
    /// # Errors
    ///
    /// If a field is out of range, or the trace is past a limit on size or work.
    pub fn new(header: Header, ops: Vec<Op>) -> Result<Self, ReadError> {
        header.validate().map_err(ReadError::whole)?;
        for op in &ops {
            op.spec().build(&op.operands()).map_err(ReadError::whole)?;
        }
        Self::trusted(header, ops).within_limits(CheckInterval::EveryOp)
    }

    pub(crate) fn trusted(header: Header, ops: impl IntoIterator<Item = Op>) -> Self {
        let mut trace = Self { header, ..Self::default() };
        trace.ops.extend(ops);
        trace
    }

    /// The trace with only its first `count` ops.
    pub(crate) fn truncated(&self, count: usize) -> Self {
        Self::trusted(self.header, self.ops.iter().take(count))
    }

    /// The trace with only the ops that `is_kept` accepts, given the index of each.
    pub(crate) fn filtered(&self, mut is_kept: impl FnMut(usize, &Op) -> bool) -> Self {
        let kept = self.ops.iter().enumerate().filter(|(index, op)| is_kept(*index, op));
        Self::trusted(self.header, kept.map(|(_, op)| op))
    }

    /// Reads either form, or the whole report of a [`Finding`](crate::Finding).
    ///
    /// # Errors
    ///
    /// If the bytes are no trace, or one past a limit on size or work.
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        Self::read_for(bytes, CheckInterval::EveryOp)
    }

    /// Like `read`, with the limits for full-state checks at this interval.
    pub(crate) fn read_for(bytes: &[u8], interval: CheckInterval) -> Result<Self, ReadError> {
        interval.check_bytes(bytes.len()).map_err(ReadError::whole)?;
        Self::decode(bytes)?.within_limits(interval)
    }

    /// Like `read_for`, where the bytes may be a report with several findings.
    pub(crate) fn read_all(bytes: &[u8], interval: CheckInterval) -> Result<Vec<Self>, ReadError> {
        interval.check_bytes(bytes.len()).map_err(ReadError::whole)?;
        Self::decode_all(bytes)?.into_iter().map(|trace| trace.within_limits(interval)).collect()
    }

    /// Like `read`, for a caller that has limits of its own.
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, ReadError> {
        let [trace] = Self::decode_all(bytes)?.try_into().map_err(|traces: Vec<Self>| {
            let count = traces.len();
            ReadError::whole(format!("it holds {count} findings; give each a file of its own"))
        })?;
        Ok(trace)
    }

    fn decode_all(bytes: &[u8]) -> Result<Vec<Self>, ReadError> {
        match bytes {
            [] => Err(ReadError::whole("the file is empty")),
            [first, ..] if binary::VERSIONS.contains(first) => {
                binary::decode(bytes).map(|trace| vec![trace])
            }
            _ => report::traces_in(&encoding::decode(bytes)),
        }
    }

    pub(crate) fn within_limits(self, interval: CheckInterval) -> Result<Self, ReadError> {
        cost::check_limits(self.header, &self.ops, interval).map_err(ReadError::whole)?;
        Ok(self)
    }

    /// The binary form. It holds no results: the oracle recomputes them.
    pub fn to_binary(&self) -> Vec<u8> {
        binary::encode(self)
    }

    /// The binary form of as many leading ops as fit in `max_bytes`, after the whole header.
    pub(crate) fn to_binary_within(&self, max_bytes: usize) -> Vec<u8> {
        binary::encode_within(self, max_bytes)
    }

    /// What the ops run on.
    pub fn header(&self) -> Header {
        self.header
    }

    /// The ops, in order. The first call decodes them, which takes about 100 bytes for each.
    pub fn ops(&self) -> &[Op] {
        self.ops.as_slice()
    }
}
