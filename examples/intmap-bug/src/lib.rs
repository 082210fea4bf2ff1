//! `intmap` as a target.

use intmap::{Entry, IntMap};
use longmap_harness_core::{Adapter, HeapValue, Target, forward};

type Map = IntMap<i64, HeapValue>;

pub fn target() -> Target {
    let adapter = Adapter::<Map, i64, HeapValue>::new(|setup| match setup.capacity {
        0 => Map::new(),
        capacity => Map::with_capacity(capacity),
    });
    forward!(adapter => basic, clear, retain, clone, eq, capacity, reserve, entry = Entry).target()
}
