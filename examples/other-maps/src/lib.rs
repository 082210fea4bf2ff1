//! The current releases of published collections, as targets. `MAP` names the one to test.

mod choice;

use longmap_harness_core::adapter::AnyKey;
use longmap_harness_core::{
    Adapter, Aligned, Behavior, Check, Failpoint, HeapKey, HeapValue, Machine, OddSized,
    PanicSafety, Target, Value, ZeroSized, forward,
};

use adapters::{
    blart, concread, dashmap, hashbrown, heapless, im, immutable_chunkmap, indexmap, indexset,
    intmap, leapfrog, litemap, lru, micromap, ordermap, patricia_tree, qp_trie, rart, roaring,
    rpds, scc, skiplist, small_map, tinyset, vec_map,
};
pub use choice::{Named, chosen};

mod adapters {
    pub mod blart;
    pub mod concread;
    pub mod dashmap;
    pub mod hashbrown;
    pub mod heapless;
    pub mod im;
    pub mod immutable_chunkmap;
    pub mod indexmap;
    pub mod indexmap_1;
    pub mod indexset;
    pub mod intmap;
    pub mod leapfrog;
    pub mod litemap;
    pub mod lru;
    pub mod micromap;
    pub mod ordermap;
    pub mod patricia_tree;
    pub mod qp_trie;
    pub mod rart;
    pub mod roaring;
    pub mod roaring_0_8;
    pub mod rpds;
    pub mod scc;
    pub mod skiplist;
    pub mod small_map;
    pub mod tinyset;
    pub mod vec_map;
}

mod machines {
    pub mod arrayvec;
    pub mod circular_buffer;
    pub mod generational_arena;
    pub mod hashlink;
    pub mod heapless;
    pub mod im_vector;
    pub mod lru;
    pub mod min_max_heap;
    pub mod multimap;
    pub mod priority_queue_2;
    pub mod quick_cache;
    pub mod slab_current;
    pub mod slotmap;
    pub mod smallvec;
    pub mod std_collections;
    pub mod thin_vec;
    pub mod tinyvec;
}

fn sound<M: 'static, K: AnyKey, V: Value>(adapter: Adapter<M, K, V>) -> Target {
    adapter.panic_safety(PanicSafety::Sound).target()
}

fn injected<R: 'static, M: 'static>(machine: Machine<R, M>) -> Target {
    machine.inject_panics().target()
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
    ("concread", || sound(concread::adapter().without_panics_at(Failpoint::Clone))),
    ("concread-whole", || sound(concread::adapter())),
    ("immutable-chunkmap", || sound(immutable_chunkmap::adapter())),
    ("leapfrog-whole", || sound(leapfrog::adapter())),
    ("litemap", || sound(litemap::adapter())),
    ("micromap", || sound(micromap::adapter().without("clear").without("retain").without("clone"))),
    ("micromap-whole", || sound(micromap::adapter())),
    ("ordermap", || sound(ordermap::adapter())),
    ("qp-trie", || sound(qp_trie::adapter())),
    ("tinyset-32-whole", || sound(tinyset::narrow())),
    ("tinyset-64-whole", || sound(tinyset::wide())),
    ("arrayvec", || injected(machines::arrayvec::machine::<HeapValue>())),
    ("arrayvec-zero-sized", || injected(machines::arrayvec::machine::<ZeroSized>())),
    ("circular-buffer", || injected(machines::circular_buffer::machine())),
    ("generational-arena", || injected(machines::generational_arena::machine().without("drain"))),
    ("generational-arena-whole", || injected(machines::generational_arena::machine())),
    ("hashlink", || injected(machines::hashlink::machine())),
    ("heapless-deque", || injected(machines::heapless::deque())),
    ("heapless-heap", || injected(machines::heapless::heap().without("retain"))),
    ("heapless-heap-whole", || injected(machines::heapless::heap())),
    ("heapless-vec", || injected(machines::heapless::vec())),
    ("im-vector", || {
        injected(machines::im_vector::machine().max_len(1 << 10).without_panics_at(Failpoint::Drop))
    }),
    ("im-vector-whole", || injected(machines::im_vector::machine())),
    ("lru-cache", || injected(machines::lru::machine())),
    ("min-max-heap", || injected(machines::min_max_heap::machine().without("peek_mut"))),
    ("min-max-heap-whole", || injected(machines::min_max_heap::machine())),
    ("multimap", || injected(machines::multimap::without_known_bug())),
    ("multimap-whole", || injected(machines::multimap::machine())),
    ("priority-queue", || {
        injected(
            machines::priority_queue_2::single()
                .waive(Check::ExactSize)
                .without("extend")
                .without("collect"),
        )
    }),
    ("priority-queue-whole", || injected(machines::priority_queue_2::single())),
    ("priority-queue-double", || {
        injected(
            machines::priority_queue_2::double()
                .waive(Check::ExactSize)
                .without("extend")
                .without("collect")
                .without("clear"),
        )
    }),
    ("priority-queue-double-whole", || injected(machines::priority_queue_2::double())),
    ("quick_cache", || injected(machines::quick_cache::machine())),
    ("slab", || injected(machines::slab_current::machine())),
    // By design, a panic in `clone_from` aborts.
    ("slotmap", || injected(machines::slotmap::basic().without("clone_from"))),
    ("slotmap-dense", || injected(machines::slotmap::dense().without("clone_from"))),
    ("smallvec", || injected(machines::smallvec::machine::<HeapValue, 4>())),
    ("smallvec-zero-sized", || injected(machines::smallvec::machine::<ZeroSized, 0>())),
    ("std-deque", machines::std_collections::deque::<HeapValue>),
    ("std-heap", machines::std_collections::heap::<HeapKey>),
    ("std-vec", machines::std_collections::vec::<HeapValue>),
    ("thin-vec", || injected(machines::thin_vec::machine::<OddSized>())),
    ("thin-vec-aligned", || injected(machines::thin_vec::machine::<Aligned>())),
    ("tinyvec", || injected(machines::tinyvec::machine())),
];
