//! Injected panics in a user's map: each level passes what it allows, and catches what it does not.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, btree_map, hash_map};
use std::mem::ManuallyDrop;

use longmap_harness::adapter::read;
use longmap_harness::{
    Adapter, FailureKind, HeapKey, HeapValue, Op, PanicSafety, Site, Target, Trace, TraceHash,
    forward, items,
};

type Hashed = HashMap<HeapKey, HeapValue, TraceHash>;

fn hashed() -> Adapter<Hashed, HeapKey, HeapValue> {
    use hash_map::Entry;
    let adapter =
        Adapter::<Hashed, HeapKey, HeapValue>::new(|setup| Hashed::with_hasher(setup.hasher));
    forward!(adapter => hash_map, entry_api = Entry)
}

#[track_caller]
fn assert_survives(target: Target) {
    let summary = target.search(1, 600).unwrap();
    assert!(summary.injected > 100, "{summary}");
}

#[test]
fn the_maps_and_sets_of_std_are_sound() {
    use btree_map::Entry;
    let tree = Adapter::<_, HeapKey, HeapValue>::new(|_| BTreeMap::new());
    let set = Adapter::<_, HeapKey, ()>::new(|setup| HashSet::with_hasher(setup.hasher));
    let sorted_set = Adapter::<_, HeapKey, ()>::new(|_| BTreeSet::new());
    assert_survives(hashed().panic_safety(PanicSafety::Sound).target());
    // In Rust 1.95, a panic in `Ord` during `split_off` leaves a tree on which `iter` aborts.
    let tree = forward!(tree.panic_safety(PanicSafety::Sound) => btree_map, entry_api = Entry; except split_off);
    assert_survives(tree.target());
    assert_survives(forward!(set.panic_safety(PanicSafety::Sound) => hash_set).target());
    assert_survives(
        forward!(sorted_set.panic_safety(PanicSafety::Sound) => btree_set; except split_off)
            .target(),
    );
}

#[test]
fn long_map_is_strong_through_a_plain_adapter() {
    use longmap::{Entry, LongMap};
    let adapter = Adapter::<_, i64, HeapValue>::new(|setup| LongMap::with_hasher(setup.hasher));
    assert_survives(
        forward!(adapter.panic_safety(PanicSafety::Strong) => hash_map, entry_api = Entry).target(),
    );
}

#[test]
fn nothing_is_injected_unless_the_adapter_asks() {
    let target = hashed().target();
    assert!(
        !target
            .traces(1)
            .take(200)
            .any(|trace| trace.ops().iter().any(|op| matches!(op, Op::Fail(..))))
    );
    assert_eq!(
        target.run(&Trace::read(b"fail hash 1\ninsert 1 1").unwrap()).unwrap().skipped(),
        ["fail"]
    );
}

#[test]
fn a_site_can_be_spared() {
    let target = hashed().panic_safety(PanicSafety::Sound).without_panics_at(Site::Clone).target();
    assert_eq!(target.search(1, 200).unwrap().ops_skipped, 0);
    let summary = target.run(&Trace::read(b"insert 1 1\nfail clone 1\nclone").unwrap()).unwrap();
    assert_eq!((summary.injected, summary.ops_skipped), (0, 1));
}

#[test]
fn each_callback_can_panic() {
    let tree = Adapter::<_, HeapKey, HeapValue>::new(|_| BTreeMap::new());
    let tree = forward!(tree.panic_safety(PanicSafety::Sound) => btree_map).target();
    let hashed = hashed().panic_safety(PanicSafety::Sound).target();
    for (target, ops) in [
        (hashed, "fail hash 1\nget 1"),
        (hashed, "fail eq 1\nget 1"),
        (hashed, "clone\nfail eq 2\nequal"),
        (tree, "fail ord 1\nrange shared included 1 unbounded 1 next"),
        (hashed, "fail clone 1\nclone"),
        (hashed, "fail clone 2\nclone"),
        (hashed, "fail drop 1\nremove 1"),
        (hashed, "fail drop 2\nclear"),
        (hashed, "fail closure 1\nretain 1 1"),
        (hashed, "fail closure 1\nextract-if 1 1"),
        (hashed, "fail closure 1\nchain 2 1 or-insert-with"),
        (hashed, "fail closure 1\nchain 1 1 and-modify"),
        (hashed, "fail source 2\nextend exact 5 3 1"),
    ] {
        let trace = Trace::read(format!("insert 1 1\n{ops}").as_bytes()).unwrap();
        assert_eq!(target.run(&trace).map(|summary| summary.injected), Ok(1), "{ops}");
    }
}

/// It counts its entries by hand, and drops them by hand, so that its `clear` can get either wrong.
#[derive(Default)]
struct List {
    entries: Vec<(u8, ManuallyDrop<HeapValue>)>,
    len: usize,
}

impl List {
    fn take(&mut self, key: u8) -> Option<HeapValue> {
        let at = self.entries.iter().position(|entry| entry.0 == key)?;
        self.len -= 1;
        Some(ManuallyDrop::into_inner(self.entries.swap_remove(at).1))
    }
}

impl Drop for List {
    fn drop(&mut self) {
        drop(Vec::from_iter(self.entries.drain(..).map(|entry| ManuallyDrop::into_inner(entry.1))));
    }
}

/// The first level at which a list with this `clear` fails, and how.
fn first_failure(clear: fn(&mut List)) -> Option<(PanicSafety, FailureKind)> {
    let search = |level| {
        let adapter = Adapter::<List, u8, HeapValue>::new(|_| List::default())
            .insert(|list, key, value| {
                let old = list.take(key);
                list.entries.push((key, ManuallyDrop::new(value)));
                list.len += 1;
                old
            })
            .remove(List::take)
            .get(|list, key| {
                list.entries.iter().find(|entry| entry.0 == key).map(|entry| read(&*entry.1))
            })
            .len(|list| list.len)
            .iter(|list| items!(list.entries.iter().map(|(key, value)| (key, &**value))))
            .clear(clear);
        let finding = adapter.panic_safety(level).target().search(1, 500).err()?;
        Some((level, finding.failure.kind))
    };
    [PanicSafety::Sound, PanicSafety::Consistent, PanicSafety::Strong].into_iter().find_map(search)
}

#[test]
#[allow(unsafe_code)]
fn sound_catches_a_value_that_is_kept_after_its_drop() {
    let failure = first_failure(|list| {
        // SAFETY: none if a drop panics, which is the bug. `HeapValue` makes its second drop harmless.
        list.entries.iter_mut().for_each(|entry| unsafe { ManuallyDrop::drop(&mut entry.1) });
        (list.entries, list.len) = (Vec::new(), 0);
    });
    assert_eq!(failure, Some((PanicSafety::Sound, FailureKind::DoubleDrop)));
}

#[test]
fn consistent_catches_a_length_that_is_left_behind() {
    let failure = first_failure(|list| {
        list.len = 0;
        while let Some((_, value)) = list.entries.pop() {
            drop(ManuallyDrop::into_inner(value));
        }
    });
    assert_eq!(failure, Some((PanicSafety::Consistent, FailureKind::Divergence)));
}

#[test]
fn only_strong_catches_a_leak_and_it_passes_a_list_with_none() {
    let leaks = first_failure(|list| {
        list.len = 0;
        std::mem::take(&mut list.entries)
            .into_iter()
            .for_each(|entry| drop(ManuallyDrop::into_inner(entry.1)));
    });
    assert_eq!(leaks, Some((PanicSafety::Strong, FailureKind::Leak)));
    assert_eq!(first_failure(|list| drop(std::mem::take(list))), None);
}

#[test]
fn the_one_failure_point_that_matters_is_tried() {
    // Of the 41 calls of its predicate, only a panic in the 37th loses the entries.
    let adapter = Adapter::<_, u8, i64>::new(|_| std::collections::BTreeMap::new());
    let adapter = forward!(adapter.keys_within(0..=40) => basic).retain(|map, mut keep| {
        for (position, key) in Vec::from_iter(map.keys().copied()).into_iter().enumerate() {
            let mut value = map[&key];
            let held = (position == 36).then(|| std::mem::take(map));
            let is_kept = keep.ask(&key, &mut value);
            map.extend(held.into_iter().flatten());
            _ = if is_kept { map.insert(key, value) } else { map.remove(&key) };
        }
    });
    let target = adapter.panic_safety(PanicSafety::Strong).target();
    for seed in 1..=5 {
        let finding = target.search(seed, 2000).unwrap_err();
        assert!(finding.trace.to_string().contains("fail closure 37"), "{finding}");
    }
}
