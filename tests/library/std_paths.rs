//! Each name in std's `hash_map` and `hash_set`, compiled against those modules and against ours.

macro_rules! program {
    () => {
        use hash_map::Entry::{Occupied, Vacant};
        use hash_map::{DefaultHasher, HashMap, RandomState};
        use hash_set::HashSet;

        fn map() -> HashMap<u8, char> {
            HashMap::from([(1, 'a')])
        }

        fn set(keys: [u8; 2]) -> HashSet<u8, RandomState> {
            keys.into_iter().collect()
        }

        fn shown<T: std::fmt::Debug>(value: T) -> String {
            format!("{value:?}")
        }

        fn entry(key: u8) -> String {
            match map().entry(key) {
                Occupied(entry) => shown::<hash_map::OccupiedEntry<'_, u8, char>>(entry),
                Vacant(entry) => shown::<hash_map::VacantEntry<'_, u8, char>>(entry),
            }
        }

        pub fn transcript() -> Vec<String> {
            type Keep = fn(&u8, &mut char) -> bool;
            type KeepKey = fn(&u8) -> bool;

            let (one, two) = (set([1, 1]), set([1, 2]));
            vec![
                entry(1),
                entry(2),
                shown(std::hash::Hasher::finish(&DefaultHasher::new())),
                shown::<hash_map::Drain<'_, u8, char>>(map().drain()),
                shown::<hash_map::ExtractIf<'_, u8, char, Keep>>(map().extract_if(|_, _| true)),
                shown::<hash_map::IntoIter<u8, char>>(map().into_iter()),
                shown::<hash_map::IntoKeys<u8, char>>(map().into_keys()),
                shown::<hash_map::IntoValues<u8, char>>(map().into_values()),
                shown::<hash_map::Iter<'_, u8, char>>(map().iter()),
                shown::<hash_map::IterMut<'_, u8, char>>(map().iter_mut()),
                shown::<hash_map::Keys<'_, u8, char>>(map().keys()),
                shown::<hash_map::Values<'_, u8, char>>(map().values()),
                shown::<hash_map::ValuesMut<'_, u8, char>>(map().values_mut()),
                shown::<hash_set::Drain<'_, u8>>(one.clone().drain()),
                shown::<hash_set::ExtractIf<'_, u8, KeepKey>>(one.clone().extract_if(|_| true)),
                shown::<hash_set::IntoIter<u8>>(one.clone().into_iter()),
                shown::<hash_set::Iter<'_, u8>>(one.iter()),
                shown::<hash_set::Difference<'_, u8, RandomState>>(two.difference(&one)),
                shown::<hash_set::Intersection<'_, u8, RandomState>>(two.intersection(&one)),
                shown::<hash_set::SymmetricDifference<'_, u8, _>>(two.symmetric_difference(&one)),
                shown::<hash_set::Union<'_, u8, RandomState>>(one.union(&one)),
            ]
        }
    };
}

mod on_std {
    use std::collections::{hash_map, hash_set};

    program!();
}

mod on_ours {
    use longmap::{hash_map, hash_set};

    program!();
}

#[test]
fn changing_the_modules_changes_no_result() {
    assert_eq!(on_ours::transcript(), on_std::transcript());
}
