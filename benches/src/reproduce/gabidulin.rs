//! The thesis's bound for interleaved Gabidulin codes.

use anyhow::Result;
use weftcode::Interleaving::{self, Horizontal, Vertical};
use weftcode::field::{Binary16, Extension, FiniteField, OddExtension};
use weftcode::gabidulin::{Gabidulin, Method};
use weftcode::sim::{Channel, Link, RankModel};

use super::{Page, allows_at_most, measured, rate};

/// q, m, n; the two dimensions; errors, row and column erasures; and whether the bound holds.
type Case = ([usize; 3], [usize; 2], [usize; 3], Interleaving, bool);

const CASES: [Case; 10] = [
    ([2, 7, 7], [1, 1], [4, 0, 0], Horizontal, true),
    ([2, 8, 8], [2, 2], [4, 0, 0], Horizontal, true),
    ([3, 5, 5], [2, 2], [2, 0, 0], Horizontal, true),
    ([2, 8, 8], [2, 2], [2, 3, 0], Horizontal, true),
    ([2, 16, 4], [1, 1], [2, 0, 0], Horizontal, false),
    ([2, 12, 12], [1, 1], [2, 0, 8], Horizontal, false),
    ([2, 10, 10], [1, 6], [4, 0, 0], Horizontal, false),
    ([2, 10, 10], [1, 7], [4, 0, 0], Horizontal, false),
    ([2, 8, 8], [2, 2], [4, 0, 0], Vertical, true),
    ([2, 16, 4], [1, 1], [2, 0, 0], Vertical, true),
];

fn row<F: FiniteField>(page: &mut Page, field: F, case: Case) -> Result<()> {
    let ([q, m, n], k, [errors, row_erasures, column_erasures], interleaving, holds) = case;
    let extension = Extension::new(field, q as u64)?;
    let code = Gabidulin::of_length(extension.clone(), n)
        .dimensions(k)
        .interleaving(interleaving)
        .build()?;
    let decoder = code.decoder().with_method(Method::Joint);
    let ours = decoder
        .failure_probability_with_rank_erasures(errors, row_erasures, column_erasures)
        .map_or(1.0, |chance| chance.value());
    let link = Link::new(decoder, RankModel::new(extension, interleaving, k));
    let counts = page.simulate(
        &link,
        Channel::RankMetric { errors, row_erasures, column_erasures },
        500_000,
    )?;
    let checks = 2 * (n - row_erasures - column_erasures) - k[0] - k[1];
    let bound = 3.5 * (q as f64).powi(-((m * (checks - 3 * errors + 1)) as i32));
    page.claim(
        allows_at_most(&counts, bound) == holds && allows_at_most(&counts, 2.0 * ours),
        format_args!("Theorem 30 at {case:?}"),
    );
    page.row(&[
        &format!("{q}, {m}, {n}"),
        &format!("{}, {}", k[0], k[1]),
        &format!("{errors}, {row_erasures}, {column_erasures}"),
        &format!("{interleaving:?}").to_lowercase(),
        &rate(bound),
        &rate(ours),
        &measured(&counts),
        &if holds { "holds" } else { "**false**" },
    ]);
    Ok(())
}

pub(super) fn write(page: &mut Page) -> Result<()> {
    page.line("## The thesis, chapter 5: Gabidulin codes");
    page.paragraph(
        "### Theorem 30: the failure bound\n\n\
         Two rows, joint decoding, 500,000 trials each. **The bound is false for n < m, with column erasures, and for\n\
         unequal dimensions**: a row of the error may then vanish on a part of it. With k = 1, 7 the rank also exceeds\n\
         the checks of the second row, which the theorem overlooks. Vertical interleaving is beyond the thesis.",
    );
    page.table(&[
        "q, m, n",
        "k",
        "rank, row and column erasures",
        "interleaving",
        "published bound",
        "weftcode's figure",
        "lost",
        "the bound",
    ]);
    for case in CASES {
        match case.0 {
            [2, m, _] => row(page, Binary16::new(m as u32)?, case)?,
            [q, m, _] => row(page, OddExtension::new(q as u64, m as u32)?, case)?,
        }
    }
    Ok(())
}
