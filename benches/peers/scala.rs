//! Times Scala's maps on the headline cases, if Scala is installed.

use std::error::Error;
use std::io::ErrorKind;
use std::process::{Command, Stdio};

use crate::cases::Group;
use crate::maps::Peer;
use crate::report::Row;

const DRIVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/Driver.scala");
const CLASSES: &str = env!("CARGO_TARGET_TMPDIR");

pub fn add_times(rows: &mut [Row]) -> Result<(), Box<dyn Error>> {
    if !rows.iter().any(|row| row.case.group == Group::Headline) {
        return Ok(());
    }
    match Command::new("scalac").args(["-d", CLASSES, DRIVER]).status() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            eprintln!("Scala is not installed, so its maps are left out");
            return Ok(());
        }
        status => status?.success().then_some(()).ok_or("scalac failed on the driver")?,
    }
    for row in rows.iter_mut().filter(|row| row.case.group == Group::Headline) {
        eprintln!("[Scala] {}", row.case.name());
        for peer in [Peer::ScalaLongMap, Peer::ScalaHashMap] {
            let case = row.case;
            let words = format!("{peer:?} {:?} {:?} {}", case.workload, case.keys, case.entries);
            let output = Command::new("scala")
                .args(["-J-Xms4g", "-J-Xmx4g", "-J-XX:+UseParallelGC", "-cp", CLASSES, "Driver"])
                .args(words.split(' '))
                .stderr(Stdio::inherit())
                .output()?;
            output.status.success().then_some(()).ok_or("the Scala driver failed")?;
            for sample in String::from_utf8(output.stdout)?.lines() {
                row.add(peer, sample.parse()?);
            }
        }
    }
    Ok(())
}
