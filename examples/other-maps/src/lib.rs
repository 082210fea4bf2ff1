//! The current releases of published maps, as targets. `MAP` names the one to test.

mod choice;

use longmap_harness_core::adapter::AnyKey;
use longmap_harness_core::{
    Adapter, Behavior, Check, HeapKey, HeapValue, PanicSafety, Target, Value, forward,
};

use adapters::{
    blart, dashmap, hashbrown, heapless, im, indexmap, indexset, intmap, lru, patricia_tree, rart,
    roaring, rpds, scc, skiplist, small_map, vec_map,
};
pub use choice::{Named, chosen};

mod adapters {
    pub mod blart;
    pub mod dashmap;
    pub mod hashbrown;
    pub mod heapless;
    pub mod im;
    pub mod indexmap;
    pub mod indexmap_1;
    pub mod indexset;
    pub mod intmap;
    pub mod lru;
    pub mod patricia_tree;
    pub mod rart;
    pub mod roaring;
    pub mod roaring_0_8;
    pub mod rpds;
    pub mod scc;
    pub mod skiplist;
    pub mod small_map;
    pub mod vec_map;
}

fn sound<M: 'static, K: AnyKey, V: Value>(adapter: Adapter<M, K, V>) -> Target {
    adapter.panic_safety(PanicSafety::Sound).target()
}

fn blart() -> Adapter<blart::Map, [u8; 8], HeapValue> {
    forward!(blart::adapter() => into_iter, into_keys, into_values)
}

fn skiplist() -> Adapter<skiplist::Map, HeapKey, HeapValue> {
    use ::skiplist::skip_map::Entry;
    forward!(skiplist::adapter() => into_iter, into_keys, into_values, drain, retain, extract_if,
        range, range_mut, split_off, append, entry_api = Entry)
}

/// Each has injected panics. It waives the checks, or leaves out the methods, that a known bug
/// fails, so that a search can look for others. Its `-whole` form has those too.
pub const MAPS: &[Named] = &[
    ("blart", || sound(blart().waive(Check::SizeHint).without("clear"))),
    ("blart-whole", || sound(blart())),
    ("dashmap", || sound(dashmap::adapter().waive(Check::IteratorClone))),
    ("dashmap-whole", || sound(dashmap::adapter())),
    ("hashbrown", || sound(forward!(hashbrown::adapter() => get_disjoint_mut, extract_if))),
    ("heapless", || {
        let adapter = heapless::adapter().declare(Behavior::IntoIterInAnyOrder);
        sound(forward!(adapter => into_iter))
    }),
    ("im", || sound(im::adapter().waive(Check::SizeHint).waive(Check::DoubleEnded))),
    ("im-whole", || sound(im::adapter())),
    ("indexmap", || sound(indexmap::adapter())),
    ("indexmap-set", || sound(indexmap::set())),
    ("indexset", || {
        let adapter = forward!(indexset::adapter() => eq, iter_mut, values_mut, range, range_mut);
        sound(adapter.retain(|map, mut keep| map.retain(|key: &u64, value| keep.ask(key, value))))
    }),
    ("intmap", || sound(intmap::adapter())),
    ("intmap-whole", || sound(forward!(intmap::adapter() => drain))),
    ("lru", || sound(lru::adapter())),
    ("patricia_tree", || sound(patricia_tree::strings())),
    ("patricia_tree-bytes", || sound(patricia_tree::bytes())),
    ("rart", || sound(rart::adapter())),
    ("roaring", || sound(roaring::adapter())),
    ("rpds-tree", || sound(rpds::tree())),
    ("rpds-trie", || sound(rpds::trie())),
    ("scc", || sound(scc::adapter().waive(Check::DoubleEnded))),
    ("scc-whole", || sound(scc::adapter())),
    ("skiplist", || sound(skiplist().without("range").without("range_mut"))),
    ("skiplist-whole", || sound(skiplist())),
    ("small-map", || sound(small_map::adapter().without("retain"))),
    ("small-map-whole", || sound(small_map::adapter())),
    ("vec_map", || sound(vec_map::adapter().waive(Check::SizeHint))),
    ("vec_map-whole", || sound(vec_map::adapter())),
];
