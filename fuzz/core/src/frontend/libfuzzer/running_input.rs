//! Keeps the running input in a file, for a crash that runs no handler at all.
//!
//! If `LONGMAP_RUNNING` names a directory, the file is in it, named for the process. It is empty
//! between inputs. `fuzz/run` looks there when libFuzzer has died and saved nothing.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::Path;
use std::sync::LazyLock;
use std::{env, process};

static FILE: LazyLock<Option<File>> = LazyLock::new(|| {
    File::create(Path::new(&env::var_os("LONGMAP_RUNNING")?).join(process::id().to_string())).ok()
});

/// A full disk should not look like a finding, so errors are ignored.
pub(super) fn kept_during<T>(input: &[u8], run: impl FnOnce() -> T) -> T {
    let Some(mut file) = FILE.as_ref() else { return run() };
    let _ = file.rewind().and_then(|()| file.write_all(input));
    let result = run();
    let _ = file.set_len(0);
    result
}
