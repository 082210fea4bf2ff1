//! Ops that test a part of the library that no `BTreeMap` has.

pub(crate) mod checker;
pub(crate) mod complexity;
pub(crate) mod constructors;
pub(crate) mod from_list;
pub(crate) mod from_map;
pub(crate) mod policy;
mod variance;
pub(crate) mod views;
