#![doc = include_str!("../README.md")]

// Each layer uses only the ones above it, except that a trace's text shows the oracle's results.
mod trace;

#[allow(unsafe_code)]
mod allocator;
mod hasher;
mod inject;
mod outcome;
mod values;

mod generate;
mod oracle;
mod shrink;
mod subjects;

mod run;

mod target;

#[cfg(feature = "cli")]
pub mod cli;
#[doc(hidden)]
pub mod fuzz;

pub use allocator::Allocator;
pub use hasher::{TraceHash, TraceHasher};
pub use run::{Failure, FailureKind, Summary};
pub use subjects::{Optional, Setup, Subject, Unsupported};
pub use target::{Finding, Target};
pub use trace::{
    End, EntryAction, HashKind, Header, MapKind, Op, ReadError, Route, Run, Share, Site, Source,
    Trace, ValueKind, Walk, Way,
};
pub use values::{HeapValue, Value};
