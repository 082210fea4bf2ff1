//! The current releases of published maps, as targets. `MAP` names the one to test.

mod choice;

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
}

pub const MAPS: &[Named] = &[
    ("blart", || adapters::blart::adapter().target()),
    ("dashmap", || adapters::dashmap::adapter().target()),
    ("heapless", || adapters::heapless_0_9::adapter::<16>().target()),
    ("indexmap", || adapters::indexmap::adapter().target()),
    ("indexset", || adapters::indexset::adapter().target()),
    ("intmap", || adapters::intmap::adapter().target()),
    ("roaring", || adapters::roaring::adapter().target()),
    ("rpds-tree", || adapters::rpds::tree().target()),
    ("rpds-trie", || adapters::rpds::trie().target()),
    ("vec_map", || adapters::vec_map::adapter().target()),
];
