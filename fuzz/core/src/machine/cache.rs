//! The standard shapes of a cache that evicts: in LRU order, or by a policy that is not known.

use std::borrow::Borrow;
use std::collections::BTreeMap;

/// The model of [`lru_cache!`](crate::lru_cache).
#[derive(Clone, Debug)]
pub struct LruModel<K, V> {
    /// The least recently used is the first.
    pub entries: Vec<(K, V)>,
    capacity: usize,
}

impl<K: PartialEq, V> LruModel<K, V> {
    /// An empty model.
    pub fn new(capacity: usize) -> Self {
        Self { entries: Vec::new(), capacity }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A key's value. That is no use of it.
    pub fn peek(&mut self, key: &K) -> Option<&mut V> {
        self.entries.iter_mut().find(|entry| entry.0 == *key).map(|entry| &mut entry.1)
    }

    /// A key's value, which is then the most recently used.
    pub fn get(&mut self, key: &K) -> Option<&mut V> {
        let entry = self.remove(key)?;
        self.entries.push(entry);
        self.entries.last_mut().map(|entry| &mut entry.1)
    }

    /// Removes a key's entry.
    pub fn remove(&mut self, key: &K) -> Option<(K, V)> {
        Some(self.entries.remove(self.entries.iter().position(|entry| entry.0 == *key)?))
    }

    /// Adds the most recently used entry, and evicts if it must. Returns the key's old value.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let old = self.remove(&key);
        self.entries.push((key, value));
        self.resize(self.capacity);
        old.map(|entry| entry.1)
    }

    /// Sets the capacity, and evicts down to it.
    pub fn resize(&mut self, capacity: usize) {
        self.capacity = capacity;
        self.entries.drain(..self.len().saturating_sub(capacity));
    }
}

/// Describes a cache that evicts the least recently used entry. It takes the type, the key and the
/// value, and the rest as [`sequence!`](crate::sequence) does, with `bounded` for the capacity. Its model
/// is an [`LruModel`](crate::machine::LruModel).
///
/// ```text
/// lru_cache!(
///     LruCache<HeapKey, HeapValue>, HeapKey, HeapValue;
///     new(capacity: Count): LruCache::new(capacity), bounded capacity, if capacity > 0;
///     basic, iter_oldest_first = iter, pop_lru = remove_lru, resize = set_capacity
/// )
/// ```
///
/// | methods | |
/// |---|---|
/// | `basic` | a group: `len`, `is_empty`, `clear`, `insert`, `get`, `get_mut`, `peek`, `contains_key`, `remove` |
/// | `insert`, `get`, `get_mut` | are a use of the key |
/// | `peek`, `peek_mut`, `contains_key`, `insert_in_place` | are none, if the cache has the key |
/// | `iter`, `iter_oldest_first`, `iter_newest_first` | the entries, in any order or in that of their use |
/// | `keys_newest_first`, `values_newest_first` | for a cache that lacks those |
/// | `peek_lru`, `pop_lru`, `resize`, `drain`, `clone`, `clone_from` | |
#[macro_export]
macro_rules! lru_cache {
    (@add $add:ident $m:ident $types:tt basic = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        len, is_empty, clear, insert, get, get_mut, peek, contains_key, remove) };

    (@add $add:ident $m:ident $types:tt iter = $f:ident) => { $crate::ops!($m => cache, model;
        iter() -> unordered: cache.$f() => &model.entries, after each op) };
    (@add $add:ident $m:ident $types:tt iter_oldest_first = $f:ident) => { $crate::ops!($m => cache, model;
        iter() -> iterator: cache.$f() => &model.entries, after each op) };
    (@add $add:ident $m:ident $types:tt iter_newest_first = $f:ident) => { $crate::ops!($m => cache, model;
        iter() -> iterator: cache.$f() => model.entries.iter().rev(), after each op) };
    (@add $add:ident $m:ident $types:tt keys_newest_first = $f:ident) => { $crate::ops!($m => cache, model;
        keys() -> iterator: cache.$f() => model.entries.iter().rev().map(|entry| &entry.0), after each op) };
    (@add $add:ident $m:ident $types:tt values_newest_first = $f:ident) => { $crate::ops!($m => cache, model;
        values() -> iterator: cache.$f() => model.entries.iter().rev().map(|entry| &entry.1), after each op) };
    (@add $add:ident $m:ident $types:tt drain = $f:ident) => { $crate::ops!($m => cache, model;
        drain() -> unordered: cache.$f() => model.entries.drain(..)) };
    (@add $add:ident $m:ident $types:tt clear = $f:ident) => { $crate::ops!($m => cache, model;
        clear(): cache.$f() => model.entries.clear()) };
    (@add $add:ident $m:ident $types:tt peek_lru = $f:ident) => { $crate::ops!($m => cache, model;
        peek_lru(): cache.$f() => model.entries.first()) };
    (@add $add:ident $m:ident $types:tt pop_lru = $f:ident) => { $crate::ops!($m => cache, model;
        pop_lru(): cache.$f() => (!model.is_empty()).then(|| model.entries.remove(0))) };
    (@add $add:ident $m:ident $types:tt resize = $f:ident) => { $crate::ops!($m => cache, model;
        resize(capacity: $crate::machine::Count) -> ignored: cache.$f(capacity.try_into().unwrap()) => model.resize(capacity),
            if capacity > 0) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] insert = $f:ident) => { $crate::ops!($m => cache, model;
        insert(key: $k, value: $v): cache.$f(key, value) => model.insert(key, value)) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] insert_in_place = $f:ident) => { $crate::ops!($m => cache, model;
        insert(key: $k, value: $v): cache.$f(key, value) => match model.peek(&key) {
            Some(old) => Some(std::mem::replace(old, value)),
            None => model.insert(key, value),
        }) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] get = $f:ident) => { $crate::ops!($m => cache, model;
        get(key: $k): cache.$f(&key) => model.get(&key)) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] get_mut = $f:ident) => { $crate::ops!($m => cache, model;
        get_mut(key: $k, value: $v): cache.$f(&key).map(|old| std::mem::replace(old, value))
            => model.get(&key).map(|old| std::mem::replace(old, value))) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] peek = $f:ident) => { $crate::ops!($m => cache, model;
        peek(key: $k): cache.$f(&key) => model.peek(&key)) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] peek_mut = $f:ident) => { $crate::ops!($m => cache, model;
        peek_mut(key: $k, value: $v): cache.$f(&key).map(|old| std::mem::replace(old, value))
            => model.peek(&key).map(|old| std::mem::replace(old, value))) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] contains_key = $f:ident) => { $crate::ops!($m => cache, model;
        contains_key(key: $k): cache.$f(&key) => model.peek(&key).is_some()) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] remove = $f:ident) => { $crate::ops!($m => cache, model;
        remove(key: $k): cache.$f(&key) => model.remove(&key).map(|entry| entry.1)) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] $method:ident = $f:ident) => { $crate::sequence_op!($m, $v, $method = $f) };

    (
        $type:ty, $key:ty, $value:ty;
        new($($parameters:tt)*): $new:expr, bounded $capacity:expr $(, if $precondition:expr)?;
        $($methods:tt)*
    ) => {
        $crate::shape_methods!(lru_cache [$key, $value] $crate::machine! {
            cache: $type, model: $crate::machine::LruModel<$key, $value>;
            new($($parameters)*): $new => $crate::machine::LruModel::new($capacity) $(, if $precondition)?;
        } => $($methods)*)
    };
}

/// The model of [`cache!`](crate::cache).
#[derive(Clone, Debug)]
pub struct CacheModel<K, V> {
    /// The latest value of each key that the cache may still have.
    pub entries: BTreeMap<K, V>,
    /// The most entries that the cache may have.
    pub capacity: usize,
}

impl<K: Ord, V: PartialEq> CacheModel<K, V> {
    /// An empty model.
    pub fn new(capacity: usize) -> Self {
        Self { entries: BTreeMap::new(), capacity }
    }

    /// The most entries that the cache can have now.
    pub fn len(&self) -> usize {
        self.entries.len().min(self.capacity)
    }

    /// Whether the cache must be empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Judges a lookup. A key that is absent must stay so, until it is inserted again.
    ///
    /// # Errors
    ///
    /// If the value is not the key's latest.
    pub fn observe(&mut self, key: &K, found: Option<impl Borrow<V>>) -> Result<(), &'static str> {
        match found {
            Some(value) if self.entries.get(key) != Some(value.borrow()) => {
                return Err("the value is stale");
            }
            Some(_) => {}
            None => _ = self.entries.remove(key),
        }
        Ok(())
    }

    /// Judges a list of all the entries, and forgets any others.
    ///
    /// # Errors
    ///
    /// If there are too many, or one is stale or comes twice.
    pub fn observe_all(
        &mut self,
        found: &[(impl Borrow<K>, impl Borrow<V>)],
    ) -> Result<(), &'static str> {
        let mut known = std::mem::take(&mut self.entries);
        for (key, value) in found {
            let entry = known.remove_entry(key.borrow()).filter(|entry| entry.1 == *value.borrow());
            self.entries.extend([entry.ok_or("an entry is stale, or comes twice")?]);
        }
        if found.len() > self.capacity { Err("that is over the capacity") } else { Ok(()) }
    }
}

/// Describes a cache that evicts by any policy: an entry may be absent, but never stale. It is written as
/// [`lru_cache!`](crate::lru_cache) is. Its model is a [`CacheModel`](crate::machine::CacheModel).
///
/// | methods | |
/// |---|---|
/// | `basic` | a group: `len`, `clear`, `insert`, `get`, `remove` |
/// | `iter` | the entries. The cache may evict only what does not fit. |
/// | `iter_subset` | the entries, of a cache that may evict at any time |
/// | `peek`, `get_mut`, `contains_key`, `remove_entry` | |
///
/// Without `iter`, a cache that keeps nothing passes.
#[macro_export]
macro_rules! cache {
    (@add $add:ident $m:ident $types:tt basic = $f:ident) => { $crate::shape_methods!(@group $add $m =>
        len, clear, insert, get, remove) };

    (@add $add:ident $m:ident $types:tt len = $f:ident) => { $crate::ops!($m => cache, model;
        len() -> judged: cache.$f() => |len| len as usize <= model.len(), after each op) };
    (@add $add:ident $m:ident $types:tt iter = $f:ident) => { $crate::ops!($m => cache, model;
        iter() -> judged: Vec::from_iter(cache.$f()) => |found| match found.len() < model.len() {
            true => Err("it has evicted more than it must; if it may, use `iter_subset`"),
            false => model.observe_all(&found),
        }, after each op) };
    (@add $add:ident $m:ident $types:tt iter_subset = $f:ident) => { $crate::ops!($m => cache, model;
        iter() -> judged: Vec::from_iter(cache.$f()) => |found| model.observe_all(&found), after each op) };
    (@add $add:ident $m:ident $types:tt clear = $f:ident) => { $crate::ops!($m => cache, model;
        clear() -> ignored: cache.$f() => model.entries.clear()) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] insert = $f:ident) => { $crate::ops!($m => cache, model;
        insert(key: $k, value: $v) -> ignored: cache.$f(key, value) => model.entries.insert(key, value)) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] get = $f:ident) => { $crate::ops!($m => cache, model;
        get(key: $k) -> judged: cache.$f(&key) => |found| model.observe(&key, found)) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] peek = $f:ident) => { $crate::ops!($m => cache, model;
        peek(key: $k) -> judged: cache.$f(&key) => |found| model.observe(&key, found)) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] contains_key = $f:ident) => { $crate::ops!($m => cache, model;
        contains_key(key: $k) -> judged: cache.$f(&key) => |has| match has {
            true => model.entries.contains_key(&key),
            false => model.observe(&key, None::<$v>).is_ok(),
        }) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] get_mut = $f:ident) => { $crate::ops!($m => cache, model;
        get_mut(key: $k, value: $v) -> judged: cache.$f(&key).map(|mut old| std::mem::replace(&mut *old, value))
            => |old| model.observe(&key, old).map(|()| _ = model.entries.entry(key).and_modify(|latest| *latest = value))) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] remove = $f:ident) => { $crate::ops!($m => cache, model;
        remove(key: $k) -> judged: cache.$f(&key) => |old| model.observe(&key, old).map(|()| _ = model.entries.remove(&key))) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] remove_entry = $f:ident) => { $crate::ops!($m => cache, model;
        remove_entry(key: $k) -> judged: cache.$f(&key).map(|entry| entry.1)
            => |old| model.observe(&key, old).map(|()| _ = model.entries.remove(&key))) };
    (@add $add:ident $m:ident [$k:ty, $v:ty] $method:ident = $f:ident) => { $crate::sequence_op!($m, $v, $method = $f) };

    (
        $type:ty, $key:ty, $value:ty;
        new($($parameters:tt)*): $new:expr, bounded $capacity:expr $(, if $precondition:expr)?;
        $($methods:tt)*
    ) => {
        $crate::shape_methods!(cache [$key, $value] $crate::machine! {
            cache: $type, model: $crate::machine::CacheModel<$key, $value>;
            new($($parameters)*): $new => $crate::machine::CacheModel::new($capacity) $(, if $precondition)?;
        } => $($methods)*)
    };
}
