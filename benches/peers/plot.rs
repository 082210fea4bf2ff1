//! Draws the sweep: time against size, in a panel for each op and each kind of key.

use std::error::Error;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::peer::Peer;
use crate::sweep::{Keys, OPS, Row};

const LINES: [(Peer, &str, RGBColor); 3] = [
    (Peer::Fx, "FxHashMap", RGBColor(160, 160, 160)),
    (Peer::Hashbrown, "hashbrown", RGBColor(230, 120, 40)),
    (Peer::LongMap, "longmap", RGBColor(44, 123, 182)),
];

/// The logarithm of each size, with the peer's time there.
fn line(rows: &[Row], keys: Keys, op: usize, peer: Peer) -> Vec<(f64, f64)> {
    let points = rows.iter().filter(|row| row.keys == keys).flat_map(|row| &row.points);
    points
        .filter_map(|point| Some(((point.entries as f64).log2(), point.ops[op].median(peer)?)))
        .collect()
}

fn draw_panel(
    panel: &DrawingArea<SVGBackend<'_>, Shift>,
    rows: &[Row],
    keys: Keys,
    op: usize,
) -> Result<(), Box<dyn Error>> {
    let lines = LINES.map(|(peer, name, colour)| (line(rows, keys, op, peer), name, colour));
    let slowest = lines.iter().flat_map(|line| &line.0).map(|point| point.1).fold(1.0, f64::max);
    let mut chart = ChartBuilder::on(panel)
        .caption(format!("{}, {} keys", OPS[op], keys.name()), ("sans-serif", 18))
        .margin(8)
        .x_label_area_size(24)
        .y_label_area_size(36)
        .build_cartesian_2d(2.0..23.0, 0.0..slowest * 1.1)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(5)
        .y_labels(5)
        .x_label_formatter(&|bits| format!("2^{bits}"))
        .label_style(("sans-serif", 14))
        .draw()?;
    for (points, name, colour) in lines.into_iter().filter(|line| !line.0.is_empty()) {
        let pen = colour.stroke_width(2);
        let series = chart.draw_series([PathElement::new(points, pen)])?;
        series.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], pen));
    }
    if op == 1 {
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::UpperLeft).label_font(("sans-serif", 15)).draw()?;
    }
    Ok(())
}

pub fn draw(rows: &[Row], path: &Path) -> Result<(), Box<dyn Error>> {
    let Some(first) = rows.first() else { return Ok(()) };
    let canvas = SVGBackend::new(path, (900, 860)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let title = format!("Nanoseconds for each op against entries, {}", first.family.name());
    let panels = canvas.titled(&title, ("sans-serif", 22))?.split_evenly((4, 3));
    for (index, panel) in panels.iter().enumerate() {
        draw_panel(panel, rows, Keys::ALL[index / OPS.len()], index % OPS.len())?;
    }
    canvas.present().map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    eprintln!("drew {}", path.display());
    Ok(())
}
