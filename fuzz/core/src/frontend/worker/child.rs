//! The worker's side. It starts no thread to report on a run, for a forked process cannot safely do so.

use std::cell::RefCell;
use std::io::Write;
use std::time::Instant;

use super::protocol::{Message, Request, Task};
#[cfg(all(feature = "builtin", feature = "cli"))]
use crate::builtin::draw::TableRenderer;
use crate::engine::map::MapUnderTest;
use crate::engine::observer::{CheckedOp, Observer};
use crate::engine::runner;
use crate::frontend::target::Target;
use crate::instrument::clock::{self, HangTimer};
use crate::instrument::{allocator, failpoint};
use crate::trace::Trace;

struct Connection {
    output: Box<dyn Write>,
    /// The map, and the index of the op.
    running: (&'static str, usize),
    last_announcement: Instant,
}

thread_local! {
    static CONNECTION: RefCell<Option<Connection>> = const { RefCell::new(None) };
}

fn with_connection(work: impl FnOnce(&mut Connection)) {
    failpoint::uninstrumented(|| {
        CONNECTION.with_borrow_mut(|connection| connection.as_mut().map(work))
    });
}

impl Connection {
    /// If the parent has gone, the next request is never received, and that ends the worker.
    fn send(&mut self, message: &Message) {
        let _ = message.send(&mut self.output);
    }

    fn announce(&mut self) {
        let (subject, index) = self.running;
        self.send(&Message::Running { subject: subject.to_owned(), index });
        self.last_announcement = Instant::now();
    }

    fn announce_if_due(&mut self) {
        if self.last_announcement.elapsed() >= HangTimer::TICK / 2 {
            self.announce();
        }
    }
}

fn send(message: Message) {
    with_connection(|connection| connection.send(&message));
}

struct Reporter<'a> {
    announce_from: usize,
    renderer: Box<dyn Observer + 'a>,
}

impl Observer for Reporter<'_> {
    fn before(&mut self, subject: &'static str, index: usize, map: Option<&MapUnderTest>) {
        with_connection(|connection| {
            connection.running = (subject, index);
            if index == 0 || index >= self.announce_from {
                connection.announce();
            } else {
                connection.announce_if_due();
            }
        });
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

    let held = crate::frontend::supervise::limits::memory_field("VmData:");
    let maximum = getrlimit(Resource::Data).maximum;
    let wanted = held.zip(more_bytes).map(|(held, more)| more.saturating_add(held));
    // If it fails, the allocator still has its limit.
    let _ = setrlimit(
        Resource::Data,
        Rlimit { current: wanted.into_iter().chain(maximum).min(), maximum },
    );
}

pub(super) fn serve(
    target: Target,
    requests: impl Iterator<Item = (Request, Trace)>,
    output: Box<dyn Write>,
) {
    CONNECTION.set(Some(Connection {
        output,
        running: ("", 0),
        last_announcement: Instant::now(),
    }));
    clock::on_each_heartbeat(|| with_connection(Connection::announce_if_due));
    // A search may crash thousands of times, and a core dump takes long.
    #[cfg(unix)]
    let _ = rustix::process::setrlimit(
        rustix::process::Resource::Core,
        rustix::process::Rlimit { current: Some(0), maximum: Some(0) },
    );
    for (Request { task, interval, announce_from, memory_bytes }, trace) in requests {
        let renderer: Box<dyn Observer> = match &task {
            #[cfg(all(feature = "builtin", feature = "cli"))]
            Task::Draw => Box::new(TableRenderer::new(&trace, |text| send(Message::Drawing(text)))),
            _ => Box::new(()),
        };
        limit_memory(Some(memory_bytes));
        let reporter = &mut Reporter { announce_from, renderer };
        let result = if let Task::Record(failure) = &task {
            let map = target.map(trace.header);
            let output = Box::new(|edit| send(Message::Edit(edit)));
            runner::run_recorded(&trace, failure.as_ref(), &map, interval, reporter, output)
        } else {
            target.run_observed(&trace, interval, reporter)
        };
        limit_memory(None);
        send(result.into());
    }
}
