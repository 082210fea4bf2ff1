//! Making an `IntMap` from fuzzer bytes. The same bytes give a `HashMap` the same entries.

use core::hash::BuildHasher;

use arbitrary::{Arbitrary, Result, Unstructured};

use super::IntMap;
use crate::key::IntKey;

impl<'a, K: IntKey + Arbitrary<'a>, V: Arbitrary<'a>, S: BuildHasher + Default> Arbitrary<'a>
    for IntMap<K, V, S>
{
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        bytes.arbitrary_iter()?.collect()
    }

    fn arbitrary_take_rest(bytes: Unstructured<'a>) -> Result<Self> {
        bytes.arbitrary_take_rest_iter()?.collect()
    }
}
