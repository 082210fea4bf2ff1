//! Choosing the map that a trace runs on.

use std::rc::Rc;

use super::extension::BuiltinExtension;
use super::{adapter, control, key_types};
use crate::adapter::erased::ClosureText;
use crate::engine::map::MapConfig;
use crate::trace::method::Method;
use crate::trace::{Header, MapKind, Order, ValueKind};

/// The nearest header that a hash map with no bound can honour.
fn for_hash_map(header: Header, values: ValueKind) -> Header {
    let map = match header.map {
        MapKind::Bounded(entries) => MapKind::Growing(entries),
        MapKind::Custom => MapKind::Growing(0),
        map => map,
    };
    let order = if header.order.is_by_key() { header.order } else { Order::Signed };
    Header { map, order, values, ..header }
}

/// The library's map or set that the header names.
pub(crate) fn library_map(header: Header) -> MapConfig {
    if let Some(descriptor) = key_types::descriptor(header) {
        return MapConfig::adapted(descriptor, header);
    }
    let (descriptor, cast) = adapter::descriptor(header);
    let header = for_hash_map(header, descriptor.values);
    MapConfig { descriptor, header, extension: Some(Rc::new(BuiltinExtension::new(cast))) }
}

/// hashbrown, which is known to be right: if it fails, the harness is wrong.
pub(crate) fn control_map(header: Header) -> MapConfig {
    let descriptor = control::descriptor();
    MapConfig { descriptor, header: for_hash_map(header, descriptor.values), extension: None }
}

/// How a program calls a method of the library's maps and sets.
pub(super) fn closure_text(method: Method, constructor: &'static str) -> ClosureText {
    match method {
        Method::New => ClosureText::Given(constructor),
        Method::Entry => ClosureText::Forwarded { rule: "entry", name: "longmap::Entry" },
        _ => ClosureText::Forwarded { rule: "", name: method.name() },
    }
}
