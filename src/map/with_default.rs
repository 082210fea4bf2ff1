//! Scala's default entries.

use core::fmt::{self, Debug};
use core::hash::BuildHasher;
use core::ops::{Deref, DerefMut};

use super::LongMap;
use crate::hash::DefaultHashBuilder;

impl<V, S> LongMap<V, S> {
    /// Wraps the map so that [`apply`](WithDefault::apply) has an answer for every key.
    ///
    /// ```
    /// let mut squares = longmap::LongMap::new().with_default(|key| key * key);
    /// squares.insert(3, -1);
    /// assert_eq!((squares.apply(3), squares.apply(4)), (-1, 16));
    /// assert_eq!(squares.len(), 1);
    /// ```
    pub fn with_default<F: Fn(i64) -> V>(self, default: F) -> WithDefault<V, F, S> {
        WithDefault { map: self, default }
    }
}

/// A [`LongMap`] with a value for absent keys. It dereferences to the map.
#[derive(Clone)]
pub struct WithDefault<V, F, S = DefaultHashBuilder> {
    map: LongMap<V, S>,
    default: F,
}

impl<V, F, S> WithDefault<V, F, S> {
    /// A clone of the value of `key`, or else its default, which is not stored.
    pub fn apply(&self, key: i64) -> V
    where
        V: Clone,
        F: Fn(i64) -> V,
        S: BuildHasher,
    {
        self.map.get(&key).cloned().unwrap_or_else(|| (self.default)(key))
    }

    /// The map, without its default.
    pub fn into_inner(self) -> LongMap<V, S> {
        // If its drop panicked with the map already being returned, the map would leak.
        let Self { map, default } = self;
        drop(default);
        map
    }
}

impl<V, F, S> Deref for WithDefault<V, F, S> {
    type Target = LongMap<V, S>;

    fn deref(&self) -> &LongMap<V, S> {
        &self.map
    }
}

impl<V, F, S> DerefMut for WithDefault<V, F, S> {
    fn deref_mut(&mut self) -> &mut LongMap<V, S> {
        &mut self.map
    }
}

impl<V: Debug, F, S> Debug for WithDefault<V, F, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.map.fmt(f)
    }
}
