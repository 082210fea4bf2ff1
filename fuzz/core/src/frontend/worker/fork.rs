//! A worker that is a fork of this process.
//!
//! A test has no command that would start it as a worker. To run the program again up to its search
//! would do its earlier work twice.

use std::ffi::c_int;
use std::io::{self, BufReader, PipeReader, PipeWriter};
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitStatus;
use std::sync::{Mutex, PoisonError};

use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

use super::child;
use super::process::{Handle, Process};
use super::protocol::Request;
use crate::frontend::target::Target;
use crate::instrument::{drop_tracker, panics};

unsafe extern "C" {
    fn fork() -> c_int;
    /// Unlike `exit`, it neither writes the parent's buffers nor runs its handlers.
    safe fn _exit(code: c_int) -> !;
}

struct Forked {
    id: Pid,
    /// Once it is known, the id may be another process's.
    status: Option<ExitStatus>,
}

impl Handle for Forked {
    fn id(&self) -> u32 {
        self.id.as_raw_nonzero().get().unsigned_abs()
    }

    fn kill(&mut self) {
        if self.status.is_none() {
            let _ = kill_process(self.id, Signal::KILL);
        }
    }

    fn wait(&mut self) -> io::Result<ExitStatus> {
        loop {
            if let Some(status) = self.status {
                return Ok(status);
            }
            let ended = rustix::io::retry_on_intr(|| waitpid(Some(self.id), WaitOptions::empty()))?;
            self.status = ended.map(|(_, status)| ExitStatus::from_raw(status.as_raw()));
        }
    }
}

fn serve(target: Target, requests: PipeReader, output: PipeWriter) -> io::Result<()> {
    // A worker that hangs would never see that its requests have ended.
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
    rustix::stdio::dup2_stdout(&output)?;
    rustix::stdio::dup2_stderr(&output)?;
    let mut requests = BufReader::new(requests);
    child::serve(target, std::iter::from_fn(|| Request::receive(&mut requests)), Box::new(output));
    Ok(())
}

pub(super) fn start(target: Target) -> io::Result<Process> {
    /// Another thread's worker must not inherit this one's end of a pipe, which would then never close.
    static FORKING: Mutex<()> = Mutex::new(());

    // The child has only this thread, so it must need no lock that another may hold at the fork.
    let target = target.resolved();
    panics::install_hook();
    let locks =
        (FORKING.lock().unwrap_or_else(PoisonError::into_inner), drop_tracker::late_serials());
    let (request_reader, request_writer) = io::pipe()?;
    let (output_reader, output_writer) = io::pipe()?;
    // SAFETY: the child has a copy of the memory, and never returns into the caller. The C library
    // keeps its allocator usable there. Any other lock that was held can only block the child, which
    // the parent then kills.
    let id = match unsafe { fork() } {
        ..0 => return Err(io::Error::last_os_error()),
        id => Pid::from_raw(id),
    };
    let Some(id) = id else {
        drop((locks, request_writer, output_reader));
        let served =
            catch_unwind(AssertUnwindSafe(|| serve(target, request_reader, output_writer)));
        _exit(if matches!(served, Ok(Ok(()))) { 0 } else { 101 })
    };
    drop((request_reader, output_writer, locks));
    Ok(Process::new(Box::new(Forked { id, status: None }), Box::new(request_writer), output_reader))
}
