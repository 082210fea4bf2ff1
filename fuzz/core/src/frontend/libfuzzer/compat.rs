//! What only earlier fuzz targets need.

use super::test_bytes;
use crate::frontend::target::Target;

/// Parts that the search no longer has, and that `LONGMAP_FUZZ_WITHOUT` may still name.
pub(super) const IGNORED_SETTINGS: [&str; 2] = ["feedback", "swarm"];

/// The first name of [`test_bytes`].
pub fn test_textbook(target: &Target, bytes: &[u8]) {
    test_bytes(target, bytes);
}

/// For a target that calls it by hand. It makes no cross, which libFuzzer takes as "try again".
pub fn cross_over(_: &Target, _first: &[u8], _second: &[u8], _out: &mut [u8], _seed: u32) -> usize {
    0
}
