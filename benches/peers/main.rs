//! Times `LongMap` beside its peers, and prints the tables of `docs/performance.md`.

mod applications;
mod cases;
mod containers;
mod maps;
mod memory;
mod peer;
mod plot;
mod programs;
mod report;
mod scala;
mod shapes;
mod std_map;
mod summary;
mod sweep;
mod timing;
mod workloads;

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;

use cases::{Case, Group};
use containers::Family;
use peer::Peer;
use programs::Program;
use report::Row;
use summary::{ProgramRow, Results};
use timing::{Samples, take_turns};
use workloads::Inputs;

#[derive(Parser)]
struct Options {
    /// Run only the cases whose name contains this, such as `sweep`, `programs`, `u32 map`,
    /// `paper`, `shapes` or `memory`
    filter: Option<String>,
    /// Only the sweep, the programs and the paper's cases, with `i64` keys, beside hashbrown and
    /// `--peers`
    #[arg(long, alias = "brief", conflicts_with = "full")]
    quick: bool,
    /// More rounds and more sizes, and every peer on every case
    #[arg(long)]
    full: bool,
    /// Peers to run beside LongMap and hashbrown [default: all]
    #[arg(long, value_delimiter = ',', num_args = 0..)]
    peers: Option<Vec<Peer>>,
    /// Where to draw the sweep
    #[arg(long, default_value = "target/performance.svg")]
    plot: PathBuf,
    /// Passed by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
    /// Time this program once, on the first of `--peers`
    #[arg(long, hide = true, requires_all = ["family", "peers"])]
    sample: Option<String>,
    #[arg(long, hide = true, requires = "sample")]
    family: Option<Family>,
}

impl Options {
    fn wants(&self, name: &str) -> bool {
        self.filter.as_ref().is_none_or(|filter| name.contains(filter))
    }

    fn wants_table(&self, name: &str) -> bool {
        !self.quick && self.wants(name)
    }

    fn wants_case(&self, case: &Case) -> bool {
        if case.group == Group::Paper {
            self.wants(&case.name()) || self.wants(&case.name().replace("paper", "headline"))
        } else {
            self.wants_table(&case.name())
        }
    }

    fn has_chosen(&self, peer: Peer) -> bool {
        matches!(peer, Peer::LongMap | Peer::Hashbrown)
            || self.peers.as_ref().map_or(!self.quick, |peers| peers.contains(&peer))
    }

    fn runs(&self, peer: Peer, case: &Case) -> bool {
        self.has_chosen(peer) && (self.full || case.is_quick_for(peer))
    }

    fn rounds(&self, usual: usize) -> usize {
        if self.full { 3 * usual } else { usual }
    }
}

fn measure_case(case: Case, options: &Options) -> Row {
    eprintln!("{}", case.name());
    let inputs = Inputs::new(&case);
    let peers: Vec<Peer> =
        Peer::ALL.into_iter().filter(|&peer| options.runs(peer, &case)).collect();
    let mut samples = Samples::default();
    take_turns(&peers, options.rounds(case.rounds()), |peer, round| {
        let is_sampled = round < 3 || !peer.is_slow() || options.full;
        if is_sampled && let Some(nanos) = workloads::time_peer(peer, &case, &inputs) {
            samples.add(peer, nanos);
        }
    });
    Row { case, samples }
}

fn measure_family(family: Family, options: &Options) -> Results {
    let peers: Vec<Peer> =
        Family::PEERS.into_iter().filter(|&peer| options.has_chosen(peer)).collect();
    let starts = |name: String| {
        let is_wanted = options.wants(&name) && (family == Family::I64 || !options.quick);
        if is_wanted {
            eprintln!("{name}");
        }
        is_wanted
    };
    let mut results = Results { family, sweep: Vec::new(), programs: Vec::new() };
    for keys in sweep::Keys::ALL {
        for base in sweep::BASES {
            if starts(format!("sweep: {}, {}, 2^{base}", family.name(), keys.name())) {
                let rounds = options.rounds(if base > 20 { 3 } else { 7 });
                results.sweep.push(sweep::Row::measure(family, keys, base, &peers, rounds));
            }
        }
    }
    for program in Program::ALL {
        if starts(format!("programs: {}, {}", family.name(), program.name())) {
            let fixed = program.measure(family, &peers, options.rounds(9));
            let defaults = program.measure_in_new_processes(family, &peers, options.rounds(5));
            results.programs.push(ProgramRow { program, fixed, defaults });
        }
    }
    results
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    if let (Some(name), Some(family)) = (&options.sample, options.family) {
        let program = Program::ALL.into_iter().find(|program| program.name() == *name);
        let peer = options.peers.iter().flatten().next().ok_or("a sample needs a peer")?;
        program.ok_or("no program has that name")?.print_sample(family, *peer);
        return Ok(());
    } else if !options.bench {
        return Ok(());
    }
    memory::fix_malloc_thresholds();
    let families = Family::ALL.map(|family| measure_family(family, &options));
    let cases = cases::all(options.full).filter(|case| options.wants_case(case));
    let mut rows: Vec<Row> = cases.map(|case| measure_case(case, &options)).collect();
    scala::add_times(&mut rows, |peer, case| options.runs(peer, case))?;

    let has_means =
        families.iter().any(|results| !results.sweep.is_empty() || !results.programs.is_empty());
    let [shapes, memory] = ["shapes", "memory"].map(|name| options.wants_table(name));
    if !has_means && rows.is_empty() && !shapes && !memory {
        return Err("no case has that name; the filter is part of a name such as `sweep`".into());
    }
    families.iter().for_each(Results::print);
    if has_means {
        summary::print_means(&families);
    }
    report::print(&rows);
    if shapes {
        shapes::print();
    }
    if memory {
        memory::print();
    }
    plot::draw(&families[0].sweep, &options.plot)
}
