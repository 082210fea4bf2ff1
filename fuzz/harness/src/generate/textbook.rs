//! The baseline that the search is measured against: ops read straight from the fuzzer's bytes,
//! with raw keys and no runs. It keeps the headers and the other ops, so that it lacks only the aim.

use arbitrary::{Result, Unstructured};

use super::Profile;
use crate::trace::field::Role;
use crate::trace::op::{SPECS, Spec};
use crate::trace::{HashKind, Header, MapKind, Trace, ValueKind};

fn header(profile: Profile, bytes: &mut Unstructured<'_>) -> Result<Header> {
    let map = match profile {
        Profile::Fixed => MapKind::Fixed(1 << bytes.int_in_range(3..=10)?),
        _ => MapKind::Growing(bytes.arbitrary::<u8>()?.into()),
    };
    let hash = HashKind::from_parts(bytes.choose_index(HashKind::NAMES.len())?, bytes.arbitrary()?);
    Ok(Header::new(map, hash.expect("each name has a kind"), *bytes.choose(&ValueKind::ALL)?))
}

fn part(profile: Profile, role: Role, bytes: &mut Unstructured<'_>) -> Result<i64> {
    match role {
        Role::Count | Role::Nth | Role::Modulus | Role::Below => bytes.int_in_range(1..=255),
        // Any raw size would be too large to allocate.
        Role::Size if profile != Profile::Policy => bytes.int_in_range(0..=u16::MAX.into()),
        _ => bytes.int_in_range(role.range()),
    }
}

pub(crate) fn textbook(profile: Profile, bytes: &mut Unstructured<'_>) -> Result<Trace> {
    let header = header(profile, bytes)?;
    let is_drawn = |spec: &&Spec| match spec.name {
        "fail" => profile == Profile::Unwind,
        _ => profile.weight(header, spec) > 0 && spec.roles().all(|role| role != Role::Step),
    };
    let specs: Vec<&Spec> = SPECS.iter().filter(is_drawn).collect();
    let mut ops = Vec::new();
    while !bytes.is_empty() {
        let spec = bytes.choose(&specs)?;
        let parts = spec.roles().map(|role| part(profile, role, bytes));
        ops.extend(spec.build(&parts.collect::<Result<Vec<_>>>()?));
    }
    Ok(Trace::trusted(header, ops))
}
