//! What a map is given, and how its calls are counted or made to fail.

#[allow(unsafe_code)]
pub(crate) mod allocator;
pub(crate) mod clock;
pub(crate) mod contract;
pub(crate) mod debug_text;
pub(crate) mod failpoint;
pub(crate) mod hasher;
pub(crate) mod panics;
pub(crate) mod values;
