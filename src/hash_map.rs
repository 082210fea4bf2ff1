//! The map under the names of `std::collections::hash_map`, with its order of type parameters.
//!
//! ```
//! use longmap::hash_map::Entry::{Occupied, Vacant};
//! use longmap::hash_map::{HashMap, Keys};
//!
//! let mut ages: HashMap<u32, u8> = HashMap::new();
//! match ages.entry(7) {
//!     Occupied(entry) => *entry.into_mut() += 1,
//!     Vacant(entry) => _ = entry.insert(36),
//! }
//! let ids: Keys<'_, u32, u8> = ages.keys();
//! assert!(ids.eq(&[7]));
//! ```
//!
//! [`Entry`] is the exception: it is `Entry<'a, V, K>`. Only an alias could turn that round, and
//! variants cannot be imported through an alias.
//!
//! `RandomState` and `DefaultHasher` are std's own, so code that names them keeps SipHash. They are
//! not the map's default, which is [`DefaultHashBuilder`](crate::DefaultHashBuilder).

#[cfg(feature = "std")]
#[doc(no_inline)]
pub use std::hash::{DefaultHasher, RandomState};

#[cfg(feature = "rayon")]
pub use crate::map::rayon;
#[doc(no_inline)]
pub use crate::map::{Entry, IntMap as HashMap};

use crate::{iter, map};

macro_rules! aliases {
    ($($module:ident::$name:ident<$($life:lifetime,)? K, V $(, $closure:ident)?>;)*) => {$(
        #[doc = concat!("[`", stringify!($name), "`](crate::", stringify!($name), "), with the key's type first.")]
        pub type $name<$($life,)? K, V $(, $closure)?> = $module::$name<$($life,)? V, $($closure,)? K>;
    )*};
}

aliases! {
    iter::Drain<'a, K, V>;
    iter::ExtractIf<'a, K, V, F>;
    iter::IntoIter<K, V>;
    iter::IntoKeys<K, V>;
    iter::IntoValues<K, V>;
    iter::Iter<'a, K, V>;
    iter::IterMut<'a, K, V>;
    iter::Keys<'a, K, V>;
    iter::Values<'a, K, V>;
    iter::ValuesMut<'a, K, V>;
    map::OccupiedEntry<'a, K, V>;
    map::VacantEntry<'a, K, V>;
}
