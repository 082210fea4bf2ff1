//! Tests of the library through its public API. One program, so that it links once.

#[allow(unsafe_code)]
mod allocator;
mod support;

mod allocation;
mod bounds;
mod drop_in;
mod exhaustive;
mod hash_quality;
mod hashers;
mod key_forms;
mod keys;
mod known_faults;
mod misbehaviour;
mod policy;
#[cfg(feature = "rayon")]
mod rayon;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod residency;
mod scala_layouts;
#[cfg(feature = "serde")]
mod serde;
mod set;
mod set_drop_in;
mod spec_laws;
mod std_paths;
mod storage;
mod variance;
