//! All that is for the library's own maps and set alone, and hashbrown as a control.
//!
//! `adapter` describes the two maps as any user would, and claims every guarantee. `extension` is
//! the one [`Extension`](crate::engine::Extension): through it the engine runs the ops in `ops` and
//! `self_test`, and makes the checks in `check`. `introspect` is how they all see into a table.
//! `key_types` has the maps and sets with other keys, which need no extension.
//! `draw` serves the command `show --table`.

mod adapter;
mod check;
mod control;
#[cfg(feature = "cli")]
pub(crate) mod draw;
mod entry;
mod extension;
mod hasher;
mod introspect;
pub(crate) mod key_types;
mod ops;
mod self_test;
mod slot_text;
mod source;

pub(crate) use source::{control_map, library_map};
