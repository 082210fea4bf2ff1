#![doc = include_str!("../README.md")]

pub use longmap_harness_core::*;
