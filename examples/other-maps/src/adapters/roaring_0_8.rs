//! The methods that roaring 0.8 has too.

use longmap_harness_core::{Adapter, forward};

use roaring::RoaringBitmap;

pub fn adapter() -> Adapter<RoaringBitmap, u32, ()> {
    let adapter = Adapter::<RoaringBitmap, u32, ()>::new(|_| RoaringBitmap::new());
    forward!(adapter.sorted() => basic_set, is_empty, into_iter, clear, set_extend, set_collect, clone,
        clone_from, eq, set_operators, set_assignments, set_relations)
}
