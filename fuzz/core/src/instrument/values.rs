//! The types of value.

use std::cmp::Ordering;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};

use super::drop_tracker::{self, Role, TrackedBox};
use super::failpoint;
use crate::trace::{Failpoint, ValueKind};

/// A type of value that the harness can store: `i64`, [`HeapValue`] to check drops too, or `()` for
/// a set.
pub trait Value: Clone + Debug + Default + Ord + sealed::Numbered + 'static {}

impl<V: Clone + Debug + Default + Ord + sealed::Numbered + 'static> Value for V {}

pub(crate) mod sealed {
    pub trait Numbered: Sized {
        const KIND: super::ValueKind;

        fn new(number: i64) -> Self;
        fn number(&self) -> i64;

        fn incremented(&self) -> Self {
            Self::new(self.number().wrapping_add(1))
        }

        /// Writes a whole new value, and returns the old number. The map has no part in that.
        #[inline(never)]
        fn set(&mut self, number: i64) -> i64 {
            super::failpoint::uninstrumented(|| std::mem::replace(self, Self::new(number)).number())
        }

        /// Adds 1, and returns the old number.
        fn increment(&mut self) -> i64 {
            self.set(self.number().wrapping_add(1))
        }
    }
}

pub(crate) use sealed::Numbered;

/// A value that a map has returned by reference, of any type.
pub trait DynValue {
    fn read(&self) -> i64;
    fn write(&mut self, number: i64) -> i64;

    /// Adds 1, and returns the old number.
    fn add_one(&mut self) -> i64 {
        self.write(self.read().wrapping_add(1))
    }
}

impl<V: Numbered> DynValue for V {
    fn read(&self) -> i64 {
        self.number()
    }

    fn write(&mut self, number: i64) -> i64 {
        self.set(number)
    }
}

impl Numbered for i64 {
    const KIND: ValueKind = ValueKind::Int;

    fn new(number: i64) -> Self {
        number
    }

    fn number(&self) -> i64 {
        *self
    }
}

impl Numbered for () {
    const KIND: ValueKind = ValueKind::Unit;

    fn new(_: i64) {}

    fn number(&self) -> i64 {
        0
    }
}

/// A value on the heap. The harness reports one that leaks or is dropped twice.
///
/// ```
/// # use std::collections::BTreeMap;
/// # use longmap_harness_core::{Adapter, FailureKind, HeapValue, forward};
/// # let adapter = Adapter::<BTreeMap<u8, HeapValue>, u8, HeapValue>::new(|_| BTreeMap::new());
/// let leaky = forward!(adapter => basic).clear(|map| std::mem::forget(std::mem::take(map)));
/// assert_eq!(leaky.target().search(1, 100).unwrap_err().failure.kind, FailureKind::Leak);
/// ```
pub struct HeapValue(TrackedBox);

impl Numbered for HeapValue {
    const KIND: ValueKind = ValueKind::Heap;

    fn new(number: i64) -> Self {
        Self(TrackedBox::new(Role::Value, number))
    }

    fn number(&self) -> i64 {
        self.0.number(Role::Value)
    }
}

impl Drop for HeapValue {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.release(Role::Value);
        failpoint::hit_drop(std::ptr::from_ref(self).addr());
    }
}

/// A value with no bytes, which prints as 0. The harness counts its drops.
pub struct ZeroSized(());

impl Numbered for ZeroSized {
    const KIND: ValueKind = ValueKind::ZeroSized;

    #[inline(never)]
    fn new(_: i64) -> Self {
        drop_tracker::count_values(1);
        Self(())
    }

    fn number(&self) -> i64 {
        0
    }
}

impl Drop for ZeroSized {
    #[inline(never)]
    fn drop(&mut self) {
        drop_tracker::count_values(-1);
        failpoint::hit_drop(std::ptr::from_ref(self).addr());
    }
}

/// A value of 9 bytes that needs no alignment. The harness counts its drops.
pub struct OddSized([u8; 8], u8);

impl Numbered for OddSized {
    const KIND: ValueKind = ValueKind::OddSized;

    fn new(number: i64) -> Self {
        drop_tracker::count_values(1);
        Self(number.to_le_bytes(), !number as u8)
    }

    fn number(&self) -> i64 {
        assert!(self.0[0] == !self.1, "a value was copied in part");
        i64::from_le_bytes(self.0)
    }
}

impl Drop for OddSized {
    fn drop(&mut self) {
        drop_tracker::count_values(-1);
        failpoint::hit_drop(std::ptr::from_ref(self).addr());
    }
}

/// A value that is aligned to 128 bytes, and that checks its address when it is read.
#[repr(align(128))]
pub struct Aligned(i64);

impl Numbered for Aligned {
    const KIND: ValueKind = ValueKind::Aligned;

    fn new(number: i64) -> Self {
        Self(number)
    }

    fn number(&self) -> i64 {
        // The compiler would take a reference's alignment on trust.
        assert!(std::hint::black_box(&raw const *self).is_aligned(), "a value is misaligned");
        self.0
    }
}

/// A heap value, and words that a copy must not cut off.
#[repr(C)]
pub(crate) struct Huge(HeapValue, [i64; Self::WORDS]);

impl Huge {
    const WORDS: usize = 510;
}

impl Numbered for Huge {
    const KIND: ValueKind = ValueKind::Huge;

    #[inline(never)]
    fn new(number: i64) -> Self {
        let mut words = [0; Self::WORDS];
        words[Self::WORDS - 1] = !number;
        Self(HeapValue::new(number), words)
    }

    #[inline(never)]
    fn number(&self) -> i64 {
        assert!(self.0.number() == !self.1[Self::WORDS - 1], "a value was copied in part");
        self.0.number()
    }
}

macro_rules! traits_by_number {
    ($($value:ty),*) => {$(
        impl Clone for $value {
            #[inline(never)]
            fn clone(&self) -> Self {
                failpoint::hit(Failpoint::Clone);
                Self::new(self.number())
            }
        }

        impl Debug for $value {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                failpoint::uninstrumented(|| self.number().fmt(f))
            }
        }

        impl Default for $value {
            fn default() -> Self {
                failpoint::hit(Failpoint::Closure);
                Self::new(0)
            }
        }

        impl PartialEq for $value {
            fn eq(&self, other: &Self) -> bool {
                failpoint::hit(Failpoint::Eq);
                self.number() == other.number()
            }
        }

        impl Eq for $value {}

        impl Ord for $value {
            fn cmp(&self, other: &Self) -> Ordering {
                failpoint::hit(Failpoint::Ord);
                self.number().cmp(&other.number())
            }
        }

        impl PartialOrd for $value {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Hash for $value {
            fn hash<H: Hasher>(&self, state: &mut H) {
                failpoint::hit(Failpoint::Hash);
                self.number().hash(state);
            }
        }
    )*};
}

traits_by_number!(HeapValue, ZeroSized, OddSized, Aligned, Huge);
