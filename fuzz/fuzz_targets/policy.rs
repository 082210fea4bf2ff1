//! The repack policy at any size, without allocating.

#![no_main]

longmap_harness::fuzz_target!(longmap_harness::Target::POLICY);
