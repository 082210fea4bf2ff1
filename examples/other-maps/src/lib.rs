//! The current releases of published maps, as targets. `MAP` names the one to test.

mod choice;

use adapters::{blart, dashmap, heapless_0_9, indexmap, indexset, intmap, roaring, rpds, vec_map};
use longmap_harness::{forward, items};

pub use choice::{Named, chosen};

mod adapters {
    // The first adapters serve older releases too, so each takes its crate from here.
    use {::blart as blart_crate, ::heapless::index_map as heapless_crate};
    use {::indexset as indexset_crate, ::intmap as intmap_crate};

    pub mod blart;
    pub mod dashmap;
    pub mod heapless;
    pub mod heapless_0_9;
    pub mod indexmap;
    pub mod indexset;
    pub mod intmap;
    pub mod roaring;
    pub mod rpds;
    pub mod vec_map;

    /// Hides an iterator's other traits from the harness.
    fn bare<I: Iterator>(iter: I) -> impl Iterator<Item = I::Item> {
        iter
    }
}

/// Each leaves out the methods that have a known bug, so that a search can look for others. Its
/// `-whole` form has those too.
pub const MAPS: &[Named] = &[
    ("blart", || blart::adapter().target()),
    ("blart-whole", || forward!(blart::adapter() => into_iter, into_keys, into_values).target()),
    ("dashmap", || dashmap::adapter().target()),
    ("dashmap-whole", || dashmap::whole().target()),
    ("heapless", || {
        // Its owning iterator runs backwards, and its docs promise no order.
        let adapter = heapless_0_9::adapter::<16>();
        adapter.into_iter(|map| items!(Vec::from_iter(map).into_iter().rev())).target()
    }),
    ("indexmap", || indexmap::adapter().target()),
    ("indexset", || {
        forward!(indexset::adapter() => eq, iter_mut, values_mut, range, range_mut)
            .retain(|map, mut keep| map.retain(|key: &u64, value| keep.ask(key, value)))
            .target()
    }),
    ("intmap", || intmap::adapter().target()),
    ("intmap-whole", || forward!(intmap::adapter() => drain).target()),
    ("roaring", || roaring::adapter().target()),
    ("rpds-tree", || rpds::tree().target()),
    ("rpds-trie", || rpds::trie().target()),
    ("vec_map", || vec_map::adapter().target()),
    ("vec_map-whole", || vec_map::whole().target()),
];
