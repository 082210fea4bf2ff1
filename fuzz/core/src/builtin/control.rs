//! hashbrown as a map.

use std::sync::LazyLock;

use hashbrown::hash_map::{Entry, HashMap};

use crate::adapter::Adapter;
use crate::adapter::erased::Descriptor;
use crate::forward;
use crate::instrument::hasher::TraceHash;
use crate::instrument::values::HeapValue;

pub(super) fn descriptor() -> &'static Descriptor {
    static DESCRIPTOR: LazyLock<&Descriptor> = LazyLock::new(|| {
        let adapter = Adapter::<HashMap<i64, HeapValue, TraceHash>, i64, HeapValue>::new(|setup| {
            HashMap::with_capacity_and_hasher(setup.capacity, setup.hasher)
        });
        forward!(adapter.named("hashbrown") => hash_map, entry = Entry).finish()
    });
    &DESCRIPTOR
}
