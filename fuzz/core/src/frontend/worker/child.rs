//! The worker's side.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::{io, process, thread};

use super::protocol::{Message, Request, Task};
#[cfg(feature = "builtin")]
use crate::builtin::draw::TableRenderer;
use crate::engine::map::MapUnderTest;
use crate::engine::observer::{CheckedOp, Observer};
use crate::engine::runner;
use crate::frontend::cli::CliError;
use crate::frontend::target::Target;
use crate::instrument::allocator;
use crate::instrument::clock::{self, HangTimer};
use crate::trace::Trace;

/// The op that is running, if it has not been announced.
static UNANNOUNCED: Mutex<Option<(&str, usize)>> = Mutex::new(None);

fn unannounced() -> MutexGuard<'static, Option<(&'static str, usize)>> {
    UNANNOUNCED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn announce(running: &mut Option<(&str, usize)>) {
    if let Some((subject, index)) = running.take() {
        Message::Begin { subject: subject.to_owned(), index }.send();
    }
}

struct Reporter<'a> {
    announce_from: usize,
    renderer: Box<dyn Observer + 'a>,
}

impl Observer for Reporter<'_> {
    fn before(&mut self, subject: &'static str, index: usize, map: Option<&MapUnderTest>) {
        let mut running = unannounced();
        *running = Some((subject, index));
        if index == 0 || index >= self.announce_from {
            announce(&mut running);
        }
        drop(running);
        self.renderer.before(subject, index, map);
    }

    fn after(&mut self, step: &CheckedOp<'_>) {
        self.renderer.after(step);
    }
}

/// The kernel's limit also covers other threads, and a program that lacks our allocator.
fn limit_memory(more_bytes: Option<u64>) {
    allocator::limit_memory(more_bytes);
    #[cfg(target_os = "linux")]
    limit_data_segment(more_bytes);
}

/// Counts from what the process has now, which under a sanitizer is a great deal.
#[cfg(target_os = "linux")]
fn limit_data_segment(more_bytes: Option<u64>) {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status.lines().find_map(|line| line.strip_prefix("VmData:")?.strip_suffix("kB"));
    let held = field.and_then(|kib| kib.trim().parse::<u64>().ok());
    let maximum = getrlimit(Resource::Data).maximum;
    let wanted = held.zip(more_bytes).map(|(kib, more)| more.saturating_add(kib << 10));
    // If it fails, the allocator still has its limit.
    let _ = setrlimit(
        Resource::Data,
        Rlimit { current: wanted.into_iter().chain(maximum).min(), maximum },
    );
}

pub(in crate::frontend) fn serve(target: Target) -> Result<(), CliError> {
    let (requests, queue) = mpsc::channel();
    // On its own thread, so that a hung worker still ends when its parent does.
    thread::spawn(move || {
        while Request::read(&mut io::stdin().lock())
            .is_ok_and(|request| requests.send(request).is_ok())
        {}
        process::exit(0);
    });
    let heartbeats = clock::heartbeat_counter();
    thread::spawn(move || {
        let mut last_seen = 0;
        loop {
            thread::sleep(HangTimer::TICK);
            announce(&mut unannounced());
            let seen = heartbeats.load(Relaxed);
            if std::mem::replace(&mut last_seen, seen) != seen {
                Message::Heartbeat.send();
            }
        }
    });
    for (Request { task, interval, announce_from, memory_bytes }, binary) in queue {
        let trace = Trace::decode(&binary)?;
        let renderer: Box<dyn Observer> = match &task {
            #[cfg(feature = "builtin")]
            Task::Draw => {
                Box::new(TableRenderer::new(&trace, |text| Message::Drawing(text).send()))
            }
            _ => Box::new(()),
        };
        limit_memory(Some(memory_bytes));
        let reporter = &mut Reporter { announce_from, renderer };
        let result = if let Task::Record(failure) = &task {
            let map = target.map(trace.header);
            let output = Box::new(|edit| Message::Edit(edit).send());
            runner::run_recorded(&trace, failure.as_ref(), &map, interval, reporter, output)
        } else {
            target.run_observed(&trace, interval, reporter)
        };
        limit_memory(None);
        unannounced().take();
        Message::End(result).send();
    }
    Ok(())
}
