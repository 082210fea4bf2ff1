//! `IntMap` and `IntSet` with keys other than `i64`, described as a user would describe them.

mod numbered;

use std::sync::LazyLock;

use longmap::{DefaultHashBuilder, Entry, IntMap, IntSet, Slot};

use super::check::layout::{LEAST_SPREAD_KEYS, is_spread};
use super::source::closure_text;
use crate::adapter::erased::{ClosureText, Descriptor};
use crate::adapter::{Adapter, Behavior, Key, PanicSafety};
use crate::instrument::hasher::TraceHash;
use crate::instrument::values::{Aligned, HeapValue, OddSized, Value};
use crate::trace::method::Method;
use crate::trace::{HashKind, Header, KeyType, ValueKind};
use crate::{forward, items};
use numbered::{Connection, Id, Level, LibraryKey, Packed, Std};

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
    let is_primitive = matches!(key_type, KeyType::U8 | KeyType::I16 | KeyType::U64);
    let adapter = adapter.printed_by(|method| match method {
        // A program has no such type.
        Method::New if !is_primitive => ClosureText::InSource,
        Method::Insert => ClosureText::Given("map.replace(key)"),
        _ => closure_text(method, constructor),
    });
    let adapter = adapter.with_key_type(key_type).panic_safety(PanicSafety::Strong);
    promises.into_iter().fold(adapter, Adapter::declare).finish()
}

fn checked_map<K: LibraryKey, V: Value>() -> Adapter<IntMap<K, V, TraceHash>, K, V> {
    let adapter = Adapter::<IntMap<K, V, TraceHash>, K, V>::new(|setup| {
        IntMap::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    adapter.named("longmap").check(|map| {
        check_allocation_size::<(K, V)>(map.allocation_size(), map.slots().len())?;
        map.check().map_err(|violation| violation.to_string())?;
        check_default_hash(map.hasher(), map.len(), &mut map.keys().copied())?;
        check_slot_keys(map)
    })
}

/// Its iterators are those of `LongMap`, on which the provided methods are tested.
fn map<K: LibraryKey, V: Value>(key_type: KeyType) -> &'static Descriptor {
    use crate::adapter::WithoutProvidedMethods as _;

    finish(forward!(checked_map::<K, V>() => hash_map, entry_api = Entry), key_type)
}

/// It has one method for each way in which a key is stored, read or moved. With all of them for
/// each type of key, the harness would take far longer to compile.
fn basic_map<K: LibraryKey, V: Value>(key_type: KeyType) -> &'static Descriptor {
    use crate::adapter::WithoutProvidedMethods as _;

    let adapter = checked_map::<K, V>();
    finish(forward!(adapter => basic, remove_entry, clone, shrink_to_fit, entry = Entry), key_type)
}

fn checked_set<K: LibraryKey>() -> Adapter<IntSet<K, TraceHash>, K, ()> {
    let adapter = Adapter::<IntSet<K, TraceHash>, K, ()>::new(|setup| {
        IntSet::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    adapter.named("longmap's set").check(|set| {
        // Two of the keys may take no slot.
        if set.allocation_size() < 2 * set.capacity().saturating_sub(2) * size_of::<K>() {
            return Err(format!("{} bytes are too few for its capacity", set.allocation_size()));
        }
        check_default_hash(set.hasher(), set.len(), &mut set.iter().copied())?;
        set.check().map_err(|violation| violation.to_string())
    })
}

/// The provided methods of the iterators are tested on this one.
fn set_of_u64() -> &'static Descriptor {
    finish(forward!(checked_set::<u64>() => hash_set), KeyType::U64)
}

fn set<K: LibraryKey>(key_type: KeyType) -> &'static Descriptor {
    use crate::adapter::WithoutProvidedMethods as _;

    let adapter = forward!(checked_set::<K>() => hash_set);
    // One type of key takes the other way to each of these.
    let adapter = match key_type {
        KeyType::I16 => (adapter.insert(|set, key, ()| set.replace(key).map(drop)))
            .iter(|set| items!(set.into_iter())),
        _ => adapter,
    };
    finish(adapter, key_type)
}

/// The trace's hasher takes each key as a `u64`. So the keys go into a map with the library's own, which
/// has a method for each width.
fn check_default_hash<K: LibraryKey>(
    hasher: &TraceHash,
    len: usize,
    keys: &mut dyn Iterator<Item = K>,
) -> Result<(), String> {
    let (HashKind::Default(seed), LEAST_SPREAD_KEYS..) = (hasher.kind, len) else { return Ok(()) };
    let mut map = IntMap::with_capacity_and_hasher(len, DefaultHashBuilder::with_seed(seed as u64));
    keys.for_each(|key| _ = map.insert(key, ()));
    let stats = map.stats();
    if is_spread(&stats) {
        Ok(())
    } else {
        Err(format!("the default hash does not spread the keys: {stats}"))
    }
}

/// `slots` shows the integer of each key, in the order of `keys`, which has the sentinels last.
fn check_slot_keys<K: LibraryKey, V>(map: &IntMap<K, V, TraceHash>) -> Result<(), String> {
    let mut keys = map.keys();
    for slot in map.slots() {
        let Slot::Key(shown) = slot else { continue };
        let key = keys.next();
        if key.map(|key| key.integer()) != Some(shown) {
            return Err(format!("`slots` shows {shown} where `keys` gives {key:?}"));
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

/// A map for each type of key, and then a set for some.
pub(crate) fn descriptors() -> &'static [&'static Descriptor] {
    static DESCRIPTORS: LazyLock<[&Descriptor; 14]> = LazyLock::new(|| {
        [
            map::<u8, HeapValue>(KeyType::U8),
            map::<i16, Aligned>(KeyType::I16),
            map::<u64, HeapValue>(KeyType::U64),
            map::<Id, HeapValue>(KeyType::Id),
            basic_map::<Std<char>, HeapValue>(KeyType::Char),
            basic_map::<Std<(i32, i32)>, HeapValue>(KeyType::Pair),
            basic_map::<Std<[u8; 3]>, OddSized>(KeyType::Array),
            basic_map::<Level, HeapValue>(KeyType::Enum),
            basic_map::<Connection, HeapValue>(KeyType::Struct),
            basic_map::<Packed, OddSized>(KeyType::Packed),
            set::<u8>(KeyType::U8),
            set::<i16>(KeyType::I16),
            set_of_u64(),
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
    let mut of_type = descriptors().iter().copied().filter(|found| found.key_type == header.keys);
    let (map, set) = (of_type.next(), of_type.next());
    if is_set { set.or(map) } else { map }
}
