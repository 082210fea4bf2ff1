//! The table of ops. A released opcode, name or field never changes.
//!
//! A row has the opcode, the name, which of the built-in maps have the op, how often it is drawn, its
//! fields, its [`Action`] and its [`OpInfo`]. Take this one:
//!
//! ```text
//! 7 "get-mut" Both 1 GetMut(key: i64 = KEY, value: i64 = VALUE)
//!     => Action::Call(Method::GetMut, key, value),
//!     reads_keys(One(key)).with_effect(Edit).needs(Method::GetMut);
//! ```
//!
//! It is opcode 7, written `get-mut KEY VALUE`. The growing and the fixed map have it. Its weight is 1. It looks up
//! one key, may edit that entry, and is skipped on a map whose adapter has no `get_mut`.

use flagset::{FlagSet, flags};

use super::action::{Action, BuiltinAction, Changes, EntryScript, IterScript};
use super::argument_list::ArgumentList;
use super::choice::{
    Access, BoundKind, BuildMethod, Choice, ConversionMethod, CopyMethod, Difference, End,
    EntryAction, EntryCall, Failpoint, FillMethod, FirstOrLast, IterCall, IterKind, SetForm,
    SetOperation, SetRelation, SizeHintKind, Steps, Tag,
};
use super::field::{Field, KeyFilter, KeyList, MAX_LIST_ITEMS, Name, OperandKind, Progression};
use super::guarantee::Guarantee;
use super::method::Method;
use super::op_info::{
    Cost, Effect, IMPOSSIBLE_SIZE, Keys, OpInfo, PanicGuarantee, edits, inserts, iterates,
    reads_keys, rebuilds, visits_all,
};

/// Which of the built-in maps have an op. A fixed map skips the others.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Both,
    Growing,
}

/// What one row of the table says of every op of its kind.
pub(crate) struct OpSpec {
    pub(crate) code: Opcode,
    pub(crate) name: &'static str,
    pub(crate) scope: Scope,
    /// How often it is drawn, relative to the others.
    pub(crate) weight: usize,
    fields: &'static [&'static [OperandKind]],
    pub(super) decode: fn(&mut &[i64]) -> Op,
}

impl OpSpec {
    /// The kinds of the operands in one item of the list that ends the op. There are none if it has no list.
    pub(crate) fn item_kinds(&self) -> &'static [OperandKind] {
        let lists = [KeyList::OPERAND_KINDS, ArgumentList::OPERAND_KINDS];
        self.fields.last().copied().filter(|last| lists.contains(last)).unwrap_or_default()
    }

    pub(crate) fn has_list(&self) -> bool {
        !self.item_kinds().is_empty()
    }

    /// The kinds of the operands before any list.
    pub(crate) fn fixed_operand_kinds(&self) -> impl Iterator<Item = OperandKind> + use<> {
        let fields = &self.fields[..self.fields.len() - usize::from(self.has_list())];
        fields.iter().copied().flatten().copied()
    }

    /// The kinds of these operands, up to as many as the op can have. A tag must be valid before
    /// the kind after it is taken.
    fn kinds_of<'a>(&self, operands: &'a [i64]) -> impl Iterator<Item = OperandKind> + use<'a> {
        let items = std::iter::repeat_n(self.item_kinds(), MAX_LIST_ITEMS).flatten().copied();
        let kinds = self.fixed_operand_kinds().chain(items).take(operands.len());
        kinds.enumerate().map(|(index, kind)| match kind {
            OperandKind::Tagged => Tag::ALL[operands[index - 1] as usize].operand_kind(),
            kind => kind,
        })
    }

    /// The op with these operands: one for each fixed kind, then the whole items of any list.
    pub(crate) fn build(&self, mut operands: &[i64]) -> Result<Op, String> {
        let name = self.name;
        let mut operand_kinds = self.kinds_of(operands);
        for &operand in operands {
            let Some(kind) = operand_kinds.next() else {
                return Err(format!("in `{name}`, a list has at most {MAX_LIST_ITEMS} items"));
            };
            let (low, high) = kind.range().into_inner();
            if !(low..=high).contains(&operand) {
                let kind = kind.name();
                return Err(format!(
                    "in `{name}`, {kind} goes from {low} to {high}, not {operand}"
                ));
            } else if !kind.admits(operand) {
                return Err(format!("in `{name}`, {operand} spells no {}", kind.name()));
            }
        }
        Ok((self.decode)(&mut operands))
    }

    pub(crate) fn usage(&self) -> String {
        let words = self.fixed_operand_kinds().filter(|kind| !kind.is_suffix());
        let usage = words.fold(self.name.to_owned(), |usage, kind| usage + " " + &kind.name());
        match self.item_kinds() {
            [] => usage,
            [OperandKind::Tag, ..] => usage + " TAG:NUMBER…",
            _ => usage + " KEY[+MORE]…",
        }
    }
}

const KEY: &[OperandKind] = &[OperandKind::Key];
const VALUE: &[OperandKind] = &[OperandKind::Value];
const COUNT: &[OperandKind] = &[OperandKind::Count];
const SIZE: &[OperandKind] = &[OperandKind::Size];

/// A field whose type has no kinds of its own is followed by them.
macro_rules! operand_kinds {
    ($type:ty) => {
        <$type>::OPERAND_KINDS
    };
    ($type:ty, $operand_kinds:expr) => {
        $operand_kinds
    };
}

macro_rules! ops {
    ($(
        $(#[$doc:meta])*
        $code:literal $name:literal $scope:ident $weight:literal
        $variant:ident $(($($field:ident: $type:ty $(= $operand_kinds:expr)?),*))? => $action:expr, $info:expr;
    )*) => {
        /// One step of a trace. It acts on the first of two maps, unless it names the other.
        ///
        /// `Display` gives its text form.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Op {
            $($(#[$doc])* $variant $(($($type),*))?,)*
        }

        flags! {
            /// An op without its operands. A variant's position is its opcode.
            pub(crate) enum Opcode: u128 { $($variant,)* }
        }

        /// Indexed by opcode.
        pub(crate) static SPECS: &[OpSpec] = &[$(OpSpec {
            code: Opcode::$variant,
            name: $name,
            scope: Scope::$scope,
            weight: $weight,
            fields: &[$($(operand_kinds!($type $(, $operand_kinds)?)),*)?],
            decode: |_operands| Op::$variant $(($(<$type>::decode(_operands)),*))?,
        }),*];

        impl Op {
            pub(crate) fn spec(&self) -> &'static OpSpec {
                &SPECS[match self { $(Self::$variant { .. } => $code,)* }]
            }

            pub(crate) fn push_operands(&self, operands: &mut Vec<i64>) {
                match *self {
                    $(Self::$variant $(($($field),*))? => { $($($field.encode(operands);)*)? })*
                }
            }

            pub(crate) fn action(&self) -> Action {
                use {Action::Builtin, BuiltinAction::*};
                match *self {
                    $(Self::$variant $(($($field),*))? => $action,)*
                }
            }

            #[allow(unused_variables, reason = "few facts depend on every field")]
            pub(crate) fn info(&self) -> OpInfo {
                use {Effect::*, Keys::{List, One}, PanicGuarantee::*};
                match *self {
                    $(Self::$variant $(($($field),*))? => $info,)*
                }
            }
        }
    };
}

pub(crate) type Opcodes = FlagSet<Opcode>;

const CLOSURE: &[Failpoint] = &[Failpoint::Closure, Failpoint::Drop];
const ENTRY: &[Failpoint] = &[Failpoint::Closure, Failpoint::Hash, Failpoint::Drop];
const SOURCE: &[Failpoint] = &[Failpoint::Source, Failpoint::Hash, Failpoint::Drop];
const CLONE: &[Failpoint] = &[Failpoint::Clone, Failpoint::Drop];
const ALLOC: &[Failpoint] =
    &[Failpoint::Alloc, Failpoint::Alloc, Failpoint::AllocOnce, Failpoint::Hash];

ops! {
    /// Sets a key's value.
    0 "insert" Both 8 Insert(key: i64 = KEY, value: i64 = VALUE)
        => Action::Insert(key, value), inserts(One(key)).on_panic(AllOrNone);
    /// Reads a key's value.
    1 "get" Both 1 Get(key: i64 = KEY) => Action::Get(key), reads_keys(One(key)).needs(Method::Get);
    /// Removes a key.
    2 "remove" Both 4 Remove(key: i64 = KEY)
        => Action::Remove(key), reads_keys(One(key)).with_effect(Edit).needs(Method::Remove);
    /// `contains_key`.
    3 "contains" Both 1 Contains(key: i64 = KEY)
        => Action::Call(Method::ContainsKey, key, 0), reads_keys(One(key)).needs(Method::ContainsKey);
    /// `len` and `is_empty`.
    4 "len" Both 1 Len => Action::Len, reads_keys(Keys::None);
    /// Removes everything.
    5 "clear" Both 1 Clear
        => Action::Clear, visits_all(Empty).on_panic(All).needs(Method::Clear).injects_at(&[Failpoint::Drop]);
    /// A forced repack.
    6 "repack" Growing 1 Repack
        => Action::Resize(Method::Repack, 0), rebuilds(Resize(0)).needs(Method::ShrinkToFit);
    /// Replaces a key's value through `get_mut`.
    7 "get-mut" Both 1 GetMut(key: i64 = KEY, value: i64 = VALUE)
        => Action::Call(Method::GetMut, key, value),
        reads_keys(One(key)).with_effect(Edit).needs(Method::GetMut);
    /// `get_key_value`.
    8 "get-key-value" Both 1 GetKeyValue(key: i64 = KEY)
        => Action::Call(Method::GetKeyValue, key, 0), reads_keys(One(key)).needs(Method::GetKeyValue);
    /// `remove_entry`.
    9 "remove-entry" Both 1 RemoveEntry(key: i64 = KEY)
        => Action::Call(Method::RemoveEntry, key, 0),
        reads_keys(One(key)).with_effect(Edit).needs(Method::RemoveEntry);
    /// `map[&key]`.
    10 "index" Both 1 Index(key: i64 = KEY)
        => Action::Call(Method::Index, key, 0), reads_keys(One(key)).needs(Method::Index);
    /// `apply`, with `!key` as the default.
    11 "apply" Growing 1 Apply(key: i64 = KEY)
        => Action::Call(Method::Apply, key, 0), reads_keys(One(key)).needs(Method::Builtin);
    /// Inserts a run.
    12 "fill" Both 4 Fill(run: Progression) => Action::Fill(Method::Insert, run), inserts(Keys::Run(run));
    /// Inserts a run another way.
    13 "fill-by" Growing 1 FillBy(way: FillMethod, run: Progression)
        => Action::Fill([Method::Entry, Method::FallibleInsert][way as usize], run),
        match way {
            FillMethod::Entry => inserts(Keys::Run(run)).needs(Method::OrInsert),
            FillMethod::FallibleInsert => inserts(Keys::Run(run)).needs(Method::Builtin).injects_at(ALLOC),
        };
    /// Removes a run.
    14 "remove-run" Both 2 RemoveRun(run: Progression)
        => Action::RemoveEach(run), edits(Keys::Run(run)).needs(Method::Remove);
    /// Removes a share of the keys, one by one.
    15 "remove-share" Both 2 RemoveShare(share: KeyFilter)
        => Action::RemoveWhere(share), visits_all(Edit).on_panic(Prefix).needs(Method::Remove);
    /// Inserts a run, and after each key removes the one that is a given lag behind.
    16 "churn" Both 2 Churn(run: Progression, lag: u64 = COUNT)
        => Action::Churn(run, lag), inserts(Keys::Run(run)).needs(Method::Remove);
    /// Acts on a key's entry, with a value.
    17 "entry" Growing 2 Entry(action: EntryAction, key: i64 = KEY, value: i64 = VALUE)
        => Action::Entry(EntryScript::of(action, key, value)),
        inserts(One(key)).on_panic(AllOrNone).needs(action).injects_at(ENTRY);
    /// Keeps a share of the keys, and adds 1 to their values.
    18 "retain" Both 1 Retain(share: KeyFilter)
        => Action::Retain(share),
        visits_all(Edit).on_panic(Visited).needs(Method::Retain).injects_at(CLOSURE);
    /// Extracts a share of the keys.
    19 "extract-if" Both 1 ExtractIf(share: KeyFilter)
        => Action::Extract(share, IterScript::TO_THE_END, Changes::Kept),
        visits_all(Edit).on_panic(Visited).needs(Method::ExtractIf).injects_at(CLOSURE);
    /// Extracts some of a share, ends the iterator, and puts the entries back.
    20 "extract-some" Both 1 ExtractSome(share: KeyFilter, take: u64 = COUNT, end: End)
        => Action::Extract(share, IterScript::take(take, end), Changes::Undone),
        visits_all(Edit).on_panic(Any).needs(Method::ExtractIf).injects_at(CLOSURE);
    /// Takes some items from an iterator, and ends it.
    21 "walk" Both 2 Walk(walk: IterKind, take: u64 = COUNT, end: End)
        => Action::Iterate(walk, IterScript::take(take, end), changes_of_walk(walk, end)),
        match (walk, end) {
            (IterKind::Drain, End::Forget) => iterates(walk).on_panic(Any).relies_on(Guarantee::ForgetSafe),
            _ => iterates(walk),
        };
    /// Adds 1 to the values of three keys through `get_disjoint_mut`.
    22 "get-disjoint" Both 1 GetDisjoint(first: i64 = KEY, second: i64 = KEY, third: i64 = KEY)
        => Action::Disjoint(three(first, second, third)),
        reads_keys(List(three(first, second, third))).with_effect(Edit).needs(Method::GetDisjointMut);
    /// Reads a run through `get_batch`.
    23 "get-batch" Both 1 GetBatch(run: Progression)
        => Builtin(Batch(Keys::Run(run), IterScript::TO_THE_END)),
        reads_keys(Keys::Run(run)).needs(Method::Builtin);
    /// `reserve`.
    24 "reserve" Growing 2 Reserve(more: u64 = SIZE)
        => Action::Resize(Method::Reserve, more),
        match more {
            IMPOSSIBLE_SIZE.. => rebuilds(Resize(more)).needs(Method::Reserve)
                .relies_on(Guarantee::PanicMessages),
            _ => rebuilds(Resize(more)).needs(Method::Reserve),
        };
    /// `try_reserve`.
    25 "try-reserve" Growing 1 TryReserve(more: u64 = SIZE)
        => Action::Resize(Method::TryReserve, more),
        rebuilds(Resize(more)).needs(Method::TryReserve).injects_at(ALLOC);
    /// `shrink_to`.
    26 "shrink-to" Growing 1 ShrinkTo(capacity: u64 = SIZE)
        => Action::Resize(Method::ShrinkTo, capacity), rebuilds(Resize(0)).needs(Method::ShrinkTo);
    /// `shrink_to_fit`.
    27 "shrink-to-fit" Growing 1 ShrinkToFit
        => Action::Resize(Method::ShrinkToFit, 0), rebuilds(Resize(0)).needs(Method::ShrinkToFit);
    /// `try_repack`.
    28 "try-repack" Growing 1 TryRepack
        => Action::Resize(Method::TryRepack, 0), rebuilds(Resize(0)).needs(Method::Builtin).injects_at(ALLOC);
    /// `fallible_insert`.
    29 "fallible-insert" Growing 1 FallibleInsert(key: i64 = KEY, value: i64 = VALUE)
        => Action::Call(Method::FallibleInsert, key, value),
        inserts(One(key)).on_panic(AllOrNone).needs(Method::Builtin).injects_at(ALLOC);
    /// Extends the map with a run.
    30 "extend" Growing 1 Extend(source: SizeHintKind, run: Progression)
        => Action::Extend(source, Keys::Run(run)),
        inserts(Keys::Run(run)).needs(Method::Extend).relies_on(source).injects_at(SOURCE);
    /// Replaces the map with one collected from a run.
    31 "collect" Growing 1 Collect(source: SizeHintKind, run: Progression)
        => Action::Collect(source, Keys::Run(run)), collects(source, Keys::Run(run));
    /// Swaps the two maps.
    32 "swap" Both 2 Swap => Action::Swap, reads_keys(Keys::None).with_effect(Swap);
    /// `other = map.clone()`.
    33 "clone" Both 1 Clone => Action::Clone, rebuilds(ReplaceOther).needs(Method::Clone).injects_at(CLONE);
    /// `map.clone_from(&other)`.
    34 "clone-from" Both 2 CloneFrom
        => Action::CloneFrom,
        rebuilds(ReplaceWithOther).on_panic(Any).needs(Method::CloneFrom).injects_at(CLONE);
    /// Extends the map with the other's entries.
    35 "extend-from" Growing 1 ExtendFrom
        => Action::ExtendFrom,
        visits_all(InsertOther).on_panic(Prefix).needs(Method::Extend).injects_at(SOURCE);
    /// `map == other`, and `other == map`.
    36 "equal" Both 1 Equal => Action::Equal, visits_all(Nothing).needs(Method::Eq);
    /// Adds 1 to every value through `map_values`.
    37 "map-values" Both 1 MapValues
        => Builtin(MapValues), rebuilds(Edit).needs(Method::Builtin).injects_at(CLOSURE);
    /// Formats the map with `Debug`.
    38 "debug" Both 1 Debug => Builtin(Debug), visits_all(Nothing).needs(Method::Builtin);
    /// Compares `stats`, `slots`, `capacity` and a key's `probe_path` with their definitions.
    39 "inspect" Both 1 Inspect(key: i64 = KEY)
        => Builtin(Inspect(key)), reads_keys(One(key)).needs(Method::Builtin);
    /// Copies the entries into a new map, which is then dropped.
    40 "convert" Both 1 Convert(route: ConversionMethod)
        => Builtin(Convert(route)), visits_all(Nothing).needs(Method::Builtin);
    /// Makes the nth call at a site fail during the next op.
    41 "fail" Both 0 Fail(site: Failpoint, nth: u64 = &[OperandKind::Nth])
        => Action::Fail(site, nth),
        reads_keys(Keys::None).relies_on(match site {
            Failpoint::Alloc | Failpoint::AllocOnce => Guarantee::SurvivesFailedAllocation,
            _ => Guarantee::PanicSafe,
        });
    /// Asks the policy about a table of 2^bits slots, with a size, tombstones and a reservation.
    42 "policy" Both 0
        Policy(bits: u64 = &[OperandKind::Bits], size: u64 = SIZE, vacant: u64 = SIZE, more: u64 = SIZE)
        => Builtin(Policy(bits, size, vacant, more)), reads_keys(Keys::None).needs(Method::Builtin);
    /// Makes calls on an iterator. One that moves entries out leaves the map empty.
    43 "iterate" Both 8 Iterate(walk: IterKind, calls: Steps<IterCall>)
        => Action::Iterate(walk, IterScript::of(calls), changes_of_iterate(walk)),
        match walk {
            IterKind::Drain if calls.to_vec().contains(&IterCall::Forget) => iterates(walk).on_panic(Any),
            _ => iterates(walk),
        };
    /// Makes calls on an `extract_if` of a share, and puts the entries back.
    44 "extract" Both 2 Extract(share: KeyFilter, calls: Steps<IterCall>)
        => Action::Extract(share, IterScript::of(calls), Changes::Undone),
        visits_all(Edit).on_panic(Any).needs(Method::ExtractIf).injects_at(CLOSURE);
    /// Makes calls on a `get_batch` of a list.
    45 "batch" Both 2 Batch(calls: Steps<IterCall>, keys: KeyList)
        => Builtin(Batch(Keys::List(keys), IterScript::of(calls))),
        reads_keys(List(keys)).needs(Method::Builtin);
    /// Makes calls on a key's entry, with values from a given one up.
    46 "chain" Growing 4 Chain(key: i64 = KEY, value: i64 = VALUE, calls: Steps<EntryCall>)
        => Action::Entry(EntryScript::chain(key, value, calls)),
        inserts(One(key)).needs(Method::Entry).injects_at(ENTRY);
    /// Adds 1 to the values of a list's leading keys through `get_disjoint_mut`.
    47 "disjoint" Both 1 Disjoint(keys: KeyList)
        => Action::Disjoint(keys), reads_keys(List(keys)).with_effect(Edit).needs(Method::GetDisjointMut);
    /// Extends the map with a list.
    48 "extend-list" Growing 2 ExtendList(source: SizeHintKind, keys: KeyList)
        => Action::Extend(source, Keys::List(keys)),
        inserts(List(keys)).needs(Method::Extend).relies_on(source).injects_at(SOURCE);
    /// Replaces the map with one collected from a list.
    49 "collect-list" Growing 1 CollectList(source: SizeHintKind, keys: KeyList)
        => Action::Collect(source, Keys::List(keys)), collects(source, List(keys));
    /// Makes a new map from a list, which is then dropped.
    50 "build" Growing 2 Build(route: BuildMethod, source: SizeHintKind, keys: KeyList)
        => Builtin(Build(route, source, keys)),
        reads_keys(List(keys)).needs(Method::Builtin).injects_at(SOURCE);
    /// Compares the map with a copy that differs at the first key from a given one on.
    51 "twin" Both 2 Twin(making: CopyMethod, difference: Difference, key: i64 = KEY)
        => Action::CompareWithCopy(making, difference, key), compares_with_copy(making, difference);
    /// Compares `check` with its definition, on a copy whose hasher moves a key's home by a number.
    52 "audit" Both 1 Audit(key: i64 = KEY, shift: i64 = &[OperandKind::Step])
        => Builtin(Audit(key, shift)), reads_keys(One(key)).with_cost(Cost::Rebuild).needs(Method::Builtin);
    /// Makes new maps of a size, which are then dropped.
    53 "construct" Both 1 Construct(size: u64 = SIZE)
        => Builtin(Construct(size)),
        reads_keys(Keys::None).with_cost(Cost::Scratch(size)).needs(Method::Builtin);
    /// The entry at one end.
    54 "peek" Both 2 Peek(edge: FirstOrLast)
        => Action::Call(edge.pick(Method::First, Method::Last), 0, 0),
        reads_keys(Keys::None).needs(edge.pick(Method::First, Method::Last));
    /// Removes the entry at one end.
    55 "pop" Both 2 Pop(edge: FirstOrLast)
        => Action::Call(edge.pick(Method::PopFirst, Method::PopLast), 0, 0),
        edits(Keys::None).needs(edge.pick(Method::PopFirst, Method::PopLast));
    /// Makes calls on the iterator over a range.
    56 "range" Both 6 Range(
        access: Access, from: BoundKind, low: i64 = KEY, to: BoundKind, high: i64 = KEY,
        calls: Steps<IterCall>
    )
        => Action::Range(access, (from.at(low), to.at(high)), IterScript::of(calls)),
        visits_all(Edit).on_panic(Any).needs(access.method());
    /// `other = map.split_off(&key)`.
    57 "split-off" Both 2 SplitOff(key: i64 = KEY)
        => Action::SplitOff(key), visits_all(ReplaceOther).on_panic(Any).needs(Method::SplitOff);
    /// `map.append(&mut other)`.
    58 "append" Both 2 Append
        => Action::CallOnBoth(Method::Append), visits_all(InsertOther).on_panic(Any).needs(Method::Append);
    /// Keeps a clone, which must not change.
    59 "snapshot" Both 4 Snapshot
        => Action::Snapshot, visits_all(Nothing).needs(Method::Persistent | Method::Clone);
    /// An op of your own, with a key, a count and a value.
    60 "own" Both 4 Own(name: Name, key: i64 = KEY, count: u64 = COUNT, value: i64 = VALUE)
        => Action::Custom(name, ArgumentList::of([(Tag::Key, key), (Tag::Index, count as i64), (Tag::Value, value)])),
        inserts(One(key)).with_cost(Cost::Pass).on_panic(Any).needs(Method::CustomOp);
    /// Times each whole-map op on a copy, filled up to thousands of keys, against a lookup of each key.
    61 "pace" Growing 2 Pace
        => Builtin(Pace), visits_all(Nothing).with_cost(Cost::Extra(1 << 17)).needs(Method::Builtin);
    /// Uses up the spare capacity with tombstones, so that the next new key causes a repack.
    62 "brim" Growing 3 Brim
        => Builtin(FillToThreshold), visits_all(Edit).with_cost(Cost::Extra(512)).needs(Method::Builtin);
    /// Makes calls on an iterator over two sets, such as `map.union(&other)`.
    63 "set-iterate" Both 8 SetIterate(operation: SetOperation, calls: Steps<IterCall>)
        => Action::SetIterate(operation, IterScript::of(calls)),
        visits_all(Nothing).needs(operation.iterator_method());
    /// Combines two sets by an operator, such as `&map | &other` or `map |= &other`.
    64 "set-combine" Both 8 SetCombine(operation: SetOperation, form: SetForm)
        => Action::SetCombine(operation, form),
        match form {
            SetForm::New => rebuilds(Nothing),
            SetForm::Replace => rebuilds(InsertOther),
            SetForm::InPlace => visits_all(InsertOther).on_panic(Any),
        }.needs(operation.method(form)).injects_at(&[Failpoint::Hash, Failpoint::Clone, Failpoint::Drop]);
    /// Such as `map.is_subset(&other)`.
    65 "set-relate" Both 4 SetRelate(relation: SetRelation)
        => Action::CallOnBoth(relation.method()), visits_all(Nothing).needs(relation.method());
    /// An op of your own, with any arguments.
    66 "call" Both 12 Call(name: Name, arguments: ArgumentList)
        => Action::Custom(name, arguments),
        edits(Keys::None).adding(arguments.most_added()).on_panic(Any).needs(Method::CustomOp);
    /// Compares each parallel iterator with the sequential one, on a copy. One stops at this key.
    67 "parallel" Growing 1 Parallel(key: i64 = KEY)
        => Builtin(Parallel(key)), reads_keys(One(key)).with_cost(Cost::Rebuild).needs(Method::Builtin);
}

fn three(first: i64, second: i64, third: i64) -> KeyList {
    KeyList::new(&[(first, 0), (second, 0), (third, 0)]).expect("three items fit")
}

fn changes_of_walk(walk: IterKind, end: End) -> Changes {
    let is_partial = if walk == IterKind::Drain { end == End::Forget } else { !end.finishes() };
    if is_partial { Changes::Undone } else { Changes::Kept }
}

fn changes_of_iterate(walk: IterKind) -> Changes {
    if walk.is_mutable() { Changes::Undone } else { Changes::Kept }
}

fn collects(source: SizeHintKind, keys: Keys) -> OpInfo {
    let info = inserts(keys).with_cost(Cost::Rebuild).on_panic(PanicGuarantee::AllOrNone);
    info.needs(Method::Collect).relies_on(source).injects_at(SOURCE)
}

fn compares_with_copy(making: CopyMethod, difference: Difference) -> OpInfo {
    let mut info = rebuilds(Effect::Nothing).needs(Method::Eq);
    if making == CopyMethod::Cloned {
        info = info.needs(Method::Clone);
    }
    if difference == Difference::Nan {
        info = info.needs(Method::Builtin);
    }
    info
}

impl Op {
    pub(crate) fn operands(&self) -> Vec<i64> {
        let mut operands = Vec::new();
        self.push_operands(&mut operands);
        operands
    }

    /// Each operand with its kind.
    pub(crate) fn kinds_and_operands(&self) -> Vec<(OperandKind, i64)> {
        let operands = self.operands();
        self.spec().kinds_of(&operands).zip(operands.iter().copied()).collect()
    }

    /// This op with one operand changed, if its kind admits the new operand.
    pub(crate) fn with_operand(&self, index: usize, operand: i64) -> Option<Self> {
        let mut operands = self.operands();
        *operands.get_mut(index)? = operand;
        self.spec().build(&operands).ok()
    }

    /// This op with one item of its list left out, if it has that item.
    pub(crate) fn without_item(&self, item: usize) -> Option<Self> {
        let mut operands = self.operands();
        let width = self.spec().item_kinds().len();
        let start = self.spec().fixed_operand_kinds().count() + item * width;
        operands.get(start)?;
        operands.drain(start..start + width);
        self.spec().build(&operands).ok()
    }
}
