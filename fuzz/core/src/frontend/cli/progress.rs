//! One line on a terminal that shows that long work goes on. A pipe gets none.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// Work that is over sooner shows nothing.
const QUIET: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(200);
/// A line that wraps cannot be erased.
const WIDTH: usize = 56;
const ERASE: &str = "\r\x1B[K";

struct Line {
    task: String,
    detail: String,
    is_drawn: bool,
    /// When the terminal last got other output.
    last_output: Option<Instant>,
}

static LINE: Mutex<Line> = Mutex::new(Line {
    task: String::new(),
    detail: String::new(),
    is_drawn: false,
    last_output: None,
});

fn line() -> MutexGuard<'static, Line> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn start() {
    if !io::stderr().is_terminal() {
        return;
    }
    let start = Instant::now();
    thread::spawn(move || {
        loop {
            thread::sleep(FRAME);
            let mut line = line();
            if !line.task.is_empty() && line.last_output.unwrap_or(start).elapsed() >= QUIET {
                let text: Vec<char> = format!("{}{}", line.task, line.detail).chars().collect();
                let tail = String::from_iter(&text[text.len().saturating_sub(WIDTH)..]);
                eprint!("{ERASE}[{} s] {tail}", start.elapsed().as_secs());
                line.is_drawn = true;
            }
        }
    });
}

/// An empty task shows nothing.
pub(super) fn set_task(task: String) {
    let mut line = line();
    (line.task, line.detail) = (task, String::new());
}

pub(super) fn set_position(done: usize, ops: usize) {
    line().detail = format!(": op {done} of {ops}");
}

/// Writes other output, with the line out of its way.
pub(super) fn clear_for<T>(stream: &impl IsTerminal, write: impl FnOnce() -> T) -> T {
    let mut line = line();
    if stream.is_terminal() {
        if std::mem::take(&mut line.is_drawn) {
            eprint!("{ERASE}");
        }
        line.last_output = Some(Instant::now());
    }
    write()
}
