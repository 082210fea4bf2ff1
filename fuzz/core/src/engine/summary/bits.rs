//! The serde form of a set of opcodes: a `u64` with a bit for each, or a list of them if that is
//! too few. A format that does not describe itself cannot tell the two apart, so it gets the first
//! word alone.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::trace::op::Opcodes;

#[derive(Deserialize)]
#[serde(untagged)]
enum Words {
    One(u64),
    Several(Vec<u64>),
}

pub(super) fn serialize<S: Serializer>(codes: &Opcodes, output: S) -> Result<S::Ok, S::Error> {
    match codes.try_as_u64() {
        None if output.is_human_readable() => codes.as_array::<4>().serialize(output),
        _ => codes.as_u64_truncated().serialize(output),
    }
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Opcodes, D::Error> {
    if !input.is_human_readable() {
        return u64::deserialize(input).map(Opcodes::from_u64_truncated);
    }
    Ok(match Words::deserialize(input)? {
        Words::One(word) => Opcodes::from_u64_truncated(word),
        Words::Several(words) => Opcodes::from_slice_truncated(&words),
    })
}
