#![no_main]

longmap_harness::fuzz_target!(longmap_harness::Target::of::<intmap_bug::IntMapSubject>());
