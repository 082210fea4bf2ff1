//! The maps under test, behind one interface, so that the run itself is compiled only once.

mod basic;
mod contracts;
mod control;
mod convert;
mod custom;
mod entry;
mod ours;
mod std_like;
mod walk;

use std::panic::resume_unwind;

use longmap::{Slot, Stats};

pub(crate) use contracts::take_repack_count;
pub(crate) use custom::Custom;
pub use custom::{Optional, Setup, Subject, Unsupported};

use crate::hasher::{Side, TraceHash};
use crate::outcome::{Entry, Outcome};
use crate::trace::{Header, Op, ValueKind};
use crate::values::{Aligned, HeapValue, ZeroSized};
use control::Control;
use ours::{Fixed, Growing};

/// A fixed map had no free slot.
pub(crate) struct Refused;

/// What an invariant check found.
pub(crate) struct Broken {
    pub(crate) clause: String,
    pub(crate) message: String,
    pub(crate) slot: Option<usize>,
}

/// A map, seen through the numbers in its values.
pub(crate) trait Map {
    fn put(&mut self, header: Header, key: i64, number: i64) -> Result<Option<i64>, Refused>;
    fn take(&mut self, key: i64) -> Option<i64>;
    fn read(&self, key: i64) -> Option<i64>;
    fn count(&self) -> usize;
    fn list(&self) -> Vec<Entry>;

    fn verify(&self) -> Result<(), Broken> {
        Ok(())
    }

    fn layout(&self) -> Option<&dyn Layout> {
        None
    }
}

/// The table of one of our maps.
pub(crate) trait Layout {
    fn hash(&self) -> TraceHash;
    fn slot_count(&self) -> usize;
    fn slot_list(&self) -> Vec<Slot>;
    fn path(&self, key: i64) -> Vec<usize>;
    fn measure(&self) -> Stats;
    /// `capacity() - len()`.
    fn room(&self) -> usize;
}

/// A type of map that ops can run on.
pub(crate) trait Driven: Map + Sized + 'static {
    fn create(header: Header, side: Side) -> Self;

    /// Runs an op that [`basic`] does not.
    fn apply(&mut self, other: &mut Self, header: Header, op: &Op) -> Outcome;
}

/// The two maps of a run.
pub(crate) trait Pair {
    fn apply(&mut self, header: Header, op: &Op) -> Outcome;
    fn maps(&mut self) -> [&mut dyn Map; 2];
    fn recreate(&mut self, index: usize, header: Header, side: Side);
}

impl<M: Driven> Pair for [M; 2] {
    fn apply(&mut self, header: Header, op: &Op) -> Outcome {
        let [map, other] = self;
        if *op == Op::Swap {
            std::mem::swap(map, other);
            return Outcome::Done;
        }
        basic::apply(map, header, op).unwrap_or_else(|| map.apply(other, header, op))
    }

    fn maps(&mut self) -> [&mut dyn Map; 2] {
        self.each_mut().map(|map| map as &mut dyn Map)
    }

    fn recreate(&mut self, index: usize, header: Header, side: Side) {
        self[index] = M::create(header, side);
    }
}

fn pair_of<M: Driven>(header: Header) -> Box<dyn Pair> {
    Box::new(Side::BOTH.map(|side| M::create(header, side)))
}

/// How to start a run on one subject.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entrant {
    pub(crate) name: fn() -> &'static str,
    /// The header that the subject can honour, given that of a trace.
    pub(crate) adapt: fn(Header) -> Header,
    pub(crate) start: fn(Header) -> Box<dyn Pair>,
}

macro_rules! pair_for_values {
    ($header:ident, $map:ident) => {
        match $header.values {
            ValueKind::Int => pair_of::<$map<i64>>($header),
            ValueKind::Heap => pair_of::<$map<HeapValue>>($header),
            ValueKind::ZeroSized => pair_of::<$map<ZeroSized>>($header),
            ValueKind::Aligned => pair_of::<$map<Aligned>>($header),
        }
    };
}

// Functions, not closures in the constants, so that each program does not compile them again.
fn start_ours(header: Header) -> Box<dyn Pair> {
    match header.is_fixed() {
        true => pair_for_values!(header, Fixed),
        false => pair_for_values!(header, Growing),
    }
}

fn start_control(header: Header) -> Box<dyn Pair> {
    pair_for_values!(header, Control)
}

impl Entrant {
    pub(crate) const OURS: Self =
        Self { name: || "longmap", adapt: |header| header, start: start_ours };

    /// A map that is known to be right: if it fails, the harness is wrong.
    pub(crate) const CONTROL: Self =
        Self { name: || "hashbrown", adapt: |header| header, start: start_control };
}

/// The panic payload for a broken promise that no result shows, such as a wrong `size_hint`.
pub(crate) struct Breach {
    pub(crate) promise: &'static str,
    pub(crate) detail: String,
}

#[cold]
fn breach(promise: &'static str, detail: String) -> ! {
    resume_unwind(Box::new(Breach { promise, detail }))
}

fn require<T: PartialEq + std::fmt::Debug>(promise: &'static str, expected: T, actual: T) {
    if expected != actual {
        let shown = |value: T| format!("{value:?}").chars().take(200).collect::<String>();
        breach(promise, format!("expected {}, actual {}", shown(expected), shown(actual)));
    }
}
