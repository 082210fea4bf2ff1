//! Methods that name a key. Each takes O(1) expected time for a key.

macro_rules! lookup_methods {
    ($map:ident) => {
        impl<V, S: core::hash::BuildHasher> $map<V, S> {
            #[inline]
            fn find(&self, key: i64) -> Option<usize> {
                self.table().find(key, self.hasher().hash_one(key))
            }

            /// The value of `key`.
            #[inline]
            pub fn get(&self, key: &i64) -> Option<&V> {
                self.table().get(*key, self.hasher().hash_one(key)).map(|hit| hit.entry().1)
            }

            /// The stored key and its value.
            #[inline]
            pub fn get_key_value(&self, key: &i64) -> Option<(&i64, &V)> {
                self.table().get(*key, self.hasher().hash_one(key)).map(|hit| hit.entry())
            }

            /// The value of `key`, mutably.
            #[inline]
            pub fn get_mut(&mut self, key: &i64) -> Option<&mut V> {
                let place = self.find(*key)?;
                self.table_mut().slots.entry_mut(place).map(|(_, value)| value)
            }

            /// Whether `key` has a value.
            #[inline]
            pub fn contains_key(&self, key: &i64) -> bool {
                self.find(*key).is_some()
            }

            /// The value of each key, in the order of the keys.
            ///
            /// It prefetches ahead, so on a table that outgrows the cache it is faster than a
            /// loop of [`get`](Self::get).
            ///
            /// ```
            /// let map = longmap::LongMap::from([(1, "one"), (2, "two")]);
            /// let found: Vec<_> = map.get_batch(&[2, 3, 1]).collect();
            /// assert_eq!(found, [Some(&"two"), None, Some(&"one")]);
            /// ```
            #[inline]
            pub fn get_batch<'k>(&self, keys: &'k [i64]) -> $crate::GetBatch<'_, 'k, V, S> {
                $crate::GetBatch::new(self.table(), self.hasher(), keys)
            }

            /// The values of several keys, all mutably.
            ///
            /// # Panics
            ///
            /// If a key that has a value is given twice.
            ///
            /// ```
            /// let mut balances = longmap::LongMap::from([(1, 10), (2, 0)]);
            /// if let [Some(from), Some(to)] = balances.get_disjoint_mut([&1, &2]) {
            ///     *to += std::mem::take(from);
            /// }
            /// assert_eq!(balances[&2], 10);
            /// ```
            #[track_caller]
            pub fn get_disjoint_mut<const N: usize>(
                &mut self,
                keys: [&i64; N],
            ) -> [Option<&mut V>; N] {
                let places = keys.map(|key| self.find(*key));
                self.table_mut().slots.values_at(places)
            }

            /// The same as [`get_disjoint_mut`](Self::get_disjoint_mut), with std's signature.
            ///
            /// # Safety
            ///
            /// The keys must be distinct. This release checks them all the same.
            #[allow(unsafe_code)]
            pub unsafe fn get_disjoint_unchecked_mut<const N: usize>(
                &mut self,
                keys: [&i64; N],
            ) -> [Option<&mut V>; N] {
                self.get_disjoint_mut(keys)
            }

            /// Removes `key` and returns its value. Its slot becomes a tombstone.
            #[inline]
            pub fn remove(&mut self, key: &i64) -> Option<V> {
                self.remove_entry(key).map(|(_, value)| value)
            }

            /// Removes `key` and returns it with its value.
            #[inline]
            pub fn remove_entry(&mut self, key: &i64) -> Option<(i64, V)> {
                let place = self.find(*key)?;
                self.table_mut().slots.take(place)
            }
        }
    };
}

pub(crate) use lookup_methods;
