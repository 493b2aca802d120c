use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use weftcode::field::{Binary8, Binary16, FiniteField, OddExtension};
use weftcode::hermitian::{Hermitian, HermitianDecoder, Method};
use weftcode::rs::Reach;
use weftcode::sim::{Channel, FieldModel, Link};
use weftcode::{Code, Decoder};

use super::candidate::column_theory;
use super::{Answer, Candidate, Family, Metric, Offer, Replay, Success};
use crate::args::{DecoderArgs, DecoderKind, Global, Order};
use crate::results::CodeSpec;
use crate::words::{Layout, Table, numbers};

pub(super) const EXAMPLES: &str = "Examples:
  echo 1 2 3 | weftcode encode hermitian --q 2 --m 3
  echo '[[2,2,null,0],[3,0,3,1]]' | weftcode decode hermitian --q 2 --m 3
  weftcode info hermitian --q 4 --m 37
  weftcode simulate hermitian --q 4 --m 37 --channel scattered --errors 12..14 --trials 1000";

#[derive(Args)]
#[command(next_help_heading = "Code")]
pub(crate) struct HermitianArgs {
    /// The curve is y^q + y = x^(q+1), over the field of q^2 elements
    #[arg(long, value_parser = Order::parse)]
    q: Order,
    /// The highest pole order of a message, below q^3
    #[arg(long)]
    m: usize,
}

impl HermitianArgs {
    pub(super) fn open(self, global: Global) -> Result<Box<dyn Family>> {
        const FIELD: &str = "--q must be a prime power up to 64, and the field has q^2 elements";
        let Order { prime, degree } = self.q;
        match (prime, degree.saturating_mul(2)) {
            (2, degree @ ..=8) => self.over(global.prepare(Binary8::new(degree).context(FIELD)?)),
            (2, degree) => self.over(global.prepare(Binary16::new(degree).context(FIELD)?)),
            (_, degree) => {
                self.over(global.prepare(OddExtension::new(prime, degree).context(FIELD)?))
            }
        }
    }

    fn over<F: FiniteField>(&self, field: F) -> Result<Box<dyn Family>> {
        Ok(Box::new(Hermitian::new(field, self.m).context("no such code")?))
    }
}

fn decoder<F: FiniteField>(
    code: &Hermitian<F>,
    kind: DecoderKind,
    tuning: &DecoderArgs,
    erased: usize,
) -> Result<HermitianDecoder<F>> {
    let decoder = match kind {
        DecoderKind::Auto => code.decoder(),
        DecoderKind::Rows => code.decoder().with_method(Method::Rows),
        DecoderKind::Joint => code.decoder().with_method(Method::Joint),
        DecoderKind::Scattered => code.decoder().with_method(Method::Scattered),
        DecoderKind::Power => {
            let reach = tuning.reach(kind, erased.min(code.distance() - 1));
            code.power_decoder(reach).context("--decoder power")?
        }
        _ => {
            return Err(kind.unavailable("hermitian", "auto, rows, joint, power and scattered"));
        }
    };
    Ok(decoder.with_solver(tuning.solver()).with_radius_cap(tuning.cap()))
}

fn model<F: FiniteField>(code: &Hermitian<F>) -> FieldModel<F> {
    FieldModel::new(code.field().clone(), code.dimensions())
}

impl<F: FiniteField> Family for Hermitian<F> {
    fn spec(&self) -> CodeSpec {
        let spec =
            CodeSpec::over("hermitian", self.field()).shaped(self.length(), self.dimensions());
        CodeSpec { q: Some(self.rows() as u128), m: Some(self.pole_order()), ..spec }
    }

    fn facts(&self) -> Vec<(&'static str, usize)> {
        vec![
            ("length", self.rows() * self.length()),
            ("dimension", self.dimension()),
            ("genus", self.genus()),
            ("designed_distance", self.designed_distance()),
            ("distance_at_most", self.distance_upper_bound()),
            ("burst_distance", self.distance()),
        ]
    }

    fn decoders(&self) -> &[DecoderKind] {
        use DecoderKind::*;
        &[Rows, Joint, Auto, Power, Scattered]
    }

    fn offers(&self) -> Vec<Offer> {
        self.power_offers().into_iter().map(|offer| Offer::new(DecoderKind::Power, offer)).collect()
    }

    /// Takes a line for each power of y that has coefficients, or all of them on one line.
    fn encode(&self, file: &Option<PathBuf>) -> Result<Vec<Vec<u128>>> {
        let table =
            Table::of_elements(self.field(), file, Layout::messages(Some(self.dimension()), true))?;
        let used = self.dimensions().filter(|&k| k > 0).count();
        let lines = match table.rows() {
            1 => table.into_messages([self.dimension()].into_iter())?,
            rows if rows == used || rows == self.rows() => {
                table.into_messages(self.dimensions())?
            }
            rows => bail!(
                "a message is {used} rows, or one row of {} symbols, but the input has {rows} rows",
                self.dimension()
            ),
        };
        let mut symbols = lines.into_iter().flatten();
        let messages: Vec<_> =
            self.dimensions().map(|k| symbols.by_ref().take(k).collect()).collect();
        Ok(numbers(self.field(), Code::encode(self, &messages)?.iter_rows()))
    }

    fn decode(
        &self,
        file: &Option<PathBuf>,
        kind: DecoderKind,
        tuning: &DecoderArgs,
    ) -> Result<Answer> {
        let table = Table::of_elements(self.field(), file, Layout::word(self.length(), true))?;
        ensure!(
            table.rows() == self.rows(),
            "a word has q = {} rows, but the input has {}",
            self.rows(),
            table.rows()
        );
        let (word, erasures) = table.into_word(self.length(), self.field().zero())?;
        let erased = erasures.touched_columns().len();
        let result = decoder(self, kind, tuning, erased)?.decode_with_erasures(&word, &erasures);
        let result = result.map(|decoded| Answer::Word(Success::over(self.field(), decoded)));
        Ok(Answer::or_advice(result, |reached| {
            let symbols = self
                .decoder()
                .symbol_radius(erasures.count(self.rows()))
                .map_or(0, |radius| radius.probable());
            let both = match kind {
                DecoderKind::Auto => format!(
                    "those are bad columns, and none lies within {symbols} wrong symbols either"
                ),
                _ => "--decoder auto corrects both bursts and scattered errors".to_owned(),
            };
            let power = self
                .power_decoder(Reach::default().erasures(erased))
                .ok()
                .and_then(|power| power.parameters());
            let further =
                power.filter(|power| kind != DecoderKind::Scattered && power.radius > reached);
            [both]
                .into_iter()
                .chain(
                    further
                        .map(|power| format!("--decoder power reaches {} columns", power.radius)),
                )
                .collect()
        }))
    }

    fn candidate(
        &self,
        kind: DecoderKind,
        tuning: &DecoderArgs,
        erased: usize,
    ) -> Result<Candidate> {
        let decoder = decoder(self, kind, tuning, erased)?;
        let metric = if kind == DecoderKind::Scattered { Metric::Symbols } else { Metric::Columns };
        let parameters = decoder.parameters();
        let theory = move |decoder: &HermitianDecoder<F>, channel| match channel {
            Channel::Scattered { errors, erasures } if decoder.symbol_radius(0).is_some() => {
                decoder.scattered_failure_probability(errors, erasures)
            }
            _ if metric == Metric::Columns => column_theory(decoder, channel),
            _ => None,
        };
        let candidate = Candidate::new(kind, decoder, model(self), erased, theory);
        Ok(parameters.into_iter().fold(Candidate { metric, ..candidate }, Candidate::with))
    }

    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay> {
        let words = Link::new(self.decoder(), model(self)).replay(seed, channel, trial)?;
        Ok(Replay::new(&words.sent, &words.received, &words.erasures, |&symbol| {
            self.field().number(symbol)
        }))
    }
}
