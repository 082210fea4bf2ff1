//! Methods on the map as a whole. None of them hashes.

macro_rules! walk_methods {
    ($map:ident) => {
        impl<K, V, S> $map<K, V, S> {
            /// The number of entries.
            #[inline]
            pub fn len(&self) -> usize {
                self.table().len()
            }

            /// Whether there are no entries.
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// The map's hasher.
            #[inline]
            pub fn hasher(&self) -> &S {
                self.parts().1
            }

            /// The bytes that the table has from the allocator. What the values own is not counted.
            pub fn allocation_size(&self) -> usize {
                self.table().slots.allocation_size()
            }

            /// Removes every entry and tombstone, and keeps the table. It writes a byte for each slot.
            ///
            /// ```
            /// let mut map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// map.clear();
            /// assert!(map.is_empty() && map.capacity() >= 2);
            /// ```
            pub fn clear(&mut self) {
                self.table_mut().clear();
            }

            /// The entries, in no set order. All iterators of an unchanged map share one order.
            /// A whole walk reads the entries, and a byte for each slot.
            ///
            /// ```
            /// let map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// let mut entries = Vec::from_iter(map.iter());
            /// entries.sort();
            /// assert_eq!(entries, [(&1, &"a"), (&2, &"b")]);
            /// ```
            #[inline]
            pub fn iter(&self) -> $crate::Iter<'_, V, K> {
                $crate::Iter::new(self.table())
            }

            /// The entries, with mutable values.
            ///
            /// ```
            /// let mut map = longmap::LongMap::from([(1, 10), (2, 20)]);
            /// map.iter_mut().for_each(|(key, value)| *value += key);
            /// assert_eq!(map[&2], 22);
            /// ```
            #[inline]
            pub fn iter_mut(&mut self) -> $crate::IterMut<'_, V, K> {
                $crate::IterMut::new(self.table_mut())
            }

            /// The keys.
            ///
            /// ```
            /// let map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// assert_eq!(map.keys().sum::<i64>(), 3);
            /// ```
            #[inline]
            pub fn keys(&self) -> $crate::Keys<'_, V, K> {
                $crate::Keys(self.iter())
            }

            /// The values.
            ///
            /// ```
            /// let map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// assert_eq!(map.values().max(), Some(&"b"));
            /// ```
            #[inline]
            pub fn values(&self) -> $crate::Values<'_, V, K> {
                $crate::Values(self.iter())
            }

            /// The values, mutably.
            #[inline]
            pub fn values_mut(&mut self) -> $crate::ValuesMut<'_, V, K> {
                $crate::ValuesMut(self.iter_mut())
            }

            /// The keys, consuming the map.
            pub fn into_keys(self) -> $crate::IntoKeys<V, K> {
                $crate::IntoKeys(self.into_iter())
            }

            /// The values, consuming the map.
            pub fn into_values(self) -> $crate::IntoValues<V, K> {
                $crate::IntoValues(self.into_iter())
            }

            /// Moves the entries out, and keeps the table.
            ///
            /// Dropping the iterator empties the map. Forgetting it leaves the entries that it
            /// has not yielded.
            ///
            /// ```
            /// let mut map = longmap::LongMap::from([(1, "a"), (2, "b")]);
            /// assert_eq!(map.drain().count(), 2);
            /// assert!(map.is_empty());
            /// ```
            pub fn drain(&mut self) -> $crate::Drain<'_, V, K> {
                $crate::Drain::new(self.table_mut())
            }

            /// Moves out the entries that `predicate` accepts, as the iterator reaches them.
            ///
            /// ```
            /// let mut map: longmap::LongMap<()> = (0..6).map(|key| (key, ())).collect();
            /// assert_eq!(map.extract_if(|key, _| key % 3 == 0).count(), 2);
            /// assert_eq!(map.len(), 4);
            /// ```
            pub fn extract_if<F>(&mut self, predicate: F) -> $crate::ExtractIf<'_, V, F, K>
            where
                F: FnMut(&K, &mut V) -> bool,
            {
                $crate::ExtractIf::new(self.table_mut(), predicate)
            }

            /// Keeps only the entries that `keep` accepts.
            ///
            /// ```
            /// let mut map = longmap::LongMap::from([(1, 10), (2, 20)]);
            /// map.retain(|_, value| *value > 10);
            /// assert_eq!(Vec::from_iter(map), [(2, 20)]);
            /// ```
            pub fn retain<F>(&mut self, keep: F)
            where
                F: FnMut(&K, &mut V) -> bool,
            {
                self.table_mut().retain(keep);
            }

            /// A map with the same keys in the same slots, and values made by `convert`.
            /// It hashes nothing.
            ///
            /// ```
            /// let names = longmap::LongMap::from([(1, "one"), (3, "three")]);
            /// assert_eq!(names.map_values(|name| name.len())[&3], 5);
            /// ```
            pub fn map_values<W, F>(&self, mut convert: F) -> $map<K, W, S>
            where
                F: FnMut(&V) -> W,
                S: Clone,
            {
                let table = self.table().map_values(&mut convert);
                // If its drop panicked with the map already being returned, the map would leak.
                drop(convert);
                $map::from_parts(table, self.hasher().clone())
            }
        }
    };
}

pub(crate) use walk_methods;
