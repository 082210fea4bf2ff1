//! Both maps, with injected panics and failed allocations.

#![no_main]

longmap_harness::fuzz_target!(longmap_harness::Target::UNWIND);
