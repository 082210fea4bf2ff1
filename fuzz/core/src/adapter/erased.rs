//! A map with its types erased, so that what executes an op is compiled only once.
//!
//! Keys are the `i64`s of a trace, and values are the numbers in them.

mod call;
#[allow(unsafe_code)]
mod cast;
#[allow(missing_docs, reason = "what has none is hidden, and only for the macros")]
mod custom_op;
mod iter;
mod parameter;
mod source;
mod waiver;

use std::any::Any;
use std::panic::{Location, RefUnwindSafe};

use crate::adapter::declare::optional_methods_named;
use crate::adapter::{Check, PanicSafety};
use crate::instrument::calls::CallSet;
use crate::instrument::hasher::TraceHash;
use crate::instrument::values::DynValue;
use crate::oracle::CustomOpRules;
use crate::oracle::multiset::Entry;
use crate::trace::action::Action;
pub(crate) use crate::trace::action::WriteAction;
use crate::trace::field::OperandKind;
use crate::trace::guarantee::{Guarantee, Guarantees};
use crate::trace::method::{Method, Methods, ordered_methods, set_methods};
use crate::trace::{
    AllowedNumbers, EntryCall, Failpoint, Header, KeyKind, KeySpace, KeyType, MapKind, Name, Op,
    Order, ValueKind,
};

pub(crate) use call::{Args, FilterCall, Receiver, Reply};
pub(crate) use cast::{cast, cast_mut, erase};
pub(crate) use custom_op::{CustomOp, Instances, ModelOrigin, ModelType};
pub use custom_op::{Expected, Inputs, OpHeader, ResultKind, ResultSink, Schedule, TextItems};
pub(crate) use iter::{Answer, Callback, Direction, DynIter, ItemReader, IterCapabilities};
pub(crate) use parameter::{
    Context, ElementKind, ElementType, Handles, NumberFilter, Operand, ParameterKind, Skip,
};
pub(crate) use source::SourceIter;

/// What a trace asks of a new map. A map may ignore the capacity and the hasher.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The initial capacity.
    pub capacity: usize,
    /// The hasher, which may be degenerate on purpose.
    pub hasher: TraceHash,
    /// Whether `capacity` is a number of slots that must never change. That is asked only of a map
    /// with [`Behavior::FixedSlots`](crate::Behavior::FixedSlots).
    pub is_fixed: bool,
}

/// What an invariant check found.
pub(crate) struct InvariantError {
    pub(crate) clause: String,
    pub(crate) message: String,
    pub(crate) slot: Option<usize>,
}

/// What an insert or a removal says. It fits in two registers.
pub enum UpdateResult {
    Old(i64),
    Absent,
    /// The two answers of a set.
    Changed,
    Unchanged,
    Nothing,
    Refused,
}

/// A value that a predicate is shown.
pub enum ValueRef<'a> {
    Shared(i64),
    Mutable(&'a mut dyn DynValue),
}

impl WriteAction {
    /// Returns the old number.
    pub(crate) fn apply(self, value: &mut dyn DynValue) -> i64 {
        match self {
            Self::Nothing => value.read(),
            Self::AddOne => value.add_one(),
            Self::Number(number) => value.write(number),
        }
    }
}

/// What to do with an occupied entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupied<V> {
    /// Read through `get`.
    Get,
    /// Write through `get_mut`.
    GetMut,
    /// Write through `into_mut`.
    IntoMut,
    /// Replace the value, and read the old one.
    Insert(V),
    /// Remove the entry, and read its value.
    Remove,
}

pub(crate) type DynPredicate<'a> = &'a dyn Fn(i64, ValueRef<'_>) -> bool;
pub(crate) type BoxedIter<'a> = Box<dyn DynIter + 'a>;

macro_rules! call {
    ($($signature:tt)*) => { Box<dyn Send + Sync + RefUnwindSafe + $($signature)*> };
}

pub(crate) type DynMethod = call!(for<'a> Fn(Receiver<'a>, Args<'a>) -> Reply<'a>);

/// `insert` or `remove`.
pub(crate) struct Update {
    pub(crate) call: call!(Fn(&mut dyn Any, i64, i64) -> UpdateResult),
    /// Whether the old value has to be looked up beforehand.
    pub(crate) omits_old_value: bool,
}

/// The methods of one type of map. Those that a run spends its time in have signatures of their own.
#[derive(Default)]
#[allow(clippy::type_complexity, reason = "each is the signature of one method")]
pub(crate) struct MapVTable {
    pub(crate) create: Option<call!(Fn(Setup) -> Box<dyn Any>)>,
    pub(crate) insert: Option<Update>,
    pub(crate) remove: Option<Update>,
    pub(crate) get: Option<call!(Fn(&dyn Any, i64) -> Option<i64>)>,
    /// The first entry that `get` disagrees with.
    pub(crate) first_failed_lookup: Option<call!(Fn(&dyn Any, &[Entry]) -> Option<Entry>)>,
    pub(crate) len: Option<call!(Fn(&dyn Any) -> usize)>,
    pub(crate) check: Option<call!(Fn(&dyn Any) -> Result<(), InvariantError>)>,
    /// The wrapping sum of the values' addresses. With it, values must be dropped in place.
    pub(crate) address_sum: Option<call!(Fn(&dyn Any) -> usize)>,
    /// Any other, by its `Method`.
    pub(crate) others: Vec<Option<DynMethod>>,
}

/// Where a program's printer finds the text of a closure.
#[derive(Clone, Copy)]
pub(crate) enum ClosureText {
    InSource,
    /// `forward!` wrote it by this rule, and the map has this name for the method.
    Forwarded {
        rule: &'static str,
        name: &'static str,
    },
    /// The body, with the usual names for its parameters.
    Given(&'static str),
}

#[derive(Clone, Copy)]
pub(crate) struct ClosureOrigin {
    pub(crate) method: Method,
    /// That of an op of the user's own.
    pub(crate) name: Option<Name>,
    pub(crate) text: ClosureText,
    /// Where the adapter was given it, if that is in the user's code.
    pub(crate) location: Option<&'static Location<'static>>,
}

/// All that is known of one type of map, or of a machine's collection.
pub(crate) struct Descriptor {
    pub(crate) name: &'static str,
    pub(crate) values: ValueKind,
    pub(crate) keys: KeySpace,
    /// What a header calls its keys. Only the built-in maps have other than `I64`.
    pub(crate) key_type: KeyType,
    /// The order of iteration, if the map promises one.
    pub(crate) order: Option<Order>,
    /// The most entries that it holds.
    pub(crate) bound: Option<u64>,
    /// Those that it has, and those that the engine can make of them.
    pub(crate) methods: Methods,
    pub(crate) guarantees: Guarantees,
    /// What must hold after an injected panic.
    pub(crate) panic_safety: PanicSafety,
    /// Where no panic is injected.
    pub(crate) spared_sites: Vec<Failpoint>,
    pub(crate) waivers: Vec<waiver::Waiver>,
    /// Which numbers an op may name as a value, if not all.
    pub(crate) value_filter: Option<&'static AllowedNumbers>,
    pub(crate) custom_ops: Vec<CustomOp>,
    /// What those act on.
    pub(crate) model: Option<ModelType>,
    /// For those of them that a trace spells `own`, the oracle can give a text trace its results.
    pub(crate) custom_rules: CustomOpRules,
    pub(crate) vtable: MapVTable,
    /// In the order in which they were given, so the constructor is the first.
    pub(crate) closures: Vec<ClosureOrigin>,
    /// The three types, by `type_name`.
    pub(crate) map_type: &'static str,
    pub(crate) key_type_name: &'static str,
    pub(crate) value_type_name: &'static str,
}

impl Descriptor {
    /// Whether the adapter has a closure for this optional method.
    pub(crate) fn has(&self, method: Method) -> bool {
        self.vtable.others[method as usize].is_some()
    }

    /// Whether it has only custom ops, and a model of the user's.
    pub(crate) fn is_machine(&self) -> bool {
        matches!(self.model, Some(ModelType { origin: ModelOrigin::User { .. }, .. }))
    }

    pub(crate) fn custom_op(&self, name: Name) -> Option<&CustomOp> {
        self.custom_ops.iter().find(|op| op.name == name)
    }

    pub(crate) fn position_of(&self, op: &CustomOp) -> usize {
        self.custom_ops.iter().position(|known| known.name == op.name).expect("it is one of these")
    }

    pub(crate) fn constructor(&self) -> Option<&CustomOp> {
        self.custom_ops.iter().find(|op| op.header.result == ResultKind::Instance)
    }

    /// The custom ops that a trace spells `call`.
    pub(crate) fn called_ops(&self) -> impl Iterator<Item = &CustomOp> {
        self.custom_ops.iter().filter(|op| self.custom_rules.iter().all(|rule| rule.0 != op.name))
    }

    /// Those of the custom ops' parameters.
    pub(crate) fn element_types(&self) -> impl Iterator<Item = ElementType> {
        self.custom_ops.iter().flat_map(CustomOp::kinds).flat_map(ParameterKind::element_types)
    }

    pub(crate) fn has_key_type(&self, element: ElementType) -> bool {
        element.name == self.key_type_name
    }

    /// Whether the collection takes each key and value that the op names.
    pub(crate) fn admits(&self, op: &Op) -> bool {
        let takes_values = |is_allowed: &AllowedNumbers| {
            let operands = op.kinds_and_operands().into_iter();
            operands
                .filter(|operand| operand.0 == OperandKind::Value)
                .all(|value| is_allowed(value.1))
        };
        self.keys.admits(op) && self.value_filter.is_none_or(takes_values)
    }

    /// Whether the op is a `fail` that the adapter has ruled out.
    pub(crate) fn spares(&self, op: &Op) -> bool {
        matches!(op, Op::Fail(site, _) if self.spared_sites.contains(site))
    }

    /// Each method and custom op that was given, by the adapter's name for it.
    pub(crate) fn given_calls(&self) -> Vec<(&'static str, CallSet)> {
        let mut given =
            self.methods & (Method::Insert | Method::Get | Method::Remove | Method::Len);
        given.extend(self.methods.into_iter().filter(|&method| self.has(method)));
        let methods = given.into_iter().map(|method| (method.name(), CallSet::of_methods(method)));
        let custom_ops = self.custom_ops.iter().enumerate();
        methods
            .chain(custom_ops.map(|(at, op)| (op.header.name, CallSet::of_custom_op(at))))
            .collect()
    }

    /// What the map itself calls a method.
    pub(crate) fn own_name(&self, method: Method) -> &'static str {
        match self.closures.iter().rfind(|closure| closure.method == method) {
            Some(&ClosureOrigin { text: ClosureText::Forwarded { name, .. }, .. }) => name,
            _ => method.name(),
        }
    }

    /// Whether the op calls the methods that its text names. The engine runs any other through the
    /// nearest method that the map has, and a report of that would mislead.
    pub(crate) fn calls_as_named(&self, op: &Op) -> bool {
        use EntryCall::*;
        let has_call = |call| match call {
            Get | GetMut | IntoMut | Insert => self.has(Method::Entry),
            Remove => self.has(Method::Entry) || self.has(Method::EntryRemove),
            OrInsert => self.has(Method::OrInsert),
            OrInsertWith => self.has(Method::OrInsertWith),
            AndModify => self.has(Method::AndModify),
            InsertEntry | OrInsertWithKey | OrDefault | RemoveEntry | Debug | Forget => false,
        };
        match op.action() {
            Action::Entry(script) => {
                self.has(Method::EntrySteps) || script.steps().all(|step| has_call(step.call))
            }
            Action::Resize(method, _) => self.has(method),
            _ => true,
        }
    }

    /// The optional methods that a map of this kind might have.
    pub(crate) fn fitting_methods(&self) -> Methods {
        use Method::*;

        let mut unfit = Builtin | Persistent | CustomOp;
        match self.order {
            None => unfit |= ordered_methods(),
            Some(order) if order.is_by_key() => {
                unfit |= Reserve | TryReserve | ShrinkTo | ShrinkToFit
            }
            Some(_) => unfit |= Range | RangeMut | SplitOff | Append,
        }
        if self.values == ValueKind::Unit {
            unfit |=
                ContainsKey | GetMut | Index | GetDisjointMut | Keys | Values | IterMut | ValuesMut;
            unfit |= IntoKeys | IntoValues | Entry | OrInsert | EntryRemove | RangeMut;
        } else {
            unfit |= set_methods();
        }
        !(unfit | self.replaced_methods())
    }

    /// The methods whose built-in ops give way to a custom op of the same name.
    pub(crate) fn replaced_methods(&self) -> Methods {
        use Method::*;

        let replaced_by = |op: &self::CustomOp| match op.header.name {
            "entry" => Entry | EntryRemove | OrInsert | OrInsertWith | AndModify | EntryKey,
            name => optional_methods_named(name) - CustomOp - Get - Remove,
        };
        self.called_ops().map(replaced_by).fold(Methods::empty(), |all, more| all | more)
    }

    /// The entry methods that add no op, but that its checks would gain from.
    pub(crate) fn wanted_entry_methods(&self) -> Methods {
        let mut wanted = Methods::empty();
        if self.methods.contains(Method::Entry) {
            if self.keys.kind == KeyKind::Tracked {
                wanted |= Method::EntryKey;
            }
            if self.guarantees.contains(Guarantee::PanicSafe) {
                wanted |= Method::OrInsertWith | Method::AndModify;
            }
        }
        wanted
    }

    /// Whether its iteration order is checked.
    pub(crate) fn is_ordered(&self) -> bool {
        self.order.is_some() && self.ever_checks(Check::Order)
    }

    /// Whether it may leak, or only seem to, in a run with this many injected failures.
    pub(crate) fn may_leak(&self, injected: u64) -> bool {
        !self.guarantees.contains(Guarantee::PromptDrops)
            || !self.ever_checks(Check::Leak)
            || (injected > 0 && self.panic_safety < PanicSafety::Strong)
    }

    /// Whether it may do so in any run.
    pub(crate) fn may_ever_leak(&self) -> bool {
        self.may_leak(1) || self.has_waiver(Check::Leak)
    }

    /// The nearest header that this map can honour.
    pub(crate) fn adapt(&self, header: Header) -> Header {
        let map = match self.bound {
            _ if self.is_machine() => MapKind::Custom,
            Some(entries) => MapKind::Bounded(entries),
            None if header.is_fixed() && self.guarantees.contains(Guarantee::FixedSlots) => {
                header.map
            }
            None => MapKind::Growing(header.map.tag_and_number().1),
        };
        let order = self.order.unwrap_or(Order::Signed);
        Header { map, values: self.values, order, keys: self.key_type, ..header }
    }
}
