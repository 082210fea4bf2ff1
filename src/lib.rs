//! A hash map and a hash set for keys of up to 64 bits: the design of Scala's `LongMap`, behind the API of
//! std's `HashMap` and `HashSet`.
//!
//! ```
//! use longmap::LongMap;
//!
//! let mut visits = LongMap::new();
//! for user in [7, 0, 7, i64::MIN] {
//!     *visits.entry(user).or_insert(0) += 1;
//! }
//! assert_eq!(visits[&7], 2);
//! assert_eq!(visits.len(), 3);
//! assert_eq!(visits.check(), Ok(()));
//! ```
//!
//! | type | what it is |
//! |---|---|
//! | [`IntMap`], [`LongMap`] | the growing map, with any [integer key](IntKey) and with `i64` keys |
//! | [`IntSet`], [`LongSet`] | the set |
//! | [`DeterministicIntMap`], [`DeterministicIntSet`] | both with a fixed seed, and so the same order in each run |
//! | [`FixedIntMap`], [`FixedLongMap`] | a map that never reallocates and can fill every slot |
//! | [`ListLongMap`] | the specification that both maps are checked against |
//!
//! [`int_key!`] makes a struct of keys, or an enum, a key. [`hash_map`] and [`hash_set`] have
//! the same types under std's names.
//!
//! Both maps can be inspected: see [`IntMap::check`], [`IntMap::stats`] and [`IntMap::slots`].
//!
//! # Features
//!
//! | feature | default | effect |
//! |---|---|---|
//! | `std` | on | seeds [`DefaultHashBuilder`] from the system; without it only `alloc` is needed |
//! | `huge-pages` | on | asks Linux to back dense tables of 32 MiB or more with huge pages |
//! | `serde` | off | `Serialize` and `Deserialize`, as a plain map or sequence |
//! | `arbitrary` | off | `Arbitrary` for [`IntMap`] and [`IntSet`] |
//! | `rayon` | off | `par_iter`, `par_iter_mut`, `into_par_iter`, `par_extend` and a parallel `collect`, for the same two |

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// Each layer uses only the ones above it.
mod hash;
#[allow(unsafe_code)]
mod key;
pub mod policy;

#[allow(unsafe_code)]
mod slots;

mod probe;

mod table;

mod iter;

mod common;
mod fixed;

mod map;

pub mod set;

mod check;
pub mod hash_map;
pub mod hash_set;
mod spec;
mod stats;

pub use check::{Clause, Violation};
pub use fixed::{FixedIntMap, FixedLongMap, Full};
pub use hash::{DefaultHashBuilder, DefaultHasher, ScalaHash, ScalaHasher};
pub use iter::{
    Drain, ExtractIf, GetBatch, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values,
    ValuesMut,
};
pub use key::IntKey;
pub use map::{
    DeterministicIntMap, Entry, InsertError, IntMap, LongMap, OccupiedEntry, VacantEntry,
    WithDefault,
};
pub use set::{DeterministicIntSet, IntSet, LongSet};
pub use spec::ListLongMap;
pub use stats::{Slot, Stats};

/// For the expansion of `int_key!` alone.
#[doc(hidden)]
pub mod __private {
    pub use crate::key::{Fields, Packer, Packing};
}
