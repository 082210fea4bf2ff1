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
    pub mod rart;
    pub mod roaring_0_8;
    pub mod skiplist;
}

use longmap_harness_core::Failpoint;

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
];

fn main() -> std::process::ExitCode {
    program::main(choice::chosen(MAPS))
}
