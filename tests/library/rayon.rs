//! The parallel iterators, on real threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use longmap::hash_map::rayon::{IntoParIter, ParIter, ParIterMut};
use longmap::{DeterministicIntMap, IntMap, IntSet, LongMap, hash_set};
use rayon::prelude::*;

use crate::allocator::bytes_allocated_by;
use crate::support::panic_message;

const SIZES: [i64; 10] = [0, 1, 2, 3, 15, 16, 33, 100, 1000, 20_000];

/// It has both sentinels, and tombstones.
fn map_of<V>(size: i64, value: impl Fn(i64) -> V) -> LongMap<V> {
    let keys = [i64::MIN].into_iter().chain(0..).take(size as usize).chain(-size / 4..0);
    let mut map: LongMap<V> = keys.map(|key| (key, value(key))).collect();
    map.retain(|key, _| !(-size..0).contains(key));
    map
}

fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn each_iterator_keeps_the_order_of_the_sequential_one() {
    for (threads, size) in [1, 8].into_iter().flat_map(|n| SIZES.map(|size| (n, size))) {
        on_threads(threads, || {
            let mut map = map_of(size, |key| key.to_string());
            assert_eq!(map.par_iter().collect::<Vec<_>>(), Vec::from_iter(&map));
            map.par_iter_mut().for_each(|(_, text)| text.push('!'));
            assert!(map.iter().all(|(key, text)| *text == format!("{key}!")));
            let set: IntSet<i64> = map.keys().copied().collect();
            assert_eq!(set.par_iter().collect::<Vec<_>>(), Vec::from_iter(&set));
            assert_eq!(set.clone().into_par_iter().collect::<Vec<_>>(), Vec::from_iter(set));
            assert_eq!(map.clone().into_par_iter().collect::<Vec<_>>(), Vec::from_iter(map));
        });
    }
}

#[test]
fn a_table_of_any_size_is_split() {
    fn largest_part(iter: impl ParallelIterator) -> i64 {
        on_threads(8, || iter.fold(|| 0, |count, _| count + 1).max().unwrap())
    }

    for size in [8, 30, 1000, 20_000] {
        let mut map: DeterministicIntMap<i64, ()> = (0..size).map(|key| (key, ())).collect();
        let largest = [
            largest_part(map.par_iter()),
            largest_part(map.par_iter_mut()),
            largest_part(map.into_par_iter()),
        ];
        assert!(largest.iter().all(|&count| count < size / 2), "{size}: {largest:?}");
    }
}

#[test]
fn iteration_copies_nothing() {
    on_threads(1, || {
        let mut map = map_of(20_000, |_| 1_u64);
        let mut sums = [0; 3];
        let bytes = bytes_allocated_by(|| {
            sums[0] = map.par_iter().map(|(_, value)| value).sum();
            sums[1] = map.par_iter_mut().map(|(_, value)| *value).sum();
            sums[2] = map.into_par_iter().map(|(_, value)| value).sum();
        });
        assert!(sums == [20_000; 3] && bytes < 10_000, "{sums:?}, with {bytes} bytes");
    });
}

/// Counts its drops, and panics in that of one key.
struct Counted(Arc<AtomicUsize>, bool);

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.fetch_add(1, Relaxed);
        if self.1 {
            std::panic::resume_unwind(Box::new("a drop panics"));
        }
    }
}

#[test]
fn each_value_is_dropped_once_however_the_iteration_ends() {
    type End = fn(IntoParIter<i64, Counted>);

    let ends: [(End, Option<i64>); 6] = [
        (drop, None),
        (|iter| iter.for_each(drop), None),
        (|iter| _ = iter.find_any(|(key, _)| key % 7 == 0), None),
        (|iter| _ = iter.take_any(0).count(), None),
        (|iter| _ = iter.take_any(0).count(), Some(5)),
        (|iter| iter.for_each(drop), Some(5)),
    ];
    for (size, (end, panicking)) in SIZES.into_iter().flat_map(|n| ends.map(|end| (n, end))) {
        let drops = Arc::new(AtomicUsize::new(0));
        let map = map_of(size, |key| Counted(drops.clone(), Some(key) == panicking));
        let must_panic = panicking.is_some_and(|key| map.contains_key(&key));
        drops.store(0, Relaxed);
        assert_eq!(panic_message(|| end(map.into_par_iter())).is_some(), must_panic);
        assert_eq!(drops.load(Relaxed), size as usize);
    }
}

#[test]
fn the_last_value_of_a_key_wins_as_in_extend() {
    let entries: Vec<(u8, u32)> = (0..10_000).map(|number| (number as u8, number)).collect();
    let expected = IntMap::<u8, u32>::from_iter(entries.iter().copied());
    assert_eq!(entries.par_iter().copied().collect::<IntMap<_, _>>(), expected);

    let mut map = IntMap::from([(1, 0)]);
    map.par_extend(entries.par_iter().map(|(key, value)| (key, value)));
    assert_eq!(map, expected);

    let mut set: IntSet<u8> = (0..100).into_par_iter().collect();
    set.par_extend(&[200, 1]);
    assert_eq!(set, (0..100).chain([200]).collect());
}

#[test]
fn each_iterator_shows_its_items() {
    let (mut map, set) = (IntMap::from([(1_u8, 'a')]), IntSet::from([2_u8]));
    let shown = [
        format!("{:?}", ParIter::clone(&map.par_iter())),
        format!("{:?}", map.par_iter_mut() as ParIterMut<'_, u8, char>),
        format!("{:?}", map.into_par_iter()),
        format!("{:?}", hash_set::rayon::ParIter::clone(&set.par_iter())),
        format!("{:?}", set.into_par_iter()),
    ];
    assert_eq!(shown, ["[(1, 'a')]", "[(1, 'a')]", "[(1, 'a')]", "[2]", "[2]"]);
}
