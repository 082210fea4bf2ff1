//! The tables of the sweep and the programs, and their means.

use crate::containers::Family;
use crate::peer::Peer;
use crate::programs::Program;
use crate::sweep::{self, Keys, OPS};
use crate::timing::{Samples, geometric_mean};

/// What was measured on one family.
pub struct Results {
    pub family: Family,
    pub sweep: Vec<sweep::Row>,
    pub programs: Vec<(Program, Samples)>,
}

fn columns(ratios: &[f64]) -> String {
    ratios.iter().map(|ratio| format!(" {ratio:.2} |")).collect()
}

impl Results {
    pub fn print(&self) {
        if !self.sweep.is_empty() {
            println!("\n### The sweep, {}: our time over hashbrown's\n", self.family.name());
            println!(
                "| keys, base size | {} |\n|---|{}",
                OPS.join(" | "),
                "--:|".repeat(OPS.len())
            );
        }
        for row in &self.sweep {
            let cells = row.cells(Peer::Hashbrown).unwrap_or_default();
            println!("| {}, 2^{} |{}", row.keys.name(), row.base, columns(&cells));
        }
        if !self.programs.is_empty() {
            println!("\n### The programs, {}: our time over hashbrown's\n", self.family.name());
            println!("| program | ratio |\n|---|--:|");
        }
        for (program, samples) in &self.programs {
            if let Some(ratio) = samples.ratio(Peer::Hashbrown) {
                println!("| {} | {ratio:.2} |", program.name());
            }
        }
    }

    /// The ratios on dense ids, on random keys and on the programs.
    fn groups(&self, peer: Peer) -> [Vec<f64>; 3] {
        let cells = |keys| {
            let rows = self.sweep.iter().filter(|row| row.keys == keys);
            rows.filter_map(|row| row.cells(peer)).flatten().collect()
        };
        let programs = self.programs.iter().filter_map(|(_, samples)| samples.ratio(peer));
        [cells(Keys::Dense), cells(Keys::Random), programs.collect()]
    }
}

pub fn print_means(results: &[Results]) {
    println!("\n### Geometric means\n");
    println!("| our time over | dense ids | random keys | programs | worst cell |");
    println!("|---|--:|--:|--:|--:|");
    for peer in [Peer::Hashbrown, Peer::Fx] {
        for result in results {
            let groups = result.groups(peer);
            let Some(worst) = groups.concat().into_iter().reduce(f64::max) else { continue };
            let means = groups.map(|ratios| match ratios.len() {
                0 => " |".into(),
                _ => columns(&[geometric_mean(&ratios)]),
            });
            println!("| {peer:?}, {} |{} {worst:.2} |", result.family.name(), means.concat());
        }
    }
}
