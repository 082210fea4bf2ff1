//! The methods of a map. An op that needs one that the map lacks is skipped.

use flagset::{FlagSet, flags};

use super::choice::{
    Access, Choice, EntryAction, FirstOrLast, IterKind, SetForm, SetOperation, SetRelation,
};

macro_rules! define_enum {
    ($(
        $(#[$doc:meta])* $variant:ident $name:ident $closure:literal $([$($signature:tt)*] $call:expr)?;
    )*) => {
        flags! { pub(crate) enum Method: u128 { $($variant,)* } }

        impl Method {
            pub(crate) const COUNT: usize = [$($closure),*].len();

            /// The method of [`Adapter`](crate::Adapter) that adds it.
            pub(crate) fn name(self) -> &'static str {
                [$(stringify!($name)),*][self as usize]
            }

            /// The closure that calls it on one of std's maps, with `{}` for the map's name for it.
            pub(crate) fn usual_closure(self) -> &'static str {
                [$($closure),*][self as usize]
            }
        }
    };
}

method_table!(define_enum);

pub(crate) type Methods = FlagSet<Method>;

/// All that the built-in maps have between them.
pub(crate) fn builtin_methods() -> Methods {
    use Method::*;
    Methods::full() - ordered_methods() - set_methods() - Persistent - CustomOp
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
    for name in (methods - Method::Builtin - Method::Iter).into_iter().map(Method::name) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

impl IterKind {
    pub(crate) fn method(self) -> Method {
        use Method::*;
        [Iter, Keys, Values, IterMut, ValuesMut, Drain, IntoIter, IntoKeys, IntoValues]
            [self as usize]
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

impl Access {
    pub(crate) fn method(self) -> Method {
        if self == Self::Shared { Method::Range } else { Method::RangeMut }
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
