//! Safe code that misbehaves cannot make a map drop a value twice, leak one, or hang.

use std::cell::{Cell, RefCell};
use std::mem::forget;
use std::rc::Rc;

use longmap::FixedLongMap;
use longmap::LongMap;

use crate::allocator::bytes_leaked_by;
use crate::support::{HashWith, Ledger, Tracked, panic_message};

#[test]
fn a_hasher_that_changes_its_answers_loses_no_value() {
    for seed in 0..200 {
        let (ledger, answers) =
            (Rc::<Ledger>::default(), RefCell::new(fastrand::Rng::with_seed(1)));
        let mut map = LongMap::with_hasher(HashWith(|_| answers.borrow_mut().u64(..=seed)));
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..300 {
            let key = rng.i64(-1..40);
            match rng.u8(..8) {
                0 | 1 => drop(map.insert(key, ledger.track())),
                2 => drop(map.remove(&key)),
                3 => _ = map.entry(key).or_insert_with(|| ledger.track()),
                4 => map.extend((0..key).map(|key| (key, ledger.track()))),
                5 => map.retain(|&kept, _| kept < key),
                6 if rng.bool() => map.repack(),
                6 => map.shrink_to_fit(),
                _ => _ = (map.get_disjoint_mut([&key, &(key + 1)]).len(), map.stats(), map.check()),
            }
            assert_eq!([map.len(), map.iter().count()], [ledger.alive.get() as usize; 2]);
        }
        drop(map);
        assert_eq!(ledger.alive.get(), 0);
    }
}

#[test]
fn a_hasher_that_panics_in_a_repack_changes_nothing() {
    let ledger = Rc::<Ledger>::default();
    let mut map = LongMap::with_hasher(HashWith(|key| {
        ledger.burn_fuse();
        key as u64
    }));
    map.extend((1..=15).map(|key| (key, ledger.track())));
    let slots: Vec<_> = map.slots().collect();
    for fuse in 1..=16 {
        ledger.fuse.set(fuse);
        assert!(panic_message(|| map.insert(16, ledger.track())).is_some());
        assert_eq!((map.slots().collect(), ledger.alive.get()), (slots.clone(), 15));
        assert_eq!(map.check(), Ok(()));
    }
}

#[test]
fn a_source_that_panics_loses_nothing_that_it_yielded() {
    for fuse in 1..100 {
        let (ledger, mut map) = (Rc::<Ledger>::default(), LongMap::new());
        ledger.fuse.set(fuse);
        let source = (0..200).inspect(|_| ledger.burn_fuse()).map(|key| (key, key));
        assert!(panic_message(|| map.extend(source)).is_some());
        assert_eq!(map.to_list(), (0..fuse as i64 - 1).map(|key| (key, key)).collect());
    }
}

#[test]
#[allow(clippy::forget_non_drop, reason = "it must stay safe if that changes")]
fn forgetting_an_iterator_or_an_entry_leaves_a_valid_map() {
    fn take_three_and_forget(mut iter: impl Iterator) {
        iter.nth(2);
        forget(iter);
    }
    type Misuse = fn(&mut LongMap<Tracked>);
    let cases: [(Misuse, usize); 5] = [
        (|map| take_three_and_forget(map.drain()), 7),
        (|map| take_three_and_forget(map.extract_if(|_, _| true)), 7),
        (|map| take_three_and_forget(map.iter_mut()), 10),
        (|map| forget(map.entry(1)), 10),
        (|map| forget(map.entry(99)), 10),
    ];
    for (misuse, left) in cases {
        let ledger = Rc::<Ledger>::default();
        let mut map: LongMap<_> = (0..10).map(|key| (key, ledger.track())).collect();
        misuse(&mut map);
        assert_eq!((map.check(), map.len(), ledger.alive.get()), (Ok(()), left, left as isize));
    }
}

#[test]
fn no_value_leaks_if_dropping_the_hasher_or_the_default_panics() {
    type Ending = fn(&Rc<Ledger>, [(i64, Tracked); 2]);

    fn burning(ledger: &Rc<Ledger>) -> impl Fn(i64) -> u64 + Clone + use<> {
        let held = Rc::new(ledger.track());
        move |_| Rc::strong_count(&held).min(1) as u64
    }

    macro_rules! on_both_maps {
        ($($method:ident)?) => {
            [
                |ledger, entries| {
                    let mut map = LongMap::with_hasher(HashWith(burning(ledger)));
                    map.extend(entries);
                    ledger.fuse.set(1);
                    drop(map$(.$method())?);
                },
                |ledger, entries| {
                    let mut map = FixedLongMap::with_slots_and_hasher(8, HashWith(burning(ledger)));
                    entries.into_iter().for_each(|(key, value)| _ = map.insert(key, value));
                    ledger.fuse.set(1);
                    drop(map$(.$method())?);
                },
            ]
        };
    }

    let drop_the_hasher: [[Ending; 2]; 4] = [
        on_both_maps!(),
        on_both_maps!(into_iter),
        on_both_maps!(into_keys),
        on_both_maps!(into_values),
    ];
    let drop_the_default: Ending = |ledger, entries| {
        let held = ledger.track();
        let map = LongMap::from(entries).with_default(move |_| held.clone());
        ledger.fuse.set(1);
        drop(map.into_inner());
    };
    for end in drop_the_hasher.into_iter().flatten().chain([drop_the_default]) {
        let ledger = Rc::<Ledger>::default();
        let message = panic_message(|| end(&ledger, [0, 1].map(|key| (key, ledger.track()))));
        assert_eq!((message.as_deref(), ledger.alive.get()), (Some("the fuse has burnt down"), 0));
    }
}

#[track_caller]
pub fn assert_no_leak_if_the_argument_panics_in_drop(call: impl FnOnce(Tracked)) {
    let ledger = Rc::<Ledger>::default();
    ledger.fuse.set(1);
    let work = || assert!(panic_message(|| call(ledger.track())).is_some());
    assert_eq!(bytes_leaked_by(work), 0);
}

#[test]
fn no_table_leaks_if_dropping_the_closure_of_map_values_panics() {
    for keys in [0, 1, 100] {
        let mut map = LongMap::with_capacity(100);
        map.extend((0..keys).map(|key| (key, key)));
        assert_no_leak_if_the_argument_panics_in_drop(|held| {
            drop(map.map_values(move |_| size_of_val(&held)));
        });
    }
}

#[test]
fn one_key_with_two_hashes_does_not_prolong_a_purge() {
    const KEYS: i64 = 2000;
    const UNSTABLE: i64 = -1;

    let (calls, answers) = (Cell::new(0_i64), Cell::new(None));
    let mut map = LongMap::with_hasher(HashWith(|key| {
        calls.update(|calls| calls + 1);
        if key != UNSTABLE {
            // Pairs collide, so that half of the keys are away from home.
            return key as u64 & !1;
        }
        answers.update(|answer| answer.map(|home| home ^ 6));
        answers.get().unwrap_or(8)
    }));
    map.extend((1..=KEYS).chain([UNSTABLE]).map(|key| (key, ())));
    map.retain(|key, ()| ![2, 4].contains(key));
    answers.set(Some(2));
    calls.set(0);
    map.repack();
    assert!(calls.get() < 10 * KEYS, "{} hashes", calls.get());
}
