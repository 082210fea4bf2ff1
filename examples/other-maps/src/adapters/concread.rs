//! A B+ tree with transactions. Each write here is one.

use concread::bptree::BptreeMap;
use longmap_harness_core::adapter::read;
use longmap_harness_core::{Adapter, Behavior, HeapValue, items};

type Map = BptreeMap<u64, HeapValue>;

pub fn adapter() -> Adapter<Map, u64, HeapValue> {
    Adapter::<Map, u64, HeapValue>::new(|_| Map::new())
        .sorted()
        .declare(Behavior::LateDrops)
        .declare(Behavior::PanicMayLeakLock)
        .insert(|map, key, value| {
            let mut write = map.write();
            let old = write.insert(key, value);
            write.commit();
            old
        })
        .remove(|map, key| {
            let mut write = map.write();
            let old = write.remove(&key);
            write.commit();
            old
        })
        .get(|map, key| map.read().get(&key).map(read))
        .len(|map| map.read().len())
        .iter(|map| {
            items!(
                Vec::from_iter(map.read().iter().map(|(key, value)| (*key, value.clone())))
                    .into_iter()
            )
        })
}
