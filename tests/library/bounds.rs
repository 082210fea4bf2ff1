//! Generic code that asks nothing of `K`, compiled against std's map and set and against ours.

macro_rules! program {
    () => {
        use std::fmt::Debug;
        use std::hash::RandomState;

        #[derive(Clone, Debug, Default)]
        struct Wrapper<K>(HashMap<K, u8>, HashSet<K>);

        fn constructed<K>() -> [usize; 8] {
            let hasher = RandomState::new;
            [
                HashMap::<K, u8>::new().capacity(),
                HashMap::<K, u8>::with_capacity(1).len(),
                HashMap::<K, u8, _>::with_hasher(hasher()).len(),
                HashMap::<K, u8, _>::with_capacity_and_hasher(1, hasher()).len(),
                HashSet::<K>::new().capacity(),
                HashSet::<K>::with_capacity(1).len(),
                HashSet::<K, _>::with_hasher(hasher()).len(),
                HashSet::<K, _>::with_capacity_and_hasher(1, hasher()).len(),
            ]
        }

        fn on_a_map<K, S>(make: impl Fn() -> HashMap<K, u8, S>) -> Vec<usize> {
            let mut map = make();
            let _: &S = map.hasher();
            map.iter_mut().for_each(|(_, value)| *value += 1);
            map.values_mut().for_each(|value| *value += 1);
            map.retain(|_, value| *value > 2);
            let mut counts = vec![map.len(), map.is_empty().into(), map.iter().clone().len()];
            counts.extend([map.keys().clone().len(), map.values().clone().len()]);
            counts.extend([(&map).into_iter().len(), (&mut map).into_iter().len()]);
            counts.extend([map.extract_if(|_, value| *value == 3).count(), map.drain().count()]);
            counts.extend([make().into_keys().len(), make().into_values().len()]);
            map.clear();
            counts.extend([map.len(), make().into_iter().len()]);
            counts
        }

        fn on_a_set<K, S>(make: impl Fn() -> HashSet<K, S>) -> Vec<usize> {
            let mut set = make();
            let _: &S = set.hasher();
            set.retain(|_| true);
            let mut counts = vec![set.len(), set.is_empty().into(), set.iter().clone().len()];
            counts.extend([(&set).into_iter().len(), set.extract_if(|_| false).count()]);
            counts.extend([set.drain().count(), make().into_iter().len()]);
            set.clear();
            counts
        }

        fn on_an_entry<K>(entry: Entry<'_, K>) -> K {
            let _: &K = entry.key();
            entry.and_modify(|value| *value += 1).insert_entry(1).remove_entry().0
        }

        fn or_insert<K>(entry: Entry<'_, K>) -> u8 {
            *entry.or_insert_with_key(|_| 7)
        }

        fn shown<K: Clone + Debug>(map: HashMap<K, u8>, set: HashSet<K>) -> String {
            let Wrapper(mut map, mut set) = Wrapper(map, set).clone();
            let borrowed = format!("{map:?} {set:?} {:?} {:?}", map.iter(), set.iter());
            format!("{borrowed} {:?} {:?}", map.drain(), set.drain())
        }

        pub fn transcript() -> impl Debug {
            let map = || HashMap::from([(0_u16, 0), (1, 1), (2, 2)]);
            (
                constructed::<String>(),
                Wrapper::<String>::default().clone(),
                (on_a_map(map), on_a_set(|| HashSet::from([1_u8, 2]))),
                [1, 9].map(|key| (on_an_entry(map().entry(key)), or_insert(map().entry(key)))),
                shown(HashMap::from([(5_i8, 6)]), HashSet::from([7])),
            )
        }
    };
}

mod on_std {
    use std::collections::{HashMap, HashSet, hash_map};

    type Entry<'a, K> = hash_map::Entry<'a, K, u8>;

    program!();
}

mod on_ours {
    use longmap::{IntMap as HashMap, IntSet as HashSet};

    type Entry<'a, K> = longmap::Entry<'a, u8, K>;

    program!();
}

#[test]
fn a_method_asks_no_more_of_the_key_than_that_of_std() {
    assert_eq!(format!("{:?}", on_ours::transcript()), format!("{:?}", on_std::transcript()));
}
