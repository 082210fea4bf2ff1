//! From a map to its erased form, and back.
//!
//! Only the calls of one adapter make and take its maps, so a cast cannot fail. Tests and replay
//! check that. A fuzz build does not, for under a sanitizer the check costs as much as a lookup.

use std::any::Any;

use crate::instrument::failpoint;

/// Boxes a map, with no part in the count of what it allocates.
pub(crate) fn erase<M: 'static>(map: M) -> Box<dyn Any> {
    failpoint::uninstrumented(|| Box::new(map))
}

pub(crate) fn cast<M: 'static>(map: &dyn Any) -> &M {
    assert!(cfg!(fuzzing) || map.is::<M>(), "a map has its adapter's type");
    // SAFETY: `map` came from `erase::<M>`, in a call of the same adapter.
    unsafe { &*std::ptr::from_ref(map).cast() }
}

pub(crate) fn cast_mut<M: 'static>(map: &mut dyn Any) -> &mut M {
    assert!(cfg!(fuzzing) || map.is::<M>(), "a map has its adapter's type");
    // SAFETY: `map` came from `erase::<M>`, in a call of the same adapter.
    unsafe { &mut *std::ptr::from_mut(map).cast() }
}
