//! Noticing a hang or an abort.

pub(crate) mod crash_file;
pub(crate) mod watchdog;
