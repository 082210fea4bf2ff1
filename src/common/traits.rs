//! Standard traits that both maps implement alike.

macro_rules! common_traits {
    ($map:ident) => {
        impl<K: core::fmt::Debug, V: core::fmt::Debug, S> core::fmt::Debug for $map<K, V, S> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_map().entries(self).finish()
            }
        }

        impl<K: $crate::IntKey, V: PartialEq, S: core::hash::BuildHasher> PartialEq
            for $map<K, V, S>
        {
            fn eq(&self, other: &Self) -> bool {
                self.len() == other.len()
                    && self.iter().all(|(key, value)| other.get(key) == Some(value))
            }
        }

        impl<K: $crate::IntKey, V: Eq, S: core::hash::BuildHasher> Eq for $map<K, V, S> {}

        impl<K: $crate::IntKey, V, S: core::hash::BuildHasher> core::ops::Index<&K>
            for $map<K, V, S>
        {
            type Output = V;

            /// # Panics
            ///
            /// If `key` has no value.
            #[inline(always)]
            #[track_caller]
            fn index(&self, key: &K) -> &V {
                self.get(key).expect("no entry found for key")
            }
        }

        impl<K, V, S> IntoIterator for $map<K, V, S> {
            type Item = (K, V);
            type IntoIter = $crate::IntoIter<V, K>;

            fn into_iter(self) -> Self::IntoIter {
                $crate::IntoIter::new(self.into_table())
            }
        }

        impl<'a, K, V, S> IntoIterator for &'a $map<K, V, S> {
            type Item = (&'a K, &'a V);
            type IntoIter = $crate::Iter<'a, V, K>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<'a, K, V, S> IntoIterator for &'a mut $map<K, V, S> {
            type Item = (&'a K, &'a mut V);
            type IntoIter = $crate::IterMut<'a, V, K>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                self.iter_mut()
            }
        }

        #[cfg(feature = "serde")]
        impl<K, V, S> serde_core::Serialize for $map<K, V, S>
        where
            K: serde_core::Serialize,
            V: serde_core::Serialize,
        {
            fn serialize<T: serde_core::Serializer>(&self, out: T) -> Result<T::Ok, T::Error> {
                out.collect_map(self)
            }
        }
    };
}

pub(crate) use common_traits;
