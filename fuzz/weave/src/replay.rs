//! Replaying the saved traces on one variant of a woven build.

use std::path::PathBuf;
use std::process::Command;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use serde::Deserialize;

#[derive(Deserialize)]
struct Record {
    file: PathBuf,
}

pub struct Replay<'a> {
    traces: &'a [PathBuf],
    /// The latest to have failed. They go first, for neighbouring mutants tend to fail alike.
    killers: Mutex<Vec<PathBuf>>,
}

impl<'a> Replay<'a> {
    pub fn new(traces: &'a [PathBuf]) -> Self {
        Self { traces, killers: Mutex::default() }
    }

    /// It stops at the first failure, for a hang on each trace would take hours.
    pub fn passes(&self, number: usize) -> Result<bool> {
        const MOST_KILLERS: usize = 32;

        let killers = || self.killers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut command = Command::new("target/woven/longmap-trace");
        command.args(["replay", "--fail-fast", "--json"]).args(&*killers()).args(self.traces);
        let output = command.env("LONGMAP_FAULT", number.to_string()).output();
        let output = output.context("cannot run longmap-trace")?;
        let last_line = output.stdout.trim_ascii_end().rsplit(|&byte| byte == b'\n').next();
        let last = serde_json::from_slice::<Record>(last_line.unwrap_or_default());
        if let (false, Ok(Record { file })) = (output.status.success(), last) {
            let mut killers = killers();
            killers.retain(|killer| *killer != file);
            killers.insert(0, file);
            killers.truncate(MOST_KILLERS);
        }
        Ok(output.status.success())
    }
}
