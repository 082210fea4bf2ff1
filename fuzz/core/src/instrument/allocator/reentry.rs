//! Reading thread-locals from within the allocator.
//!
//! On targets with no native thread-locals, such as windows-gnu and Android, Rust before 1.93 gets
//! their memory from the global allocator. That call must not read them again.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

const HAS_NATIVE_THREAD_LOCALS: bool = cfg!(any(
    not(any(unix, windows)),
    target_os = "linux",
    target_vendor = "apple",
    target_env = "msvc",
));

/// Never 0. std's own `ThreadId` is in a thread-local.
fn thread_id() -> usize {
    #[cfg(unix)]
    unsafe extern "C" {
        #[link_name = "pthread_self"]
        safe fn current() -> usize;
    }
    #[cfg(windows)]
    unsafe extern "system" {
        #[link_name = "GetCurrentThreadId"]
        safe fn current() -> u32;
    }
    #[cfg(not(any(unix, windows)))]
    fn current() -> usize {
        1
    }

    current() as _
}

/// Runs `work`, unless this thread is within such a call already. `work` must not panic.
#[inline]
pub(super) fn unless_reentered<T>(work: impl FnOnce() -> T) -> Option<T> {
    if HAS_NATIVE_THREAD_LOCALS { Some(work()) } else { one_at_a_time(work) }
}

fn one_at_a_time<T>(work: impl FnOnce() -> T) -> Option<T> {
    static OWNER: AtomicUsize = AtomicUsize::new(0);

    let thread = thread_id();
    while let Err(owner) = OWNER.compare_exchange(0, thread, Acquire, Relaxed) {
        if owner == thread {
            return None;
        }
        std::thread::yield_now();
    }
    let result = work();
    OWNER.store(0, Release);
    Some(result)
}

#[test]
fn only_a_call_within_another_on_the_same_thread_is_refused() {
    let nest = || (0..1000).all(|_| one_at_a_time(|| one_at_a_time(|| ())) == Some(None));
    let other = std::thread::spawn(nest);
    assert!(nest() && other.join().unwrap());
}
