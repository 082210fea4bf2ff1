//! Draws our time over hashbrown's, as bars.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::cases::Group;
use crate::peer::Peer;
use crate::report::Row;

const FASTER: RGBColor = RGBColor(44, 123, 182);
const SLOWER: RGBColor = RGBColor(230, 120, 40);

pub fn draw(rows: &[Row], path: &Path) -> Result<(), Box<dyn Error>> {
    let bars: Vec<(String, f64)> = (rows.iter().rev())
        .filter(|row| matches!(row.case.group, Group::Headline | Group::Miss | Group::Batch))
        .filter_map(|row| Some((row.case.label(), row.ratio(Peer::Hashbrown)?)))
        .collect();
    if bars.is_empty() {
        return Ok(());
    }
    let widest = bars.iter().map(|bar| bar.1).fold(1.0, f64::max) * 1.1;
    let canvas = SVGBackend::new(path, (760, 90 + 24 * bars.len() as u32)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .caption("LongMap's time over hashbrown's (below 1 is faster)", ("sans-serif", 20))
        .margin(12)
        .x_label_area_size(28)
        .y_label_area_size(170)
        .build_cartesian_2d(0.0..widest, 0.0..bars.len() as f64)?;
    chart.configure_mesh().disable_mesh().y_labels(0).label_style(("sans-serif", 14)).draw()?;
    let text = |anchor| TextStyle::from(("sans-serif", 14)).pos(Pos::new(anchor, VPos::Center));
    for (index, (label, ratio)) in bars.iter().enumerate() {
        let middle = index as f64 + 0.5;
        let colour = if *ratio <= 1.0 { FASTER } else { SLOWER };
        let corners = [(0.0, middle - 0.35), (*ratio, middle + 0.35)];
        chart.draw_series([Rectangle::new(corners, colour.filled())])?;
        let (left, y) = chart.backend_coord(&(0.0, middle));
        let (right, _) = chart.backend_coord(&(*ratio, middle));
        canvas.draw_text(label, &text(HPos::Right), (left - 8, y))?;
        canvas.draw_text(&format!("{ratio:.2}"), &text(HPos::Left), (right + 5, y))?;
    }
    chart
        .draw_series([PathElement::new([(1.0, 0.0), (1.0, bars.len() as f64)], BLACK.mix(0.4))])?;
    canvas.present().map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    eprintln!("drew {}", path.display());
    Ok(())
}
