//! Results as a table and as CSV. Erasures have a column only where they vary.

use super::point::{Axis, Theory};
use super::{DecoderRecord, Point, Run};
use crate::text::{enumerate, join};

fn rate(rate: f64) -> String {
    if rate == 0.0 { "0".to_owned() } else { format!("{rate:.3e}") }
}

fn theory(theory: Option<Theory>) -> String {
    match theory {
        None => "-".to_owned(),
        Some(Theory { is_bound: true, probability: certain @ (0.0 | 1.0) }) => certain.to_string(),
        Some(Theory { is_bound: true, probability }) => format!("<= {}", rate(probability)),
        Some(Theory { is_bound: false, probability }) => format!("~ {}", rate(probability)),
    }
}

/// A point's value on an axis, or nothing.
fn cell(axis: Axis, point: &Point) -> String {
    axis.of(&point.level()).map(|value| value.to_string()).unwrap_or_default()
}

fn radii(run: &Run, decoder: &DecoderRecord) -> String {
    let DecoderRecord { guaranteed_radius, probable_radius, metric, .. } = decoder;
    let label = decoder.label();
    if decoder.too_many_erasures {
        return format!("# {label}: no guarantee beside so many erasures");
    }
    let mut line =
        format!("# {label}: guaranteed radius {guaranteed_radius}, probable {probable_radius}");
    if let Some(metric) = metric {
        line += &format!(", in {}", metric.unit());
        let erasures = run.channel.erasures_in_words(&|axis| !axis.is_probability());
        let has_erasures = run.channel.erasure_probability > 0.0 || !run.swept().is_empty();
        if !erasures.is_empty() {
            line += &format!(" beside {}", enumerate(&erasures));
        } else if has_erasures {
            line += " without erasures";
        }
    }
    line
}

pub(super) fn readable(run: &Run) -> String {
    let swept = run.swept();
    let row = |cells: [&str; 8], erasures: &dyn Fn(Axis) -> String| {
        let [decoder, level, trials, failures, wrong, rate, interval, theory] = cells;
        let mut line = format!("{decoder:<9}{level:>7}");
        for &axis in &swept {
            line += &format!("  {:>width$}", erasures(axis), width = axis.key().len());
        }
        line += &format!("{trials:>13}{failures:>11}{wrong:>16}{rate:>11}  {interval:<23}{theory}");
        line
    };
    let part = match &run.parts {
        Some(parts) => format!(", part {} of {}", join(&parts.indices, ","), parts.count),
        None => String::new(),
    };
    let mut lines = vec![
        format!("# {}", run.code),
        format!("# channel {}, seed {}{part}", run.channel_label(), run.seed),
    ];
    lines.extend(run.decoders.iter().map(|decoder| radii(run, decoder)));
    let is_counted = run.points.iter().all(|point| point.level().errors.is_some());
    let level = if is_counted { "errors" } else { "p" };
    let titles = [
        "# decoder",
        level,
        "trials",
        "failures",
        "miscorrections",
        "rate",
        "95% interval",
        "theory",
    ];
    lines.push(row(titles, &|axis| axis.key().to_owned()));
    for point in &run.points {
        let cells = [
            point.decoder.clone(),
            point.level().of_errors().to_string(),
            point.trials.to_string(),
            point.failures.to_string(),
            point.miscorrections.to_string(),
            rate(point.rate),
            format!("{} to {}", rate(point.interval.0), rate(point.interval.1)),
            theory(point.theory),
        ];
        lines.push(row(cells.each_ref().map(String::as_str), &|axis| cell(axis, point)));
    }
    lines.join("\n") + "\n"
}

pub(super) fn csv(run: &Run) -> String {
    let swept = run.swept();
    let mut text = "decoder,errors,error_probability,trials,failures,miscorrections,rate,low,high,\
                    theory,theory_kind"
        .to_owned();
    for axis in &swept {
        text += &format!(",{}", axis.key());
    }
    for point in &run.points {
        let Point {
            decoder, trials, failures, miscorrections, rate, interval: (low, high), ..
        } = point;
        let errors = cell(Axis::Errors, point);
        let probability = cell(Axis::ErrorProbability, point);
        let theory = match point.theory {
            Some(Theory { probability, is_bound: true }) => format!("{probability:e},bound"),
            Some(Theory { probability, is_bound: false }) => format!("{probability:e},estimate"),
            None => ",".to_owned(),
        };
        text += &format!("\n{decoder},{errors},{probability},{trials},{failures},{miscorrections}");
        text += &format!(",{rate:e},{low:e},{high:e},{theory}");
        for &axis in &swept {
            text += &format!(",{}", cell(axis, point));
        }
    }
    text + "\n"
}
