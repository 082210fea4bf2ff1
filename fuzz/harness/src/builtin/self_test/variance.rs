//! A map that is coerced to a wider type of value must drop what it then stores as that type.

use std::any::TypeId;
use std::cell::Cell;
use std::marker::PhantomData;

use longmap::LongMap;

use crate::builtin::hasher::BuiltinHash;
use crate::instrument::contract::require;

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

type Map<T> = LongMap<Tagged<T>, BuiltinHash>;

fn of_one_key<T>() -> Map<T> {
    let mut map = Map::default();
    map.insert(1, Tagged(PhantomData));
    map
}

/// Each stores a value, or returns a mutable reference to one.
const WRITES: [fn(&mut Map<Wide>); 7] = [
    |map| _ = map.insert(0, Tagged(PhantomData)),
    |map| _ = map.insert(1, Tagged(PhantomData)),
    |map| _ = map.insert(2, Tagged(PhantomData)),
    |map| _ = map.get_mut(&1),
    |map| _ = map.get_disjoint_mut([&1]),
    |map| _ = map.iter_mut().next(),
    |map| map.clone_from(&of_one_key()),
];

pub(crate) fn widen() {
    let narrow_drops = WRITES.map(|write| {
        let mut map: Map<Wide> = of_one_key::<Narrow>();
        write(&mut map);
        drop(map);
        NARROW_DROPS.take()
    });
    require("the values that drop as their old type, by kind of write", [0; 7], narrow_drops);
}
