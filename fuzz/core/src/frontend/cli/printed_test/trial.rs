//! Compiling a standalone test against the library's source, and running it.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use crate::frontend::cli::{CliError, progress};

/// The library that this program was built with, if that was from a checkout.
const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../src/lib.rs");

const TIMEOUT: Duration = Duration::from_secs(20);

fn compile(folder: &Path, source: &str, flags: &[&str]) -> Result<(), CliError> {
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args([source, "--edition=2024", "--cap-lints=allow"]).args(flags).current_dir(folder);
    let output = rustc.output().map_err(|error| format!("cannot run rustc: {error}"))?;
    if output.status.success() {
        return Ok(());
    }
    let errors = String::from_utf8_lossy(&output.stderr);
    Err(format!("rustc says `{}`", errors.lines().next().unwrap_or_default()).into())
}

/// Whether the test fails, in a build like that of `cargo test`.
pub(super) fn fails(test: &str) -> Result<bool, CliError> {
    if !Path::new(LIBRARY).exists() {
        return Err("the source of the library is not where this program was built".into());
    }
    progress::set_task("trying the standalone test".to_owned());
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    fs::write(folder.join("trial.rs"), test)?;
    compile(
        folder,
        LIBRARY,
        &["--crate-type=lib", "--crate-name=longmap", "--cfg=feature=\"std\""],
    )?;
    compile(folder, "trial.rs", &["--test", "--extern=longmap=liblongmap.rlib"])?;

    let mut command = Command::new(folder.join("trial"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let start = Instant::now();
    while start.elapsed() < TIMEOUT {
        if let Some(status) = child.try_wait()? {
            return Ok(!status.success());
        }
        thread::sleep(Duration::from_millis(10));
    }
    child.kill()?;
    child.wait()?;
    Err(format!("it did not end in {TIMEOUT:?}").into())
}
