#![doc = include_str!("../README.md")]

// Each module uses only those in its group and above. A test refuses a circle.
mod trace;

mod calls;
mod clock;
mod entries;
mod outcome;
mod shell;

#[allow(unsafe_code)]
mod allocator;
mod breach;
mod hasher;
mod panics;
mod printing;
mod values;

mod oracle;

mod erased;

pub mod adapter;

mod execute;
mod generate;
mod shrink;
mod subjects;

mod run;

mod watch;

mod target;

#[cfg(feature = "cli")]
pub mod cli;
#[doc(hidden)]
pub mod fuzz;

pub use adapter::Adapter;
pub use allocator::Allocator;
pub use erased::{Optional, Setup, Unsupported};
pub use hasher::{TraceHash, TraceHasher};
pub use run::{Failure, FailureKind, Summary};
pub use subjects::Subject;
pub use target::{Finding, Target};
pub use trace::{
    Access, Build, Difference, Edge, End, EntryAction, EntryCall, HashKind, Header, IterCall,
    KeyList, Limit, Making, MapKind, Name, Op, Order, ReadError, Route, Run, Share, Site, Source,
    Steps, Trace, ValueKind, Walk, Way,
};
pub use values::{HeapValue, Value};
