//! Puchinger and Rosenkilde's radii and failure rates.

use anyhow::{Context, Result};
use plotters::prelude::SeriesLabelPosition;
use weftcode::Decoder;
use weftcode::field::{Binary8, FiniteField, Prime32};
use weftcode::rs::{Reach, ReedSolomon};
use weftcode::sim::{Channel, FieldModel, Link};

use super::{Page, allows_at_most, measured, rate};
use crate::plot::{Axis, Panel, draw};

/// q, n, k, m, l, s; the radii tau_new, tau_WZB and tau_KL; the published rate; our trials.
type Row = ([usize; 6], [usize; 3], f64, u64);

const TABLE_I: [Row; 10] = [
    ([257, 257, 86, 2, 3, 2], [120, 114, 114], 0.0, 10_000),
    ([257, 257, 86, 2, 4, 3], [124, 114, 114], 1.1e-5, 10_000),
    ([43, 43, 18, 2, 4, 3], [18, 16, 16], 5.4e-4, 100_000),
    ([17, 17, 3, 2, 3, 2], [11, 10, 9], 1.9e-3, 300_000),
    ([17, 17, 3, 4, 5, 3], [13, 11, 11], 2.8e-2, 100_000),
    ([17, 17, 3, 5, 5, 3], [13, 11, 11], 1.9e-3, 100_000),
    ([17, 16, 2, 3, 3, 2], [12, 12, 10], 9.1e-5, 300_000),
    ([17, 16, 2, 3, 6, 3], [13, 12, 10], 1.0e-1, 100_000),
    ([16, 16, 3, 3, 2, 1], [10, 10, 9], 0.0, 1_000_000),
    ([16, 16, 3, 3, 3, 2], [11, 10, 9], 2.1e-5, 300_000),
];

fn table_row<F: FiniteField>(page: &mut Page, field: F, row: Row) -> Result<()> {
    let ([q, n, k, m, l, s], radii, published, trials) = row;
    let code = ReedSolomon::of_length(field.clone(), n).dimension(k).rows(m).build()?;
    let decoder = code.power_decoder(Reach::default().multiplicity(s).powers(l))?;
    let mixed = code.power_decoder(Reach::default().multiplicity(1))?;
    let ours =
        [decoder.radius(), mixed.radius(), code.decoder().radius()].map(|radius| radius.probable());
    let link = Link::new(decoder, FieldModel::new(field, code.dimensions()));
    let counts =
        page.simulate(&link, Channel::Columns { errors: radii[0], erasures: 0 }, trials)?;
    // A published zero is from a million trials. The last row's figure is a tenth of what is possible.
    let most = if (q, s) == (16, 2) { 4e-4 } else { (1.25 * published).max(3e-6) };
    page.claim(
        ours == radii && allows_at_most(&counts, most),
        format_args!("Table I at {:?}", row.0),
    );
    let [new, wzb, kl] = ours;
    let (pair, published) = (format!("{l}, {s}"), rate(published));
    page.row(&[
        &q,
        &n,
        &k,
        &m,
        &pair,
        &new,
        &wzb,
        &kl,
        &published,
        &counts.trials,
        &measured(&counts),
        &counts.miscorrections,
    ]);
    Ok(())
}

fn figure_1(page: &mut Page) -> Result<()> {
    const LENGTH: usize = 1000;
    page.paragraph(
        "### Figure 1: relative radii for two rows\n\n\
         The paper's limits for long codes, and the radii that weftcode offers at n = 1000 within its size limit.",
    );
    page.table(&[
        "rate",
        "joint",
        "s = 1: limit",
        "ours",
        "any s: limit 1 - R^(2/3)",
        "ours",
        "with s, l",
    ]);
    let names =
        ["limit for any s", "weftcode, any s", "weftcode, s = 1", "joint", "Coppersmith-Sudan"];
    let mut lines = names.map(|name| (name.to_owned(), Vec::new()));
    for k in (20..LENGTH).step_by(20).filter(|k| !page.quick || k % 200 == 100).collect::<Vec<_>>()
    {
        let code =
            ReedSolomon::of_length(Prime32::new(1009)?, LENGTH).dimension(k).rows(2).build()?;
        let (share, best) = (
            |count: usize| count as f64 / LENGTH as f64,
            *code.power_offers().last().context("no offer")?,
        );
        let mixed =
            share(code.power_decoder(Reach::default().multiplicity(1))?.radius().probable());
        let (r, joint) = (share(k), share(code.decoder().radius().probable()));
        let limit = 1.0 - r.powf(2.0 / 3.0);
        let mixed_limit = (1..30)
            .map(f64::from)
            .map(|l| 1.0 - 2.0 * l * r / 3.0 - 2.0 / ((l + 1.0) * (l + 2.0)))
            .fold(0.0, f64::max);
        page.claim(
            (mixed - mixed_limit).abs() < 0.01
                && (limit - 0.03..limit + 0.005).contains(&share(best.radius)),
            format_args!("Figure 1 at k = {k}"),
        );
        for ((_, points), radius) in
            lines.iter_mut().zip([limit, share(best.radius), mixed, joint, limit - r])
        {
            points.extend((radius >= 0.0).then_some((r, radius)));
        }
        if k % 200 == 100 {
            let [joint, mixed_limit, mixed, limit, ours] =
                [joint, mixed_limit, mixed, limit, share(best.radius)].map(|x| format!("{x:.3}"));
            page.row(&[
                &r,
                &joint,
                &mixed_limit,
                &mixed,
                &limit,
                &ours,
                &format!("{}, {}", best.multiplicity, best.powers),
            ]);
        }
    }
    if !page.quick {
        let label = |x: &f64| format!("{x:.1}");
        let panel = Panel { title: "Two rows, n = 1000".to_owned(), lines: lines.into() };
        draw(
            "power-radii",
            &Axis { title: "rate k / n", label },
            &Axis { title: "radius / n", label },
            SeriesLabelPosition::UpperRight,
            &[panel],
        )?;
    }
    page.paragraph("![Relative radii against the rate](plots/power-radii.svg)");
    Ok(())
}

pub(super) fn write(page: &mut Page) -> Result<()> {
    page.line("## Puchinger and Rosenkilde, \"Decoding of Interleaved Reed-Solomon Codes Using Improved Power Decoding\"");
    figure_1(page)?;
    page.paragraph(
        "### Table I: failure rates at the radius\n\n\
         Our copy of the table has lost parameters; the two rows with m = 4 and 5 are matched by radius and rate. All\n\
         three radii equal the published ones. **The last rate does not reproduce**: a second codeword lies within 11\n\
         columns about twice in 10,000 words, so no decoder can reach it.",
    );
    page.table(&[
        "q",
        "n",
        "k",
        "m",
        "l, s",
        "radius",
        "s = 1",
        "joint",
        "published",
        "trials",
        "lost",
        "miscorrected",
    ]);
    for row in TABLE_I {
        match row.0[0] {
            16 => table_row(page, Binary8::new(4)?, row)?,
            prime => table_row(page, Prime32::new(prime as u32)?, row)?,
        }
    }
    Ok(())
}
