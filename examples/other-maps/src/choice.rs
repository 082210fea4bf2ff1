//! Picking a target by its name.

use longmap_harness_core::Target;

pub type Named = (&'static str, fn() -> Target);

/// The one that `MAP` names. Otherwise the process ends with a list of the names.
pub fn chosen(maps: &[Named]) -> Target {
    let wanted = std::env::var("MAP").unwrap_or_default();
    let Some((_, make)) = maps.iter().find(|(name, _)| *name == wanted) else {
        let names: Vec<_> = maps.iter().map(|map| map.0).collect();
        eprintln!("error: set MAP to one of: {}", names.join(", "));
        std::process::exit(2);
    };
    make()
}
