//! The `show --table` command: the slots after each op, and the path that it probed.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use longmap::Slot;

use super::worker::Worker;
use super::{Patience, Refusal, Status, replay};
use crate::oracle::Oracle;
use crate::run::{self, Observer, Step};
use crate::subjects::Layout;
use crate::{Target, Trace};

/// A larger table is drawn with several slots to a column.
const COLUMNS: usize = 64;
const PROBES_SHOWN: usize = 8;
const KEYS_SHOWN: usize = 12;

const LEGEND: &str = "\
.  empty    x  tombstone    #  live    1 2 3 … +  the probes, in order
Above 64 slots a column is many: 0-9 tenths live, or x if tombstones outnumber the keys.\n";

const EMPTY: Style = Style::new().dimmed();
const TOMBSTONE: Style = AnsiColor::Red.on_default();
const LIVE: Style = AnsiColor::Green.on_default();
const PROBE: Style = AnsiColor::Yellow.on_default().bold();

fn count(slots: &[Slot]) -> (usize, usize) {
    let keys = slots.iter().filter(|slot| matches!(slot, Slot::Key(_))).count();
    (keys, slots.iter().filter(|&&slot| slot == Slot::Tombstone).count())
}

fn column(slots: &[Slot]) -> String {
    let (style, mark) = match count(slots) {
        (0, 0) => (EMPTY, '.'),
        (keys, tombstones) if tombstones > keys => (TOMBSTONE, 'x'),
        (keys, _) if keys == slots.len() => (LIVE, '#'),
        (keys, _) => (LIVE, char::from(b'0' + (10 * keys / slots.len()) as u8)),
    };
    format!("{style}{mark}{style:#}")
}

/// The first few of `chosen`, each with what it holds.
fn describe(slots: &[Slot], chosen: &[usize], most: usize, separator: &str) -> String {
    let cells = chosen.iter().take(most).map(|&slot| match slots[slot] {
        Slot::Empty => format!("{slot}:."),
        Slot::Tombstone => format!("{slot}:x"),
        Slot::Key(key) => format!("{slot}:{key}"),
    });
    let rest = (chosen.len() > most).then(|| format!("… {} in all", chosen.len()));
    cells.chain(rest).collect::<Vec<_>>().join(separator)
}

fn draw(slots: &[Slot], path: &[usize]) -> String {
    if slots.is_empty() {
        return "    no table\n".to_owned();
    }
    let (width, (keys, tombstones)) = (slots.len().div_ceil(COLUMNS), count(slots));
    let row: String = slots.chunks(width).map(column).collect();
    let mut text = format!("    {row}\n");
    if !path.is_empty() {
        let mut marks = vec![' '; slots.len() / width];
        for (position, slot) in path.iter().enumerate().rev() {
            marks[slot / width] = char::from_digit(position as u32 + 1, 10).unwrap_or('+');
        }
        text += &format!("    {PROBE}{}{PROBE:#}\n", String::from_iter(marks).trim_end());
        text += &format!("    probed {}\n", describe(slots, path, PROBES_SHOWN, " > "));
    }
    text += &format!("    {} slots, {keys} keys, {tombstones} tombstones", slots.len());
    if (1..=KEYS_SHOWN).contains(&keys) {
        let live = (0..slots.len()).filter(|&slot| matches!(slots[slot], Slot::Key(_)));
        text += &format!(": {}", describe(slots, &live.collect::<Vec<_>>(), KEYS_SHOWN, " "));
    }
    text + "\n"
}

struct Artist<'a> {
    trace: &'a Trace,
    oracle: Oracle,
    index: usize,
    /// The path of the op's key before it ran, and the slot count then.
    probed: (Vec<usize>, usize),
    out: anstream::Stdout,
    result: std::io::Result<()>,
}

impl Artist<'_> {
    fn write(&mut self, text: &str) {
        if self.result.is_ok() {
            self.result = self.out.write_all(text.as_bytes());
        }
    }
}

impl Observer for Artist<'_> {
    fn before(&mut self, _: &'static str, index: usize, layout: Option<&dyn Layout>) {
        let key = self.trace.ops.get(index).and_then(|op| op.key());
        let probed = key.zip(layout).map(|(key, layout)| (layout.path(key), layout.slot_count()));
        (self.index, self.probed) = (index, probed.unwrap_or_default());
    }

    fn after(&mut self, step: &Step<'_>) {
        let line = self.oracle.apply(step.op).after(step.op);
        let Some(layout) = step.layout else { return };
        let path = match (step.op.key(), &self.probed) {
            (Some(key), (_, slots)) if *slots != layout.slot_count() => layout.path(key),
            (_, (path, _)) => path.clone(),
        };
        self.write(&format!("\n{}: {line}\n{}", self.index + 1, draw(&layout.slot_list(), &path)));
    }
}

pub(super) fn show(target: Target, trace: &Trace, patience: Patience) -> Result<Status, Refusal> {
    // A worker goes first, so that the drawing can stop short of a hang or an abort.
    let failure = replay::judge(&mut Worker::default(), trace, patience)?.err();
    let safe_ops = failure.as_ref().map_or(trace.ops.len(), |failure| failure.op_number - 1);
    let safe = Trace::trusted(trace.header, trace.ops[..safe_ops].to_vec());
    let (oracle, out) = (Oracle::new(trace.header), anstream::stdout());
    let mut artist =
        Artist { trace: &safe, oracle, index: 0, probed: (Vec::new(), 0), out, result: Ok(()) };
    artist.write(&format!("{}\n{LEGEND}", trace.header));
    let failure = failure.or(run::run_ops(&safe, target.subject, &mut artist).err());
    if let Some(failure) = &failure {
        artist.write(&format!("\n{failure}\n"));
    }
    match artist.result {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(if failure.is_some() { Status::Failed } else { Status::Passed }),
    }
}
