#![no_main]

longmap_harness_core::fuzz_target!(intmap_bug::target());
