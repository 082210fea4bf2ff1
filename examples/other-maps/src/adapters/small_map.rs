use longmap_harness_core::{Adapter, HeapKey, HeapValue, PanicSafety, TraceHash, forward};
use small_map::SmallMap;

type Map = SmallMap<8, HeapKey, HeapValue, TraceHash>;

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter = Adapter::<Map, HeapKey, HeapValue>::new(|setup| Map::with_hasher(setup.hasher));
    forward!(adapter.panic_safety(PanicSafety::Sound) => basic, is_empty, contains_key, get_mut,
        get_key_value, remove_entry, keys, values, into_iter, into_keys, into_values, clear, retain, clone)
}
