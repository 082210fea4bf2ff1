//! `IntMap` and `IntSet` with keys other than `i64`, described as a user would describe them.

use std::fmt::Debug;
use std::num::NonZero;
use std::sync::LazyLock;

use longmap::{Entry, IntKey, IntMap, IntSet, Slot, int_key};

use super::source::closure_text;
use crate::adapter::erased::{ClosureText, Descriptor};
use crate::adapter::{Adapter, Behavior, Key, PanicSafety};
use crate::instrument::hasher::TraceHash;
use crate::instrument::values::{Aligned, HeapValue, Value};
use crate::trace::method::Method;
use crate::trace::{Header, KeyType, ValueKind};
use crate::{forward, items};

/// A newtype with a niche: an empty slot is no valid `Id`.
#[derive(Clone, Copy, Debug)]
struct Id(NonZero<u32>);
int_key!(Id(NonZero<u32>));

impl Key for Id {
    const LOWEST: Self = Self(NonZero::<u32>::MIN);
    const HIGHEST: Self = Self(NonZero::<u32>::MAX);

    fn from_trace(number: i64) -> Self {
        Self(NonZero::new(number as u32).expect("the number is within the range of keys"))
    }

    fn to_trace(&self) -> i64 {
        self.0.get().into()
    }
}

fn finish<M: 'static, K: Key, V: Value>(
    adapter: Adapter<M, K, V>,
    key_type: KeyType,
) -> &'static Descriptor {
    let promises = [Behavior::StableOrder, Behavior::ToleratesWrongSizeHint, Behavior::ForgetSafe];
    let constructor = match V::KIND {
        ValueKind::Unit => {
            "longmap::IntSet::with_capacity_and_hasher(setup.capacity, setup.hasher)"
        }
        _ => "longmap::IntMap::with_capacity_and_hasher(setup.capacity, setup.hasher)",
    };
    let adapter = adapter.printed_by(|method| match method {
        // A program has no such type.
        Method::New if key_type == KeyType::Id => ClosureText::InSource,
        Method::Insert => ClosureText::Given("map.replace(key)"),
        _ => closure_text(method, constructor),
    });
    let adapter = adapter.with_key_type(key_type).panic_safety(PanicSafety::Strong);
    promises.into_iter().fold(adapter, Adapter::declare).finish()
}

fn map<K: IntKey + Key + Debug, V: Value>(key_type: KeyType) -> &'static Descriptor {
    let adapter = Adapter::<IntMap<K, V, TraceHash>, K, V>::new(|setup| {
        IntMap::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    let adapter = adapter.named("longmap").check(|map| {
        check_allocation_size::<(K, V)>(map.allocation_size(), map.slots().len())?;
        map.check().map_err(|violation| violation.to_string())?;
        check_slot_keys(map)
    });
    finish(forward!(adapter => hash_map, entry_api = Entry), key_type)
}

fn set<K: IntKey + Key + Debug>(key_type: KeyType) -> &'static Descriptor {
    let adapter = Adapter::<IntSet<K, TraceHash>, K, ()>::new(|setup| {
        IntSet::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    let adapter = adapter.named("longmap's set").check(|set| {
        // Two of the keys may take no slot.
        if set.allocation_size() < 2 * set.capacity().saturating_sub(2) * size_of::<K>() {
            return Err(format!("{} bytes are too few for its capacity", set.allocation_size()));
        }
        set.check().map_err(|violation| violation.to_string())
    });
    let adapter = forward!(adapter => hash_set);
    // One type of key takes the other way to each of these.
    let adapter = match key_type {
        KeyType::I16 => (adapter.insert(|set, key, ()| set.replace(key).map(drop)))
            .iter(|set| items!(set.into_iter())),
        _ => adapter,
    };
    finish(adapter, key_type)
}

/// `slots` shows each key `as i64`, which is also its number in a trace.
fn check_slot_keys<K: IntKey + Key, V>(map: &IntMap<K, V, TraceHash>) -> Result<(), String> {
    for slot in map.slots() {
        let Slot::Key(number) = slot else { continue };
        let key = K::from_trace(number);
        if key.to_trace() != number || !map.contains_key(&key) {
            return Err(format!("`slots` shows {number}, which is no key of the map"));
        }
    }
    Ok(())
}

/// A slot takes an entry and a byte. Two entries and some padding lie beside the slots.
fn check_allocation_size<Entry>(bytes: usize, slots: usize) -> Result<(), String> {
    let most = slots * (size_of::<Entry>() + 1) + 4 * size_of::<Entry>() + 64;
    if (bytes == 0) == (slots == 0) && (slots * size_of::<Entry>() / 2..=most).contains(&bytes) {
        Ok(())
    } else {
        Err(format!("`allocation_size` is {bytes} for {slots} slots"))
    }
}

/// A map and a set for each type of key.
pub(crate) fn descriptors() -> &'static [&'static Descriptor] {
    static DESCRIPTORS: LazyLock<[&Descriptor; 8]> = LazyLock::new(|| {
        [
            map::<u8, HeapValue>(KeyType::U8),
            map::<i16, Aligned>(KeyType::I16),
            map::<u64, HeapValue>(KeyType::U64),
            map::<Id, HeapValue>(KeyType::Id),
            set::<u8>(KeyType::U8),
            set::<i16>(KeyType::I16),
            set::<u64>(KeyType::U64),
            set::<Id>(KeyType::Id),
        ]
    });
    &*DESCRIPTORS
}

/// `None` for `i64` keys.
pub(super) fn descriptor(header: Header) -> Option<&'static Descriptor> {
    if header.keys == KeyType::I64 {
        return None;
    }
    let is_set = matches!(header.values, ValueKind::Unit | ValueKind::ZeroSized);
    descriptors().iter().copied().find(|descriptor| {
        descriptor.key_type == header.keys && (descriptor.values == ValueKind::Unit) == is_set
    })
}
