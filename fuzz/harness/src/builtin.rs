//! All that is for `LongMap` and `FixedLongMap` alone, and hashbrown as a control.
//!
//! `adapter` describes the two maps as any user would, and claims every guarantee. `extension` is
//! the one [`Extension`](crate::engine::Extension): through it the engine runs the ops in `ops` and
//! `self_test`, and makes the checks in `check`. `introspect` is how they all see into a table.
//! `draw` and `codegen` serve the commands `show --table` and `test`.

mod adapter;
mod check;
#[cfg(feature = "cli")]
pub(crate) mod codegen;
mod control;
#[cfg(feature = "cli")]
pub(crate) mod draw;
mod entry;
mod extension;
mod hasher;
mod introspect;
mod ops;
mod self_test;
mod slot_text;
mod source;

pub(crate) use source::{MapSource, Runner};
