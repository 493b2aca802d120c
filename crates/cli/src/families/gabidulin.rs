use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use serde_json::value::to_raw_value;
use weftcode::field::{Extension, FieldVisitor, FiniteField};
use weftcode::gabidulin::{Gabidulin, GabidulinDecoder, Method};
use weftcode::sim::{Channel, Link, RankModel};
use weftcode::{Code, Decoder, Interleaving, RankErasures};

use super::shape::ShapeArgs;
use super::{Answer, Candidate, Family, Metric, Replay, Success};
use crate::args::{DecoderArgs, DecoderKind, Global, Order, element, number};
use crate::results::CodeSpec;
use crate::words::{Table, numbers};

pub(super) const EXAMPLES: &str = "Examples:
  echo 104 120 | weftcode encode gabidulin --q 2 --m 8 --n 7 --k 2
  echo '17 44 111 13 ? 127 192' | weftcode decode gabidulin --q 2 --m 8 --n 7 --k 2
  weftcode info gabidulin --q 2 --m 64 --n 64 --k 32 --rows 3
  weftcode simulate gabidulin --q 2 --m 8 --n 8 --k 2 --rows 2 --errors 3..5 --trials 1000";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Stacking {
    /// The rows' matrices stand side by side, so their errors share field elements
    Horizontal,
    /// They are stacked, as by Loidreau and Overbeck, so their errors share vectors over GF(q)
    Vertical,
}

#[derive(Args)]
#[command(next_help_heading = "Code")]
pub(crate) struct GabidulinArgs {
    /// The order of the subfield, over which ranks are taken
    #[arg(long, value_parser = Order::parse)]
    q: Order,
    /// The symbols lie in the field of q^m elements
    #[arg(long)]
    m: u32,
    #[command(flatten)]
    shape: ShapeArgs,
    /// The modulus of that field over its prime field, as an integer or a polynomial
    #[arg(long, allow_hyphen_values = true)]
    modulus: Option<String>,
    /// The evaluation points, independent over GF(q) [default: 1, x, ..., x^(n-1)]
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "X,X,...")]
    points: Option<Vec<u128>>,
    /// How several rows make one matrix
    #[arg(long, value_enum, default_value = "horizontal")]
    interleaving: Stacking,
    /// A message is the first k symbols of its row, not a polynomial's coefficients
    #[arg(long)]
    systematic: bool,
}

impl GabidulinArgs {
    pub(super) fn open(self, global: Global) -> Result<Box<dyn Family>> {
        let whole = Order { degree: self.q.degree.saturating_mul(self.m), ..self.q };
        whole
            .field(self.modulus.as_deref())
            .context("the field of q^m elements")?
            .visit(Opening(self, global))
    }
}

struct Opening(GabidulinArgs, Global);

impl FieldVisitor for Opening {
    type Output = Result<Box<dyn Family>>;

    fn visit<F: FiniteField>(self, field: F) -> Self::Output {
        let Self(args, global) = self;
        let q =
            args.q.prime.checked_pow(args.q.degree).context("--q is too large for a subfield")?;
        let extension = Extension::new(global.prepare(field.clone()), q).context("--q")?;
        let builder = match &args.points {
            None => Gabidulin::of_length(extension, args.shape.n),
            Some(points) => Gabidulin::on_points(extension, args.shape.points(&field, points)?),
        };
        let interleaving = match args.interleaving {
            Stacking::Horizontal => Interleaving::Horizontal,
            Stacking::Vertical => Interleaving::Vertical,
        };
        let builder = builder
            .dimensions(args.shape.k.clone())
            .rows(args.shape.rows.unwrap_or(args.shape.k.len()));
        let code = builder
            .interleaving(interleaving)
            .systematic(args.systematic)
            .build()
            .context("no such code")?;
        Ok(Box::new(Ranked { args, code }))
    }
}

struct Ranked<F: FiniteField> {
    args: GabidulinArgs,
    code: Gabidulin<F>,
}

fn decoder<F: FiniteField>(
    code: &Gabidulin<F>,
    kind: DecoderKind,
    tuning: &DecoderArgs,
) -> Result<GabidulinDecoder<F>> {
    let method = match kind {
        DecoderKind::Auto => Method::Auto,
        DecoderKind::Rows => Method::Rows,
        DecoderKind::Joint => Method::Joint,
        _ => return Err(kind.unavailable("gabidulin", "auto, rows and joint")),
    };
    Ok(code.decoder().with_method(method).with_radius_cap(tuning.cap()))
}

/// A JSON key whose value is given once for all rows of the word, or once for each.
fn per_row<T: serde::de::DeserializeOwned, E: Clone>(
    table: &mut Table<E>,
    key: &str,
) -> Result<Vec<(Option<usize>, T)>> {
    let Some(text) = table.take_erasures(key) else { return Ok(Vec::new()) };
    if let Ok(shared) = serde_json::from_str::<Vec<T>>(&text) {
        // A list of empty lists is one of rows without erasures.
        if text.contains(|c: char| c.is_ascii_digit()) {
            return Ok(shared.into_iter().map(|item| (None, item)).collect());
        }
    }
    let rows: Vec<Vec<T>> = serde_json::from_str(&text).with_context(|| format!("\"{key}\""))?;
    ensure!(
        rows.is_empty() || rows.len() == table.rows(),
        "\"{key}\" has {} lists for {} rows",
        rows.len(),
        table.rows()
    );
    Ok(rows
        .into_iter()
        .enumerate()
        .flat_map(|(row, items)| items.into_iter().map(move |item| (Some(row), item)))
        .collect())
}

impl<F: FiniteField> Ranked<F> {
    fn read(
        &self,
        file: &Option<PathBuf>,
        is_received: bool,
    ) -> Result<(Table<F::Elem>, Gabidulin<F>)> {
        let table = self.args.shape.read(self.code.field(), file, is_received)?;
        let code = self.code.with_rows(table.rows())?;
        Ok((table, code))
    }

    fn model(&self) -> RankModel<F> {
        RankModel::new(
            self.code.extension().clone(),
            self.code.interleaving(),
            self.code.dimensions(),
        )
    }
}

impl<F: FiniteField> Family for Ranked<F> {
    fn spec(&self) -> CodeSpec {
        let (code, extension) = (&self.code, self.code.extension());
        CodeSpec {
            q: Some(extension.subfield_order().into()),
            m: Some(extension.degree()),
            points: self.args.points.clone(),
            vertical: self.args.interleaving == Stacking::Vertical,
            ..CodeSpec::over("gabidulin", code.field()).shaped(code.length(), code.dimensions())
        }
    }

    fn facts(&self) -> Vec<(&'static str, usize)> {
        vec![("distance", self.code.distance())]
    }

    fn decoders(&self) -> &[DecoderKind] {
        &[DecoderKind::Rows, DecoderKind::Joint, DecoderKind::Auto]
    }

    fn metric(&self) -> Metric {
        Metric::Rank
    }

    fn encode(&self, file: &Option<PathBuf>) -> Result<Vec<Vec<u128>>> {
        let (table, code) = self.read(file, false)?;
        Ok(numbers(
            code.field(),
            code.encode(&table.into_messages(code.dimensions())?)?.iter_rows(),
        ))
    }

    fn decode(
        &self,
        file: &Option<PathBuf>,
        kind: DecoderKind,
        tuning: &DecoderArgs,
    ) -> Result<Answer> {
        let (mut table, code) = self.read(file, true)?;
        let (known, vectors) = (
            per_row::<u128, _>(&mut table, "row_erasures")?,
            per_row(&mut table, "column_erasures")?,
        );
        let (word, plain) = table.into_word(code.length(), code.field().zero())?;
        let mut erasures = RankErasures::from(plain);
        for (row, number) in known {
            erasures.add_row_erasure(
                row,
                element(code.field(), number)
                    .map_err(anyhow::Error::msg)
                    .context("\"row_erasures\"")?,
            );
        }
        vectors.into_iter().for_each(|(row, vector)| erasures.add_column_erasure(row, vector));
        let result = decoder(&code, kind, tuning)?.decode_with_erasures(&word, &erasures);
        let result = result.map(|decoded| Answer::Word(Success::over(code.field(), decoded)));
        let other = match code.interleaving() {
            Interleaving::Horizontal => {
                "--interleaving vertical is for errors that share their vectors over GF(q)"
            }
            Interleaving::Vertical => {
                "--interleaving horizontal is for errors that share their field elements"
            }
        };
        Ok(Answer::or_advice(result, |_| {
            (code.rows() > 1).then(|| other.to_owned()).into_iter().collect()
        }))
    }

    fn candidate(
        &self,
        kind: DecoderKind,
        tuning: &DecoderArgs,
        erased: usize,
    ) -> Result<Candidate> {
        let decoder = decoder(&self.code, kind, tuning)?;

        let candidate =
            Candidate::new(kind, decoder, self.model(), erased, |decoder, channel| match channel {
                Channel::RankMetric { errors, row_erasures, column_erasures } => decoder
                    .failure_probability_with_rank_erasures(errors, row_erasures, column_erasures),
                _ => None,
            });
        Ok(Candidate { metric: Metric::Rank, ..candidate })
    }

    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay> {
        let (f, words) = (
            self.code.field(),
            Link::new(self.code.decoder(), self.model()).replay(seed, channel, trial)?,
        );
        let mut replay =
            Replay::new(&words.sent, &words.received, words.erasures.symbols(), |&symbol| {
                f.number(symbol)
            });
        let (mut elements, mut vectors) =
            (vec![Vec::new(); self.code.rows()], vec![Vec::new(); self.code.rows()]);
        for row in 0..self.code.rows() {
            let applies = |own: Option<usize>| own.is_none_or(|own| own == row);
            elements[row].extend(
                words
                    .erasures
                    .row_erasures()
                    .filter(|(own, _)| applies(*own))
                    .map(|(_, &a)| f.number(a)),
            );
            vectors[row].extend(
                words
                    .erasures
                    .column_erasures()
                    .filter(|(own, _)| applies(*own))
                    .map(|(_, vector)| vector),
            );
        }
        if !elements[0].is_empty() || !vectors[0].is_empty() {
            replay.rank_erasures.extend([
                ("row_erasures", to_raw_value(&elements)?),
                ("column_erasures", to_raw_value(&vectors)?),
            ]);
        }
        Ok(replay)
    }
}
