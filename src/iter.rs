//! The iterators of both maps. They go in slot order, and yield the two sentinels last.

mod batch;
mod borrowed;
mod halves;
mod removing;

pub use batch::GetBatch;
pub use borrowed::{Iter, IterMut};
pub use halves::{IntoKeys, IntoValues, Keys, Values, ValuesMut};
pub use removing::{Drain, ExtractIf, IntoIter};
