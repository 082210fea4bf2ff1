//! Scala's default entries.

use core::fmt::{self, Debug};
use core::hash::BuildHasher;
use core::ops::{Deref, DerefMut};

use super::IntMap;
use crate::hash::DefaultHashBuilder;
use crate::key::IntKey;

impl<K, V, S> IntMap<K, V, S> {
    /// Wraps the map so that [`apply`](WithDefault::apply) has an answer for every key.
    ///
    /// ```
    /// let mut squares = longmap::LongMap::new().with_default(|key| key * key);
    /// squares.insert(3, -1);
    /// assert_eq!((squares.apply(3), squares.apply(4)), (-1, 16));
    /// assert_eq!(squares.len(), 1);
    /// ```
    pub fn with_default<F: Fn(K) -> V>(self, default: F) -> WithDefault<V, F, S, K> {
        WithDefault { map: self, default }
    }
}

/// An [`IntMap`] with a value for absent keys. It dereferences to the map.
pub struct WithDefault<V, F, S = DefaultHashBuilder, K = i64> {
    map: IntMap<K, V, S>,
    default: F,
}

impl<K, V, F, S> WithDefault<V, F, S, K> {
    /// A clone of the value of `key`, or else its default, which is not stored.
    pub fn apply(&self, key: K) -> V
    where
        K: IntKey,
        V: Clone,
        F: Fn(K) -> V,
        S: BuildHasher,
    {
        self.map.get(&key).cloned().unwrap_or_else(|| (self.default)(key))
    }

    /// The map, without its default.
    pub fn into_inner(self) -> IntMap<K, V, S> {
        // If its drop panicked with the map already being returned, the map would leak.
        let Self { map, default } = self;
        drop(default);
        map
    }
}

impl<K, V: Clone, F: Clone, S: Clone> Clone for WithDefault<V, F, S, K> {
    fn clone(&self) -> Self {
        Self { map: self.map.clone(), default: self.default.clone() }
    }
}

impl<K, V, F, S> Deref for WithDefault<V, F, S, K> {
    type Target = IntMap<K, V, S>;

    fn deref(&self) -> &IntMap<K, V, S> {
        &self.map
    }
}

impl<K, V, F, S> DerefMut for WithDefault<V, F, S, K> {
    fn deref_mut(&mut self) -> &mut IntMap<K, V, S> {
        &mut self.map
    }
}

impl<K: Debug, V: Debug, F, S> Debug for WithDefault<V, F, S, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.map.fmt(f)
    }
}
