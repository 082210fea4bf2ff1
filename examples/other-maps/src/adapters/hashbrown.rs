use longmap_harness_core::{Adapter, HeapKey, HeapValue, PanicSafety, TraceHash, forward};

use hashbrown::hash_map::{Entry, HashMap};

pub type Map = HashMap<HeapKey, HeapValue, TraceHash>;

/// The methods that 0.12 has too.
pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter = Adapter::<Map, HeapKey, HeapValue>::new(|setup| {
        Map::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    forward!(adapter.panic_safety(PanicSafety::Sound) => hash_map, entry_api = Entry;
        except get_disjoint_mut, extract_if)
}
