//! Hashers and values that the tests share.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

pub const SENTINELS: [i64; 2] = [0, i64::MIN];

/// Hashes a key with a function.
#[derive(Clone)]
pub struct HashWith<F>(pub F);

pub struct FunctionHasher<F>(F, i64);

impl<F: Fn(i64) -> u64 + Clone> BuildHasher for HashWith<F> {
    type Hasher = FunctionHasher<F>;

    fn build_hasher(&self) -> Self::Hasher {
        FunctionHasher(self.0.clone(), 0)
    }
}

impl<F: Fn(i64) -> u64> Hasher for FunctionHasher<F> {
    fn write(&mut self, bytes: &[u8]) {
        self.1 = i64::from_ne_bytes(bytes.try_into().expect("a key has 8 bytes"));
    }

    fn finish(&self) -> u64 {
        self.0(self.1)
    }
}

pub type PlainHash = HashWith<fn(i64) -> u64>;
pub const IDENTITY: PlainHash = HashWith(|key| key as u64);
pub const CONSTANT: PlainHash = HashWith(|_| 0);

/// Counts the live [`Tracked`] values, and can make a `clone` or a `drop` of one panic.
#[derive(Default)]
pub struct Ledger {
    pub alive: Cell<isize>,
    /// The call that brings this to 0 panics.
    pub fuse: Cell<isize>,
}

impl Ledger {
    pub fn track(self: &Rc<Self>) -> Tracked {
        self.alive.set(self.alive.get() + 1);
        Tracked(Rc::clone(self))
    }

    pub fn burn_fuse(&self) {
        if self.fuse.replace(self.fuse.get() - 1) == 1 {
            resume_unwind(Box::new("the fuse has burnt down"));
        }
    }
}

pub struct Tracked(Rc<Ledger>);

impl Clone for Tracked {
    fn clone(&self) -> Self {
        self.0.burn_fuse();
        self.0.track()
    }
}

impl Drop for Tracked {
    fn drop(&mut self) {
        self.0.alive.set(self.0.alive.get() - 1);
        self.0.burn_fuse();
    }
}

pub fn panic_message<T>(work: impl FnOnce() -> T) -> Option<String> {
    let payload = catch_unwind(AssertUnwindSafe(work)).err()?;
    let text = payload.downcast_ref::<&str>().map(ToString::to_string);
    text.or_else(|| payload.downcast_ref::<String>().cloned())
}
