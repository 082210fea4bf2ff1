//! Making a `LongMap` from fuzzer bytes. The same bytes give a `HashMap` the same entries.

use core::hash::BuildHasher;

use arbitrary::{Arbitrary, Result, Unstructured};

use super::LongMap;

impl<'a, V: Arbitrary<'a>, S: BuildHasher + Default> Arbitrary<'a> for LongMap<V, S> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        bytes.arbitrary_iter()?.collect()
    }

    fn arbitrary_take_rest(bytes: Unstructured<'a>) -> Result<Self> {
        bytes.arbitrary_take_rest_iter()?.collect()
    }
}
