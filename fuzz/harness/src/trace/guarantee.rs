//! What a map promises beyond the contents of a `BTreeMap`. Each promise turns a check on.

use enumset::{EnumSet, EnumSetType};

use super::choice::Source;

#[derive(Debug, EnumSetType)]
pub(crate) enum Guarantee {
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
    /// After an injected failure, the map is in a state that the op's `PanicGuarantee` allows.
    PanicSafe,
}

pub(crate) type Guarantees = EnumSet<Guarantee>;

impl From<Source> for Guarantees {
    fn from(source: Source) -> Self {
        if source.lies() { Guarantee::ToleratesWrongSizeHint.into() } else { Self::empty() }
    }
}
