#![doc = include_str!("../README.md")]
#![cfg_attr(
    not(all(feature = "builtin", feature = "cli")),
    allow(dead_code, unused_imports, reason = "some of the engine serves only those features")
)]

// From the bottom layer up: a module uses only those in earlier groups. `docs/architecture.md`
// follows one op through them.
mod trace;

mod instrument;
mod oracle;

pub mod adapter;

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
pub use frontend::search::{Finding, SearchLimit, SearchReport};
pub use frontend::target::Target;
pub use instrument::allocator::Allocator;
pub use instrument::hasher::{TraceHash, TraceHasher};
pub use instrument::keys::HeapKey;
pub use instrument::values::{HeapValue, Value};
pub use trace::{
    Access, Build, Difference, Edge, End, EntryAction, EntryCall, HashKind, Header, IterCall,
    KeyList, KeyType, Limit, Making, MapKind, Name, Op, Order, ReadError, Route, Run, SetForm,
    SetOperation, SetRelation, Share, Site, Source, Steps, Trace, ValueKind, Walk, Way,
};
