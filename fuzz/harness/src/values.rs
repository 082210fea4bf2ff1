//! The types of value, and the ledger that follows their drops.

use std::cell::RefCell;
use std::fmt::{self, Debug};

use crate::inject;
use crate::trace::{Site, ValueKind};

/// A type of value that the harness can store: `i64`, or [`HeapValue`] to check drops too.
pub trait Value: Clone + Debug + Default + PartialEq + sealed::Numbered + 'static {}

impl<V: Clone + Debug + Default + PartialEq + sealed::Numbered + 'static> Value for V {}

pub(crate) mod sealed {
    pub trait Numbered: Sized {
        const KIND: super::ValueKind;

        fn new(number: i64) -> Self;
        fn number(&self) -> i64;

        fn bumped(&self) -> Self {
            Self::new(self.number().wrapping_add(1))
        }

        /// Adds 1, and returns the old number.
        fn bump(&mut self) -> i64 {
            std::mem::replace(self, self.bumped()).number()
        }
    }
}

pub(crate) use sealed::Numbered;

#[derive(Default)]
struct Ledger {
    /// By the serial number of each heap value.
    is_alive: Vec<bool>,
    balance: Balance,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Balance {
    pub(crate) alive: isize,
    pub(crate) dropped_twice: usize,
}

thread_local! {
    static LEDGER: RefCell<Ledger> = RefCell::default();
}

pub(crate) fn reset_ledger() {
    LEDGER.take();
}

pub(crate) fn balance() -> Balance {
    LEDGER.with_borrow(|ledger| ledger.balance)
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

/// A value on the heap. The harness reports one that leaks or is dropped twice.
pub struct HeapValue {
    serial: usize,
    number: Option<Box<i64>>,
}

impl Numbered for HeapValue {
    const KIND: ValueKind = ValueKind::Heap;

    #[inline(never)]
    fn new(number: i64) -> Self {
        let serial = LEDGER.with_borrow_mut(|ledger| {
            ledger.balance.alive += 1;
            ledger.is_alive.push(true);
            ledger.is_alive.len() - 1
        });
        Self { serial, number: Some(Box::new(number)) }
    }

    fn number(&self) -> i64 {
        *self.number.as_deref().expect("the value was read after it was dropped")
    }
}

impl Drop for HeapValue {
    #[inline(never)]
    fn drop(&mut self) {
        let number = self.number.take();
        LEDGER.with_borrow_mut(|ledger| {
            if ledger.is_alive.get_mut(self.serial).is_some_and(std::mem::take) {
                ledger.balance.alive -= 1;
                drop(number);
            } else {
                // Freeing it again would crash the run before it could report.
                ledger.balance.dropped_twice += 1;
                std::mem::forget(number);
            }
        });
        inject::panic_if_due(Site::Drop);
    }
}

pub(crate) struct ZeroSized(());

impl Numbered for ZeroSized {
    const KIND: ValueKind = ValueKind::ZeroSized;

    #[inline(never)]
    fn new(_: i64) -> Self {
        LEDGER.with_borrow_mut(|ledger| ledger.balance.alive += 1);
        Self(())
    }

    fn number(&self) -> i64 {
        0
    }
}

impl Drop for ZeroSized {
    #[inline(never)]
    fn drop(&mut self) {
        LEDGER.with_borrow_mut(|ledger| ledger.balance.alive -= 1);
        inject::panic_if_due(Site::Drop);
    }
}

/// Also too large for the staged path of `extend`, and so wide that 2^15 slots outgrow the cache.
#[repr(align(128))]
pub(crate) struct Aligned(i64);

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

macro_rules! traits_by_number {
    ($($value:ty),*) => {$(
        impl Clone for $value {
            fn clone(&self) -> Self {
                inject::panic_if_due(Site::Clone);
                Self::new(self.number())
            }
        }

        impl Debug for $value {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.number().fmt(f)
            }
        }

        impl Default for $value {
            fn default() -> Self {
                Self::new(0)
            }
        }

        impl PartialEq for $value {
            fn eq(&self, other: &Self) -> bool {
                self.number() == other.number()
            }
        }
    )*};
}

traits_by_number!(HeapValue, ZeroSized, Aligned);
