use dashmap::{DashMap, Entry};
use longmap_harness_core::adapter::{Occupied, read};
use longmap_harness_core::{Adapter, Behavior, HeapKey, HeapValue, TraceHash, forward, items};

type Map = DashMap<HeapKey, HeapValue, TraceHash>;

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter = Adapter::<Map, HeapKey, HeapValue>::new(|setup| {
        Map::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    // A panic in the drop of an entry's key leaks the guard that is being returned.
    forward!(adapter.declare(Behavior::PanicMayLeakLock) => insert, get, len, is_empty, contains_key, get_mut, remove_entry = remove,
        into_iter, clear, retain, extend, collect, clone, shrink_to_fit)
    .remove(|map, key| map.remove(&key).map(|entry| entry.1))
    .entry(|map, key, plan| match map.entry(key) {
        Entry::Vacant(entry) => plan.write(entry.insert(plan.vacant()?)),
        Entry::Occupied(mut entry) => match plan.occupied() {
            Occupied::Get => Some(read(entry.get())),
            Occupied::GetMut => plan.write(entry.get_mut()),
            Occupied::IntoMut => plan.write(entry.into_ref()),
            Occupied::Insert(value) => Some(read(entry.insert(value))),
            Occupied::Remove => Some(read(entry.remove())),
        },
    })
    .iter(|map| items!(map.iter().map(|guard| (guard.key().clone(), guard))))
    .iter_mut(|map| items!(map.iter_mut().map(|guard| (guard.key().clone(), guard))))
}
