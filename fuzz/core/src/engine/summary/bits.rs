//! The serde form of a set of opcodes or methods: a `u64` with a bit for each, or a list of them if that is
//! too few. A format that does not describe itself cannot tell the two apart, so it gets the first
//! word alone.

use flagset::{FlagSet, Flags};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Deserialize)]
#[serde(untagged)]
enum Words {
    One(u64),
    Several(Vec<u64>),
}

pub(super) fn serialize<F, S>(set: &FlagSet<F>, output: S) -> Result<S::Ok, S::Error>
where
    F: Flags<Type = u128>,
    S: Serializer,
{
    let low = set.bits() as u64;
    match (set.bits() >> u64::BITS) as u64 {
        high @ 1.. if output.is_human_readable() => [low, high, 0, 0].serialize(output),
        _ => low.serialize(output),
    }
}

pub(super) fn deserialize<'de, F, D>(input: D) -> Result<FlagSet<F>, D::Error>
where
    F: Flags<Type = u128>,
    D: Deserializer<'de>,
{
    let words = match input.is_human_readable() {
        true => Words::deserialize(input)?,
        false => Words::One(u64::deserialize(input)?),
    };
    let join = |high: u128, &low: &u64| high << u64::BITS | u128::from(low);
    Ok(FlagSet::new_truncated(match words {
        Words::One(word) => word.into(),
        Words::Several(words) => words.iter().rfold(0, join),
    }))
}
