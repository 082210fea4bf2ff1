//! A set is a sequence of keys, as std's is.

use core::any::type_name;
use core::fmt;
use core::hash::BuildHasher;
use core::marker::PhantomData;

use serde_core::de::{Deserialize, Deserializer, SeqAccess, Visitor};
use serde_core::{Serialize, Serializer};

use super::IntSet;
use crate::key::IntKey;
use crate::map::IntMap;

impl<K: Serialize, S> Serialize for IntSet<K, S> {
    fn serialize<T: Serializer>(&self, out: T) -> Result<T::Ok, T::Error> {
        out.collect_seq(self)
    }
}

struct SetVisitor<K, S>(PhantomData<(K, S)>);

impl<'de, K: IntKey + Deserialize<'de>, S: BuildHasher + Default> Visitor<'de>
    for SetVisitor<K, S>
{
    type Value = IntSet<K, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a sequence of {} keys", type_name::<K>())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut keys: A) -> Result<Self::Value, A::Error> {
        let mut set = IntSet { map: IntMap::for_length_hint(keys.size_hint()) };
        while let Some(key) = keys.next_element()? {
            set.insert(key);
        }
        // If its drop panicked with the set already being returned, the set would leak.
        drop(keys);
        Ok(set)
    }
}

impl<'de, K: IntKey + Deserialize<'de>, S: BuildHasher + Default> Deserialize<'de>
    for IntSet<K, S>
{
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_seq(SetVisitor(PhantomData))
    }
}
