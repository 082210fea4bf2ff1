//! The table of ops. A released opcode, name or field never changes.
//!
//! A row has the opcode, the name, which of our maps have the op, how often it is drawn, its
//! fields, and its [`Facts`].

use super::choice::{
    Access, Build, Difference, Edge, End, EntryAction, EntryCall, IterCall, Limit, Making, Route,
    Site, Source, Steps, Walk, Way,
};
use super::facts::{
    Effect, Facts, IMPOSSIBLE_SIZE, Keys, Remains, Work, edits, inserts, pass, rebuilds, seeks,
    walks,
};
use super::field::{Field, KeyList, Name, Role, Run, Share};
use super::method::{Method, Methods};

/// Which of our maps have an op. A fixed map skips the others.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Both,
    Growing,
}

/// What one row of the table says of every op of its kind.
pub(crate) struct Spec {
    pub(crate) code: u8,
    pub(crate) name: &'static str,
    pub(crate) scope: Scope,
    /// How often it is drawn, relative to the others.
    pub(crate) weight: usize,
    fields: &'static [&'static [Role]],
    pull: fn(&mut &[i64]) -> Op,
}

impl Spec {
    pub(crate) fn has_list(&self) -> bool {
        self.fields.last() == Some(&KeyList::ROLES)
    }

    /// The roles of the parts before any list.
    pub(crate) fn fixed_roles(&self) -> impl Iterator<Item = Role> + use<> {
        let fields = &self.fields[..self.fields.len() - usize::from(self.has_list())];
        fields.iter().copied().flatten().copied()
    }

    /// The roles of as many parts as the op can have.
    pub(crate) fn roles(&self) -> impl Iterator<Item = Role> + use<> {
        let items = if self.has_list() { KeyList::MAX_ITEMS } else { 0 };
        self.fixed_roles().chain(std::iter::repeat_n(KeyList::ROLES, items).flatten().copied())
    }

    /// The op with these parts: one for each fixed role, then the whole items of any list.
    pub(crate) fn build(&self, mut parts: &[i64]) -> Result<Op, String> {
        let (name, mut roles) = (self.name, self.roles());
        for &part in parts {
            let Some(role) = roles.next() else {
                return Err(format!(
                    "in `{name}`, a list has at most {} items",
                    KeyList::MAX_ITEMS
                ));
            };
            let (low, high) = role.range().into_inner();
            if !(low..=high).contains(&part) {
                let role = role.name();
                return Err(format!("in `{name}`, {role} goes from {low} to {high}, not {part}"));
            } else if !role.admits(part) {
                return Err(format!("in `{name}`, {part} spells no {}", role.name()));
            }
        }
        Ok((self.pull)(&mut parts))
    }

    pub(crate) fn usage(&self) -> String {
        let words = self.fixed_roles().filter(|role| !role.is_suffix());
        let usage = words.fold(self.name.to_owned(), |usage, role| usage + " " + &role.name());
        usage + if self.has_list() { " KEY[+MORE]…" } else { "" }
    }
}

const KEY: &[Role] = &[Role::Key];
const VALUE: &[Role] = &[Role::Value];
const COUNT: &[Role] = &[Role::Count];
const SIZE: &[Role] = &[Role::Size];

/// A field whose type has no roles of its own is followed by them.
macro_rules! roles {
    ($type:ty) => {
        <$type>::ROLES
    };
    ($type:ty, $roles:expr) => {
        $roles
    };
}

macro_rules! ops {
    ($(
        $(#[$doc:meta])*
        $code:literal $name:literal $scope:ident $weight:literal
        $variant:ident $(($($field:ident: $type:ty $(= $roles:expr)?),*))? => $facts:expr;
    )*) => {
        /// One step of a trace. It acts on the first of two maps, unless it names the other.
        ///
        /// `Display` gives its text form.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Op {
            $($(#[$doc])* $variant $(($($type),*))?,)*
        }

        /// Indexed by opcode.
        pub(crate) static SPECS: &[Spec] = &[$(Spec {
            code: $code,
            name: $name,
            scope: Scope::$scope,
            weight: $weight,
            fields: &[$($(roles!($type $(, $roles)?)),*)?],
            pull: |_parts| Op::$variant $(($(<$type>::pull(_parts)),*))?,
        }),*];

        impl Op {
            pub(crate) fn spec(&self) -> &'static Spec {
                &SPECS[match self { $(Self::$variant { .. } => $code,)* }]
            }

            pub(crate) fn push_parts(&self, parts: &mut Vec<i64>) {
                match *self {
                    $(Self::$variant $(($($field),*))? => { $($($field.push(parts);)*)? })*
                }
            }

            #[allow(unused_variables, reason = "few facts depend on every field")]
            pub(crate) fn facts(&self) -> Facts {
                use {Effect::*, Keys::{List, One}, Remains::*};
                match *self {
                    $(Self::$variant $(($($field),*))? => $facts,)*
                }
            }
        }
    };
}

const CLOSURE: &[Site] = &[Site::Closure, Site::Drop];
const ENTRY: &[Site] = &[Site::Closure, Site::Hash, Site::Drop];
const SOURCE: &[Site] = &[Site::Source, Site::Hash, Site::Drop];
const CLONE: &[Site] = &[Site::Clone, Site::Drop];
const ALLOC: &[Site] = &[Site::Alloc, Site::Alloc, Site::AllocOnce, Site::Hash];

ops! {
    /// Sets a key's value.
    0 "insert" Both 8 Insert(key: i64 = KEY, value: i64 = VALUE)
        => inserts(One(key)).leaves(AllOrNone);
    /// Reads a key's value.
    1 "get" Both 1 Get(key: i64 = KEY) => seeks(One(key));
    /// Removes a key.
    2 "remove" Both 4 Remove(key: i64 = KEY) => seeks(One(key)).does(Edit);
    /// `contains_key`.
    3 "contains" Both 1 Contains(key: i64 = KEY) => seeks(One(key)).needs(Method::ContainsKey);
    /// `len` and `is_empty`.
    4 "len" Both 1 Len => seeks(Keys::None);
    /// Removes everything.
    5 "clear" Both 1 Clear => pass(Empty).leaves(All).needs(Method::Clear).fails_at(&[Site::Drop]);
    /// A forced repack.
    6 "repack" Growing 1 Repack => rebuilds(Resize(0)).needs(Method::ShrinkToFit);
    /// Replaces a key's value through `get_mut`.
    7 "get-mut" Both 1 GetMut(key: i64 = KEY, value: i64 = VALUE)
        => seeks(One(key)).does(Edit).needs(Method::GetMut);
    /// `get_key_value`.
    8 "get-key-value" Both 1 GetKeyValue(key: i64 = KEY)
        => seeks(One(key)).needs(Method::GetKeyValue);
    /// `remove_entry`.
    9 "remove-entry" Both 1 RemoveEntry(key: i64 = KEY)
        => seeks(One(key)).does(Edit).needs(Method::RemoveEntry);
    /// `map[&key]`.
    10 "index" Both 1 Index(key: i64 = KEY) => seeks(One(key)).needs(Method::Index);
    /// `apply`, with `!key` as the default.
    11 "apply" Growing 1 Apply(key: i64 = KEY) => seeks(One(key)).needs(Method::Ours);
    /// Inserts a run.
    12 "fill" Both 4 Fill(run: Run) => inserts(Keys::Run(run));
    /// Inserts a run another way.
    13 "fill-by" Growing 1 FillBy(way: Way, run: Run) => match way {
        Way::Entry => inserts(Keys::Run(run)).needs(Method::OrInsert),
        Way::FallibleInsert => inserts(Keys::Run(run)).needs(Method::Ours).fails_at(ALLOC),
    };
    /// Removes a run.
    14 "remove-run" Both 2 RemoveRun(run: Run) => edits(Keys::Run(run));
    /// Removes a share of the keys, one by one.
    15 "remove-share" Both 2 RemoveShare(share: Share) => pass(Edit).leaves(Prefix);
    /// Inserts a run, and after each key removes the one that is a given lag behind.
    16 "churn" Both 2 Churn(run: Run, lag: u64 = COUNT) => inserts(Keys::Run(run));
    /// Acts on a key's entry, with a value.
    17 "entry" Growing 2 Entry(action: EntryAction, key: i64 = KEY, value: i64 = VALUE)
        => inserts(One(key)).leaves(AllOrNone).needs(action).fails_at(ENTRY);
    /// Keeps a share of the keys, and adds 1 to their values.
    18 "retain" Both 1 Retain(share: Share)
        => pass(Edit).leaves(Visited).needs(Method::Retain).fails_at(CLOSURE);
    /// Extracts a share of the keys.
    19 "extract-if" Both 1 ExtractIf(share: Share)
        => pass(Edit).leaves(Visited).needs(Method::ExtractIf).fails_at(CLOSURE);
    /// Extracts some of a share, ends the iterator, and puts the entries back.
    20 "extract-some" Both 1 ExtractSome(share: Share, take: u64 = COUNT, end: End)
        => pass(Edit).leaves(Any).needs(Method::ExtractIf).fails_at(CLOSURE);
    /// Takes some items from an iterator, and ends it.
    21 "walk" Both 2 Walk(walk: Walk, take: u64 = COUNT, end: End) => match (walk, end) {
        // Other maps may leak what a forgotten drain has left.
        (Walk::Drain, End::Forget) => walks(walk).leaves(Any).needs(Method::Ours),
        _ => walks(walk),
    };
    /// Adds 1 to the values of three keys through `get_disjoint_mut`.
    22 "get-disjoint" Both 1 GetDisjoint(first: i64 = KEY, second: i64 = KEY, third: i64 = KEY)
        => seeks(List(KeyList::new(&[(first, 0), (second, 0), (third, 0)]).unwrap_or_default()))
            .does(Edit).needs(Method::GetDisjointMut);
    /// Reads a run through `get_batch`.
    23 "get-batch" Both 1 GetBatch(run: Run) => seeks(Keys::Run(run)).needs(Method::Ours);
    /// `reserve`.
    24 "reserve" Growing 2 Reserve(more: u64 = SIZE) => rebuilds(Resize(more))
        .needs(Methods::from(Method::Reserve).with_if(more >= IMPOSSIBLE_SIZE, Method::Ours));
    /// `try_reserve`.
    25 "try-reserve" Growing 1 TryReserve(more: u64 = SIZE)
        => rebuilds(Resize(more)).needs(Method::TryReserve).fails_at(ALLOC);
    /// `shrink_to`.
    26 "shrink-to" Growing 1 ShrinkTo(capacity: u64 = SIZE)
        => rebuilds(Resize(0)).needs(Method::ShrinkTo);
    /// `shrink_to_fit`.
    27 "shrink-to-fit" Growing 1 ShrinkToFit => rebuilds(Resize(0)).needs(Method::ShrinkToFit);
    /// `try_repack`.
    28 "try-repack" Growing 1 TryRepack => rebuilds(Resize(0)).needs(Method::Ours).fails_at(ALLOC);
    /// `fallible_insert`.
    29 "fallible-insert" Growing 1 FallibleInsert(key: i64 = KEY, value: i64 = VALUE)
        => inserts(One(key)).leaves(AllOrNone).needs(Method::Ours).fails_at(ALLOC);
    /// Extends the map with a run.
    30 "extend" Growing 1 Extend(source: Source, run: Run)
        => inserts(Keys::Run(run)).needs(Method::Extend).needs(source).fails_at(SOURCE);
    /// Replaces the map with one collected from a run.
    31 "collect" Growing 1 Collect(source: Source, run: Run) => collects(source, Keys::Run(run));
    /// Swaps the two maps.
    32 "swap" Both 2 Swap => seeks(Keys::None).does(Swap);
    /// `other = map.clone()`.
    33 "clone" Both 1 Clone => rebuilds(CopyOut).needs(Method::Clone).fails_at(CLONE);
    /// `map.clone_from(&other)`.
    34 "clone-from" Both 2 CloneFrom
        => rebuilds(CopyIn).leaves(Any).needs(Method::CloneFrom).fails_at(CLONE);
    /// Extends the map with the other's entries.
    35 "extend-from" Growing 1 ExtendFrom
        => pass(Absorb).leaves(Prefix).needs(Method::Extend).fails_at(SOURCE);
    /// `map == other`, and `other == map`.
    36 "equal" Both 1 Equal => pass(Nothing).needs(Method::Eq);
    /// Adds 1 to every value through `map_values`.
    37 "map-values" Both 1 MapValues => rebuilds(Edit).needs(Method::Ours).fails_at(CLOSURE);
    /// Formats the map with `Debug`.
    38 "debug" Both 1 Debug => pass(Nothing).needs(Method::Ours);
    /// Compares `stats`, `slots`, `capacity` and a key's `probe_path` with their definitions.
    39 "inspect" Both 1 Inspect(key: i64 = KEY) => seeks(One(key)).needs(Method::Ours);
    /// Copies the entries into a new map, which is then dropped.
    40 "convert" Both 1 Convert(route: Route) => pass(Nothing).needs(Method::Ours);
    /// Makes the nth call at a site fail during the next op.
    41 "fail" Both 0 Fail(site: Site, nth: u64 = &[Role::Nth])
        => seeks(Keys::None).needs(Method::Ours);
    /// Asks the policy about a table of 2^bits slots, with a size, tombstones and a reservation.
    42 "policy" Both 0
        Policy(bits: u64 = &[Role::Bits], size: u64 = SIZE, vacant: u64 = SIZE, more: u64 = SIZE)
        => seeks(Keys::None).needs(Method::Ours);
    /// Makes calls on an iterator. One that moves entries out leaves the map empty.
    43 "iterate" Both 5 Iterate(walk: Walk, calls: Steps<IterCall>) => match walk {
        Walk::Drain if calls.to_vec().contains(&IterCall::Forget) => walks(walk).leaves(Any),
        _ => walks(walk),
    };
    /// Makes calls on an `extract_if` of a share, and puts the entries back.
    44 "extract" Both 1 Extract(share: Share, calls: Steps<IterCall>)
        => pass(Edit).leaves(Any).needs(Method::ExtractIf).fails_at(CLOSURE);
    /// Makes calls on a `get_batch` of a list.
    45 "batch" Both 2 Batch(calls: Steps<IterCall>, keys: KeyList)
        => seeks(List(keys)).needs(Method::Ours);
    /// Makes calls on a key's entry, with values from a given one up.
    46 "chain" Growing 4 Chain(key: i64 = KEY, value: i64 = VALUE, calls: Steps<EntryCall>)
        => inserts(One(key)).needs(Method::Entry).fails_at(ENTRY);
    /// Adds 1 to the values of a list's leading keys through `get_disjoint_mut`.
    47 "disjoint" Both 1 Disjoint(keys: KeyList)
        => seeks(List(keys)).does(Edit).needs(Method::GetDisjointMut);
    /// Extends the map with a list.
    48 "extend-list" Growing 2 ExtendList(source: Source, keys: KeyList)
        => inserts(List(keys)).needs(Method::Extend).needs(source).fails_at(SOURCE);
    /// Replaces the map with one collected from a list.
    49 "collect-list" Growing 1 CollectList(source: Source, keys: KeyList)
        => collects(source, List(keys));
    /// Makes a new map from a list, which is then dropped.
    50 "build" Growing 2 Build(route: Build, source: Source, keys: KeyList)
        => seeks(List(keys)).needs(Method::Ours).fails_at(SOURCE);
    /// Compares the map with a copy that differs at the first key from a given one on.
    51 "twin" Both 2 Twin(making: Making, difference: Difference, key: i64 = KEY)
        => rebuilds(Nothing).needs(
            Methods::from(Method::Eq)
                .with_if(making == Making::Cloned, Method::Clone)
                .with_if(difference == Difference::Nan, Method::Ours),
        );
    /// Compares `check` with its definition, on a copy whose hasher moves a key's home by a number.
    52 "audit" Both 1 Audit(key: i64 = KEY, shift: i64 = &[Role::Step])
        => seeks(One(key)).costs(Work::Rebuild).needs(Method::Ours);
    /// Makes new maps of a size, and empty iterators, which are then dropped.
    53 "construct" Both 1 Construct(size: u64 = SIZE)
        => seeks(Keys::None).costs(Work::Scratch(size)).needs(Method::Ours);
    /// The entry at one end.
    54 "peek" Both 2 Peek(edge: Edge)
        => seeks(Keys::None).needs(edge.pick(Method::First, Method::Last));
    /// Removes the entry at one end.
    55 "pop" Both 2 Pop(edge: Edge)
        => edits(Keys::None).needs(edge.pick(Method::PopFirst, Method::PopLast));
    /// Makes calls on the iterator over a range.
    56 "range" Both 6 Range(
        access: Access, from: Limit, low: i64 = KEY, to: Limit, high: i64 = KEY,
        calls: Steps<IterCall>
    ) => pass(Edit).needs(access);
    /// `other = map.split_off(&key)`.
    57 "split-off" Both 2 SplitOff(key: i64 = KEY) => pass(CopyOut).needs(Method::SplitOff);
    /// `map.append(&mut other)`.
    58 "append" Both 2 Append => pass(Absorb).needs(Method::Append);
    /// Keeps a clone, which must not change.
    59 "snapshot" Both 4 Snapshot
        => pass(Nothing).needs(Methods::from(Method::Persistent).with(Method::Clone));
    /// An op of your own, with a key, a count and a value.
    60 "own" Both 4 Own(name: Name, key: i64 = KEY, count: u64 = COUNT, value: i64 = VALUE)
        => inserts(One(key)).costs(Work::Pass).needs(Method::Own);
    /// Times each whole-map op on a copy, filled up to thousands of keys, against a lookup of each key.
    61 "pace" Growing 1 Pace => pass(Nothing).costs(Work::Apart(1 << 17)).needs(Method::Ours);
    /// Uses up the last of the room with tombstones, so that the next new key causes a repack.
    62 "brim" Growing 3 Brim => pass(Edit).costs(Work::Apart(512)).needs(Method::Ours);
}

fn collects(source: Source, keys: Keys) -> Facts {
    let facts = inserts(keys).costs(Work::Rebuild).leaves(Remains::AllOrNone);
    facts.needs(Method::Collect).needs(source).fails_at(SOURCE)
}

impl Op {
    pub(crate) fn parts(&self) -> Vec<i64> {
        let mut parts = Vec::new();
        self.push_parts(&mut parts);
        parts
    }

    /// Each part with its role.
    pub(crate) fn described(&self) -> Vec<(Role, i64)> {
        self.spec().roles().zip(self.parts()).collect()
    }

    /// This op with one part changed, if its role admits the new part.
    pub(crate) fn with_part(&self, index: usize, part: i64) -> Option<Self> {
        let mut parts = self.parts();
        *parts.get_mut(index)? = part;
        self.spec().build(&parts).ok()
    }

    /// This op with one item of its list left out, if it has that item.
    pub(crate) fn without_item(&self, item: usize) -> Option<Self> {
        let (mut parts, width) = (self.parts(), KeyList::ROLES.len());
        let start = self.spec().fixed_roles().count() + item * width;
        parts.get(start)?;
        parts.drain(start..start + width);
        self.spec().build(&parts).ok()
    }
}
