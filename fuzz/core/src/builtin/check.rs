//! What the built-in maps promise, and a `BTreeMap` knows nothing of.

pub(super) mod call_budget;
pub(super) mod capacity;
pub(super) mod layout;
pub(super) mod policy_model;
