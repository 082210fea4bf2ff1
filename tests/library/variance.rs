//! A map that is coerced to a wider type of value must drop what it then stores as that type.

use std::any::TypeId;
use std::cell::Cell;
use std::marker::PhantomData;

use longmap::LongMap;

type Narrow = for<'a> fn(&'a ());
type Wide = fn(&'static ());

thread_local! {
    static NARROW_DROPS: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone)]
struct Tagged<T: 'static>(PhantomData<T>);

impl<T> Drop for Tagged<T> {
    fn drop(&mut self) {
        let is_narrow = TypeId::of::<T>() == TypeId::of::<Narrow>();
        NARROW_DROPS.set(NARROW_DROPS.get() + usize::from(is_narrow));
    }
}

type Map<T> = LongMap<Tagged<T>>;
type Write = fn(&mut Map<Wide>);

fn of_one_key<T>() -> Map<T> {
    let mut map = Map::default();
    map.insert(1, Tagged(PhantomData));
    map
}

/// Each stores a value, or returns a mutable reference to one.
const WRITES: [(&str, Write); 12] = [
    ("insert of a sentinel", |map| _ = map.insert(0, Tagged(PhantomData))),
    ("insert of a present key", |map| _ = map.insert(1, Tagged(PhantomData))),
    ("insert of a new key", |map| _ = map.insert(2, Tagged(PhantomData))),
    ("get_mut", |map| _ = map.get_mut(&1)),
    ("get_disjoint_mut", |map| _ = map.get_disjoint_mut([&1])),
    ("iter_mut", |map| _ = map.iter_mut().next()),
    ("values_mut", |map| _ = map.values_mut().next()),
    ("retain", |map| map.retain(|_, _| true)),
    ("and_modify", |map| _ = map.entry(1).and_modify(|_| ())),
    ("or_insert_with", |map| _ = map.entry(1).or_insert_with(|| Tagged(PhantomData))),
    ("insert_entry", |map| _ = map.entry(1).insert_entry(Tagged(PhantomData))),
    ("clone_from", |map| map.clone_from(&of_one_key())),
];

#[test]
fn a_coerced_map_drops_its_values_as_the_new_type_after_any_write() {
    for (method, write) in WRITES {
        let mut map: Map<Wide> = of_one_key::<Narrow>();
        write(&mut map);
        drop(map);
        assert_eq!(NARROW_DROPS.take(), 0, "{method}");
    }
}
