//! Tests of the harness through its public API and its program. One program, so that it links once.

mod adapters;
mod cli;
mod custom_ops;
mod declarations;
mod diagnostics;
mod golden;
mod key_errors;
mod keys;
mod layers;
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

#[global_allocator]
static ALLOCATOR: longmap_harness::Allocator = longmap_harness::Allocator;
