//! `FixedLongMap` against the oracle, up to a full table.

#![no_main]

longmap_harness::fuzz_target!(longmap_harness::Target::FIXED);
