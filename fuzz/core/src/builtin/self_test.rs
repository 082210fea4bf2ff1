//! Ops that test what no `BTreeMap` has: constructors, conversions, views, the checker and the policy.

pub(crate) mod checker;
pub(crate) mod complexity;
pub(crate) mod constructors;
pub(crate) mod from_list;
pub(crate) mod from_map;
pub(crate) mod parallel;
pub(crate) mod policy;
pub(crate) mod views;
