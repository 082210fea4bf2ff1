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
    pub programs: Vec<ProgramRow>,
}

/// A program's times with malloc's thresholds fixed, and with its defaults.
pub struct ProgramRow {
    pub program: Program,
    pub fixed: Samples,
    pub defaults: Samples,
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
            println!("| program | fixed thresholds | malloc's defaults |\n|---|--:|--:|");
        }
        for ProgramRow { program, fixed, defaults } in &self.programs {
            if let [Some(fixed), Some(defaults)] =
                [fixed, defaults].map(|samples| samples.ratio(Peer::Hashbrown))
            {
                println!("| {} |{}", program.name(), columns(&[fixed, defaults]));
            }
        }
    }

    fn sweep_cells(&self, keys: Keys, peer: Peer) -> Vec<f64> {
        let rows = self.sweep.iter().filter(|row| row.keys == keys);
        rows.filter_map(|row| row.cells(peer)).flatten().collect()
    }

    fn program_cells(&self, samples: fn(&ProgramRow) -> &Samples, peer: Peer) -> Vec<f64> {
        self.programs.iter().filter_map(|row| samples(row).ratio(peer)).collect()
    }
}

fn mean(ratios: &[f64]) -> String {
    if ratios.is_empty() { " |".into() } else { columns(&[geometric_mean(ratios)]) }
}

fn worst(ratios: &[f64]) -> String {
    ratios.iter().copied().reduce(f64::max).map_or(" |".into(), |worst| columns(&[worst]))
}

pub fn print_means(results: &[Results]) {
    println!("\n### Geometric means\n");
    print!("| our time over | dense ids | random keys | programs | worst cell |");
    println!(" programs, malloc's defaults | worst of those |\n|---|{}", "--:|".repeat(6));
    for peer in [Peer::Hashbrown, Peer::Fx] {
        for result in results {
            let fixed = [
                result.sweep_cells(Keys::Dense, peer),
                result.sweep_cells(Keys::Random, peer),
                result.program_cells(|row| &row.fixed, peer),
            ];
            let (all, defaults) = (fixed.concat(), result.program_cells(|row| &row.defaults, peer));
            if !all.is_empty() {
                let means = fixed.map(|ratios| mean(&ratios)).concat();
                let cells = [means, worst(&all), mean(&defaults), worst(&defaults)].concat();
                println!("| {peer:?}, {} |{cells}", result.family.name());
            }
        }
    }
}
