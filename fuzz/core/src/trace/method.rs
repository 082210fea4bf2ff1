//! The optional methods of a map. An op that needs one that the map lacks is skipped.

use flagset::{FlagSet, flags};

use super::choice::{
    Access, Choice, EntryAction, FirstOrLast, IterKind, SetForm, SetOperation, SetRelation,
};

/// A variant's position is its bit in a serialised [`Summary`](crate::Summary), so new ones go last.
macro_rules! methods {
    ($($method:ident $name:literal,)*) => {
        flags! { pub(crate) enum Method: u128 { $($method,)* } }

        impl Method {
            /// The method of [`Adapter`](crate::Adapter) that adds it.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$method => $name,)* }
            }
        }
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
    Builtin "", // All the methods that only the built-in maps have.
    EntryKey "entry_key",
    OrInsertWith "or_insert_with",
    AndModify "and_modify",
    Union "union",
    Intersection "intersection",
    Difference "difference",
    SymmetricDifference "symmetric_difference",
    BitOr "bitor",
    BitAnd "bitand",
    Sub "sub",
    BitXor "bitxor",
    BitOrAssign "bitor_assign",
    BitAndAssign "bitand_assign",
    SubAssign "sub_assign",
    BitXorAssign "bitxor_assign",
    IsSubset "is_subset",
    IsSuperset "is_superset",
    IsDisjoint "is_disjoint",
}

pub(crate) type Methods = FlagSet<Method>;

/// All that the built-in maps have between them.
pub(crate) fn builtin_methods() -> Methods {
    use Method::*;
    !(ordered_methods() | set_methods() | Persistent | CustomOp)
}

/// The methods that only a map with an order can have.
pub(crate) fn ordered_methods() -> Methods {
    use Method::*;
    First | Last | PopFirst | PopLast | Range | RangeMut | SplitOff | Append
}

/// The methods that only a set can have.
pub(crate) fn set_methods() -> Methods {
    let of_operation = |operation: &SetOperation| {
        operation.iterator_method()
            | operation.method(SetForm::New)
            | operation.method(SetForm::InPlace)
    };
    let relations = SetRelation::ALL.iter().map(|relation| relation.method());
    SetOperation::ALL
        .iter()
        .flat_map(of_operation)
        .chain(relations)
        .fold(Methods::empty(), |a, b| a | b)
}

/// The methods that an adapter would need for these methods.
pub(crate) fn method_names(methods: Methods) -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in (methods - Method::Builtin).into_iter().map(Method::name) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

impl From<IterKind> for Methods {
    fn from(walk: IterKind) -> Self {
        Self::from(match walk {
            IterKind::Iter => return Self::empty(),
            IterKind::Keys => Method::Keys,
            IterKind::Values => Method::Values,
            IterKind::IterMut => Method::IterMut,
            IterKind::ValuesMut => Method::ValuesMut,
            IterKind::Drain => Method::Drain,
            IterKind::IntoIter => Method::IntoIter,
            IterKind::IntoKeys => Method::IntoKeys,
            IterKind::IntoValues => Method::IntoValues,
        })
    }
}

impl From<EntryAction> for Methods {
    fn from(action: EntryAction) -> Self {
        use EntryAction::*;
        Self::from(match action {
            OrInsert | OrInsertWith | OrInsertWithKey | OrDefault => Method::OrInsert,
            Remove | RemoveEntry => Method::EntryRemove,
            AndModify | InsertEntry | Replace | Forget => Method::Entry,
        })
    }
}

impl From<Access> for Methods {
    fn from(access: Access) -> Self {
        Self::from(if access == Access::Shared { Method::Range } else { Method::RangeMut })
    }
}

impl SetOperation {
    pub(crate) fn iterator_method(self) -> Method {
        use Method::*;
        [Union, Intersection, Difference, SymmetricDifference][self as usize]
    }

    pub(crate) fn method(self, form: SetForm) -> Method {
        use Method::*;
        match form {
            SetForm::New | SetForm::Replace => [BitOr, BitAnd, Sub, BitXor][self as usize],
            SetForm::InPlace => [BitOrAssign, BitAndAssign, SubAssign, BitXorAssign][self as usize],
        }
    }
}

impl SetRelation {
    pub(crate) fn method(self) -> Method {
        [Method::IsSubset, Method::IsSuperset, Method::IsDisjoint][self as usize]
    }
}

impl FirstOrLast {
    pub(crate) fn pick<T>(self, first: T, last: T) -> T {
        if self == Self::First { first } else { last }
    }
}
