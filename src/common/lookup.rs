//! Methods that name a key. Each takes O(1) expected time for a key.
//!
//! A public method that takes a key has its own `K: IntKey`, here and elsewhere. With that bound on
//! the `impl`, the error for a type that is no key would lack the advice to use `int_key!`.

macro_rules! lookup_methods {
    ($map:ident) => {
        impl<K, V, S: core::hash::BuildHasher> $map<K, V, S> {
            #[inline]
            pub(crate) fn hash(&self, key: K) -> u64
            where
                K: IntKey,
            {
                $crate::key::hash_of(self.hasher(), key)
            }

            #[inline(always)]
            fn find(&self, key: K) -> Option<$crate::slots::Hit<'_, K, V>>
            where
                K: IntKey,
            {
                self.table().get(key, self.hash(key))
            }

            #[inline(always)]
            fn find_mut(&mut self, key: K) -> Option<$crate::slots::Occupied<'_, K, V>>
            where
                K: IntKey,
            {
                let hash = self.hash(key);
                self.table_mut().get_mut(key, hash)
            }

            /// The value of `key`.
            ///
            /// ```
            /// let map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// assert_eq!(map.get(&1), Some(&"a"));
            /// assert_eq!(map.get(&3), None);
            /// ```
            #[inline(always)]
            pub fn get(&self, key: &K) -> Option<&V>
            where
                K: IntKey,
            {
                self.get_key_value(key).map(|(_, value)| value)
            }

            /// The stored key and its value.
            #[inline(always)]
            pub fn get_key_value(&self, key: &K) -> Option<(&K, &V)>
            where
                K: IntKey,
            {
                Some(self.find(*key)?.entry())
            }

            /// The value of `key`, mutably.
            ///
            /// ```
            /// let mut map = longmap::LongMap::from([(1, 10), (2, 20)]);
            /// *map.get_mut(&1).unwrap() += 1;
            /// assert_eq!(map[&1], 11);
            /// ```
            #[inline(always)]
            pub fn get_mut(&mut self, key: &K) -> Option<&mut V>
            where
                K: IntKey,
            {
                Some(self.find_mut(*key)?.into_entry().1)
            }

            /// Whether `key` has a value.
            ///
            /// ```
            /// let map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// assert!(map.contains_key(&1) && !map.contains_key(&3));
            /// ```
            #[inline(always)]
            pub fn contains_key(&self, key: &K) -> bool
            where
                K: IntKey,
            {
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
            pub fn get_batch<'k>(&self, keys: &'k [K]) -> $crate::GetBatch<'_, 'k, V, S, K>
            where
                K: IntKey,
            {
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
            pub fn get_disjoint_mut<const N: usize>(&mut self, keys: [&K; N]) -> [Option<&mut V>; N]
            where
                K: IntKey,
            {
                let places = keys.map(|key| Some(self.find(*key)?.place()));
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
                keys: [&K; N],
            ) -> [Option<&mut V>; N]
            where
                K: IntKey,
            {
                self.get_disjoint_mut(keys)
            }

            /// Removes `key` and returns its value. Its slot becomes a tombstone.
            ///
            /// ```
            /// let mut map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// assert_eq!(map.remove(&1), Some("a"));
            /// assert_eq!(map.remove(&1), None);
            /// ```
            #[inline(always)]
            pub fn remove(&mut self, key: &K) -> Option<V>
            where
                K: IntKey,
            {
                self.remove_entry(key).map(|(_, value)| value)
            }

            /// Removes `key` and returns it with its value.
            #[inline(always)]
            pub fn remove_entry(&mut self, key: &K) -> Option<(K, V)>
            where
                K: IntKey,
            {
                Some(self.find_mut(*key)?.take())
            }
        }
    };
}

pub(crate) use lookup_methods;
