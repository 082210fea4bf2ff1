use im::OrdMap;
use longmap_harness_core::{Adapter, Behavior, HeapKey, HeapValue, PanicSafety, forward};

type Map = OrdMap<HeapKey, HeapValue>;

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter = Adapter::<Map, HeapKey, HeapValue>::new(|_| Map::new());
    let adapter = adapter.sorted().persistent().declare(Behavior::InsertReplacesKey);
    forward!(adapter.panic_safety(PanicSafety::Sound) => basic, is_empty,
        contains_key, get_mut, get_key_value, remove_entry = remove_with_key, index, keys, values,
        into_iter, clear, extend, collect, clone, eq, first_key_value = get_min,
        last_key_value = get_max, range)
}
