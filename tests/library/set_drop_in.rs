//! One program, compiled against std's set and against ours.

/// Gives `transcript`, which uses every stable method and trait of the alias `Set`.
macro_rules! program {
    () => {
        use std::fmt::Debug;
        use std::hash::{BuildHasherDefault, DefaultHasher, RandomState};
        use std::iter::FusedIterator;
        use std::panic::{RefUnwindSafe, UnwindSafe};

        #[cfg(not(woven))]
        static _CONSTANT: Set<u64, BuildHasherDefault<DefaultHasher>> =
            Set::with_hasher(BuildHasherDefault::new());

        fn is_portable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}

        fn sorted(keys: impl FusedIterator<Item: Ord + Debug> + Debug) -> String {
            let mut letters: Vec<char> = format!("{keys:?}").chars().collect();
            let mut keys: Vec<_> = keys.collect();
            letters.sort();
            keys.sort();
            format!("{keys:?} {letters:?}")
        }

        pub fn transcript() -> Vec<String> {
            let mut lines = Vec::new();
            let mut note = |result: &dyn Debug| lines.push(format!("{result:?}"));
            let mut set: Set<u64> = Set::from([0, 1 << 63, 5, 5]);
            is_portable(&set);
            set.extend([6]);
            set.extend([&7]);
            note(&(set.insert(0), set.insert(8), set.replace(8), set.replace(9), set.len()));
            note(&(set.get(&0), set.get(&1), set.contains(&5), set.is_empty()));
            note(&(set.remove(&8), set.remove(&8), set.take(&6), set.take(&6)));

            let others = [Set::new(), Set::from([5, 0]), Set::from([5, 99]), Set::from([99])];
            for other in others.iter().chain([&set]) {
                for (a, b) in [(&set, other), (other, &set)] {
                    note(&[sorted(a.union(b).clone()), sorted(a.intersection(b).clone())]);
                    note(&[sorted(a.difference(b).clone()), sorted(a.symmetric_difference(b))]);
                    note(&[a | b, a & b, a - b, a ^ b].map(|set| sorted(set.into_iter())));
                    note(&[a.is_subset(b), a.is_superset(b), a.is_disjoint(b), a == b]);
                    note(&[a.union(b).size_hint(), a.intersection(b).size_hint()]);
                }
            }

            let keys: Iter<'_, u64> = (&set).into_iter();
            note(&(
                keys.len(),
                sorted(keys.clone()),
                Iter::<u8>::default(),
                IntoIter::<u8>::default(),
            ));
            let mut other = Set::with_capacity(3);
            other.clone_from(&set);
            other.retain(|&key| key != 7);
            note(&sorted(other.extract_if(|key| key % 2 == 0)));
            let drain: Drain<'_, u64> = other.drain();
            note(&(drain.len(), sorted(drain)));
            note(&(&other, [1].into_iter().collect::<Set<i8>>(), Set::<u8>::default()));

            let mut roomy = Set::with_capacity_and_hasher(100, RandomState::new());
            let _: &RandomState = roomy.hasher();
            roomy.insert(1);
            roomy.reserve(1000);
            note(&(roomy.capacity() > 1000, roomy.try_reserve(usize::MAX)));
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
    use std::collections::hash_set::{Drain, HashSet as Set, IntoIter, Iter};

    program!();
}

mod on_ours {
    use longmap::set::{Drain, IntSet as Set, IntoIter, Iter};

    program!();
}

#[test]
fn changing_the_import_changes_no_result() {
    assert_eq!(on_ours::transcript(), on_std::transcript());
}

#[cfg(feature = "arbitrary")]
#[test]
fn the_same_bytes_give_the_same_keys() {
    use std::collections::{HashMap, HashSet};

    use arbitrary::{Arbitrary, Unstructured};
    use longmap::{IntMap, IntSet};

    fn both_ways<'a, T: Arbitrary<'a>>(bytes: &'a [u8]) -> [T; 2] {
        let input = || Unstructured::new(bytes);
        [input().arbitrary().unwrap(), T::arbitrary_take_rest(input()).unwrap()]
    }

    let bytes: Vec<u8> = (1..100).step_by(2).collect();
    let sets = both_ways::<HashSet<u16>>(&bytes);
    assert!(sets[0].len() > 10);
    assert_eq!(both_ways::<IntSet<u16>>(&bytes), sets.map(IntSet::from_iter));
    let maps = both_ways::<HashMap<u16, u8>>(&bytes);
    assert_eq!(both_ways::<IntMap<u16, u8>>(&bytes), maps.map(IntMap::from_iter));
}
