//! What `IntMap` and `FixedIntMap` have in common, written once.
//!
//! The macros expect a map with the private methods `table`, `table_mut`, `into_table`, `parts`
//! and `from_parts`, and `IntKey` in scope. They only forward: the logic is in `table` and `iter`.

mod lookup;
mod traits;
mod walk;

pub(crate) use lookup::lookup_methods;
pub(crate) use traits::common_traits;
pub(crate) use walk::walk_methods;
