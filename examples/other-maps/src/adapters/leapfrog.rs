//! A concurrent map's sibling for one thread. Its docs reserve the two greatest values.

use leapfrog::HashMap;
use longmap_harness_core::{Adapter, forward};

type Map = HashMap<u64, i64>;

pub fn adapter() -> Adapter<Map, u64, i64> {
    let adapter = Adapter::<Map, u64, i64>::new(|_| Map::new());
    forward!(adapter.values_where(|value| value < i64::MAX / 2) => basic, contains_key, get_mut)
}
