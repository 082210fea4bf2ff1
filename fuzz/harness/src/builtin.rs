//! The maps under test: ours, the control, and those that implement [`Subject`].

mod adapter;
pub(crate) mod capacity;
#[cfg(feature = "cli")]
pub(crate) mod codegen;
mod control;
#[cfg(feature = "cli")]
pub(crate) mod draw;
mod entry;
pub(crate) mod hasher;
pub(crate) mod introspect;
mod policy_model;
pub(crate) mod self_test;

use crate::adapter::erased::MapDescriptor;
use crate::trace::{Header, MapKind, Order, ValueKind};

/// Which map a run drives.
#[derive(Clone, Copy)]
pub(crate) enum MapSource {
    /// `LongMap` or `FixedLongMap`, as the header says.
    Builtin,
    /// hashbrown, which is known to be right: if it fails, the harness is wrong.
    Control,
    Subject(fn() -> &'static MapDescriptor),
    Adapted(&'static MapDescriptor),
}

impl MapSource {
    /// The map for a trace, and the nearest header that it can honour.
    pub(crate) fn resolve(self, header: Header) -> (&'static MapDescriptor, Header) {
        let map = match header.map {
            MapKind::Bounded(entries) => MapKind::Growing(entries),
            map => map,
        };
        let order = if header.order.is_by_key() { header.order } else { Order::Signed };
        let (descriptor, header) = match self {
            Self::Builtin => (adapter::descriptor(header), Header { map, order, ..header }),
            Self::Control => {
                (control::descriptor(), Header { map, order, values: ValueKind::Heap, ..header })
            }
            Self::Subject(descriptor) => return Self::Adapted(descriptor()).resolve(header),
            Self::Adapted(descriptor) => (descriptor, descriptor.adapt(header)),
        };
        (descriptor, Header { values: descriptor.values, ..header })
    }

    /// The map, if it is not one of the harness's own.
    pub(crate) fn custom(self) -> Option<&'static MapDescriptor> {
        match self {
            Self::Builtin | Self::Control => None,
            Self::Subject(descriptor) => Some(descriptor()),
            Self::Adapted(descriptor) => Some(descriptor),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.resolve(Header::default()).0.name
    }
}

impl std::fmt::Debug for MapSource {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
