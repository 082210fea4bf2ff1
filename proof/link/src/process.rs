//! The compiled model, as a child process.

use std::env;
use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

/// It ends when this process does, for its input then closes.
struct Model {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// How many ids have been given out.
    ids: usize,
    free_ids: Vec<usize>,
}

/// The path of the compiled model: `LONGMAP_MODEL`, or else where `proof/lake build` puts it.
pub fn model_program() -> PathBuf {
    let built = concat!(env!("CARGO_MANIFEST_DIR"), "/../.lake/build/bin/model");
    env::var_os("LONGMAP_MODEL").map_or(built.into(), PathBuf::from)
}

fn spawn() -> io::Result<Child> {
    let mut command = Command::new(model_program());
    // If Ctrl-C reached it first, its end would look like a finding.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
}

/// libFuzzer would take `process::exit` for a crash, and save the input.
#[allow(unsafe_code)]
fn exit_at_once(code: std::ffi::c_int) -> ! {
    unsafe extern "C" {
        safe fn _exit(code: std::ffi::c_int) -> !;
    }
    _exit(code)
}

fn model() -> MutexGuard<'static, Model> {
    static MODEL: LazyLock<Mutex<Model>> = LazyLock::new(|| match spawn() {
        Ok(Child { stdin: Some(input), stdout: Some(output), .. }) => {
            let output = BufReader::new(output);
            Mutex::new(Model { input, output, ids: 0, free_ids: Vec::with_capacity(16) })
        }
        Ok(_) => unreachable!("both are piped"),
        Err(error) => {
            eprintln!("error: cannot start the model, {}: {error}", model_program().display());
            eprintln!("`proof/lake build model` builds it.");
            exit_at_once(2)
        }
    });
    MODEL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the model now, before a run sets a memory limit that it would inherit.
pub fn start() {
    drop(model());
}

/// Sends a request, and gives the reply without its length.
pub fn ask(request: &[u8]) -> io::Result<Vec<u8>> {
    let mut model = model();
    model.input.write_all(request)?;
    let mut length = [0; 8];
    model.output.read_exact(&mut length)?;
    let mut reply = vec![0; u64::from_le_bytes(length) as usize];
    model.output.read_exact(&mut reply)?;
    Ok(reply)
}

/// The name of one map in the model. Ids are reused, so that the model keeps few old tables.
pub struct MapId(pub usize);

impl MapId {
    pub fn new() -> Self {
        let mut model = model();
        Self(model.free_ids.pop().unwrap_or_else(|| {
            model.ids += 1;
            model.ids
        }))
    }
}

impl Drop for MapId {
    fn drop(&mut self) {
        model().free_ids.push(self.0);
    }
}
