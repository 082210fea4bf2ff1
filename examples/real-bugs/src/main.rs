//! The program of both `broken` and `fixed`.

#[path = "../../other-maps/src/choice.rs"]
mod choice;
#[path = "../../other-maps/src/program.rs"]
mod program;

#[path = "../../other-maps/src/adapters"]
mod adapters {
    use {::blart as blart_crate, ::heapless::index_map as heapless_crate};
    use {::indexset as indexset_crate, ::intmap as intmap_crate};

    pub mod blart;
    pub mod heapless;
    pub mod heapless_0_9;
    pub mod indexset;
    pub mod intmap;
}

#[path = "../../other-maps/src/adapters"]
#[allow(clippy::duplicate_mod, reason = "one adapter serves two releases")]
mod older {
    use ::heapless_old as heapless_crate;

    pub mod heapless;
}

const MAPS: &[choice::Named] = &[
    ("blart", || adapters::blart::adapter().target()),
    ("heapless", || adapters::heapless_0_9::adapter::<8>().target()),
    ("heapless-old", || older::heapless::adapter::<8>().target()),
    ("indexset", || adapters::indexset::adapter().target()),
    ("intmap", || adapters::intmap::adapter().target()),
];

fn main() -> std::process::ExitCode {
    program::main(choice::chosen(MAPS))
}
