//! The program of both `broken` and `fixed`.

#[path = "../../other-maps/src/choice.rs"]
mod choice;
mod heapless_old;
#[path = "../../other-maps/src/program.rs"]
mod program;

#[path = "../../other-maps/src/adapters"]
mod adapters {
    pub mod blart;
    pub mod hashbrown;
    pub mod heapless;
    pub mod indexmap_1;
    pub mod indexset;
    pub mod intmap;
    pub mod lru;
    pub mod patricia_tree;
    pub mod qp_trie;
    pub mod rart;
    pub mod roaring_0_8;
    pub mod skiplist;
}

#[path = "../../other-maps/src/machines"]
mod machines {
    pub mod cached;
    pub mod circular_buffer;
    pub mod generational_arena;
    pub mod hashlink;
    pub mod im_vector;
    pub mod multimap;
    pub mod priority_queue;
    pub mod slab;
    pub mod smallvec;
}

use longmap_harness_core::{Failpoint, HeapKey, HeapValue, ops};

const MAPS: &[choice::Named] = &[
    ("blart", || adapters::blart::adapter().target()),
    // In 0.12.3 too, `clone_from` drops entries twice if a clone panics.
    ("hashbrown", || adapters::hashbrown::adapter().without_panics_at(Failpoint::Clone).target()),
    ("heapless", || adapters::heapless::adapter().target()),
    ("heapless-old", || heapless_old::adapter().target()),
    ("indexmap", || adapters::indexmap_1::adapter().target()),
    ("indexset", || adapters::indexset::adapter().target()),
    ("intmap", || adapters::intmap::adapter().target()),
    ("lru", || adapters::lru::adapter().target()),
    ("patricia_tree", || {
        // 0.7.0 still splits a label of over 255 bytes within a character.
        let is_short_or_ascii = |key: &String| key.len() < 255 || key.is_ascii();
        adapters::patricia_tree::strings().keys_where(is_short_or_ascii).target()
    }),
    ("rart", || adapters::rart::adapter().target()),
    ("roaring", || adapters::roaring_0_8::adapter().target()),
    ("skiplist", || adapters::skiplist::adapter().target()),
    ("cached", || machines::cached::machine().target()),
    ("circular-buffer", || machines::circular_buffer::machine().inject_panics().target()),
    // In 0.2.9 too, an insert panics after `drain`.
    ("generational-arena", || machines::generational_arena::machine().without("drain").target()),
    ("hashlink", || machines::hashlink::machine().target()),
    ("im", || machines::im_vector::machine().target()),
    ("multimap", || machines::multimap::without_known_bug().target()),
    ("priority-queue", || {
        // In 0.2.1 too, `peek` panics on an empty queue, and a priority that rises moves one level at most.
        let machine = ops!(machines::priority_queue::machine().without("peek") => queue, model;
            push(key: HeapKey, priority: u8): queue.push(key, priority) => model.insert(key, priority),
                if model.get(&key).is_none_or(|&old| priority <= old);
            change_priority(key: HeapKey, priority: u8): queue.change_priority(&key, priority)
                => model.insert(key, priority), if model.get(&key).is_some_and(|&old| priority <= old);
        );
        machine.target()
    }),
    ("qp-trie", || adapters::qp_trie::adapter().target()),
    ("slab", || machines::slab::machine().target()),
    ("smallvec", || machines::smallvec::machine::<HeapValue, 0>().target()),
];

fn main() -> std::process::ExitCode {
    program::main(choice::chosen(MAPS))
}
