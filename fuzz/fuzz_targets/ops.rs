//! `LongMap` against the oracle.

#![no_main]

longmap_harness::fuzz_target!(longmap_harness::Target::OPS);
