//! What is known of each call on an iterator.

use super::choice::{Choice, IterCall};

impl IterCall {
    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Its name, without the argument.
    pub(crate) fn method(self) -> &'static str {
        let mut methods = ["nth-back", "nth"].into_iter();
        methods.find(|method| self.name().starts_with(method)).unwrap_or(self.name())
    }

    pub(crate) fn consumes(self) -> bool {
        use IterCall::*;
        matches!(self, Count | Last | Fold | FoldBack | Drop | Forget)
            || self as u8 >= ForEach as u8
    }

    /// What is called instead on an iterator that lacks the method. Each iterator has `next` and `fold`.
    pub(crate) fn substitute(self) -> Option<Self> {
        use IterCall::*;
        Some(match self {
            Next => return None,
            NthBack => Nth1,
            NthBack0 => Nth0,
            NthBack70 => Nth70,
            NthBackLast => NthLast,
            NthBackEnd => NthEnd,
            NthBackMax => NthMax,
            FindBack => Find,
            PositionBack => Position,
            Min => MinBy,
            Max => MaxBy,
            IsSorted => IsSortedBy,
            Fold => Next,
            call if call.consumes() => Fold,
            _ => Next,
        })
    }
}
