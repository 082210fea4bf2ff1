//! Each bug that the harness has found in a current release. `examples/programs` prints them as Rust.
//!
//! If a trace passes after an update, its bug has been fixed.

use longmap_harness_core::Trace;

#[test]
fn each_saved_trace_fails_on_the_map_that_it_is_named_for() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/findings")).unwrap();
    // These abort, or what they do is undefined, and so need not be the same in each build.
    let undefined = [
        "blart-whole.clear.ops",
        "concread-whole.ops",
        "micromap-whole.clone.ops",
        "priority-queue-double-whole.ops",
        "small-map-whole.remove.ops",
    ];
    let paths = files.map(|file| file.unwrap().path());
    for path in paths.filter(|path| !undefined.iter().any(|name| path.ends_with(name))) {
        let name = path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
        let (_, target) = other_maps::MAPS.iter().find(|map| map.0 == name).unwrap();
        let trace = Trace::read(&std::fs::read(&path).unwrap()).unwrap();
        assert!(target().run(&trace).is_err(), "{}", path.display());
    }
}
