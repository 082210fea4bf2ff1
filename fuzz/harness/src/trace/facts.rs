//! What can be true of an op. Each row of the table says which of it is.

use super::choice::{Site, Walk};
use super::field::{KeyList, Run};
use super::method::Methods;

/// From this size on, no table fits in the address space.
pub(crate) const IMPOSSIBLE_SIZE: u64 = 1 << 60;

/// The keys that an op names.
#[derive(Clone, Copy)]
pub(crate) enum Keys {
    None,
    One(i64),
    Run(Run),
    List(KeyList),
}

impl Keys {
    pub(crate) fn for_each_run(&self, mut visit: impl FnMut(Run)) {
        match *self {
            Self::None => {}
            Self::One(key) => visit(Run::one(key)),
            Self::Run(run) => visit(run),
            Self::List(list) => list.runs().for_each(visit),
        }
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
    Absorb,
    /// Changes the table and no entry, with room for this many more.
    Resize(u64),
    Empty,
    Swap,
    /// Gives the other map some or all of the first one's entries.
    CopyOut,
    /// Replaces the first map with a copy of the other.
    CopyIn,
}

/// What an op costs, apart from a seek for each key that it names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Work {
    Seeks,
    /// An empty table of this capacity, apart from the two maps.
    Scratch(u64),
    /// A visit to each entry.
    Pass,
    /// That, and a new table.
    Rebuild,
    /// A visit to each entry, and this many units for maps of the op's own.
    Apart(u64),
}

/// What an injected failure may leave of an op's writes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Remains {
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
pub(crate) struct Facts {
    pub(crate) keys: Keys,
    pub(crate) effect: Effect,
    pub(crate) work: Work,
    pub(crate) remains: Remains,
    /// Where it is worth injecting a failure.
    pub(crate) sites: &'static [Site],
    pub(crate) needs: Methods,
}

/// An op that reads the keys that it names.
pub(super) fn seeks(keys: Keys) -> Facts {
    Facts {
        keys,
        effect: Effect::Nothing,
        work: Work::Seeks,
        remains: Remains::AllOrNone,
        sites: &[Site::Hash, Site::Drop],
        needs: Methods::NONE,
    }
}

/// An op that inserts the keys that it names, in order.
pub(super) fn inserts(keys: Keys) -> Facts {
    seeks(keys).does(Effect::Insert).leaves(Remains::Prefix)
}

/// An op that changes or removes the keys that it names, in order.
pub(super) fn edits(keys: Keys) -> Facts {
    seeks(keys).does(Effect::Edit).leaves(Remains::Prefix)
}

pub(super) fn pass(effect: Effect) -> Facts {
    seeks(Keys::None).does(effect).costs(Work::Pass)
}

pub(super) fn rebuilds(effect: Effect) -> Facts {
    pass(effect).costs(Work::Rebuild)
}

pub(super) fn walks(walk: Walk) -> Facts {
    let facts = match walk {
        Walk::Iter | Walk::Keys | Walk::Values => pass(Effect::Nothing),
        Walk::IterMut | Walk::ValuesMut => pass(Effect::Edit),
        Walk::Drain => pass(Effect::Edit).leaves(Remains::All),
        Walk::IntoIter | Walk::IntoKeys | Walk::IntoValues => {
            pass(Effect::Empty).leaves(Remains::All)
        }
    };
    facts.needs(walk).fails_at(&[Site::Drop])
}

impl Facts {
    pub(super) fn does(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    pub(super) fn costs(self, work: Work) -> Self {
        Self { work, ..self }
    }

    pub(super) fn leaves(self, remains: Remains) -> Self {
        Self { remains, ..self }
    }

    pub(super) fn fails_at(self, sites: &'static [Site]) -> Self {
        Self { sites, ..self }
    }

    pub(super) fn needs(self, methods: impl Into<Methods>) -> Self {
        Self { needs: self.needs.union(methods.into()), ..self }
    }

    /// The key of an op on one key.
    pub(crate) fn key(&self) -> Option<i64> {
        if let Keys::One(key) = self.keys { Some(key) } else { None }
    }

    /// The keys that the op may insert.
    pub(crate) fn inserted(&self) -> &Keys {
        if self.effect == Effect::Insert { &self.keys } else { &Keys::None }
    }

    /// The room that the op asks for, unless it is impossible.
    pub(crate) fn room(&self) -> u64 {
        match (self.effect, self.work) {
            (Effect::Resize(size), _) | (_, Work::Scratch(size)) if size < IMPOSSIBLE_SIZE => size,
            _ => 0,
        }
    }

    /// Whether a failed hash or allocation must leave every slot as it was.
    pub(crate) fn is_one_update(&self) -> bool {
        matches!(self.effect, Effect::Resize(_))
            || (self.key().is_some() && self.remains == Remains::AllOrNone)
    }
}
