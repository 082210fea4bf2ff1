//! One program, compiled against std's map and against ours.

/// Gives `transcript`, which uses every stable method and trait of the alias `Map`.
macro_rules! program {
    () => {
        use std::collections::TryReserveError;
        use std::fmt::Debug;
        use std::hash::{BuildHasherDefault, DefaultHasher, RandomState};
        use std::iter::FusedIterator;
        use std::panic::{RefUnwindSafe, UnwindSafe};

        #[cfg(not(woven))]
        static _CONSTANT: MapWith<i64, BuildHasherDefault<DefaultHasher>> =
            MapWith::with_hasher(BuildHasherDefault::new());

        fn is_portable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}

        fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
            let mut items: Vec<T> = items.collect();
            items.sort();
            items
        }

        fn walked<I>(iter: I) -> String
        where
            I: ExactSizeIterator<Item: Ord + Debug> + FusedIterator + Debug + Default + Send + Sync,
        {
            format!("{:?} {} {:?}", I::default(), iter.len(), sorted(iter))
        }

        type Long = &'static str;
        type Covariant<'a, T> =
            (Map<T>, Iter<'a, T>, Keys<'a, T>, Values<'a, T>, IntoIter<T>, IntoValues<T>);

        #[allow(dead_code, reason = "it only has to compile")]
        fn is_covariant<'a>(long: Covariant<'static, Long>) -> Covariant<'a, &'a str> {
            long
        }

        #[allow(dead_code, reason = "it only has to compile")]
        fn may_outlive_what_it_borrows() {
            let mut map = Map::new();
            let text = String::new();
            map.insert(1, &text);
        }

        pub fn transcript() -> Vec<String> {
            let mut lines = Vec::new();
            let mut note = |result: &dyn Debug| lines.push(format!("{result:?}"));
            let mut map: Map<i64> = Map::from([(0, 1), (i64::MIN, 2), (5, 3), (5, 4)]);
            is_portable(&map);
            map.extend([(6, 5)]);
            map.extend([(&7, &6)]);
            note(&(map.insert(0, 7), map.insert(8, 8), map.len(), map.is_empty(), map[&5]));
            note(&(map.get(&0), map.get_key_value(&6), map.contains_key(&9)));
            note(&map.get_mut(&7).map(|value| std::mem::replace(value, 9)));
            note(&map.get_disjoint_mut([&5, &0, &99, &99]));
            #[allow(unsafe_code)]
            // SAFETY: the keys are distinct.
            note(&unsafe { map.get_disjoint_unchecked_mut([&5, &6]) });
            note(&(map.remove(&8), map.remove(&8), map.remove_entry(&6)));

            for key in [5, 20] {
                note(&(map.entry(key).key().abs(), format!("{:?}", map.entry(key))));
                note(&map.entry(key).and_modify(|value| *value += 1).or_insert(10));
                note(&map.entry(key + 1).or_insert_with(|| 11));
                note(&map.entry(key + 2).or_insert_with_key(|key| -key));
                note(&map.entry(key + 3).or_default());
                note(&map.entry(key + 4).insert_entry(12).remove_entry());
            }
            for key in [30, 30, 30] {
                match map.entry(key) {
                    Entry::Vacant(entry) => note(&(*entry.key(), entry.insert_entry(1).into_mut())),
                    Entry::Occupied(mut entry) => {
                        *entry.get_mut() += 1;
                        note(&(*entry.key(), *entry.get(), entry.insert(0), entry.remove()));
                    }
                }
            }
            if let Entry::Vacant(entry) = map.entry(31) {
                note(&entry.into_key());
            }
            if let Entry::Vacant(entry) = map.entry(31) {
                note(&entry.insert(13));
            }

            note(&[walked(map.iter().clone()), walked(map.keys().clone())]);
            note(&[walked(map.values().clone()), walked((&map).into_iter())]);
            note(&[walked(map.iter_mut()), walked(map.values_mut())]);
            note(&[walked((&mut map).into_iter()), walked(map.clone().into_iter())]);
            note(&[walked(map.clone().into_keys()), walked(map.clone().into_values())]);

            let mut other: Map<i64> = Map::with_capacity(3);
            other.clone_from(&map);
            note(&(other == map, other == Map::default()));
            other.retain(|key, value| key < value);
            note(&format!("{:?}", other.extract_if(|_, _| true)));
            note(&sorted(other.extract_if(|key, _| key % 2 == 0)));
            let drain = other.drain();
            note(&(drain.len(), sorted(drain)));
            note(&(&other, [(1, "a")].into_iter().collect::<Map<_>>()));

            let mut roomy = MapWith::with_capacity_and_hasher(100, RandomState::new());
            let _: &RandomState = roomy.hasher();
            roomy.insert(1, ());
            roomy.reserve(1000);
            note(&(roomy.capacity() > 1000));
            let refused: Result<(), TryReserveError> = roomy.try_reserve(usize::MAX);
            note(&refused);
            roomy.shrink_to(50);
            note(&(50..1000).contains(&roomy.capacity()));
            roomy.clear();
            roomy.shrink_to_fit();
            note(&roomy.capacity());
            lines
        }
    };
}

mod on_std {
    use std::collections::hash_map::{self, Entry, HashMap};

    type Map<V> = HashMap<i64, V>;
    type MapWith<V, S> = HashMap<i64, V, S>;
    type Iter<'a, V> = hash_map::Iter<'a, i64, V>;
    type Keys<'a, V> = hash_map::Keys<'a, i64, V>;
    type Values<'a, V> = hash_map::Values<'a, i64, V>;
    type IntoIter<V> = hash_map::IntoIter<i64, V>;
    type IntoValues<V> = hash_map::IntoValues<i64, V>;

    program!();
}

mod on_ours {
    use longmap::{Entry, IntoIter, IntoValues, Iter, Keys, LongMap, Values};

    type Map<V> = LongMap<V>;
    type MapWith<V, S> = LongMap<V, S>;

    program!();
}

#[test]
fn changing_the_alias_changes_no_result() {
    assert_eq!(on_ours::transcript(), on_std::transcript());
}

#[test]
fn a_default_iterator_is_empty() {
    use longmap::{IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut};

    fn assert_empty<I: Default + ExactSizeIterator + std::fmt::Debug>() {
        let mut iter = I::default();
        assert_eq!((iter.len(), format!("{iter:?}").as_str()), (0, "[]"));
        assert!(iter.next().is_none() && iter.count() == 0);
    }

    assert_empty::<Iter<'_, i64>>();
    assert_empty::<IterMut<'_, i64>>();
    assert_empty::<Keys<'_, i64>>();
    assert_empty::<Values<'_, i64>>();
    assert_empty::<ValuesMut<'_, i64>>();
    assert_empty::<IntoIter<i64>>();
    assert_empty::<IntoKeys<i64>>();
    assert_empty::<IntoValues<i64>>();
}
