//! Tests of the harness through its public API and its program. One program, so that it links once.

mod adapters;
mod cli;
mod golden;
mod layers;
mod reading;
mod rust_test;
mod search;
mod subject;
mod surface;

#[global_allocator]
static ALLOCATOR: longmap_harness::Allocator = longmap_harness::Allocator;
