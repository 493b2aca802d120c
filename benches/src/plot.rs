//! Line plots for the manual.

use anyhow::Result;
use plotters::prelude::*;

use crate::docs;

/// Colours that stay apart for colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(60, 60, 60),
];

/// An axis, and how to print a place on it.
pub struct Axis {
    /// What it measures.
    pub title: &'static str,
    /// The label of a place; empty for none.
    pub label: fn(&f64) -> String,
}

/// One pair of axes with its lines.
pub struct Panel {
    /// The caption.
    pub title: String,
    /// Each line's name and points.
    pub lines: Vec<(String, Vec<(f64, f64)>)>,
}

/// Draws the panels, two to a row, into docs/plots/`name`.svg.
///
/// # Errors
///
/// If the file cannot be written.
pub fn draw(
    name: &str,
    x: &Axis,
    y: &Axis,
    legend: SeriesLabelPosition,
    panels: &[Panel],
) -> Result<()> {
    let path = docs().join(format!("plots/{name}.svg"));
    let (rows, columns) = (panels.len().div_ceil(2), panels.len().min(2));
    let size = if columns == 1 { (720, 460) } else { (1000, 380 * rows as u32) };
    let root = SVGBackend::new(&path, size).into_drawing_area();
    root.fill(&WHITE)?;
    for (area, panel) in root.split_evenly((rows, columns)).iter().zip(panels) {
        let range = |pick: fn(&(f64, f64)) -> f64| {
            let values = panel.lines.iter().flat_map(|(_, points)| points).map(pick);
            let (low, high) =
                values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
            low - 0.02 * (high - low)..high + 0.02 * (high - low)
        };
        let mut chart = ChartBuilder::on(area)
            .caption(&panel.title, ("sans-serif", 19))
            .margin(14)
            .x_label_area_size(42)
            .y_label_area_size(68)
            .build_cartesian_2d(range(|point| point.0), range(|point| point.1))?;
        (chart.configure_mesh().light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.1)))
            .label_style(("sans-serif", 15))
            .x_desc(x.title)
            .y_desc(y.title)
            .x_label_formatter(&x.label)
            .y_label_formatter(&y.label)
            .draw()?;
        for ((name, points), colour) in panel.lines.iter().zip(COLOURS.iter().cycle()) {
            let style = colour.stroke_width(2);
            let key = move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style);
            chart
                .draw_series(LineSeries::new(points.iter().copied(), style))?
                .label(name)
                .legend(key);
        }
        let mut labels = chart.configure_series_labels();
        labels
            .position(legend.clone())
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.8))
            .draw()?;
    }
    Ok(root.present()?)
}
