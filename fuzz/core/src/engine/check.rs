//! The checks that hold for any map.

pub(crate) mod contents;
pub(crate) mod drops;
pub(crate) mod iterator;
pub(crate) mod key_identity;
pub(crate) mod panic_safety;
