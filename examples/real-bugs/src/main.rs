//! The program of both `broken` and `fixed`.

#[path = "../../other-maps/src/choice.rs"]
mod choice;
#[path = "../../other-maps/src/program.rs"]
mod program;

#[path = "../../other-maps/src/adapters"]
mod adapters {
    use {::blart as blart_crate, ::heapless::index_map as heapless_crate};
    use {::hashbrown as hashbrown_crate, ::indexmap as indexmap_crate, ::lru as lru_crate};
    use {::indexset as indexset_crate, ::intmap as intmap_crate};
    use {::patricia_tree as patricia_tree_crate, ::rart as rart_crate};
    use {::roaring as roaring_crate, ::skiplist as skiplist_crate};

    pub mod blart;
    pub mod hashbrown;
    pub mod heapless;
    pub mod heapless_0_9;
    pub mod indexmap_1;
    pub mod indexset;
    pub mod intmap;
    pub mod lru;
    pub mod patricia_tree;
    pub mod rart;
    pub mod roaring_0_8;
    pub mod skiplist;
}

#[path = "../../other-maps/src/adapters"]
#[allow(clippy::duplicate_mod, reason = "one adapter serves two releases")]
mod older {
    use ::heapless_old as heapless_crate;

    pub mod heapless;
}

use longmap_harness::Failpoint;

const MAPS: &[choice::Named] = &[
    ("blart", || adapters::blart::adapter().target()),
    // In 0.12.3 too, `clone_from` drops entries twice if a clone panics.
    ("hashbrown", || adapters::hashbrown::adapter().without_panics_at(Failpoint::Clone).target()),
    ("heapless", || adapters::heapless_0_9::adapter::<8>().target()),
    ("heapless-old", || older::heapless::adapter::<8>().target()),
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
