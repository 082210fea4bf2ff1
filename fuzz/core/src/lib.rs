#![doc = include_str!("../README.md")]
#![cfg_attr(
    not(all(feature = "builtin", feature = "cli")),
    allow(dead_code, unused_imports, reason = "some of the engine serves only those features")
)]

// From the bottom layer up: a module uses only those in earlier groups. `docs/architecture.md`
// follows one op through them.
#[macro_use]
mod method_table;
pub mod trace;

mod instrument;
mod oracle;

pub mod adapter;

pub mod machine;
mod program;

mod engine;
mod search;

#[cfg(feature = "builtin")]
mod builtin;

mod frontend;

#[cfg(feature = "cli")]
pub use frontend::cli;
#[doc(hidden)]
pub use frontend::libfuzzer as fuzz;

pub use adapter::erased::Setup;
pub use adapter::{Adapter, Behavior, Check, PanicSafety};
pub use engine::{Failure, FailureKind, Summary};
pub use frontend::compat::{Optional, Subject, Unsupported};
pub use frontend::finding::Finding;
pub use frontend::search::{SearchLimit, SearchReport};
pub use frontend::target::Target;
pub use instrument::allocator::Allocator;
pub use instrument::hasher::{TraceHash, TraceHasher};
pub use instrument::keys::HeapKey;
pub use instrument::values::{Aligned, HeapValue, OddSized, Value, ZeroSized};
pub use machine::Machine;
pub use trace::{Failpoint, Order, SetOperation, SetRelation, Trace};

// Where earlier programs look for these, and under which names.
#[doc(hidden)]
pub use trace::{
    Access, BoundKind as Limit, BuildMethod as Build, ConversionMethod as Route,
    CopyMethod as Making, Difference, End, EntryAction, EntryCall, Failpoint as Site,
    FillMethod as Way, FirstOrLast as Edge, HashKind, Header, IterCall, IterKind as Walk,
    KeyFilter as Share, KeyList, KeyType, MapKind, Name, Op, Progression as Run, ReadError,
    SetForm, SizeHintKind as Source, Steps, ValueKind,
};
