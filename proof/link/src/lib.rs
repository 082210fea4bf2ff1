//! The link between the Rust maps and the model that is proved in Lean.
//!
//! To the harness it is one more adapter. Each method makes its call on the Rust map, and logs it.
//! The invariant check, which follows every op, sends the log to the model and compares.

mod adapter;
mod hasher;
mod linked;
mod map;
mod process;
mod protocol;

pub use adapter::target;
pub use process::model_program;
