//! Links the targets so that their comparison hooks do nothing.
//!
//! A bare `cargo fuzz` reports every comparison to libFuzzer, for its byte mutators. Our mutator
//! works on whole ops and reads none of it, and the oracle compares a great deal. Without this, the
//! bare command takes almost twice as long. `fuzz/run` leaves the hooks out altogether.

use std::env;

const TARGETS: [&str; 6] = ["ops", "fixed", "unwind", "policy", "keys", "model"];
const HOOKS: [&str; 10] = [
    "cmp1",
    "cmp2",
    "cmp4",
    "cmp8",
    "const_cmp1",
    "const_cmp2",
    "const_cmp4",
    "const_cmp8",
    "switch",
    "pc_indir",
];

fn main() {
    println!("cargo::rerun-if-changed=ignore.c");
    // Other linkers have no `--wrap`, and there the targets are only slower.
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("linux") {
        return;
    }
    let objects = cc::Build::new().file("ignore.c").compile_intermediates();
    for target in TARGETS {
        println!("cargo::rustc-link-arg-bin={target}={}", objects[0].display());
        for hook in HOOKS.map(|hook| format!("__sanitizer_cov_trace_{hook}")) {
            let flags = format!("-Wl,--wrap={hook},--defsym=__wrap_{hook}=longmap_ignore");
            println!("cargo::rustc-link-arg-bin={target}={flags}");
        }
    }
}
