//! Noticing a hang or an abort. The `limits` and the timer are shared, but only a process
//! can be killed, so what follows depends on where the trace runs.
//!
//! | host | hang | abort |
//! |---|---|---|
//! | libFuzzer | the `watchdog` thread | libFuzzer saves the input, or else `fuzz/run` does |
//! | `search` | the `watchdog` thread | the trace is already in a `crash_file` |
//! | `search_all`, and the program | it kills its `worker` process | it sees the worker die, and can go on |

pub(crate) mod crash_file;
pub(crate) mod limits;
pub(crate) mod watchdog;
