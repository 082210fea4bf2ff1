//! Sets of integers, which fit in a word when they are small.

use longmap_harness_core::machine::Index;
use longmap_harness_core::{Adapter, forward, ops};
use tinyset::{SetU32, SetU64};

pub fn narrow() -> Adapter<SetU32, u32, ()> {
    let adapter = Adapter::<SetU32, u32, ()>::new(|_| SetU32::new());
    forward!(adapter => basic_set, set_collect, clone)
}

pub fn wide() -> Adapter<SetU64, u64, ()> {
    let adapter = Adapter::<SetU64, u64, ()>::new(|_| SetU64::new());
    // The order is not specified, so the iterator is compared with another that is stepped to its end.
    ops!(forward!(adapter => basic_set, clone) => set, entries;
        min_after(index: Index): {
            let mut iter = set.iter();
            iter.nth(index);
            iter.min() == set.iter().skip(index + 1).reduce(u64::min)
        } => true, if index < entries.len();
    )
}
