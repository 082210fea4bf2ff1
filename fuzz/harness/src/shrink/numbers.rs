//! Making the fields of ops short and small.

use std::collections::BTreeMap;

use super::{SIMPLE_HASHES, Shrinker};
use crate::trace::field::Role;
use crate::trace::packed::CHOICES;
use crate::trace::{Header, KeyList, Op, Run, SENTINELS};

/// Keys and steps under this are easy enough to read.
const SMALL: u64 = 1000;

/// Simpler numbers come first: 0, 1, −1, 2, …
fn rank(number: i64) -> u128 {
    2 * u128::from(number.unsigned_abs()) + u128::from(number < 0)
}

/// The op with each part that `change` gives a new number for.
fn changed(op: &Op, change: &dyn Fn(Role, i64) -> Option<i64>) -> Op {
    let parts: Vec<i64> =
        op.described().into_iter().map(|(role, part)| change(role, part).unwrap_or(part)).collect();
    op.spec().build(&parts).unwrap_or(*op)
}

/// The same ops on keys that are numbered from 1 as they first come, so that equal keys stay equal
/// and each run has a step of 1 or −1.
fn renumbered(ops: &[Op], sentinels: &[i64]) -> Vec<Op> {
    let mut names: BTreeMap<i64, i64> = sentinels.iter().map(|&key| (key, key)).collect();
    let mut name = |key: i64| {
        let next = (names.len() - sentinels.len()) as i64 + 1;
        *names.entry(key).or_insert(next)
    };
    ops.iter().for_each(|op| {
        op.facts().keys.for_each_run(|run| run.keys().for_each(|key| _ = name(key)))
    });
    let rename = |op: &Op| {
        let (roles, mut parts): (Vec<Role>, Vec<i64>) = op.described().into_iter().unzip();
        for at in (0..parts.len()).filter(|&at| roles[at] == Role::Key) {
            let start = name(parts[at]);
            if roles[at..].starts_with(Run::ROLES) {
                parts[at + 2] =
                    name(parts[at].wrapping_add(parts[at + 2])).wrapping_sub(start).signum();
            }
            parts[at] = start;
        }
        op.spec().build(&parts).unwrap_or(*op)
    };
    ops.iter().map(rename).collect()
}

/// Small numbers that keep some of what `old` is: its low bits, its high bits, or its sign.
fn lookalikes(old: i64) -> impl Iterator<Item = i64> {
    let low_bits = [4, 8, 12, 16, 24, 32].map(|bits| old & ((1 << bits) - 1));
    let powers = (1..63).map(|bits| 1 << bits);
    let mut numbers: Vec<i64> = [-1, 2, 3].into_iter().chain(low_bits).chain(powers).collect();
    numbers.retain(|&new| old.unsigned_abs() >= SMALL && rank(new) < rank(old));
    numbers.sort_by_key(|&new| rank(new));
    numbers.dedup();
    numbers.into_iter()
}

impl Shrinker<'_> {
    fn parts_in(&self, wanted: &[Role]) -> Vec<i64> {
        let parts = self.best.ops.iter().flat_map(Op::described);
        let mut parts: Vec<i64> =
            parts.filter(|part| wanted.contains(&part.0)).map(|part| part.1).collect();
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// Large keys may only be there to collide, which small ones do under a simpler hasher.
    pub(super) fn renumber(&mut self) {
        let is_large = |part: &i64| part.unsigned_abs() >= SMALL && *part != i64::MIN;
        if !self.parts_in(&[Role::Key, Role::Step]).iter().any(is_large) {
            return;
        }
        let header = self.best.header;
        for ops in [&[][..], &SENTINELS].map(|sentinels| renumbered(&self.best.ops, sentinels)) {
            let mut hashes = [header.hash].into_iter().chain(SIMPLE_HASHES);
            if hashes.any(|hash| self.attempt(Header { hash, ..header }, ops.clone())) {
                return;
            }
        }
    }

    /// Renames each key and step wherever it stands, so that ops on one key stay on one key.
    pub(super) fn rename_keys(&mut self) {
        for role in [Role::Key, Role::Step] {
            let mut known = self.parts_in(&[role]);
            for position in 0..known.len() {
                let old = known[position];
                let unused: Vec<i64> = (1..).filter(|new| !known.contains(new)).take(2).collect();
                let simpler =
                    unused.into_iter().chain([old & 0xF, old & 0xFF]).chain(lookalikes(old));
                for new in simpler.filter(|&new| rank(new) < rank(old)) {
                    let rename =
                        |op| changed(op, &|r, part| (r == role && part == old).then_some(new));
                    if self.is_tired()
                        || self
                            .attempt(self.best.header, self.best.ops.iter().map(rename).collect())
                    {
                        known[position] = new;
                        break;
                    }
                }
            }
        }
    }

    fn change_op(&mut self, index: usize, change: impl FnOnce(&Op) -> Option<Op>) -> bool {
        self.best
            .ops
            .get(index)
            .and_then(change)
            .is_some_and(|op| self.replace(index..index + 1, &[op]))
    }

    fn set_part(&mut self, index: usize, part: usize, number: i64) -> bool {
        self.change_op(index, |op| op.with_part(part, number))
    }

    /// Drops items from lists, and calls from rows.
    pub(super) fn shorten_fields(&mut self) {
        for index in 0..self.best.ops.len() {
            for item in (0..KeyList::MAX_ITEMS).rev() {
                self.change_op(index, |op| op.without_item(item));
            }
            for step in (0..crate::trace::packed::MAX_DIGITS).rev() {
                self.change_op(index, |op| {
                    let mut parts = op.described().into_iter().enumerate();
                    let (at, (_, part)) =
                        parts.find(|(_, (role, _))| matches!(role, Role::Choices(_)))?;
                    let mut steps: Vec<usize> = CHOICES.unpack(part).collect();
                    (step < steps.len()).then(|| steps.remove(step))?;
                    op.with_part(at, CHOICES.pack(&steps)?)
                });
            }
        }
    }

    /// Bisects, as if every number above the least that fails failed too.
    fn lower_part(&mut self, index: usize, part: usize, mut passing: i64, mut failing: i64) {
        while failing - passing > 1 {
            // Halving the magnitude first saves many runs when the answer is small.
            let middle = match failing / (passing + 2) {
                8.. => (i128::from(passing + 2) * i128::from(failing)).isqrt() as i64,
                _ => passing + (failing - passing) / 2,
            };
            *if self.set_part(index, part, middle) { &mut failing } else { &mut passing } = middle;
        }
    }

    pub(super) fn simplify_parts(&mut self) {
        for index in 0..self.best.ops.len() {
            let Some(op) = self.best.ops.get(index).copied() else { return };
            for (part, (role, old)) in op.described().into_iter().enumerate() {
                let simplest = match role {
                    Role::Name | Role::NameTail => continue,
                    Role::Key | Role::Value | Role::Step => 1,
                    _ => *role.range().start().max(&0),
                };
                if rank(old) <= rank(simplest) || self.set_part(index, part, simplest) {
                    continue;
                }
                match role {
                    // The largest size has a name.
                    Role::Size
                        if old.unsigned_abs() >> 32 > 0 && self.set_part(index, part, -1) => {}
                    Role::Value => {
                        _ = [0, 2, 3].into_iter().any(|new| {
                            new < old.abs_diff(0) && self.set_part(index, part, new as i64)
                        })
                    }
                    Role::Key | Role::Step | Role::Choice(_) | Role::Choices(_) => {}
                    _ if old > 0 => self.lower_part(index, part, simplest, old),
                    _ => {}
                }
            }
        }
    }
}
