//! Both maps against the model that is proved in Lean. `proof/run` builds that, and runs this.

#![no_main]

longmap_harness::fuzz_target!(longmap_link::target());
