//! `IntMap` and `IntSet` against the oracle, with narrow, unsigned and newtype keys.

#![no_main]

longmap_harness::fuzz_target!(longmap_harness::Target::KEYS);
