use longmap_harness_core::{Adapter, HeapValue, forward};

use patricia_tree::{PatriciaMap, StringPatriciaMap};

macro_rules! with_methods {
    ($adapter:expr) => {
        forward!($adapter.sorted() => basic, is_empty, contains_key, get_mut, keys, values, iter_mut,
            values_mut, into_iter, clear, extend, collect, clone)
    };
}

pub fn strings() -> Adapter<StringPatriciaMap<HeapValue>, String, HeapValue> {
    with_methods!(Adapter::<_, String, HeapValue>::new(|_| StringPatriciaMap::new()))
}

#[allow(dead_code, reason = "the suite of real bugs needs only the strings")]
pub fn bytes() -> Adapter<PatriciaMap<HeapValue>, Vec<u8>, HeapValue> {
    with_methods!(Adapter::<_, Vec<u8>, HeapValue>::new(|_| PatriciaMap::new()))
}
