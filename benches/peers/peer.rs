//! The names of the maps that are timed.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
#[value(rename_all = "lower")]
pub enum Peer {
    LongMap,
    Hashbrown,
    Std,
    Fx,
    IntMap,
    BTree,
    ScalaLongMap,
    ScalaHashMap,
}

impl Peer {
    /// The ones that run in this process.
    pub const ALL: [Self; 6] =
        [Self::LongMap, Self::Hashbrown, Self::Std, Self::Fx, Self::IntMap, Self::BTree];

    pub fn is_slow(self) -> bool {
        !matches!(self, Self::LongMap | Self::Hashbrown)
    }
}
