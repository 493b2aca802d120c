//! The thesis's figures for Hermitian codes.

use anyhow::Result;
use weftcode::Decoder;
use weftcode::field::Binary8;
use weftcode::hermitian::{Hermitian, HermitianDecoder, Method, Reach};
use weftcode::sim::{Channel, Counts, FieldModel, Link};

use super::{Page, allows_at_most, measured, rate};

fn run(
    page: &Page,
    decoder: &HermitianDecoder<Binary8>,
    channel: Channel,
    trials: u64,
) -> Result<Counts> {
    let model = FieldModel::new(decoder.code().field().clone(), decoder.code().dimensions());
    page.simulate(&Link::new(decoder.clone(), model), channel, trials)
}

fn example_3(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Example 3: H37 over GF(16)\n\n\
         The rows have k = 10, 9, 7, 6 and the radius is 6, as published. **The published bounds are too low**: an\n\
         error column can vanish in the rows that supply the equations. At 6 columns the first row has no check left,\n\
         so a few wrong answers occur, reported as unverified. The scattered errors are beyond the thesis:\n\
         majority voting corrects all up to 13.",
    );
    page.table(&[
        "errors",
        "published bound",
        "weftcode's estimate",
        "trials",
        "lost",
        "miscorrected",
    ]);
    let code = Hermitian::new(Binary8::new(4)?, 37)?;
    let (joint, auto) = (code.decoder().with_method(Method::Joint), code.decoder());
    page.claim(code.dimensions().eq([10, 9, 7, 6]) && joint.radius().probable() == 6, "Example 3");
    for (errors, published, most) in [(5, 2.3e-10, 1e-5), (6, 2.6e-4, 1.8e-3)] {
        let counts = run(page, &joint, Channel::Columns { errors, erasures: 0 }, 3_000_000)?;
        let estimate = rate(joint.failure_probability(errors).map_or(1.0, |chance| chance.value()));
        page.row(&[
            &format!("{errors} columns"),
            &rate(published),
            &estimate,
            &counts.trials,
            &measured(&counts),
            &counts.miscorrections,
        ]);
        page.claim(allows_at_most(&counts, most), format_args!("H37 at {errors} columns"));
    }
    let counts = run(page, &auto, Channel::Scattered { errors: 13, erasures: 0 }, 300_000)?;
    let estimate = auto.scattered_failure_probability(13, 0).map_or(1.0, |chance| chance.value());
    page.row(&[
        &"13 symbols",
        &"",
        &rate(estimate),
        &counts.trials,
        &measured(&counts),
        &counts.miscorrections,
    ]);
    page.claim(counts.word_errors() == 0, "H37 at 13 symbols");
    Ok(())
}

fn table_4_1(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Table 4.1: the rate up to which powers apply\n\n\
         The thesis asks for a last row of rate at most 1/3. Its formula (4.25) does not give its entry for q = 4, and\n\
         overstates the exact threshold. The last column is the highest rate at which powers and mixed products raise\n\
         the radius by a whole column.",
    );
    page.table(&["q", "published", "(4.25)", "exact", "radius gained up to"]);
    for (q, published, exact) in [(4usize, 0.51, 0.453), (8, 0.40, 0.396), (16, 0.36, 0.365)] {
        let (field, length) = (Binary8::new(2 * q.ilog2())?, (q * q * q) as f64);
        let share = |code: &Hermitian<Binary8>| code.dimension() as f64 / length;
        let highest = (q * q - 1) + q * (q * q / 3) - 1;
        let (threshold, mut gain) = (Hermitian::new(field.clone(), highest)?, None);
        for m in (0..=highest).rev() {
            let code = Hermitian::new(field.clone(), m)?;
            let power = code.power_decoder(Reach::default().multiplicity(1).powers(2))?;
            if power.radius().probable() > code.decoder().radius().probable() {
                gain = Some(format!("{:.3} (m = {m})", share(&code)));
                break;
            }
        }
        let formula = ((q * q - 3).div_ceil(3) as f64 + (q as f64 + 1.0) / 2.0) / (q * q) as f64;
        page.claim(
            threshold.dimensions().last() == Some(q * q / 3)
                && (share(&threshold) - exact).abs() < 1e-3,
            format_args!("Table 4.1 at q = {q}"),
        );
        page.row(&[
            &q,
            &format!("{published:.2}"),
            &format!("{formula:.3}"),
            &format!("{:.3}", share(&threshold)),
            &gain.unwrap_or_default(),
        ]);
    }
    Ok(())
}

fn table_4_2(page: &mut Page) -> Result<()> {
    page.paragraph(
        "### Table 4.2: power decoding over GF(16)\n\n\
         The published rates fit errors that are nonzero in every Reed-Solomon row. With uniform columns, as here, they\n\
         are a little higher. Both need the second candidate for an error at x = 0; one pass loses 1/16.",
    );
    page.table(&[
        "code",
        "joint radius",
        "power radius",
        "published",
        "trials",
        "lost",
        "miscorrected",
    ]);
    for (m, errors, published, most) in [(26, 9, 3.1e-2, 0.040), (30, 8, 3.5e-2, 0.043)] {
        let code = Hermitian::new(Binary8::new(4)?, m)?;
        let power = code.power_decoder(Reach::default())?;
        let radii = [code.decoder().radius().probable(), power.radius().probable()];
        let counts = run(page, &power, Channel::Columns { errors, erasures: 0 }, 1_000_000)?;
        page.row(&[
            &format!("H{m}"),
            &radii[0],
            &radii[1],
            &rate(published),
            &counts.trials,
            &measured(&counts),
            &counts.miscorrections,
        ]);
        page.claim(
            radii == [errors - 1, errors] && allows_at_most(&counts, most),
            format_args!("Table 4.2 for H{m}"),
        );
    }
    Ok(())
}

pub(super) fn write(page: &mut Page) -> Result<()> {
    page.line("## The thesis, chapter 4: Hermitian codes");
    example_3(page)?;
    table_4_1(page)?;
    table_4_2(page)
}
