//! What the engine, the generator and the cost model need to know of an op, and its builder.

use super::choice::{Failpoint, IterKind};
use super::field::{KeyList, Progression};
use super::guarantee::Guarantees;
use super::method::Methods;

/// From this size on, no table fits in the address space.
pub(crate) const IMPOSSIBLE_SIZE: u64 = 1 << 60;

/// The keys that an op names.
#[derive(Clone, Copy)]
pub(crate) enum Keys {
    None,
    One(i64),
    Run(Progression),
    List(KeyList),
}

impl Keys {
    pub(crate) fn for_each_run(&self, mut visit: impl FnMut(Progression)) {
        match *self {
            Self::None => {}
            Self::One(key) => visit(Progression::one(key)),
            Self::Run(run) => visit(run),
            Self::List(list) => list.runs().for_each(visit),
        }
    }

    /// The value of each key is its position.
    pub(crate) fn entries(&self) -> Vec<(i64, i64)> {
        let mut entries = Vec::with_capacity(self.count() as usize);
        self.for_each_run(|run| entries.extend(run.keys().zip(entries.len() as i64..)));
        entries
    }

    pub(crate) fn count(&self) -> u64 {
        let mut count = 0;
        self.for_each_run(|run| count += run.count);
        count
    }
}

/// What an op may do to the two maps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// Leaves the entries and the table as they are.
    Nothing,
    /// Changes values, or removes entries.
    Edit,
    /// Inserts the keys that it names.
    Insert,
    /// Inserts the other map's keys.
    InsertOther,
    /// Changes the table and no entry, with capacity for this many more.
    Resize(u64),
    Empty,
    Swap,
    /// Gives the other map some or all of the first one's entries.
    ReplaceOther,
    /// Replaces the first map with a copy of the other.
    ReplaceWithOther,
}

/// What an op costs, apart from a lookup of each key that it names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cost {
    Lookups,
    /// An empty table of this capacity, apart from the two maps.
    Scratch(u64),
    /// A visit to each entry.
    Pass,
    /// That, and a new table.
    Rebuild,
    /// A visit to each entry, and this many units for maps of the op's own.
    Extra(u64),
}

/// What an injected failure may leave of an op's writes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PanicGuarantee {
    /// All of them, or none.
    AllOrNone,
    All,
    /// The first so many.
    Prefix,
    /// Those to the entries that its closure has answered for.
    Visited,
    /// For each key, any state that it passes through.
    Any,
}

#[derive(Clone, Copy)]
pub(crate) struct OpInfo {
    pub(crate) keys: Keys,
    /// How many entries it may add, beyond the keys that it names.
    pub(crate) added: u64,
    pub(crate) effect: Effect,
    pub(crate) cost: Cost,
    pub(crate) panic_guarantee: PanicGuarantee,
    /// Where it is worth injecting a failure.
    pub(crate) sites: &'static [Failpoint],
    pub(crate) needs: Methods,
    pub(crate) relies_on: Guarantees,
}

/// An op that reads the keys that it names.
pub(super) fn reads_keys(keys: Keys) -> OpInfo {
    OpInfo {
        keys,
        added: 0,
        effect: Effect::Nothing,
        cost: Cost::Lookups,
        panic_guarantee: PanicGuarantee::AllOrNone,
        sites: &[Failpoint::Hash, Failpoint::Drop],
        needs: Methods::empty(),
        relies_on: Guarantees::empty(),
    }
}

/// An op that inserts the keys that it names, in order.
pub(super) fn inserts(keys: Keys) -> OpInfo {
    reads_keys(keys).with_effect(Effect::Insert).on_panic(PanicGuarantee::Prefix)
}

/// An op that changes or removes the keys that it names, in order.
pub(super) fn edits(keys: Keys) -> OpInfo {
    reads_keys(keys).with_effect(Effect::Edit).on_panic(PanicGuarantee::Prefix)
}

pub(super) fn visits_all(effect: Effect) -> OpInfo {
    reads_keys(Keys::None).with_effect(effect).with_cost(Cost::Pass)
}

pub(super) fn rebuilds(effect: Effect) -> OpInfo {
    visits_all(effect).with_cost(Cost::Rebuild)
}

pub(super) fn iterates(walk: IterKind) -> OpInfo {
    let info = match walk {
        IterKind::Iter | IterKind::Keys | IterKind::Values => visits_all(Effect::Nothing),
        IterKind::IterMut | IterKind::ValuesMut => visits_all(Effect::Edit),
        IterKind::Drain => visits_all(Effect::Edit).on_panic(PanicGuarantee::All),
        IterKind::IntoIter | IterKind::IntoKeys | IterKind::IntoValues => {
            visits_all(Effect::Empty).on_panic(PanicGuarantee::All)
        }
    };
    info.needs(walk.method()).injects_at(&[Failpoint::Drop])
}

impl OpInfo {
    pub(super) fn with_effect(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    pub(super) fn adding(self, added: u64) -> Self {
        Self { added, ..self }
    }

    pub(super) fn with_cost(self, cost: Cost) -> Self {
        Self { cost, ..self }
    }

    pub(super) fn on_panic(self, panic_guarantee: PanicGuarantee) -> Self {
        Self { panic_guarantee, ..self }
    }

    pub(super) fn injects_at(self, sites: &'static [Failpoint]) -> Self {
        Self { sites, ..self }
    }

    pub(super) fn needs(self, methods: impl Into<Methods>) -> Self {
        Self { needs: self.needs | methods.into(), ..self }
    }

    pub(super) fn relies_on(self, guarantees: impl Into<Guarantees>) -> Self {
        Self { relies_on: self.relies_on | guarantees.into(), ..self }
    }

    /// Whether a map with these methods and guarantees can run the op.
    pub(crate) fn runs_with(&self, methods: Methods, guarantees: Guarantees) -> bool {
        methods.contains(self.needs) && guarantees.contains(self.relies_on)
    }

    /// The key of an op on one key.
    pub(crate) fn key(&self) -> Option<i64> {
        if let Keys::One(key) = self.keys { Some(key) } else { None }
    }

    /// The keys that the op may insert.
    pub(crate) fn inserted(&self) -> &Keys {
        if self.effect == Effect::Insert { &self.keys } else { &Keys::None }
    }

    /// The capacity that the op asks for, unless it is impossible.
    pub(crate) fn requested_capacity(&self) -> u64 {
        match (self.effect, self.cost) {
            (Effect::Resize(size), _) | (_, Cost::Scratch(size)) if size < IMPOSSIBLE_SIZE => size,
            _ => 0,
        }
    }

    /// Whether a failed hash or allocation must leave every slot as it was.
    pub(crate) fn is_atomic(&self) -> bool {
        matches!(self.effect, Effect::Resize(_))
            || (self.key().is_some() && self.panic_guarantee == PanicGuarantee::AllOrNone)
    }
}
