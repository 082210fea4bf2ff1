//! The serde form of a summary. A format that does not describe itself could not tell where a
//! stored one ends, so it has only the fields of the first release.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Summary, bits};
use crate::instrument::calls::CallSet;
use crate::trace::method::Methods;
use crate::trace::op::Opcodes;

macro_rules! form {
    ($name:ident, $(#[$later:meta])*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(remote = "Summary", rename = "Summary")]
        struct $name {
            traces: u64,
            ops_checked: u64,
            ops_skipped: u64,
            repacks: u64,
            injected: u64,
            largest_table: u64,
            longest_probe: u64,
            #[serde(with = "bits")]
            skipped_codes: Opcodes,
            #[serde(with = "bits")]
            lacking: Methods,
            $(#[$later])*
            largest_size: u64,
            $(#[$later])*
            #[serde(with = "calls")]
            called: CallSet,
            $(#[$later])*
            #[serde(deserialize_with = "leaked_names")]
            never_called: Names,
        }
    };
}

/// Under this name, serde does not take it for something to borrow.
type Names = &'static [&'static str];

form!(Readable, #[serde(default, skip_serializing_if = "is_default")]);
form!(Compact, #[serde(skip)]);

fn is_default<T: Default + PartialEq>(field: &T) -> bool {
    *field == T::default()
}

fn leaked_names<'de, D: Deserializer<'de>>(input: D) -> Result<Names, D::Error> {
    let names = Vec::<String>::deserialize(input)?;
    Ok(Vec::from_iter(names.into_iter().map(|name| &*name.leak())).leak())
}

/// Two strings of hexadecimal digits, for few formats have integers of 128 bits.
mod calls {
    use serde::de::Error;

    use super::*;

    pub(super) fn serialize<S: Serializer>(calls: &CallSet, output: S) -> Result<S::Ok, S::Error> {
        [calls.methods.bits(), calls.custom_ops].map(|bits| format!("{bits:x}")).serialize(output)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<CallSet, D::Error> {
        let parse = |digits: String| u128::from_str_radix(&digits, 16).map_err(D::Error::custom);
        let [methods, custom_ops] = <[String; 2]>::deserialize(input)?.map(parse);
        Ok(CallSet { methods: Methods::new_truncated(methods?), custom_ops: custom_ops? })
    }
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match output.is_human_readable() {
            true => Readable::serialize(self, output),
            false => Compact::serialize(self, output),
        }
    }
}

impl<'de> Deserialize<'de> for Summary {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match input.is_human_readable() {
            true => Readable::deserialize(input),
            false => Compact::deserialize(input),
        }
    }
}
