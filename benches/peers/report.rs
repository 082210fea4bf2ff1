//! The tables of the single cases.

use std::collections::BTreeSet;

use crate::cases::{Case, Group};
use crate::peer::Peer;
use crate::timing::{Samples, geometric_mean};

pub struct Row {
    pub case: Case,
    pub samples: Samples,
}

impl Row {
    /// The median, and half the interquartile range.
    fn cell(&self, peer: Peer) -> Option<String> {
        let [low, median, high] = [1, 2, 3].map(|quarters| self.samples.quartile(peer, quarters));
        let spread = 50.0 * (high? - low?) / median?;
        let digits = if median? < 1.0 { 3 } else { 1 };
        Some(format!("{:.digits$} ±{spread:.0}%", median?))
    }
}

fn print_table(rows: &[Row]) {
    let peers: BTreeSet<Peer> = rows.iter().flat_map(|row| row.samples.peers()).collect();
    let names: String = peers.iter().map(|peer| format!(" {peer:?} |")).collect();
    println!("\n### {:?}\n\n| case | ratio |{names}", rows[0].case.group);
    println!("|---|{}", "--:|".repeat(peers.len() + 1));
    for row in rows {
        let ratio = row.samples.ratio(Peer::Hashbrown).map(|ratio| format!("**{ratio:.2}**"));
        let cells = [ratio].into_iter().chain(peers.iter().map(|&peer| row.cell(peer)));
        let cells: String = cells.map(|cell| format!(" {} |", cell.unwrap_or_default())).collect();
        println!("| {} |{cells}", row.case.label());
    }
    if matches!(rows[0].case.group, Group::Paper | Group::Patterned) {
        print_summary(rows, &peers);
    }
}

fn print_summary(rows: &[Row], peers: &BTreeSet<Peer>) {
    let (mut means, mut worsts) = (String::new(), String::new());
    for &peer in peers {
        let ratios: Option<Vec<f64>> = rows.iter().map(|row| row.samples.ratio(peer)).collect();
        let Some(ratios) = ratios.filter(|_| peer != Peer::LongMap) else {
            means += " |";
            worsts += " |";
            continue;
        };
        means += &format!(" **{:.2}** |", geometric_mean(&ratios));
        worsts += &format!(" **{:.2}** |", ratios.into_iter().fold(0.0, f64::max));
    }
    println!("| our time over theirs, geometric mean | |{means}");
    println!("| our time over theirs, worst | |{worsts}");
}

pub fn print(rows: &[Row]) {
    if rows.is_empty() {
        return;
    }
    println!("\nTimes are median ns for each entry, ± half the interquartile range.");
    println!("The ratio is LongMap's time over hashbrown's.");
    rows.chunk_by(|a, b| a.case.group == b.case.group).for_each(print_table);
}
