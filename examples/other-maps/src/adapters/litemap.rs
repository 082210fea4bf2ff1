//! A sorted vector. Its `extend` replaces a stored key, though `insert` does not, so that rule is replaced.

use litemap::LiteMap;
use longmap_harness_core::machine::Elements;
use longmap_harness_core::{Adapter, HeapKey, HeapValue, forward, ops};

type Map = LiteMap<HeapKey, HeapValue>;

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter = Adapter::<Map, HeapKey, HeapValue>::new(|_| Map::new()).sorted();
    ops!(forward!(adapter => basic, get_mut, clear, clone, extend) => map, entries;
        extend(items: Elements<(HeapKey, HeapValue)>): map.extend(items) => entries.extend(items);
    )
}
