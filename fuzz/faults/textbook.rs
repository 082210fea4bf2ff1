//! The baseline's fuzz target, which takes any bytes and has no mutator. `run` adds it to the scratch copy.

#![no_main]

use longmap_harness::Target;

fn chosen() -> Target {
    match std::env::var("LONGMAP_TARGET").as_deref() {
        Ok("ops") => Target::OPS,
        Ok("fixed") => Target::FIXED,
        Ok("unwind") => Target::UNWIND,
        Ok("policy") => Target::POLICY,
        Ok("keys") => Target::KEYS,
        Ok("model") => longmap_link::target(),
        other => panic!("LONGMAP_TARGET must name a target, but is {other:?}"),
    }
}

longmap_harness::fuzz_target!(bytes: chosen());
