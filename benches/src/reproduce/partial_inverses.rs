//! Yu and Loeliger's guarantees and bounds for joint decoding.

use anyhow::{Context, Result};
use weftcode::field::{Binary8, FiniteField, Matrix, Prime32};
use weftcode::rs::{Method, ReedSolomon, RsDecoder};
use weftcode::sim::{Channel, Experiment, FieldModel, Link, Outcome, SimError, Worker};
use weftcode::{Code, Decoder};

use super::{Page, allows, allows_at_most, measured, rate};

type Joint<F> = (RsDecoder<F>, Link<RsDecoder<F>, FieldModel<F>>);

fn joint<F: FiniteField>(field: F, n: usize, dimensions: &[usize]) -> Result<Joint<F>> {
    let code = ReedSolomon::of_length(field.clone(), n).dimensions(dimensions.to_vec()).build()?;
    let decoder = code.decoder().with_method(Method::Joint);
    Ok((decoder.clone(), Link::new(decoder, FieldModel::new(field, code.dimensions()))))
}

fn theorem_4(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Theorem 4: the rank guarantee\n\n\
         Every error of rank r in at most (n - k + r - 1) / 2 columns is corrected. GF(16), n = 16, k = 6,\n\
         nine rows. The last column shows what happens one column further.",
    );
    page.table(&["rank", "published radius", "trials", "lost at the radius", "lost beyond it"]);
    let (decoder, link) = joint(Binary8::new(4)?, 16, &[6; 9])?;
    for rank in [1, 2, 3, 5, 7, 9] {
        let radius = (16 - 6 + rank - 1) / 2;
        let run =
            |errors| page.simulate(&link, Channel::Rank { errors, rank, erasures: 0 }, 200_000);
        let (at, beyond) = (run(radius)?, run(radius + 1)?);
        page.row(&[&rank, &radius, &at.trials, &at.word_errors(), &measured(&beyond)]);
        page.claim(
            at.word_errors() == 0 && decoder.radius_for_rank(rank) == radius,
            format_args!("Theorem 4 at rank {rank}"),
        );
    }
    Ok(())
}

/// Counts as failures the error matrices whose columns are dependent.
struct DependentColumns {
    field: Prime32,
    rows: usize,
}

impl Experiment for DependentColumns {
    fn check(&self, channel: Channel) -> Result<(), SimError> {
        matches!(channel, Channel::Columns { .. }).then_some(()).ok_or(SimError::UnsupportedChannel)
    }

    fn worker(&self, channel: Channel) -> Worker<'_> {
        let errors = if let Channel::Columns { errors, .. } = channel { errors } else { 0 };
        let mut columns = vec![vec![0; self.rows]; errors];
        Box::new(move |stream| {
            for column in &mut columns {
                column.fill(0);
                while column.iter().all(|&entry| entry == 0) {
                    stream.fill(&self.field, column);
                }
            }
            let rank = Matrix::from_fn(errors, self.rows, |i, j| columns[i][j]).rank(&self.field);
            if rank == errors { Outcome::Correct } else { Outcome::Failure }
        })
    }
}

fn proposition_10(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Proposition 10: the chance of a low rank\n\n\
         t uniform nonzero columns of height L are dependent with a chance below q^(t - L) / (q - 1). The exact\n\
         value is the paper's (118).",
    );
    page.table(&["q", "L", "t", "published bound", "exact", "trials", "measured"]);
    for (q, rows, errors) in [(2, 8, 5), (3, 6, 6), (5, 6, 4), (17, 4, 4), (17, 4, 3), (257, 3, 3)]
    {
        let experiment = DependentColumns { field: Prime32::new(q)?, rows };
        let counts =
            page.simulate(&experiment, Channel::Columns { errors, erasures: 0 }, 1_000_000)?;
        let power = |exponent: usize| f64::from(q).powi(exponent as i32);
        let bound = power(errors) / power(rows) / (power(1) - 1.0);
        let exact = 1.0
            - (0..errors).map(|i| (power(rows) - power(i)) / (power(rows) - 1.0)).product::<f64>();
        page.row(&[
            &q,
            &rows,
            &errors,
            &rate(bound),
            &rate(exact),
            &counts.trials,
            &measured(&counts),
        ]);
        page.claim(
            exact < bound && allows(&counts, exact),
            format_args!("Proposition 10 for q = {q}, t = {errors}"),
        );
    }
    Ok(())
}

fn bound_row<F: FiniteField>(
    page: &mut Page,
    (decoder, link): Joint<F>,
    errors: usize,
    trials: u64,
) -> Result<()> {
    let (code, counts) =
        (decoder.code(), page.simulate(&link, Channel::Columns { errors, erasures: 0 }, trials)?);
    let (q, checks) = (
        code.field().units() as f64 + 1.0,
        code.dimensions().map(|k| code.length() - k).sum::<usize>(),
    );
    let published = q.powi(((code.rows() + 1) * errors) as i32 - checks as i32) / (q - 1.0);
    let ours = decoder.failure_probability(errors).context("the field has an order")?;
    let dimensions = code.dimensions().map(|k| k.to_string()).collect::<Vec<_>>().join(", ");
    let holds = allows_at_most(&counts, published);
    let verdict = if holds { "holds" } else { "**false**" };
    page.row(&[
        &q,
        &code.length(),
        &dimensions,
        &errors,
        &rate(published),
        &rate(ours.value()),
        &counts.trials,
        &measured(&counts),
        &verdict,
    ]);
    page.claim(
        holds == ours.is_bound(),
        format_args!("Theorem 5 for k = {dimensions}, t = {errors}"),
    );
    Ok(())
}

fn theorem_5(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Theorem 5: the failure bound\n\n\
         The bound q^((L + 1) t - L (n - k_avg)) / (q - 1) holds, and is tight, for rows of one dimension. **It is false\n\
         for unequal dimensions**, because an error column can be zero in the rows that supply most of the equations.\n\
         There weftcode adds that chance and calls the result an estimate.",
    );
    page.table(&[
        "q",
        "n",
        "k",
        "t",
        "published bound",
        "weftcode's figure",
        "trials",
        "measured",
        "the bound",
    ]);
    let gf17 = |dimensions: &[usize]| joint(Prime32::new(17)?, 16, dimensions);
    bound_row(page, gf17(&[7, 7])?, 5, 10_000_000)?;
    bound_row(page, gf17(&[7, 7])?, 6, 1_000_000)?;
    bound_row(page, gf17(&[6, 6, 6])?, 7, 3_000_000)?;
    bound_row(page, joint(Binary8::new(8)?, 255, &[223; 3])?, 24, 1_000_000)?;
    bound_row(page, gf17(&[2, 12])?, 4, 1_000_000)?;
    bound_row(page, gf17(&[4, 9])?, 6, 1_000_000)
}

pub(super) fn write(page: &mut Page) -> Result<()> {
    page.line("## Yu and Loeliger, \"Simultaneous Partial Inverses and Decoding Interleaved Reed-Solomon Codes\"");
    theorem_4(page)?;
    proposition_10(page)?;
    theorem_5(page)?;
    page.plot(
        "joint-gain",
        "Frame error rates of joint and row-by-row decoding",
        "simulate rs --q 256 --n 255 --k 223 --rows 5 --decoder rows,joint --channel symmetric-columns --error-probability 0.02,0.03,0.04,0.05,0.06,0.07,0.08,0.1,0.12 --trials 1000000",
    )
}
