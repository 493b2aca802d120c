//! The thesis's tables and figures for interleaved Chinese remainder codes.

use anyhow::Result;
use plotters::prelude::SeriesLabelPosition;
use weftcode::Code;
use weftcode::crt::{Crt, Method};
use weftcode::sim::{Channel, Counts, Link, ResidueModel};

use super::{Page, allows_at_most, measured, rate};
use crate::plot::{Axis, Panel, draw};

const LOW_RATE: (usize, &[usize]) = (20, &[3, 5]);
const HIGH_RATE: (usize, &[usize]) = (100, &[81, 81, 82, 82, 83]);

fn code(first: u64, (length, dimensions): (usize, &[usize])) -> Result<Crt> {
    Ok(Crt::on_primes(first, length).dimensions(dimensions.to_vec()).build()?)
}

fn run(page: &Page, code: &Crt, method: Method, errors: usize, trials: u64) -> Result<Counts> {
    let link = Link::new(
        code.decoder().with_method(method),
        ResidueModel::new(code.moduli(), code.bounds()),
    );
    page.simulate(&link, Channel::Columns { errors, erasures: 0 }, trials)
}

/// The factors by which LLL may miss the shortest vector: none, the usual, and the worst.
fn gammas(code: &Crt) -> [f64; 3] {
    [1.0, 1.02f64.powi(code.rows() as i32 + 1), 2f64.sqrt().powi(code.rows() as i32)]
}

fn tables_6_2_to_6_4(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Tables 6.2 to 6.4: the constant term of the radius (6.43)\n\n\
         Ours, with the published value in brackets. The moduli are consecutive primes from 101.",
    );
    page.table(&["table", "n", "k", "phi", "gamma = 1", "1.02^(L+1)", "sqrt(2)^L"]);
    for (table, shape, chance, published) in [
        ("6.2", LOW_RATE, 1.0, [-0.060, -0.066, -0.126]),
        ("6.2", LOW_RATE, 0.9, [-0.067, -0.073, -0.132]),
        ("6.3", HIGH_RATE, 1.0, [-0.015, -0.024, -0.148]),
        ("6.3", HIGH_RATE, 0.9, [-0.018, -0.027, -0.150]),
        ("6.4", (20, &[3]), 1.0, [-0.066, -0.069, -0.098]),
        ("6.4", (100, &[81]), 1.0, [-0.053, -0.056, -0.080]),
    ] {
        let (code, rows) = (code(101, shape)?, shape.1.len() as f64);
        let logs: Vec<f64> = code.moduli().iter().map(|&p| (p as f64).ln()).collect();
        let room: f64 = shape.1.iter().map(|&k| logs[k..].iter().sum::<f64>()).sum();
        let ours = gammas(&code).map(|gamma| {
            code.first_vector_radius(chance, gamma) - room / (rows + 1.0) / logs[shape.0 - 1]
        });
        page.claim(
            ours.iter().zip(published).all(|(ours, theirs)| (ours - theirs).abs() < 0.0011),
            format_args!("Table {table}"),
        );
        let [a, b, c] = [0, 1, 2].map(|i| format!("{:.3} ({:.3})", ours[i], published[i]));
        page.row(&[
            &table,
            &shape.0,
            &format!("{:?}", shape.1).replace(['[', ']'], ""),
            &chance,
            &a,
            &b,
            &c,
        ]);
    }
    Ok(())
}

fn tables_6_5_and_6_6(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Tables 6.5 and 6.6: failure rates\n\n\
         n = 20 with k = 3, 5, and n = 100 with k = 81, 81, 82, 82, 83; 10,000 trials each. The printed algorithm tries\n\
         only the first reduced vector. The default decoder centres the messages and searches short vectors. The\n\
         estimate is (6.40) with gamma = 1. **Table 6.6 does not match its stated parameters**, not even in that formula.",
    );
    page.table(&[
        "n",
        "t",
        "published",
        "published estimate",
        "estimate",
        "printed algorithm",
        "default decoder",
        "miscorrected",
    ]);
    for (shape, errors, published, estimate, most) in [
        (LOW_RATE, 9, 0.0, 0.0, 1e-4),
        (LOW_RATE, 10, 0.0, 0.0, 1e-4),
        (LOW_RATE, 11, 0.9606, 0.9849, 0.10),
        (LOW_RATE, 12, 1.0, 1.0, 1.0),
        (HIGH_RATE, 14, 0.0, 0.0, 1e-4),
        (HIGH_RATE, 15, 0.0, 0.0, 1e-4),
        (HIGH_RATE, 16, 0.0468, 0.0351, 0.003),
        (HIGH_RATE, 17, 0.8966, 0.8725, 0.60),
        (HIGH_RATE, 18, 0.9994, 0.9995, 1.0),
    ] {
        let code = code(101, shape)?;
        let (printed, ours) = (
            run(page, &code, Method::FirstVector, errors, 10_000)?,
            run(page, &code, Method::Auto, errors, 10_000)?,
        );
        page.claim(
            allows_at_most(&ours, most),
            format_args!("the default decoder at n = {}, t = {errors}", shape.0),
        );
        let own_estimate = rate(code.mean_first_vector_failure(errors, 1.0));
        page.row(&[
            &shape.0,
            &errors,
            &rate(published),
            &rate(estimate),
            &own_estimate,
            &rate(printed.rate()),
            &measured(&ours),
            &ours.miscorrections,
        ]);
    }
    Ok(())
}

fn figures_6_2_and_6_3(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Figures 6.2 and 6.3: other lists of primes\n\n\
         The same two shapes, 1000 trials per point. As published, the estimate (6.40) with gamma = 1.02^(L+1) follows\n\
         the printed algorithm, and the rise is the sharper the closer the primes are.",
    );
    let mut panels = Vec::new();
    for first in [2, 101, 100_003] {
        for (shape, weights) in [(HIGH_RATE, 12..=24), (LOW_RATE, 8..=16)] {
            let code = code(first, shape)?;
            let mut lines = ["estimate", "printed algorithm", "default decoder"]
                .map(|name| (name.to_owned(), Vec::new()));
            for errors in weights {
                let estimate = code.mean_first_vector_failure(errors, gammas(&code)[1]);
                let [printed, ours] = [Method::FirstVector, Method::Auto]
                    .map(|method| run(page, &code, method, errors, 1000));
                let (printed, ours) = (printed?, ours?);
                let is_close = allows_at_most(&printed, estimate + 0.25)
                    && allows_at_most(&ours, printed.rate() + 0.01);
                page.claim(
                    is_close,
                    format_args!("the figure for n = {} from {first} at {errors}", shape.0),
                );
                for ((_, points), chance) in
                    lines.iter_mut().zip([estimate, printed.rate(), ours.rate()])
                {
                    points.push((errors as f64, chance));
                }
            }
            panels.push(Panel {
                title: format!("{} primes from {first}", shape.0),
                lines: lines.into(),
            });
        }
    }
    if !page.quick {
        let x = Axis {
            title: "bad columns",
            label: |t| if t.fract() == 0.0 { t.to_string() } else { String::new() },
        };
        let y = Axis { title: "share of words lost", label: |share| format!("{share:.1}") };
        draw("crt-failures", &x, &y, SeriesLabelPosition::LowerRight, &panels)?;
    }
    page.paragraph("![Failure rates against the number of bad columns](plots/crt-failures.svg)");
    Ok(())
}

pub(super) fn write(page: &mut Page) -> Result<()> {
    page.line("## The thesis, chapter 6: Chinese remainder codes");
    tables_6_2_to_6_4(page)?;
    tables_6_5_and_6_6(page)?;
    figures_6_2_and_6_3(page)
}
