//! Reading an `IntMap` from a plain map. The last value of a repeated key wins, as in std's map.

use core::any::type_name;
use core::fmt;
use core::hash::BuildHasher;
use core::marker::PhantomData;

use serde_core::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::IntMap;
use crate::key::IntKey;

/// The most entry data that a length hint may reserve room for: the hint may be a lie.
const MAX_HINTED_BYTES: usize = 256 * 1024;

impl<K: IntKey, V, S: BuildHasher + Default> IntMap<K, V, S> {
    pub(crate) fn for_length_hint(hint: Option<usize>) -> Self {
        let mut map = Self::default();
        // A key with no bytes has only one value.
        let most = (MAX_HINTED_BYTES - 1).checked_div(size_of::<(K, V)>()).unwrap_or(1);
        map.expect(hint.unwrap_or(0).min(most));
        map
    }
}

struct MapVisitor<K, V, S>(PhantomData<(K, V, S)>);

impl<'de, K: IntKey + Deserialize<'de>, V: Deserialize<'de>, S: BuildHasher + Default> Visitor<'de>
    for MapVisitor<K, V, S>
{
    type Value = IntMap<K, V, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a map with {} keys", type_name::<K>())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut map = IntMap::for_length_hint(entries.size_hint());
        while let Some((key, value)) = entries.next_entry()? {
            map.insert(key, value);
        }
        // If its drop panicked with the map already being returned, the map would leak.
        drop(entries);
        Ok(map)
    }
}

impl<'de, K: IntKey + Deserialize<'de>, V: Deserialize<'de>, S: BuildHasher + Default>
    Deserialize<'de> for IntMap<K, V, S>
{
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(MapVisitor(PhantomData))
    }
}
