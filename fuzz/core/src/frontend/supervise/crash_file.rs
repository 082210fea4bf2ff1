//! Keeps the running trace in a file, for when the map takes the process down with it.
//!
//! Nothing in a process outlives a stack overflow. So a shell waits on a pipe, and prints the trace
//! when the pipe closes.

use std::fmt::{Display, Write as _};
use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::engine::Failure;
use crate::trace::Trace;

const NOTICE: &str = "The search ended in this trace, which is kept in";
const NEXT_STEP: &str = "# If the map has ended it: `search_all` on Unix, and the commands of `cli::main` \
    anywhere, survive that and shrink the trace.\n";

#[cfg(not(windows))]
fn shell_that_prints(path: &Path) -> Command {
    let script = format!(r#"read -r _; printf '\n{NOTICE} %s\n\n' "$2" >&2; cat -- "$1" >&2"#);
    let mut shell = Command::new("sh");
    // A test runner ends a test that takes too long by a signal to its whole group.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut shell, 0);
    shell.args(["-c", &script, "sh"]).arg(path).arg(crate::frontend::quote::quoted(path));
    shell
}

#[cfg(windows)]
fn shell_that_prints(path: &Path) -> Command {
    use std::os::windows::process::CommandExt;

    let script = format!(r#"set /p LINE=? & echo {NOTICE} "%KEPT%" 1>&2 & type "%KEPT%" 1>&2"#);
    let mut shell = Command::new("cmd");
    shell.env("KEPT", path).args(["/d", "/c"]).raw_arg(script);
    shell
}

pub(crate) struct CrashFile {
    path: PathBuf,
    file: File,
    has_finding: bool,
    /// The earlier findings of a search that goes on, as comments.
    earlier: String,
    shell: Option<Child>,
}

impl CrashFile {
    /// `None` if there is nowhere to write.
    pub(crate) fn start() -> Option<Self> {
        static STARTED: AtomicUsize = AtomicUsize::new(0);

        let create = |_| {
            let name = format!("longmap-{}-{}.ops", process::id(), STARTED.fetch_add(1, Relaxed));
            let path = std::env::temp_dir().join(name);
            Some((File::create_new(&path).ok()?, path))
        };
        let (file, path) = (0..100).find_map(create)?;
        let shell =
            shell_that_prints(&path).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().ok();
        Some(Self { path, file, has_finding: false, earlier: String::new(), shell })
    }

    /// Keeps a trace that is about to run.
    pub(crate) fn save(&mut self, trace: &Trace) {
        self.write(String::new(), trace);
    }

    /// Keeps a trace that fails, until `resume`. One that dies while that is being shrunk may
    /// only have met memory that the bug had spoilt, and then passes in a fresh process.
    pub(crate) fn save_finding(&mut self, trace: &Trace, failure: &Failure) {
        self.write(failure.to_comment(), trace);
        self.has_finding = true;
    }

    /// Keeps a finding at the end of the file, whatever runs later.
    pub(crate) fn keep_as_comment(&mut self, finding: &dyn Display) {
        self.earlier += "\n# An earlier finding:\n";
        finding.to_string().lines().for_each(|line| _ = writeln!(self.earlier, "# {line}"));
    }

    pub(crate) fn resume(&mut self) {
        self.has_finding = false;
    }

    /// A full disk must not end the search, so errors are ignored.
    fn write(&mut self, comment: String, trace: &Trace) {
        if self.has_finding {
            return;
        }
        let mut text = comment + &trace.header.to_string();
        trace.ops.iter().for_each(|op| _ = writeln!(text, "{op}"));
        text += NEXT_STEP;
        text += &self.earlier;
        let written = self.file.rewind().and_then(|()| self.file.write_all(text.as_bytes()));
        let _ = written.and_then(|()| self.file.set_len(text.len() as u64));
    }
}

impl Drop for CrashFile {
    fn drop(&mut self) {
        if let Some(mut shell) = self.shell.take() {
            let _ = shell.kill();
            let _ = shell.wait();
        }
        let _ = fs::remove_file(&self.path);
    }
}
