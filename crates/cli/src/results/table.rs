//! Results as a table and as CSV.

use super::{Point, Results};
use crate::streams::join;

pub(super) fn readable(results: &Results) -> String {
    let rate = |rate: f64| if rate == 0.0 { "0".to_owned() } else { format!("{rate:.3e}") };
    let row = |cells: [&str; 8]| {
        let [decoder, level, trials, failures, wrong, rate, interval, theory] = cells;
        format!("{decoder:<9}{level:>7}{trials:>13}{failures:>11}{wrong:>16}{rate:>11}  {interval:<23}{theory}").trim_end().to_owned()
    };
    let line = |point: &Point| {
        let theory = point.theory.map_or("-".to_owned(), |theory| {
            match (theory.is_bound, theory.probability) {
                (true, 0.0 | 1.0) => theory.probability.to_string(),
                (is_bound, probability) => {
                    format!("{} {}", if is_bound { "<=" } else { "~" }, rate(probability))
                }
            }
        });
        let [trials, failures, wrong] =
            [point.trials, point.failures, point.miscorrections].map(|count| count.to_string());
        let interval = format!("{} to {}", rate(point.interval.0), rate(point.interval.1));
        row([
            &point.decoder,
            &point.level().to_string(),
            &trials,
            &failures,
            &wrong,
            &rate(point.rate),
            &interval,
            &theory,
        ])
    };
    let part = results.parts.as_ref().map_or(String::new(), |parts| {
        format!(", part {} of {}", join(&parts.indices, ","), parts.count)
    });
    let mut lines = vec![
        format!("# {}", results.code),
        format!("# channel {}, seed {}{part}", results.channel.label(), results.seed),
    ];
    lines.extend(results.decoders.iter().map(|decoder| {
        format!(
            "# {}: guaranteed radius {}, probable {}",
            decoder.label(),
            decoder.guaranteed_radius,
            decoder.probable_radius
        )
    }));
    let level =
        if results.points.iter().any(|point| point.errors.is_none()) { "p" } else { "errors" };
    lines.push(row([
        "# decoder",
        level,
        "trials",
        "failures",
        "miscorrections",
        "rate",
        "95% interval",
        "theory",
    ]));
    lines.extend(results.points.iter().map(line));
    lines.join("\n") + "\n"
}

pub(super) fn csv(results: &Results) -> String {
    fn optional(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let line = |point: &Point| {
        let Point {
            decoder, trials, failures, miscorrections, rate, interval: (low, high), ..
        } = point;
        let (errors, probability) = (optional(point.errors), optional(point.error_probability));
        let theory = optional(point.theory.map(|theory| format!("{:e}", theory.probability)));
        let kind =
            optional(point.theory.map(|theory| if theory.is_bound { "bound" } else { "estimate" }));
        format!(
            "{decoder},{errors},{probability},{trials},{failures},{miscorrections},{rate:e},{low:e},{high:e},{theory},{kind}\n"
        )
    };
    let header = "decoder,errors,error_probability,trials,failures,miscorrections,rate,low,high,theory,theory_kind\n";
    header.to_owned() + &results.points.iter().map(line).collect::<String>()
}
