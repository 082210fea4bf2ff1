//! What a map is given, and how its calls are counted or made to fail.
//!
//! The hasher, the keys, the values and the allocator each call a `failpoint`. That counts the call, and
//! makes it panic or fail if a `fail` op has armed it. A map cannot pass a context to them, so
//! their state is thread-local:
//!
//! | module | state |
//! |---|---|
//! | `failpoint` | whether a method of the map is running, the counts, and the armed failure |
//! | `calls` | which methods the current op has called |
//! | `drop_tracker` | which keys and values are alive |
//! | `keys` | which keys the current op has made |
//! | `allocator` | how many blocks and bytes are allocated, and the limit |
//! | `hasher` | the hasher that `Default` gives |
//! | `panics` | whether a panic is expected, and where the last one was |
//! | `conventions` | how the last method took its arguments |
//! | `item_text` | the text of the items that a custom op has yielded |
//! | `clock` | the heartbeat that a watchdog reads |

#[allow(unsafe_code)]
pub(crate) mod allocator;
pub(crate) mod calls;
pub(crate) mod clock;
pub(crate) mod contract;
pub(crate) mod conventions;
pub(crate) mod debug_text;
pub(crate) mod drop_tracker;
pub(crate) mod failpoint;
pub(crate) mod hasher;
pub(crate) mod item_text;
pub(crate) mod keys;
pub(crate) mod panics;
pub(crate) mod values;
