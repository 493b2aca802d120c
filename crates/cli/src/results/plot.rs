//! Results as an SVG plot on a log scale.

use anyhow::{Context, Result};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{DecoderSpec, Point, Results};

/// Okabe and Ito's palette, which stays distinct for the colour-blind.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const GREY: RGBColor = RGBColor(90, 90, 90);
const WIDTH: u32 = 820;
const CHART_HEIGHT: u32 = 470;
const LEGEND_LINE: i32 = 20;

/// The y axis holds logarithms to base 10.
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

struct Curve<'a> {
    label: String,
    decoder: &'a DecoderSpec,
    /// Whether the x axis counts what the radii count.
    shows_radii: bool,
    points: Vec<&'a Point>,
}

fn curves(runs: &[Results]) -> Vec<Curve<'_>> {
    let mut curves = Vec::new();
    for run in runs {
        for decoder in &run.decoders {
            let mut label = decoder.label();
            if runs.iter().any(|other| other.code != run.code) {
                label += &format!("; {}", run.code);
            }
            if runs.iter().any(|other| other.channel != run.channel) {
                label += &format!("; {}", run.channel.label());
            }
            let mut points: Vec<_> = run
                .points
                .iter()
                .filter(|point| point.decoder == decoder.name && point.trials > 0)
                .collect();
            points.sort_by(|a, b| a.level().total_cmp(&b.level()));
            curves.push(Curve {
                label,
                decoder,
                shows_radii: run.channel.counts_weight(&run.code, decoder),
                points,
            });
        }
    }
    curves
}

/// `nudge` moves the marks sideways by some pixels, so that equal ones do not hide each other.
fn draw_curve(
    chart: &mut Chart<'_, '_>,
    curve: &Curve<'_>,
    colour: RGBColor,
    nudge: i32,
) -> Result<()> {
    let (x_range, bottom) = (chart.x_range(), chart.y_range().start);
    let pixel = (x_range.end - x_range.start) / f64::from(chart.plotting_area().dim_in_pixel().0);
    let shifted = |x: f64| x + f64::from(nudge) * pixel;
    let radii = [(curve.decoder.guaranteed_radius, 1), (curve.decoder.probable_radius, 6)];
    for (radius, dash) in radii
        .into_iter()
        .filter(|(radius, _)| curve.shows_radii && x_range.contains(&(*radius as f64)))
    {
        let x = shifted(radius as f64);
        chart.draw_series(DashedLineSeries::new(
            [(x, bottom), (x, chart.y_range().end)],
            dash + 1,
            4,
            colour.mix(0.55).into(),
        ))?;
    }

    // Below the axis the theory is cut off where it crosses it; zero has no place on it at all.
    let theory = curve
        .points
        .iter()
        .filter_map(|point| Some((point.level(), point.theory?.probability.log10())));
    let theory: Vec<(f64, f64)> = theory.filter(|(_, y)| y.is_finite()).collect();
    for pair in theory.windows(2).filter(|pair| pair[1].1 > bottom) {
        let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
        let start = if y0 < bottom {
            (x0 + (x1 - x0) * (bottom - y0) / (y1 - y0), bottom)
        } else {
            (x0, y0)
        };
        chart.draw_series(LineSeries::new(
            [start, (x1, y1)].map(|(x, y)| (shifted(x), y)),
            colour.mix(0.3).stroke_width(5),
        ))?;
    }

    let (seen, unseen): (Vec<&Point>, Vec<&Point>) =
        curve.points.iter().partition(|point| point.rate > 0.0);
    let place = |point: &Point, rate: f64| (shifted(point.level()), rate.log10().max(bottom));
    chart
        .draw_series(LineSeries::new(seen.iter().map(|point| place(point, point.rate)), colour))?;
    for point in seen {
        let ends = [point.interval.0, point.interval.1].map(|rate| place(point, rate));
        chart.draw_series([PathElement::new(ends, colour)])?;
        chart.draw_series(
            ends.map(|end| EmptyElement::at(end) + PathElement::new([(-4, 0), (4, 0)], colour)),
        )?;
        chart.draw_series([Circle::new(place(point, point.rate), 3, colour.filled())])?;
    }
    let triangle = |point: &Point| {
        EmptyElement::at(place(point, point.interval.1))
            + Polygon::new([(-5, 0), (5, 0), (0, 9)], colour)
    };
    chart.draw_series(unseen.into_iter().map(triangle))?;
    Ok(())
}

pub(crate) fn draw(runs: &[Results]) -> Result<String> {
    let first = runs.first().context("there is nothing to plot")?;
    let curves = curves(runs);
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let (left, right) = points()
        .map(|point| point.level())
        .fold((f64::MAX, 0f64), |(left, right), x| (left.min(x), right.max(x)));
    let (left, is_counted) = (left.min(right), points().all(|point| point.errors.is_some()));
    let margin = ((right - left) * 0.04).max(if is_counted { 0.5 } else { right * 0.02 + 1e-9 });
    let lowest = points()
        .map(|point| if point.rate > 0.0 { point.interval.0 } else { point.interval.1 / 2.0 })
        .fold(0.1, f64::min);
    let bottom = lowest.max(1e-20).log10().floor();

    let mut svg = String::new();
    {
        let height = CHART_HEIGHT + (LEGEND_LINE * (curves.len() as i32 + 2)) as u32;
        let root = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
        root.fill(&WHITE)?;
        let (upper, legend) = root.split_vertically(CHART_HEIGHT);
        let title = if runs.iter().all(|run| run.code == first.code) {
            first.code.to_string()
        } else {
            "Word error rates".to_owned()
        };
        let mut builder = ChartBuilder::on(&upper);
        builder
            .caption(title, ("sans-serif", 19))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(64);
        let mut chart =
            builder.build_cartesian_2d(left - margin..right + margin, bottom..0.04 * -bottom)?;
        let x_name = if is_counted { "errors" } else { "error probability" };
        let same_channel = runs.iter().all(|run| run.channel == first.channel);
        let whole_only = |x: f64, text: String| if x.fract() == 0.0 { text } else { String::new() };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .x_labels(if is_counted { ((right - left) as usize + 3).min(20) } else { 10 })
            .y_labels(2 + -bottom as usize)
            .x_label_formatter(&|&x| {
                if is_counted { whole_only(x, format!("{x}")) } else { format!("{}", x as f32) }
            })
            .y_label_formatter(&|&y| {
                whole_only(y, if y == 0.0 { "1".to_owned() } else { format!("1e{y}") })
            })
            .x_desc(if same_channel {
                format!("{x_name} (channel {})", first.channel.label())
            } else {
                x_name.to_owned()
            })
            .y_desc("failures and miscorrections per word")
            .label_style(("sans-serif", 15))
            .draw()?;

        let font =
            ("sans-serif", 15).into_text_style(&legend).pos(Pos::new(HPos::Left, VPos::Center));
        for (index, (curve, &colour)) in curves.iter().zip(COLOURS.iter().cycle()).enumerate() {
            draw_curve(
                &mut chart,
                curve,
                colour,
                3 * (2 * index as i32 + 1 - curves.len() as i32) / 2,
            )?;
            let y = LEGEND_LINE * index as i32 + 6;
            legend.draw(&PathElement::new([(78, y), (106, y)], colour))?;
            legend.draw(&Circle::new((92, y), 3, colour.filled()))?;
            legend.draw_text(&curve.label, &font, (114, y))?;
        }
        let keys = [
            "Bars: exact 95% intervals. Triangles: upper limits where no word was lost. Pale bands: theory.",
            "Dotted verticals: guaranteed radii. Dashed: probable radii.",
        ];
        let shown = if curves.iter().any(|curve| curve.shows_radii) { 2 } else { 1 };
        for (line, key) in (curves.len() as i32..).zip(&keys[..shown]) {
            legend.draw_text(key, &font.color(&GREY), (78, LEGEND_LINE * line + 6))?;
        }
        root.present()?;
    }
    Ok(svg)
}
