//! Running the library's own tests on one variant of a woven build.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

/// A mutant that takes longer has made a test hang.
const TIMEOUT: Duration = Duration::from_secs(120);

#[derive(Deserialize)]
struct Artifact {
    executable: PathBuf,
}

/// The test programs, for the library as it stands.
fn build() -> Result<Vec<PathBuf>> {
    let arguments = "test --package longmap --all-features --lib --test library --no-run \
        --profile woven --target-dir target --message-format json-render-diagnostics";
    let mut cargo = Command::new("cargo");
    // A woven library has no constant functions, so `woven` leaves out the tests that need one.
    cargo.args(arguments.split_whitespace()).env("RUSTFLAGS", "--cap-lints=allow --cfg=woven");
    let output = cargo.output().context("cannot run cargo")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = output.stdout.split(|&byte| byte == b'\n');
    let artifacts = lines.filter_map(|line| serde_json::from_slice::<Artifact>(line).ok());
    Ok(artifacts.map(|artifact| artifact.executable).collect())
}

/// A mutant of a function that the compiler calls may break only the tests' build.
pub fn compile() -> bool {
    build().is_ok()
}

pub fn pass(number: usize) -> Result<bool> {
    for program in build()? {
        let mut command = Command::new(program);
        command.env("LONGMAP_FAULT", number.to_string());
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        let start = Instant::now();
        while child.try_wait()?.is_none() && start.elapsed() < TIMEOUT {
            std::thread::sleep(Duration::from_millis(50));
        }
        child.kill()?;
        if !child.wait()?.success() {
            return Ok(false);
        }
    }
    Ok(true)
}
