//! The baseline's fuzz target, which takes any bytes and has no mutator. `run` adds it to the scratch copy.

#![no_main]

use std::sync::LazyLock;

use longmap_harness::{Allocator, Target};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

static TARGET: LazyLock<Target> =
    LazyLock::new(|| match std::env::var("LONGMAP_TARGET").as_deref() {
        Ok("ops") => Target::OPS,
        Ok("fixed") => Target::FIXED,
        Ok("unwind") => Target::UNWIND,
        Ok("policy") => Target::POLICY,
        other => panic!("LONGMAP_TARGET must name a target, but is {other:?}"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| longmap_harness::fuzz::test_bytes(&TARGET, bytes));
