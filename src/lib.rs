//! A hash map with `i64` keys: the design of Scala's `LongMap`, behind the API of
//! `std::collections::HashMap<i64, V>`.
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
//! | [`LongMap`] | the growing map |
//! | [`FixedLongMap`] | a map that never reallocates and can fill every slot |
//! | [`ListLongMap`] | the specification that both are checked against |
//!
//! Both maps can be inspected: see [`LongMap::check`], [`LongMap::stats`] and [`LongMap::slots`].
//!
//! # Features
//!
//! | feature | default | effect |
//! |---|---|---|
//! | `std` | on | seeds [`DefaultHashBuilder`] from the system; without it only `alloc` is needed |
//! | `huge-pages` | on | asks Linux to back dense tables of 32 MiB or more with huge pages |
//! | `serde` | off | `Serialize` and `Deserialize`, as a plain map |
//! | `arbitrary` | off | `Arbitrary` for [`LongMap`] |

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// Each layer uses only the ones above it.
mod hash;
pub mod policy;

#[allow(unsafe_code)]
mod slots;

mod probe;

mod table;

mod iter;

mod common;
mod fixed;

mod map;

mod check;
mod spec;
mod stats;

pub use check::{Clause, Violation};
pub use fixed::{FixedLongMap, Full};
pub use hash::{DefaultHashBuilder, DefaultHasher, ScalaHash, ScalaHasher};
pub use iter::{
    Drain, ExtractIf, GetBatch, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values,
    ValuesMut,
};
pub use map::{Entry, InsertError, LongMap, OccupiedEntry, VacantEntry, WithDefault};
pub use spec::ListLongMap;
pub use stats::{Slot, Stats};
