//! A map whose `==` depends on the order, so that rule is replaced.

use longmap_harness_core::machine::Other;
use longmap_harness_core::{Adapter, HeapValue, Order, forward, ops};
use ordermap::OrderMap;

type Map = OrderMap<u64, HeapValue>;

pub fn adapter() -> Adapter<Map, u64, HeapValue> {
    let adapter = Adapter::<Map, u64, HeapValue>::new(|_| Map::new()).ordered(Order::Insertion);
    ops!(forward!(adapter => common) => map, entries; eq(other: Other): *map == *other => entries == other)
}
