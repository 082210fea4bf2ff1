//! What `show --table` draws: the slots after each op, and the path that it probed.

use anstyle::{AnsiColor, Style};
use longmap::Slot;

use super::extension::table_of;
use super::slot_text::slot_text;
use crate::engine::map::MapUnderTest;
use crate::engine::observer::{CheckedOp, Observer};
use crate::oracle::Oracle;
use crate::trace::Trace;
use crate::trace::counted;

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
    let cells = chosen.iter().take(most).map(|&slot| slot_text(slots, slot));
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
    text += &format!(
        "    {} slots, {}, {}",
        slots.len(),
        counted(keys, "key"),
        counted(tombstones, "tombstone")
    );
    if (1..=KEYS_SHOWN).contains(&keys) {
        let live = (0..slots.len()).filter(|&slot| matches!(slots[slot], Slot::Key(_)));
        text += &format!(": {}", describe(slots, &live.collect::<Vec<_>>(), KEYS_SHOWN, " "));
    }
    text + "\n"
}

pub(crate) struct TableRenderer<'a> {
    trace: &'a Trace,
    print: fn(String),
    oracle: Oracle,
    index: usize,
    /// How many ops have been drawn. A run may be repeated, and each op is drawn once.
    drawn: usize,
    /// The path of the op's key before it ran, and the slot count then.
    probed: (Vec<usize>, usize),
}

impl<'a> TableRenderer<'a> {
    pub(crate) fn new(trace: &'a Trace, print: fn(String)) -> Self {
        print(format!("{}\n{LEGEND}", trace.header));
        let oracle = Oracle::new(trace.header, &[]);
        Self { trace, print, oracle, index: 0, drawn: 0, probed: (Vec::new(), 0) }
    }
}

impl Observer for TableRenderer<'_> {
    fn before(&mut self, _: &'static str, index: usize, map: Option<&MapUnderTest>) {
        let table = map.and_then(table_of);
        let key = self.trace.ops().get(index).and_then(|op| op.info().key());
        let probed = key.zip(table).map(|(key, table)| (table.path(key), table.table_size().slots));
        (self.index, self.probed) = (index, probed.unwrap_or_default());
    }

    fn after(&mut self, step: &CheckedOp<'_>) {
        let Some(table) = table_of(step.map).filter(|_| self.index == self.drawn) else { return };
        self.drawn += 1;
        let path = match (step.op.info().key(), &self.probed) {
            (Some(key), (_, slots)) if *slots != table.table_size().slots => table.path(key),
            (_, (path, _)) => path.clone(),
        };
        let line = if step.is_skipped {
            format!("{} => skipped", step.op)
        } else {
            self.oracle.apply(step.op).to_line(step.op)
        };
        (self.print)(format!("\n{}: {line}\n{}", self.drawn, draw(&table.slots_vec(), &path)));
    }
}
