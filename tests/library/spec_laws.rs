//! The laws of `ListLongMap`, on seeded random lists.

use longmap::ListLongMap;

/// A list, two keys that may be equal, and two values.
fn cases() -> impl Iterator<Item = (ListLongMap<u8>, [i64; 2], [u8; 2])> {
    let mut rng = fastrand::Rng::with_seed(1);
    let key = |rng: &mut fastrand::Rng| [0, i64::MIN][rng.usize(..2)].wrapping_add(rng.i64(-2..3));
    (0..3000).map(move |_| {
        let list = (0..rng.u8(..12)).map(|_| (key(&mut rng), rng.u8(..))).collect();
        (list, [key(&mut rng), key(&mut rng)], [rng.u8(..), rng.u8(..)])
    })
}

#[test]
fn keys_stay_in_strict_order() {
    for (list, [a, b], [x, _]) in cases() {
        for list in [list.insert(a, x), list.remove(&b), list] {
            assert!(list.as_slice().is_sorted_by(|left, right| left.0 < right.0), "{list:?}");
        }
    }
}

#[test]
fn an_update_changes_its_own_key_and_no_other() {
    for (list, [a, b], [x, _]) in cases() {
        assert_eq!(list.insert(a, x).get(&b), if a == b { Some(&x) } else { list.get(&b) });
        assert_eq!(list.remove(&a).get(&b), list.get(&b).filter(|_| a != b));
        assert_eq!(list.insert(a, x).contains_key(&b), a == b || list.contains_key(&b));
    }
}

#[test]
fn the_last_update_of_a_key_wins() {
    for (list, [a, _], [x, y]) in cases() {
        assert_eq!(list.insert(a, x).insert(a, y), list.insert(a, y));
        assert_eq!(list.remove(&a).insert(a, y), list.insert(a, y));
        assert_eq!(list.insert(a, x).remove(&a), list.remove(&a));
        let entries = list.as_slice().iter().copied().chain([(a, x), (a, y)]);
        assert_eq!(entries.collect::<ListLongMap<_>>(), list.insert(a, y));
    }
}

#[test]
fn updates_of_different_keys_commute() {
    for (list, [a, b], [x, y]) in cases().filter(|(_, [a, b], _)| a != b) {
        assert_eq!(list.insert(a, x).insert(b, y), list.insert(b, y).insert(a, x));
        assert_eq!(list.insert(a, x).remove(&b), list.remove(&b).insert(a, x));
        assert_eq!(list.remove(&a).remove(&b), list.remove(&b).remove(&a));
    }
}

#[test]
fn the_length_counts_the_keys() {
    for (list, [a, _], [x, _]) in cases() {
        let present = usize::from(list.contains_key(&a));
        assert_eq!(list.insert(a, x).len(), list.len() + 1 - present);
        assert_eq!(list.remove(&a).len(), list.len() - present);
        assert_eq!(list.remove(&a) == list, present == 0);
        assert_eq!(list.is_empty(), list == ListLongMap::new());
    }
}

#[test]
fn a_new_list_is_empty() {
    assert!(ListLongMap::<i64>::new().is_empty() && ListLongMap::<i64>::default().is_empty());
}
