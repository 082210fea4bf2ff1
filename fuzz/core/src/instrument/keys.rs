//! A key that can be told from an equal one.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::drop_tracker::{Role, TrackedBox};
use super::failpoint;
use crate::trace::Failpoint;

thread_local! {
    /// It rises with each op.
    static GENERATION: Cell<u64> = const { Cell::new(0) };
    /// The keys that the current op has made, and that the map has handed back.
    static NEW_KEYS_SEEN: RefCell<Vec<i64>> = const { RefCell::new(Vec::new()) };
}

/// From now on, every key that exists counts as an old one.
pub(crate) fn begin_op() {
    GENERATION.set(GENERATION.get() + 1);
    NEW_KEYS_SEEN.take();
}

pub(crate) fn take_new_keys_seen() -> Vec<i64> {
    NEW_KEYS_SEEN.take()
}

/// A key on the heap, which compares, hashes and prints as an `i64`.
///
/// The harness reports one that leaks or is dropped twice. With
/// [`panic_safety`](crate::Adapter::panic_safety), its `Drop`, `Clone`, `Hash`, `Eq` and `Ord` can
/// panic. The harness also tells it from an equal key, and so checks which of the two a map keeps
/// and returns.
///
/// ```
/// # use std::collections::BTreeMap;
/// # use longmap_harness_core::{Adapter, Check, HeapKey, forward};
/// let adapter = Adapter::<BTreeMap<HeapKey, i64>, HeapKey, i64>::new(|_| BTreeMap::new());
/// let replaces_the_key = forward!(adapter => basic).insert(|map, key, value| {
///     let old = map.remove(&key);
///     map.insert(key, value).or(old)
/// });
/// let finding = replaces_the_key.target().search(1, 100).unwrap_err();
/// assert_eq!(finding.failure.check(), Some(Check::KeyIdentity));
/// ```
pub struct HeapKey {
    number: TrackedBox,
    /// The op that made it, or the key that it is a clone of.
    generation: u64,
    /// A key that is only looked up is the harness's to drop, so that must not panic.
    is_for_lookup: bool,
}

impl HeapKey {
    pub(crate) fn new(number: i64) -> Self {
        let number = TrackedBox::new(Role::Key, number);
        Self { number, generation: GENERATION.get(), is_for_lookup: false }
    }

    pub(crate) fn lookup(number: i64) -> Self {
        let mut key = Self::new(number);
        key.is_for_lookup = true;
        key
    }

    fn get(&self) -> i64 {
        self.number.number(Role::Key)
    }

    /// Reads a key that the map has handed back.
    pub(crate) fn observe(&self) -> i64 {
        let number = self.get();
        if self.generation == GENERATION.get() {
            failpoint::uninstrumented(|| NEW_KEYS_SEEN.with_borrow_mut(|seen| seen.push(number)));
        }
        number
    }
}

impl Drop for HeapKey {
    fn drop(&mut self) {
        self.number.release(Role::Key);
        if !self.is_for_lookup {
            failpoint::hit(Failpoint::Drop);
        }
    }
}

impl Clone for HeapKey {
    fn clone(&self) -> Self {
        failpoint::hit(Failpoint::Clone);
        let number = TrackedBox::new(Role::Key, self.get());
        Self { number, generation: self.generation, is_for_lookup: false }
    }
}

impl Hash for HeapKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        failpoint::hit(Failpoint::Hash);
        self.get().hash(state);
    }
}

impl PartialEq for HeapKey {
    fn eq(&self, other: &Self) -> bool {
        failpoint::hit(Failpoint::Eq);
        self.get() == other.get()
    }
}

impl Eq for HeapKey {}

impl PartialOrd for HeapKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for HeapKey {
    fn cmp(&self, other: &Self) -> Ordering {
        failpoint::hit(Failpoint::Ord);
        self.get().cmp(&other.get())
    }
}

impl fmt::Debug for HeapKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}
