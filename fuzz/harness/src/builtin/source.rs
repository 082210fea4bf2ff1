//! Choosing the map that a trace runs on.

use std::fmt;
use std::rc::Rc;

use super::extension::BuiltinExtension;
use super::{adapter, control, key_types};
use crate::adapter::erased::MapDescriptor;
use crate::engine::map::MapConfig;
use crate::engine::{Failure, Summary};
use crate::trace::feature::Features;
use crate::trace::{Header, MapKind, Order, Trace, ValueKind};

/// Runs a trace.
pub(crate) type Runner<'a> = &'a mut dyn FnMut(&Trace) -> Result<Summary, Failure>;

/// Which map a run drives.
#[derive(Clone, Copy)]
pub(crate) enum MapSource {
    /// The library's map or set that the header names.
    Builtin,
    /// hashbrown, which is known to be right: if it fails, the harness is wrong.
    Control,
    Adapted(&'static MapDescriptor),
    /// An adapter that is made on first use, and that may lack some of the features it declares.
    Lazy {
        descriptor: fn() -> &'static MapDescriptor,
        features: fn(Features, Runner<'_>) -> Features,
    },
}

/// The nearest header that a hash map with no bound can honour.
fn for_hash_map(header: Header, values: ValueKind) -> Header {
    let map = match header.map {
        MapKind::Bounded(entries) => MapKind::Growing(entries),
        map => map,
    };
    let order = if header.order.is_by_key() { header.order } else { Order::Signed };
    Header { map, order, values, ..header }
}

impl MapSource {
    /// The map for a trace with this header.
    pub(crate) fn config(self, header: Header) -> MapConfig {
        match self {
            Self::Builtin => {
                if let Some(descriptor) = key_types::descriptor(header) {
                    return Self::Adapted(descriptor).config(header);
                }
                let (descriptor, casts) = adapter::descriptor(header);
                let header = for_hash_map(header, descriptor.values);
                let extension = Rc::new(BuiltinExtension::new(casts));
                MapConfig { descriptor, header, extension: Some(extension) }
            }
            Self::Control => {
                let descriptor = control::descriptor();
                let header = for_hash_map(header, descriptor.values);
                MapConfig { descriptor, header, extension: None }
            }
            Self::Adapted(descriptor) => {
                MapConfig { descriptor, header: descriptor.adapt(header), extension: None }
            }
            Self::Lazy { descriptor, .. } => Self::Adapted(descriptor()).config(header),
        }
    }

    /// The map, if it is not one of the harness's own.
    pub(crate) fn custom(self) -> Option<&'static MapDescriptor> {
        match self {
            Self::Builtin | Self::Control => None,
            Self::Adapted(descriptor) => Some(descriptor),
            Self::Lazy { descriptor, .. } => Some(descriptor()),
        }
    }

    pub(crate) fn features(self, run: Runner<'_>) -> Features {
        let declared = self.config(Header::default()).descriptor.features;
        match self {
            Self::Lazy { features, .. } => features(declared, run),
            _ => declared,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.config(Header::default()).descriptor.name
    }
}

impl fmt::Debug for MapSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
