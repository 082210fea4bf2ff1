#![no_main]

longmap_harness_core::fuzz_target!(other_maps::chosen(other_maps::MAPS));
