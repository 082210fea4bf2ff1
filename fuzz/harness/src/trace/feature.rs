//! The methods that a subject may lack, and so the ops that it cannot run.

use super::choice::{Access, Edge, EntryAction, Source, Walk};

macro_rules! methods {
    ($($method:ident $name:literal,)*) => {
        /// Each is named for the method of [`Adapter`](crate::Adapter) that adds it.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Feature { $($method,)* }

        const NAMES: &[&str] = &[$($name,)*];
    };
}

methods! {
    ContainsKey "contains_key",
    GetMut "get_mut",
    GetKeyValue "get_key_value",
    RemoveEntry "remove_entry",
    Index "index",
    GetDisjointMut "get_disjoint_mut",
    Clear "clear",
    Retain "retain",
    ExtractIf "extract_if",
    Keys "keys",
    Values "values",
    IterMut "iter_mut",
    ValuesMut "values_mut",
    Drain "drain",
    IntoIter "into_iter",
    IntoKeys "into_keys",
    IntoValues "into_values",
    Entry "entry",
    OrInsert "or_insert",
    EntryRemove "entry",
    Extend "extend",
    Collect "collect",
    Clone "clone",
    CloneFrom "clone_from",
    Eq "eq",
    Reserve "reserve",
    TryReserve "try_reserve",
    ShrinkTo "shrink_to",
    ShrinkToFit "shrink_to_fit",
    First "first_key_value",
    Last "last_key_value",
    PopFirst "pop_first",
    PopLast "pop_last",
    Range "range",
    RangeMut "range_mut",
    SplitOff "split_off",
    Append "append",
    Persistent "persistent",
    CustomOp "op",
    // What only our two maps have or promise.
    Builtin "",
}

/// A set of methods.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Features(u64);

impl Features {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self((1 << NAMES.len()) - 1);

    pub(crate) fn with(self, method: Feature) -> Self {
        Self(self.0 | 1 << method as u8)
    }

    pub(crate) fn with_if(self, condition: bool, method: Feature) -> Self {
        if condition { self.with(method) } else { self }
    }

    pub(crate) fn has(self, method: Feature) -> bool {
        self.with(method) == self
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(crate) fn covers(self, needed: Self) -> bool {
        needed.without(self) == Self::NONE
    }

    /// The names that a user can add.
    pub(crate) fn names(self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for (bit, &name) in NAMES.iter().enumerate() {
            if self.0 >> bit & 1 == 1 && !name.is_empty() && !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }
}

impl From<Feature> for Features {
    fn from(method: Feature) -> Self {
        Self::NONE.with(method)
    }
}

impl From<Walk> for Features {
    fn from(walk: Walk) -> Self {
        Self::from(match walk {
            Walk::Iter => return Self::NONE,
            Walk::Keys => Feature::Keys,
            Walk::Values => Feature::Values,
            Walk::IterMut => Feature::IterMut,
            Walk::ValuesMut => Feature::ValuesMut,
            Walk::Drain => Feature::Drain,
            Walk::IntoIter => Feature::IntoIter,
            Walk::IntoKeys => Feature::IntoKeys,
            Walk::IntoValues => Feature::IntoValues,
        })
    }
}

impl From<EntryAction> for Features {
    fn from(action: EntryAction) -> Self {
        use EntryAction::*;
        Self::from(match action {
            OrInsert | OrInsertWith | OrInsertWithKey | OrDefault => Feature::OrInsert,
            Remove | RemoveEntry => Feature::EntryRemove,
            AndModify | InsertEntry | Replace | Forget => Feature::Entry,
        })
    }
}

/// Other maps may give a wrong result for a source that lies.
impl From<Source> for Features {
    fn from(source: Source) -> Self {
        Self::NONE.with_if(source.lies(), Feature::Builtin)
    }
}

impl From<Access> for Features {
    fn from(access: Access) -> Self {
        Self::from(if access == Access::Shared { Feature::Range } else { Feature::RangeMut })
    }
}

impl Edge {
    pub(crate) fn pick<T>(self, first: T, last: T) -> T {
        if self == Self::First { first } else { last }
    }
}
