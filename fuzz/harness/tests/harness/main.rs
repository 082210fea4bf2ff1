//! Tests of the harness through its public API and its program. One program, so that it links once.

mod adapters;
mod blame;
mod cli;
mod custom_ops;
mod declarations;
mod diagnostics;
mod golden;
mod iterators;
mod key_errors;
mod keys;
mod layers;
mod long_inputs;
mod machines;
mod old_names;
mod panic_safety;
mod programs;
mod reading;
mod reports;
mod rust_test;
mod search;
mod sets;
mod shapes;
mod subject;
#[cfg(unix)]
mod survival;

#[global_allocator]
static ALLOCATOR: longmap_harness::Allocator = longmap_harness::Allocator;
