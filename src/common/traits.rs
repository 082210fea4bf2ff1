//! Standard traits that both maps implement alike.

macro_rules! common_traits {
    ($map:ident) => {
        impl<V: core::fmt::Debug, S> core::fmt::Debug for $map<V, S> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_map().entries(self).finish()
            }
        }

        impl<V: PartialEq, S: core::hash::BuildHasher> PartialEq for $map<V, S> {
            fn eq(&self, other: &Self) -> bool {
                self.len() == other.len()
                    && self.iter().all(|(key, value)| other.get(key) == Some(value))
            }
        }

        impl<V: Eq, S: core::hash::BuildHasher> Eq for $map<V, S> {}

        impl<V, S: core::hash::BuildHasher> core::ops::Index<&i64> for $map<V, S> {
            type Output = V;

            /// # Panics
            ///
            /// If `key` has no value.
            #[inline]
            #[track_caller]
            fn index(&self, key: &i64) -> &V {
                self.get(key).expect("no entry found for key")
            }
        }

        impl<V, S> IntoIterator for $map<V, S> {
            type Item = (i64, V);
            type IntoIter = $crate::IntoIter<V>;

            fn into_iter(self) -> Self::IntoIter {
                $crate::IntoIter::new(self.into_table())
            }
        }

        impl<'a, V, S> IntoIterator for &'a $map<V, S> {
            type Item = (&'a i64, &'a V);
            type IntoIter = $crate::Iter<'a, V>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<'a, V, S> IntoIterator for &'a mut $map<V, S> {
            type Item = (&'a i64, &'a mut V);
            type IntoIter = $crate::IterMut<'a, V>;

            #[inline]
            fn into_iter(self) -> Self::IntoIter {
                self.iter_mut()
            }
        }

        #[cfg(feature = "serde")]
        impl<V: serde_core::Serialize, S> serde_core::Serialize for $map<V, S> {
            fn serialize<T: serde_core::Serializer>(&self, out: T) -> Result<T::Ok, T::Error> {
                out.collect_map(self)
            }
        }
    };
}

pub(crate) use common_traits;
