//! Times `LongMap` beside its peers, and prints the tables of `docs/performance.md`.

mod cases;
mod maps;
mod memory;
mod peer;
mod plot;
mod report;
mod scala;
mod shapes;
mod workloads;

use std::error::Error;
use std::hint::black_box;
use std::path::PathBuf;

use clap::Parser;

use cases::Case;
use peer::Peer;
use report::Row;
use workloads::Inputs;

#[derive(Parser)]
struct Options {
    /// Run only the cases whose name contains this, such as `headline`, `shapes` or `memory`
    filter: Option<String>,
    /// Only the headline, miss, sum, patterned and batch cases, beside hashbrown and `--peers`
    #[arg(long, conflicts_with = "full")]
    brief: bool,
    /// More rounds and more sizes, and every peer on every case
    #[arg(long)]
    full: bool,
    /// Peers to run beside LongMap and hashbrown [default: all]
    #[arg(long, value_delimiter = ',', num_args = 0..)]
    peers: Option<Vec<Peer>>,
    /// Where to draw the headline cases
    #[arg(long, default_value = "target/performance.svg")]
    plot: PathBuf,
    /// Passed by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

impl Options {
    fn wants(&self, name: &str) -> bool {
        self.filter.as_ref().is_none_or(|filter| name.contains(filter))
    }

    fn wants_table(&self, name: &str) -> bool {
        !self.brief && self.wants(name)
    }

    fn runs(&self, peer: Peer, case: &Case) -> bool {
        let is_chosen = matches!(peer, Peer::LongMap | Peer::Hashbrown)
            || self.peers.as_ref().map_or(!self.brief, |peers| peers.contains(&peer));
        is_chosen && (self.full || case.is_quick_for(peer))
    }
}

/// The peers take turns, so that a noisy moment slows them all.
fn measure(case: Case, options: &Options) -> Row {
    let inputs = Inputs::new(&case);
    let rounds = case.rounds() * if options.full { 3 } else { 1 };
    let peers: Vec<Peer> =
        Peer::ALL.into_iter().filter(|&peer| options.runs(peer, &case)).collect();
    let mut row = Row::new(case);
    for round in 0..rounds {
        for &peer in peers.iter().cycle().skip(round).take(peers.len()) {
            let is_sampled = round < 3 || !peer.is_slow() || options.full;
            if let Some(nanos) =
                is_sampled.then(|| workloads::time_peer(peer, &case, &inputs)).flatten()
            {
                row.add(peer, nanos);
            }
            // Makes malloc tidy up after this peer now, and not on the next one's clock.
            drop(black_box(Vec::<u8>::with_capacity(100_000)));
        }
    }
    row
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    if !options.bench {
        return Ok(());
    }
    memory::give_peers_the_same_terms();
    let is_wanted =
        |case: &Case| options.wants(&case.name()) && (case.group.is_brief() || !options.brief);
    let cases: Vec<Case> = cases::all(options.full).filter(is_wanted).collect();
    if cases.is_empty() && !options.wants_table("memory") && !options.wants_table("shapes") {
        return Err("no case has that name; the filter is part of a name such as `headline`".into());
    }
    let mut rows = Vec::new();
    for (done, &case) in cases.iter().enumerate() {
        eprintln!("[{}/{}] {}", done + 1, cases.len(), case.name());
        rows.push(measure(case, &options));
    }
    scala::add_times(&mut rows, |peer, case| options.runs(peer, case))?;
    report::print(&rows);
    if options.wants_table("shapes") {
        shapes::print();
    }
    if options.wants_table("memory") {
        memory::print();
    }
    plot::draw(&rows, &options.plot)
}
