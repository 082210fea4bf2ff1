//! Keeps a process's totals in a file, where they survive an abort and add up across forks.
//!
//! If `LONGMAP_TALLY` names a directory, the file is in it, named for the process. It holds native
//! `u64`s: inputs, ops checked, repacks, injected failures, largest table, longest probe, largest size.
//!
//! If `LONGMAP_UNUSABLE` names a directory, each input that was not run leaves an empty file in it,
//! named for the input's SHA-1.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::Path;
use std::sync::{LazyLock, Mutex};
use std::{env, process};

use crate::engine::Summary;

static TOTALS: LazyLock<Option<Mutex<(File, Summary)>>> = LazyLock::new(|| {
    let path = Path::new(&env::var_os("LONGMAP_TALLY")?).join(process::id().to_string());
    let file = File::create(&path).inspect_err(|error| eprintln!("{}: {error}", path.display()));
    Some(Mutex::new((file.ok()?, Summary::default())))
});

pub(super) fn note_unusable(input: &[u8]) {
    if let Some(folder) = env::var_os("LONGMAP_UNUSABLE") {
        let _ = File::create(
            Path::new(&folder).join(sha1_smol::Sha1::from(input).digest().to_string()),
        );
    }
}

pub(super) fn add(summary: Summary) {
    let Some(Ok(mut totals)) = TOTALS.as_ref().map(Mutex::lock) else { return };
    let (file, total) = &mut *totals;
    total.add(summary);
    let Summary { traces, ops_checked, repacks, injected, largest_table, longest_probe, .. } =
        *total;
    let record =
        [traces, ops_checked, repacks, injected, largest_table, longest_probe, total.largest_size];
    // A full disk should not look like a finding.
    let _ =
        file.rewind().and_then(|()| file.write_all(record.map(u64::to_ne_bytes).as_flattened()));
}
