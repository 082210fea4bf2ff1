//! The single cases: the paper's, and what the sweep does not cover.

use crate::peer::Peer;

pub const SMALL: usize = 1 << 15;
pub const LARGE: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Workload {
    Lookup,
    Fill,
    Refill,
    /// `Fill` and `Refill` from the paper's 2^17 slots.
    PresizedFill,
    PresizedRefill,
    Batch,
    Collect,
    Copy,
    /// A copy into a map with the same seed, which some tables take quadratic time for.
    CopySameSeed,
    Create,
    Check,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keys {
    /// The paper's keys: `0..n`, shuffled.
    Dense,
    Random,
    /// `i << 16`.
    Strided,
    /// `x << 32 | y`, on a grid 256 wide.
    Packed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Group {
    Paper,
    Patterned,
    Batch,
    Other,
    Scaling,
}

#[derive(Clone, Copy)]
pub struct Case {
    pub group: Group,
    pub workload: Workload,
    pub keys: Keys,
    pub entries: usize,
}

impl Case {
    pub fn label(&self) -> String {
        let size = match self.entries {
            entries if entries.is_power_of_two() => format!("2^{}", entries.ilog2()),
            entries => entries.to_string(),
        };
        format!("{:?}, {size}, {}", self.workload, format!("{:?}", self.keys).to_lowercase())
    }

    pub fn name(&self) -> String {
        format!("{:?}: {}", self.group, self.label()).to_lowercase()
    }

    pub fn rounds(&self) -> usize {
        match self.entries {
            entries if entries > 1 << 20 && self.group != Group::Paper => 3,
            entries if entries > 1 << 20 => 5,
            _ => 11,
        }
    }

    /// The slow peers would take most of a quick run on the large cases.
    pub fn is_quick_for(&self, peer: Peer) -> bool {
        match peer {
            _ if self.entries <= SMALL => true,
            Peer::BTree | Peer::ScalaHashMap => false,
            _ => !peer.is_slow() || self.group == Group::Paper,
        }
    }
}

fn product(group: Group, workloads: &[Workload], sizes: &[usize], keys: &[Keys]) -> Vec<Case> {
    let mut cases = Vec::new();
    for &workload in workloads {
        for &entries in sizes {
            cases.extend(keys.iter().map(|&keys| Case { group, workload, keys, entries }));
        }
    }
    cases
}

pub fn all(full: bool) -> impl Iterator<Item = Case> {
    use Workload::*;
    let (both, random) = (&[Keys::Dense, Keys::Random], &[Keys::Random]);
    let sizes = &[SMALL, LARGE];
    let scaling = if full { &[2_000_000, 20_000_000] } else { &[500_000, 5_000_000] };
    [
        product(Group::Paper, &[Lookup, Fill, Refill], sizes, both),
        product(
            Group::Patterned,
            &[Lookup, Fill, Refill],
            &[SMALL],
            &[Keys::Strided, Keys::Packed],
        ),
        product(Group::Batch, &[Batch], sizes, both),
        product(Group::Other, &[PresizedFill, PresizedRefill], sizes, &[Keys::Dense]),
        product(Group::Other, &[Collect, Create, Check], sizes, random),
        product(Group::Scaling, &[Lookup, Fill, Copy, CopySameSeed], scaling, random),
    ]
    .into_iter()
    .flatten()
}
