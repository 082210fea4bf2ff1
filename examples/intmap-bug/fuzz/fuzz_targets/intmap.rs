#![no_main]

longmap_harness::fuzz_target!(intmap_bug::target());
