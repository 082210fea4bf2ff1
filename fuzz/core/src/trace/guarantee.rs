//! What a map promises beyond the contents of a `BTreeMap`. Each promise turns a check on.

use flagset::{FlagSet, flags};

use super::choice::SizeHintKind;

flags! {
    pub(crate) enum Guarantee: u32 {
        /// Every iterator of an unchanged map yields the entries in the same order.
        StableOrder,
        /// Forgetting a borrowing iterator leaks nothing, and a forgotten `drain` leaves the entries
        /// that it has not yielded.
        ForgetSafe,
        /// An iterator's `Debug` prints what that of std's `HashMap` does.
        StdDebug,
        /// The upper bound of the `size_hint` of `extract_if` is at most the map's length.
        BoundedExtractIf,
        /// A documented panic has std's words, and so does `reserve` for an impossible size.
        PanicMessages,
        /// `extend` and `collect` give the right result for a source whose `size_hint` is wrong.
        ToleratesWrongSizeHint,
        /// Each block of memory is freed with the size that it was allocated with.
        ExactDeallocation,
        /// Under `map fixed`, the map itself refuses a key that has no slot.
        FixedSlots,
        /// Panics may be injected. The map's level of panic safety says what must hold afterwards.
        PanicSafe,
        /// A `try_` method returns `Err` if any of its allocations fails.
        SurvivesFailedAllocation,
        /// Keys and values are dropped, and memory is freed, by the end of the call that removes them.
        PromptDrops,
        /// Of two equal keys, `collect` keeps the last one's value.
        LastDuplicateWins,
        /// `extend` overwrites the value of a key that the map has.
        ExtendOverwrites,
        /// An iterator that moves the entries out has the order of `iter`, if that has one.
        OrderedIntoIter,
        /// `insert` on a key that the map has keeps the stored key.
        KeepsStoredKey,
        /// Its methods still return after a panic.
        ReturnsAfterPanic,
        /// No value is alive but those of its entries.
        KeepsNoSpareValue,
        /// `insert` says so if the map is full.
        RefusesWhenFull,
        /// It works in a fork of the process.
        ForkSafe,
    }
}

pub(crate) type Guarantees = FlagSet<Guarantee>;

/// What a map is held to unless it declares otherwise.
pub(crate) fn usual_guarantees() -> Guarantees {
    use Guarantee::*;
    PromptDrops
        | LastDuplicateWins
        | ExtendOverwrites
        | OrderedIntoIter
        | KeepsStoredKey
        | ReturnsAfterPanic
        | KeepsNoSpareValue
        | RefusesWhenFull
        | ForkSafe
}

impl From<SizeHintKind> for Guarantees {
    fn from(source: SizeHintKind) -> Self {
        if source.lies() { Guarantee::ToleratesWrongSizeHint.into() } else { Self::empty() }
    }
}
