//! Medians, ratios and Markdown tables.

use std::collections::{BTreeMap, BTreeSet};

use crate::cases::Case;
use crate::peer::Peer;

pub struct Row {
    pub case: Case,
    sorted_samples: BTreeMap<Peer, Vec<f64>>,
}

impl Row {
    pub fn new(case: Case) -> Self {
        Self { case, sorted_samples: BTreeMap::new() }
    }

    pub fn add(&mut self, peer: Peer, nanos: f64) {
        let samples = self.sorted_samples.entry(peer).or_default();
        samples.push(nanos);
        samples.sort_by(f64::total_cmp);
    }

    fn quartile(&self, peer: Peer, quarters: usize) -> Option<f64> {
        let samples = self.sorted_samples.get(&peer)?;
        Some(samples[quarters * samples.len() / 4])
    }

    /// Our median time over the peer's.
    pub fn ratio(&self, peer: Peer) -> Option<f64> {
        Some(self.quartile(Peer::LongMap, 2)? / self.quartile(peer, 2)?)
    }

    /// The median, and half the interquartile range.
    fn cell(&self, peer: Peer) -> Option<String> {
        let [low, median, high] = [1, 2, 3].map(|quarters| self.quartile(peer, quarters));
        let spread = 50.0 * (high? - low?) / median?;
        let digits = if median? < 1.0 { 3 } else { 1 };
        Some(format!("{:.digits$} ±{spread:.0}%", median?))
    }
}

fn print_table(rows: &[Row]) {
    let peers: BTreeSet<Peer> =
        rows.iter().flat_map(|row| row.sorted_samples.keys().copied()).collect();
    let names: String = peers.iter().map(|peer| format!(" {peer:?} |")).collect();
    println!("\n### {:?}\n\n| case | ratio |{names}", rows[0].case.group);
    println!("|---|{}", "--:|".repeat(peers.len() + 1));
    for row in rows {
        let ratio = row.ratio(Peer::Hashbrown).map(|ratio| format!("**{ratio:.2}**"));
        let cells = [ratio].into_iter().chain(peers.iter().map(|&peer| row.cell(peer)));
        let cells: String = cells.map(|cell| format!(" {} |", cell.unwrap_or_default())).collect();
        println!("| {} |{cells}", row.case.label());
    }
    if rows[0].case.group.is_brief() {
        print_summary(rows, &peers);
    }
}

fn print_summary(rows: &[Row], peers: &BTreeSet<Peer>) {
    let (mut means, mut worsts) = (String::new(), String::new());
    for &peer in peers {
        let ratios: Option<Vec<f64>> = rows.iter().map(|row| row.ratio(peer)).collect();
        let Some(ratios) = ratios.filter(|_| peer != Peer::LongMap) else {
            means += " |";
            worsts += " |";
            continue;
        };
        let mean_log = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        means += &format!(" **{:.2}** |", mean_log.exp());
        worsts += &format!(" **{:.2}** |", ratios.into_iter().fold(0.0, f64::max));
    }
    println!("| our time over theirs, geometric mean | |{means}");
    println!("| our time over theirs, worst | |{worsts}");
}

pub fn print(rows: &[Row]) {
    if rows.is_empty() {
        return;
    }
    println!("Times are median ns for each entry, ± half the interquartile range.");
    println!("The ratio is LongMap's time over hashbrown's.");
    rows.chunk_by(|a, b| a.case.group == b.case.group).for_each(print_table);
}
