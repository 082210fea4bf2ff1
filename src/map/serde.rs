//! Reading a `LongMap` from a plain map. The last value of a repeated key wins, as in std's map.

use core::fmt;
use core::hash::BuildHasher;
use core::marker::PhantomData;

use serde_core::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::LongMap;

/// The most entry data that a length hint may reserve room for: the hint may be a lie.
const MAX_HINTED_BYTES: usize = 256 * 1024;

struct MapVisitor<V, S>(PhantomData<(V, S)>);

impl<'de, V: Deserialize<'de>, S: BuildHasher + Default> Visitor<'de> for MapVisitor<V, S> {
    type Value = LongMap<V, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map with i64 keys")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let hint =
            entries.size_hint().unwrap_or(0).min((MAX_HINTED_BYTES - 1) / size_of::<(i64, V)>());
        let mut map = LongMap::with_hasher(S::default());
        map.expect(hint);
        while let Some((key, value)) = entries.next_entry()? {
            map.insert(key, value);
        }
        Ok(map)
    }
}

impl<'de, V: Deserialize<'de>, S: BuildHasher + Default> Deserialize<'de> for LongMap<V, S> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(MapVisitor(PhantomData))
    }
}
