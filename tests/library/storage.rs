//! Where the values lie, and the room that a map keeps.

use std::cell::RefCell;
use std::collections::HashMap;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};

use longmap::{
    Drain, Entry, ExtractIf, FixedLongMap, GetBatch, IntoIter, IntoKeys, IntoValues, Iter, IterMut,
    LongMap, OccupiedEntry, VacantEntry, ValuesMut,
};

use crate::support::SENTINELS;

#[test]
fn a_type_may_hold_a_map_of_itself() {
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Trie {
        children: LongMap<Trie>,
    }

    #[allow(dead_code, reason = "it only has to compile")]
    enum Others {
        Fixed(FixedLongMap<Self>),
        Rest(IntoIter<Self>, IntoKeys<Self>, IntoValues<Self>),
    }

    let mut root = Trie::default();
    [0, i64::MIN, 7].into_iter().fold(&mut root, |node, key| node.children.entry(key).or_default());
    assert_eq!(root.clone().children[&0].children[&i64::MIN].children[&7], Trie::default());
}

#[test]
fn no_type_grows_with_its_values() {
    fn sizes<V>() -> [usize; 10] {
        [
            size_of::<LongMap<V>>(),
            size_of::<FixedLongMap<V>>(),
            size_of::<Iter<'_, V>>(),
            size_of::<IterMut<'_, V>>(),
            size_of::<IntoIter<V>>(),
            size_of::<IntoValues<V>>(),
            size_of::<Drain<'_, V>>(),
            size_of::<ExtractIf<'_, V, ()>>(),
            size_of::<GetBatch<'_, '_, V>>(),
            size_of::<Entry<'_, V>>(),
        ]
    }

    assert_eq!(sizes::<[u8; 4096]>(), sizes::<u8>());
}

#[test]
fn methods_that_take_no_value_put_none_on_the_stack() {
    type Large = [u8; 1 << 20];

    let mut map = LongMap::<Large>::new();
    let with_stack = |bytes, work: &mut (dyn FnMut() + Send)| {
        let thread = std::thread::Builder::new().stack_size(bytes);
        std::thread::scope(|scope| drop(thread.spawn_scoped(scope, work).unwrap()));
    };
    with_stack(64 << 20, &mut || map.extend([0, i64::MIN, 1, 2].map(|key| (key, [1; 1 << 20]))));
    with_stack(256 << 10, &mut || {
        map.reserve(10);
        map.retain(|&key, _| key != 1);
        map.repack();
        map.shrink_to_fit();
        assert_eq!(map.values_mut().map(|value| value[9]).sum::<u8>(), 3);
        assert!(matches!(map.entry(5), Entry::Vacant(_)) && map.get(&0).is_some() && map == map);
        drop(map.drain());
        drop(std::mem::take(&mut map).into_iter());
    });
    assert_eq!(map.capacity(), 0);
}

/// A value that was moved out to be dropped would claim that what it borrows is still there.
#[test]
fn values_are_dropped_where_they_lie() {
    struct Noted<'a>(&'a RefCell<Vec<usize>>);

    impl Drop for Noted<'_> {
        fn drop(&mut self) {
            self.0.borrow_mut().push(std::ptr::from_ref(self).addr());
        }
    }

    let endings: [fn(LongMap<Noted<'_>>); 5] = [
        |map| drop(map),
        |mut map| map.clear(),
        |mut map| map.retain(|_, _| false),
        |mut map| drop(map.drain()),
        |map| drop(map.into_values()),
    ];
    for end in endings {
        let dropped_at = RefCell::default();
        let keys = SENTINELS.into_iter().chain(1..100);
        let map: LongMap<_> = keys.map(|key| (key, Noted(&dropped_at))).collect();
        let places: Vec<_> = map.values().map(|value| std::ptr::from_ref(value).addr()).collect();
        end(map);
        assert_eq!(dropped_at.take(), places);
    }
}

#[test]
fn a_value_may_outlive_its_borrow_if_it_has_no_use_for_it() {
    let mut map = LongMap::new();
    let number = 7_u64;
    map.insert(0, (&number, Box::new(1_u8)));
    map.insert(1, (&number, Box::new(2_u8)));
    assert_eq!(map.values().map(|value| *value.1).sum::<u8>(), 3);
}

/// Two types that differ only in a lifetime's binder can have drops of their own.
#[test]
#[allow(coherence_leak_check, reason = "that is the case under test")]
fn a_value_that_is_stored_at_a_wider_type_is_dropped_as_that_type() {
    trait Named {
        const NAME: &str;
    }

    type Narrow = for<'a> fn(&'a ());
    type Wide = fn(&'static ());

    impl Named for Narrow {
        const NAME: &str = "narrow";
    }

    impl Named for Wide {
        const NAME: &str = "wide";
    }

    struct Noted<'a, T: Named>(&'a RefCell<Vec<&'static str>>, PhantomData<T>);

    impl<T: Named> Drop for Noted<'_, T> {
        fn drop(&mut self) {
            self.0.borrow_mut().push(T::NAME);
        }
    }

    let dropped = RefCell::default();
    let narrow = LongMap::<Noted<'_, Narrow>>::with_capacity(1);
    let mut wide: LongMap<Noted<'_, Wide>> = narrow;
    wide.insert(1, Noted(&dropped, PhantomData));
    drop(wide);
    assert_eq!(dropped.take(), ["wide"]);
}

type Call = fn(&mut LongMap<()>);

fn churn(map: &mut LongMap<()>) -> usize {
    for key in 1..100_000 {
        map.insert(key, ());
        map.remove(&(key - 10));
    }
    map.stats().slots
}

#[test]
fn room_that_was_asked_for_stays_until_it_is_given_up() {
    let reserved = |reserve: Call| {
        let mut map = LongMap::new();
        reserve(&mut map);
        map
    };
    let ways = [
        LongMap::with_capacity(1000),
        LongMap::with_capacity(1000).clone(),
        reserved(|map| map.reserve(1000)),
        reserved(|map| map.try_reserve(1000).unwrap()),
    ];
    let releases: [(Call, _); 3] =
        [(LongMap::repack, 64), (LongMap::shrink_to_fit, 64), (|map| map.shrink_to(100), 256)];
    for mut map in ways {
        assert_eq!(churn(&mut map), 2048);
        map.clear();
        for (release, most) in releases {
            let mut copy = map.clone();
            release(&mut copy);
            assert!((most / 2..=most).contains(&churn(&mut copy)), "{}", copy.stats());
        }
    }
}

#[test]
fn room_that_a_source_took_does_not_stay() {
    let mut map: LongMap<()> = (-1000..0).map(|key| (key, ())).collect();
    map.clear();
    assert!(churn(&mut map) <= 64);
}

#[allow(dead_code, reason = "it only has to compile")]
fn auto_traits_follow_the_values() {
    fn is_shareable<T: Send + Sync + Unpin + RefUnwindSafe>() {}
    fn is_unwind_safe<T: UnwindSafe>() {}
    fn is_send<T: Send>() {}
    fn has<V: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {
        is_shareable::<(LongMap<V>, FixedLongMap<V>, IntoIter<V>, Iter<'_, V>, IterMut<'_, V>)>();
        is_shareable::<(Drain<'_, V>, ExtractIf<'_, V, ()>, GetBatch<'_, '_, V>, ValuesMut<'_, V>)>(
        );
        is_shareable::<(OccupiedEntry<'_, V>, VacantEntry<'_, V>, HashMap<i64, V>)>();
        is_unwind_safe::<(LongMap<V>, FixedLongMap<V>, IntoIter<V>, Iter<'_, V>)>();
        is_unwind_safe::<(Drain<'_, V>, longmap::set::Drain<'_, u32>)>();
    }

    type NotSync = std::cell::Cell<u8>;
    is_send::<(LongMap<NotSync>, IntoIter<NotSync>, IterMut<'_, NotSync>, Drain<'_, NotSync>)>();
    is_unwind_safe::<(LongMap<NotSync>, FixedLongMap<NotSync>, IntoIter<NotSync>)>();
}

/// Values are beside their keys, or in an array of their own if they are large and would need padding.
#[test]
fn each_layout_keeps_its_values_aligned_and_whole() {
    fn exercise<K: longmap::IntKey + From<u8>, V: Clone + PartialEq>(value: fn(u8) -> V) {
        let mut map = longmap::IntMap::new();
        for number in 0..=u8::MAX {
            map.insert(K::from(number), value(number));
            map.remove(&K::from((number / 2) | 1));
        }
        let copy = map.map_values(|value| (value.clone(), [0_u8; 30])).map_values(|v| v.0.clone());
        map.repack();
        assert!(map == copy && map.check().is_ok());
        assert!(map.values().all(|value| std::ptr::from_ref(value).is_aligned()));
        assert!((0..=u8::MAX).step_by(2).all(|number| map[&K::from(number)] == value(number)));
    }

    #[derive(Clone, PartialEq)]
    #[repr(align(64))]
    struct Aligned<T>(T);

    exercise::<i64, _>(|number| [number; 16]);
    exercise::<i64, _>(|number| [number; 17]);
    exercise::<u8, _>(|number| [number; 25]);
    exercise::<u8, _>(u128::from);
    exercise::<u16, _>(|number| number.to_string());
    exercise::<u32, _>(Aligned);
    exercise::<u8, _>(|_| Aligned(()));
}

/// If `count` visited the items, this would take many minutes.
#[test]
fn a_known_length_is_not_counted() {
    use std::hint::black_box;

    const LEN: usize = 1 << 18;

    let keys: Vec<i64> = (0..LEN as i64).collect();
    let mut map: LongMap<()> = keys.iter().map(|&key| (key, ())).collect();
    let (set, list) = (map.keys().copied().collect::<longmap::LongSet>(), map.to_list());
    for _ in 0..LEN {
        let map = black_box(&mut map);
        assert_eq!([map.iter().count(), map.keys().count(), map.values().count()], [LEN; 3]);
        assert_eq!([map.iter_mut().count(), map.values_mut().count()], [LEN; 2]);
        assert_eq!([black_box(&set).iter().count(), black_box(&list).iter().count()], [LEN; 2]);
        assert_eq!([map.get_batch(&keys).count(), map.slots().count()], [LEN, 4 * LEN]);
    }
}
