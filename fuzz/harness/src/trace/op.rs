//! The table of ops. A released opcode, name or field never changes.

use std::fmt;

use super::field::{End, EntryAction, Field, Role, Route, Run, Share, Site, Source, Walk, Way};

/// Which maps have an op. A fixed map skips the others.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Both,
    Growing,
}

/// One row of the table.
pub(crate) struct Spec {
    pub(crate) code: u8,
    pub(crate) name: &'static str,
    pub(crate) scope: Scope,
    fields: &'static [&'static [Role]],
    pull: fn(&mut dyn FnMut() -> i64) -> Op,
}

impl Spec {
    pub(crate) fn roles(&self) -> impl Iterator<Item = Role> + use<> {
        self.fields.iter().copied().flatten().copied()
    }

    /// The op with these parts, one for each role.
    pub(crate) fn build(&self, parts: &[i64]) -> Result<Op, String> {
        for (role, part) in self.roles().zip(parts) {
            let range = role.range();
            if !range.contains(part) {
                let (name, role, low, high) = (self.name, role.name(), range.start(), range.end());
                return Err(format!("in `{name}`, {role} goes from {low} to {high}, not {part}"));
            }
        }
        let mut parts = parts.iter();
        Ok((self.pull)(&mut || *parts.next().expect("a part for each role")))
    }

    pub(crate) fn usage(&self) -> String {
        self.roles().fold(self.name.to_owned(), |usage, role| format!("{usage} {}", role.name()))
    }
}

const KEY: &[Role] = &[Role::Key];
const VALUE: &[Role] = &[Role::Value];
const COUNT: &[Role] = &[Role::Count];
const SIZE: &[Role] = &[Role::Size];

macro_rules! ops {
    ($(
        $(#[$doc:meta])*
        $code:literal $name:literal $scope:ident
        $variant:ident $(($($field:ident: $type:ty = $roles:expr),*))?;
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
        pub(crate) const SPECS: &[Spec] = &[$(Spec {
            code: $code,
            name: $name,
            scope: Scope::$scope,
            fields: &[$($($roles),*)?],
            pull: |_parts| Op::$variant $(($(<$type>::pull(_parts)),*))?,
        }),*];

        impl Op {
            pub(crate) fn spec(&self) -> &'static Spec {
                &SPECS[match self { $(Self::$variant { .. } => $code,)* }]
            }

            pub(crate) fn parts(&self) -> Vec<i64> {
                let mut parts = Vec::new();
                match *self {
                    $(Self::$variant $(($($field),*))? => { $($($field.push(&mut parts);)*)? })*
                }
                parts
            }
        }
    };
}

ops! {
    /// Sets a key's value.
    0 "insert" Both Insert(key: i64 = KEY, value: i64 = VALUE);
    /// Reads a key's value.
    1 "get" Both Get(key: i64 = KEY);
    /// Removes a key.
    2 "remove" Both Remove(key: i64 = KEY);
    /// `contains_key`.
    3 "contains" Both Contains(key: i64 = KEY);
    /// `len` and `is_empty`.
    4 "len" Both Len;
    /// Removes everything.
    5 "clear" Both Clear;
    /// A forced repack.
    6 "repack" Growing Repack;
    /// Replaces a key's value through `get_mut`.
    7 "get-mut" Both GetMut(key: i64 = KEY, value: i64 = VALUE);
    /// `get_key_value`.
    8 "get-key-value" Both GetKeyValue(key: i64 = KEY);
    /// `remove_entry`.
    9 "remove-entry" Both RemoveEntry(key: i64 = KEY);
    /// `map[&key]`.
    10 "index" Both Index(key: i64 = KEY);
    /// `apply`, with `!key` as the default.
    11 "apply" Growing Apply(key: i64 = KEY);
    /// Inserts a run.
    12 "fill" Both Fill(run: Run = Run::ROLES);
    /// Inserts a run another way.
    13 "fill-by" Growing FillBy(way: Way = Way::ROLES, run: Run = Run::ROLES);
    /// Removes a run.
    14 "remove-run" Both RemoveRun(run: Run = Run::ROLES);
    /// Removes a share of the keys, one by one.
    15 "remove-share" Both RemoveShare(share: Share = Share::ROLES);
    /// Inserts a run, and after each key removes the one that is a given lag behind.
    16 "churn" Both Churn(run: Run = Run::ROLES, lag: u64 = COUNT);
    /// Acts on a key's entry, with a value.
    17 "entry" Growing
        Entry(action: EntryAction = EntryAction::ROLES, key: i64 = KEY, value: i64 = VALUE);
    /// Keeps a share of the keys, and adds 1 to their values.
    18 "retain" Both Retain(share: Share = Share::ROLES);
    /// Extracts a share of the keys.
    19 "extract-if" Both ExtractIf(share: Share = Share::ROLES);
    /// Extracts some of a share, ends the iterator, and puts the entries back.
    20 "extract-some" Both
        ExtractSome(share: Share = Share::ROLES, take: u64 = COUNT, end: End = End::ROLES);
    /// Takes some items from an iterator, and ends it.
    21 "walk" Both Walk(walk: Walk = Walk::ROLES, take: u64 = COUNT, end: End = End::ROLES);
    /// Adds 1 to the values of three keys through `get_disjoint_mut`.
    22 "get-disjoint" Both GetDisjoint(first: i64 = KEY, second: i64 = KEY, third: i64 = KEY);
    /// Reads a run through `get_batch`.
    23 "get-batch" Both GetBatch(run: Run = Run::ROLES);
    /// `reserve`.
    24 "reserve" Growing Reserve(additional: u64 = SIZE);
    /// `try_reserve`.
    25 "try-reserve" Growing TryReserve(additional: u64 = SIZE);
    /// `shrink_to`.
    26 "shrink-to" Growing ShrinkTo(capacity: u64 = SIZE);
    /// `shrink_to_fit`.
    27 "shrink-to-fit" Growing ShrinkToFit;
    /// `try_repack`.
    28 "try-repack" Growing TryRepack;
    /// `fallible_insert`.
    29 "fallible-insert" Growing FallibleInsert(key: i64 = KEY, value: i64 = VALUE);
    /// Extends the map with a run.
    30 "extend" Growing Extend(source: Source = Source::ROLES, run: Run = Run::ROLES);
    /// Replaces the map with one collected from a run.
    31 "collect" Growing Collect(source: Source = Source::ROLES, run: Run = Run::ROLES);
    /// Swaps the two maps.
    32 "swap" Both Swap;
    /// `other = map.clone()`.
    33 "clone" Both Clone;
    /// `map.clone_from(&other)`.
    34 "clone-from" Both CloneFrom;
    /// Extends the map with clones of the other's entries.
    35 "extend-from" Growing ExtendFrom;
    /// `map == other`, and `other == map`.
    36 "equal" Both Equal;
    /// Adds 1 to every value through `map_values`.
    37 "map-values" Both MapValues;
    /// Formats the map with `Debug`.
    38 "debug" Both Debug;
    /// Compares `stats`, `slots`, `capacity` and a key's `probe_path` with their definitions.
    39 "inspect" Both Inspect(key: i64 = KEY);
    /// Copies the entries into a new map, which is then dropped.
    40 "convert" Both Convert(route: Route = Route::ROLES);
    /// Makes the nth call at a site fail during the next op.
    41 "fail" Both Fail(site: Site = Site::ROLES, nth: u64 = &[Role::Nth]);
    /// Asks the policy about a table of 2^bits slots, with a size, tombstones and a reservation.
    42 "policy" Both
        Policy(bits: u64 = &[Role::Bits], size: u64 = SIZE, vacant: u64 = SIZE, more: u64 = SIZE);
}

impl Op {
    /// From this size on, no table fits in the address space.
    pub(crate) const IMPOSSIBLE_SIZE: u64 = 1 << 60;

    /// The key of an op on one key.
    pub(crate) fn key(&self) -> Option<i64> {
        match *self {
            Self::Insert(key, _)
            | Self::Get(key)
            | Self::Remove(key)
            | Self::Contains(key)
            | Self::GetMut(key, _)
            | Self::GetKeyValue(key)
            | Self::RemoveEntry(key)
            | Self::Index(key)
            | Self::Apply(key)
            | Self::Entry(_, key, _)
            | Self::FallibleInsert(key, _)
            | Self::Inspect(key) => Some(key),
            _ => None,
        }
    }

    /// The keys that the op may insert.
    pub(crate) fn inserted(&self) -> Option<Run> {
        match *self {
            Self::Insert(start, _) | Self::FallibleInsert(start, _) | Self::Entry(_, start, _) => {
                Some(Run { start, count: 1, step: 1 })
            }
            Self::Fill(run)
            | Self::FillBy(_, run)
            | Self::Churn(run, _)
            | Self::Extend(_, run)
            | Self::Collect(_, run) => Some(run),
            _ => None,
        }
    }

    /// Whether the op changes the table and never an entry.
    pub(crate) fn only_resizes(&self) -> bool {
        use Op::*;
        matches!(self, Repack | TryRepack | Reserve(_) | TryReserve(_) | ShrinkTo(_) | ShrinkToFit)
    }

    /// Whether a panic can be the op's right result.
    pub(crate) fn may_panic(&self) -> bool {
        matches!(
            self,
            Self::Index(_) | Self::GetDisjoint(..) | Self::Reserve(Self::IMPOSSIBLE_SIZE..)
        )
    }

    /// The sites that the op can reach.
    pub(crate) fn sites(&self) -> &'static [Site] {
        use Site::*;
        match self {
            Self::TryRepack | Self::TryReserve(_) => &[Alloc, Hash],
            Self::FallibleInsert(..) | Self::FillBy(Way::FallibleInsert, _) => &[Alloc, Hash, Drop],
            Self::Clone | Self::CloneFrom => &[Clone, Drop],
            Self::Extend(..) | Self::Collect(..) => &[Source, Hash, Drop],
            Self::ExtendFrom => &[Source, Clone, Hash, Drop],
            Self::Entry(..) | Self::ExtractSome(..) => &[Closure, Hash, Drop],
            Self::Retain(_) | Self::ExtractIf(_) | Self::MapValues => &[Closure, Drop],
            _ => &[Hash, Drop],
        }
    }

    /// This op with one part changed, if the new part is in range.
    pub(crate) fn with_part(&self, index: usize, part: i64) -> Option<Self> {
        let mut parts = self.parts();
        parts[index] = part;
        self.spec().build(&parts).ok()
    }
}

/// Shows the two extremes by name.
pub(crate) struct Number(pub(crate) i64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            i64::MIN => f.write_str("MIN"),
            i64::MAX => f.write_str("MAX"),
            number => write!(f, "{number}"),
        }
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spec().name)?;
        self.spec().roles().zip(self.parts()).try_for_each(|(role, part)| match role {
            Role::Choice(names) => write!(f, " {}", names[part as usize]),
            Role::Size if part as u64 == u64::MAX => write!(f, " MAX"),
            Role::Size => write!(f, " {}", part as u64),
            _ => write!(f, " {}", Number(part)),
        })
    }
}
