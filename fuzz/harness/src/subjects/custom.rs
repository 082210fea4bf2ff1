//! Anyone's map as a subject.

use super::{Broken, Driven, Entrant, Map, Refused, pair_of, require};
use crate::hasher::{Side, TraceHash};
use crate::outcome::{Entry, Outcome};
use crate::trace::{EntryAction, Header, MapKind, Op, Run, Share};
use crate::values::{Numbered, Value};

/// What an optional method of [`Subject`] returns until you implement it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unsupported;

/// The result of an optional method. An op that needs an unsupported one is skipped.
pub type Optional<T> = Result<T, Unsupported>;

/// What a trace asks of a new map. A map may ignore either field.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The initial capacity.
    pub capacity: usize,
    /// The hasher, which may be degenerate on purpose.
    pub hasher: TraceHash,
}

/// A map with `i64` keys that the harness can test. See the [crate docs](crate) for an example.
#[allow(clippy::len_without_is_empty, reason = "the harness has no use for it")]
pub trait Subject: Sized + 'static {
    /// `i64`, or [`HeapValue`](crate::HeapValue) to find leaks and double drops too.
    type Value: Value;

    /// Makes an empty map.
    fn create(setup: Setup) -> Self;

    /// Sets the value of `key`, and returns the old one.
    fn insert(&mut self, key: i64, value: Self::Value) -> Option<Self::Value>;

    /// The value of `key`.
    fn get(&self, key: i64) -> Option<&Self::Value>;

    /// Removes `key`, and returns its value.
    fn remove(&mut self, key: i64) -> Option<Self::Value>;

    /// The number of entries.
    fn len(&self) -> usize;

    /// The entries, in any order.
    fn iter(&self) -> impl Iterator<Item = (i64, &Self::Value)>;

    /// Removes every entry.
    fn clear(&mut self) -> Optional<()> {
        Err(Unsupported)
    }

    /// `entry(key).or_insert(value)`.
    fn entry_or_insert(&mut self, _key: i64, _value: Self::Value) -> Optional<&Self::Value> {
        Err(Unsupported)
    }

    /// Removes `key` through its entry.
    fn entry_remove(&mut self, _key: i64) -> Optional<Option<Self::Value>> {
        Err(Unsupported)
    }

    /// Keeps the entries that `keep` accepts. It must see each entry once.
    fn retain(&mut self, _keep: impl FnMut(i64, &Self::Value) -> bool) -> Optional<()> {
        Err(Unsupported)
    }

    /// A clone.
    fn duplicate(&self) -> Optional<Self> {
        Err(Unsupported)
    }

    /// `self == other`.
    fn equals(&self, _other: &Self) -> Optional<bool> {
        Err(Unsupported)
    }

    /// How many entries the map has room for. After `reserve`, it must cover what was asked.
    fn capacity(&self) -> Optional<usize> {
        Err(Unsupported)
    }

    /// Makes room for `additional` more entries.
    fn reserve(&mut self, _additional: usize) -> Optional<()> {
        Err(Unsupported)
    }

    /// Gives back spare room.
    fn shrink_to_fit(&mut self) -> Optional<()> {
        Err(Unsupported)
    }

    /// Checks the map's own invariant. It is called after every op.
    ///
    /// # Errors
    ///
    /// What is broken.
    fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

pub(crate) struct Custom<S>(S);

impl<S: Subject> Custom<S> {
    pub(crate) const ENTRANT: Entrant = Entrant {
        name: std::any::type_name::<S>,
        adapt: |header| {
            Header::new(MapKind::Growing(header.map.parts().1), header.hash, S::Value::KIND)
        },
        start: pair_of::<Self>,
    };

    /// `Subject::retain` lends no `&mut`, so the values that stay are bumped afterwards.
    fn retain(&mut self, share: Share) -> Optional<Outcome> {
        let mut visited = Vec::new();
        self.0.retain(|key, value| {
            visited.push((key, value.number()));
            share.has(key)
        })?;
        for &(key, number) in visited.iter().filter(|entry| share.has(entry.0)) {
            let old = self.0.insert(key, S::Value::new(number).bumped());
            require("retain keeps what it is told to", Some(number), old.map(|old| old.number()));
        }
        Ok(Outcome::all(visited))
    }

    fn entry(&mut self, action: EntryAction, key: i64, number: i64) -> Optional<Option<i64>> {
        use EntryAction::*;
        match action {
            OrInsert | OrInsertWith | OrInsertWithKey => {
                Ok(Some(self.0.entry_or_insert(key, S::Value::new(number))?.number()))
            }
            OrDefault => self.entry(OrInsert, key, 0),
            Remove | RemoveEntry => Ok(self.0.entry_remove(key)?.map(|old| old.number())),
            _ => Err(Unsupported),
        }
    }

    fn fill_by_entry(&mut self, run: Run) -> Optional<Outcome> {
        let mut results = Vec::new();
        for (key, number) in run.entries() {
            let old = self.read(key);
            self.entry(EntryAction::OrInsert, key, number)?;
            if old.is_some() {
                self.0.insert(key, S::Value::new(number));
            }
            results.push(old);
        }
        Ok(Outcome::Each(results))
    }

    fn reserve(&mut self, additional: usize) -> Optional<()> {
        self.0.reserve(additional)?;
        let has_room = |capacity| capacity >= self.0.len() + additional;
        require("reserve makes room", true, self.0.capacity().map_or(true, has_room));
        Ok(())
    }

    fn try_apply(&mut self, other: &mut Self, op: &Op) -> Optional<Outcome> {
        match *op {
            Op::Contains(key) => return Ok(Outcome::Flag(self.0.get(key).is_some())),
            Op::Len => return Ok(Outcome::count(self.0.len())),
            Op::Entry(action, key, value) => {
                return self.entry(action, key, value).map(Outcome::Value);
            }
            Op::FillBy(crate::trace::Way::Entry, run) => return self.fill_by_entry(run),
            Op::Retain(share) => return self.retain(share),
            Op::Equal => return self.0.equals(&other.0).map(Outcome::Flag),
            Op::Clear => self.0.clear()?,
            Op::Clone => other.0 = self.0.duplicate()?,
            Op::CloneFrom => self.0 = other.0.duplicate()?,
            Op::Reserve(more @ ..Op::IMPOSSIBLE_SIZE) => self.reserve(more as usize)?,
            Op::Repack | Op::ShrinkToFit => self.0.shrink_to_fit()?,
            _ => return Err(Unsupported),
        }
        Ok(Outcome::Done)
    }
}

impl<S: Subject> Map for Custom<S> {
    fn put(&mut self, _: Header, key: i64, number: i64) -> Result<Option<i64>, Refused> {
        Ok(self.0.insert(key, S::Value::new(number)).map(|old| old.number()))
    }

    fn take(&mut self, key: i64) -> Option<i64> {
        self.0.remove(key).map(|old| old.number())
    }

    fn read(&self, key: i64) -> Option<i64> {
        self.0.get(key).map(S::Value::number)
    }

    fn count(&self) -> usize {
        self.0.len()
    }

    fn list(&self) -> Vec<Entry> {
        self.0.iter().map(|(key, value)| (key, value.number())).collect()
    }

    fn verify(&self) -> Result<(), Broken> {
        self.0.check().map_err(|message| Broken { clause: "check".into(), message, slot: None })
    }
}

impl<S: Subject> Driven for Custom<S> {
    fn create(header: Header, side: Side) -> Self {
        let hasher = TraceHash::new(header.hash, side);
        Self(S::create(Setup { capacity: side.size(header), hasher }))
    }

    fn apply(&mut self, other: &mut Self, _: Header, op: &Op) -> Outcome {
        self.try_apply(other, op).unwrap_or(Outcome::Skipped)
    }
}
