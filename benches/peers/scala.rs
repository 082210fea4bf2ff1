//! Times Scala's maps on the paper's cases, if Scala is installed.

use std::error::Error;
use std::io::ErrorKind;
use std::process::{Command, Stdio};

use crate::cases::{Case, Group};
use crate::peer::Peer;
use crate::report::Row;

const DRIVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/Driver.scala");
const CLASSES: &str = env!("CARGO_TARGET_TMPDIR");

pub fn add_times(
    rows: &mut [Row],
    runs: impl Fn(Peer, &Case) -> bool,
) -> Result<(), Box<dyn Error>> {
    let peers_for = |case: Case| -> Vec<Peer> {
        let is_run = |&peer: &Peer| case.group == Group::Paper && runs(peer, &case);
        [Peer::ScalaLongMap, Peer::ScalaHashMap].into_iter().filter(is_run).collect()
    };
    if rows.iter().all(|row| peers_for(row.case).is_empty()) {
        return Ok(());
    }
    match Command::new("scalac").args(["-d", CLASSES, DRIVER]).status() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            eprintln!("Scala is not installed, so its maps are left out");
            return Ok(());
        }
        status => status?.success().then_some(()).ok_or("scalac failed on the driver")?,
    }
    for row in rows {
        for peer in peers_for(row.case) {
            eprintln!("[{peer:?}] {}", row.case.name());
            let case = row.case;
            let words = format!("{peer:?} {:?} {:?} {}", case.workload, case.keys, case.entries);
            let output = Command::new("scala")
                .args(["-J-Xms4g", "-J-Xmx4g", "-J-XX:+UseParallelGC", "-cp", CLASSES, "Driver"])
                .args(words.split(' '))
                .stderr(Stdio::inherit())
                .output()?;
            output.status.success().then_some(()).ok_or("the Scala driver failed")?;
            for sample in String::from_utf8(output.stdout)?.lines() {
                row.samples.add(peer, sample.parse()?);
            }
        }
    }
    Ok(())
}
