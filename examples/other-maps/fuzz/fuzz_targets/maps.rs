#![no_main]

longmap_harness::fuzz_target!(other_maps::chosen(other_maps::MAPS));
