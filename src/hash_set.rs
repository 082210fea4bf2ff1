//! The set under the names of `std::collections::hash_set`.

#[cfg(feature = "rayon")]
#[doc(no_inline)]
pub use crate::set::rayon;
#[doc(no_inline)]
pub use crate::set::{
    Difference, Drain, ExtractIf, IntSet as HashSet, Intersection, IntoIter, Iter,
    SymmetricDifference, Union,
};
