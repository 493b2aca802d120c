use std::cell::OnceCell;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use weftcode::field::{FieldVisitor, FiniteField};
use weftcode::rs::{ListDecoder, Method, PowerDecoder, ReedSolomon, RsDecoder};
use weftcode::sim::{Channel, FieldModel, Link};
use weftcode::{Code, Decoder, Erasures};

use super::shape::ShapeArgs;
use super::{Answer, Candidate, Family, Offer, Replay, Success};
use crate::args::{DecoderArgs, DecoderKind, Global, Order, elements, number};
use crate::results::CodeSpec;
use crate::words::{Table, numbers};

pub(super) const EXAMPLES: &str = "Examples:
  echo 1 2 3 | weftcode encode rs --q 11 --n 10 --k 3
  echo '6 ? 2 0 0 2 9 8 1 7' | weftcode decode rs --q 11 --n 10 --k 3
  echo 3 3 3 3 3 7 7 7 7 0 | weftcode decode rs --q 11 --n 10 --k 2 --decoder list --radius 6
  weftcode info rs --q 256 --n 255 --k 223 --rows 5
  weftcode simulate rs --q 17 --n 16 --k 7 --rows 2 --errors 4..7 --trials 100000";

#[derive(Args, Clone)]
#[command(next_help_heading = "Code")]
pub(crate) struct RsArgs {
    /// The order of the field: 256, 2^8 or 2**8
    #[arg(long, value_parser = Order::parse)]
    q: Order,
    #[command(flatten)]
    shape: ShapeArgs,
    /// The field's modulus, as an integer or a polynomial [default: Conway's, up to 65536 elements]
    #[arg(long, allow_hyphen_values = true)]
    modulus: Option<String>,
    /// The evaluation points [default: the powers of alpha, with 0 last when n = q]
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "X,X,...")]
    points: Option<Vec<u128>>,
    /// The nonzero column multipliers [default: all 1]
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "V,V,...")]
    multipliers: Option<Vec<u128>>,
    /// A message is the first k symbols of its row, not a polynomial's coefficients
    #[arg(long)]
    systematic: bool,
}

impl RsArgs {
    pub(super) fn open(self, global: Global) -> Result<Box<dyn Family>> {
        self.q.field(self.modulus.as_deref())?.visit(Opening(self, global))
    }

    fn build<F: FiniteField>(&self, field: F, systematic: bool) -> Result<ReedSolomon<F>> {
        ensure!(!self.shape.k.contains(&0), "--k: a dimension must be at least 1");
        let mut builder = match &self.points {
            None => ReedSolomon::of_length(field.clone(), self.shape.n),
            Some(points) => {
                ReedSolomon::on_points(field.clone(), self.shape.points(&field, points)?)
            }
        };
        if let Some(multipliers) = &self.multipliers {
            builder = builder.multipliers(elements(&field, multipliers, "--multipliers")?);
        }
        let builder = builder
            .dimensions(self.shape.k.iter().copied())
            .rows(self.shape.rows.unwrap_or(self.shape.k.len()));
        builder.systematic(systematic).build().context("no such code")
    }
}

impl FieldVisitor for Opening {
    type Output = Result<Box<dyn Family>>;

    fn visit<F: FiniteField>(self, field: F) -> Self::Output {
        let Self(args, global) = self;
        let code = args.build(global.prepare(field), args.systematic)?;
        Ok(Box::new(Rs { args, code, systematic: OnceCell::new() }))
    }
}

struct Opening(RsArgs, Global);

struct Rs<F: FiniteField> {
    args: RsArgs,
    code: ReedSolomon<F>,
    systematic: OnceCell<Option<ReedSolomon<F>>>,
}

fn plain<F: FiniteField>(
    code: &ReedSolomon<F>,
    kind: DecoderKind,
    tuning: &DecoderArgs,
) -> Result<RsDecoder<F>> {
    let method = match kind {
        DecoderKind::Auto => Method::Auto,
        DecoderKind::Rows => Method::Rows,
        DecoderKind::Joint => Method::Joint,
        _ => return Err(kind.unavailable("rs", "auto, rows, joint, power and list")),
    };
    Ok(code
        .decoder()
        .with_method(method)
        .with_solver(tuning.solver())
        .with_radius_cap(tuning.cap()))
}

fn power<F: FiniteField>(
    code: &ReedSolomon<F>,
    tuning: &DecoderArgs,
    erased: usize,
) -> Result<PowerDecoder<F>> {
    let reach = tuning.reach(DecoderKind::Power, erased.min(code.distance() - 1));
    let decoder = code.power_decoder(reach).context("--decoder power")?;
    Ok(decoder.with_solver(tuning.solver()).with_radius_cap(tuning.cap()))
}

fn list<F: FiniteField>(
    code: &ReedSolomon<F>,
    tuning: &DecoderArgs,
    erased: usize,
) -> Result<ListDecoder<F>> {
    let reach = tuning.reach(DecoderKind::List, erased.min(code.distance() - 1));
    code.list_decoder(reach).context("--decoder list")
}

/// Names the decoders that reach further than the one that failed.
fn advice<F: FiniteField>(
    code: &ReedSolomon<F>,
    kind: DecoderKind,
    erasures: &Erasures,
    reached: usize,
) -> Vec<String> {
    let erased = erasures.touched_columns().len();
    let reach = weftcode::rs::Reach::default().erasures(erased);
    let slower = [
        (
            DecoderKind::Power,
            code.power_decoder(reach).ok().map(|decoder| decoder.parameters().radius),
        ),
        (
            DecoderKind::List,
            code.list_decoder(reach).ok().map(|decoder| decoder.parameters().radius),
        ),
    ];
    let further = slower.into_iter().filter_map(|(other, radius)| {
        let radius = radius.filter(|&radius| radius > reached && other != kind)?;
        Some(format!("--decoder {other} reaches {radius}"))
    });
    let both = (matches!(kind, DecoderKind::Rows | DecoderKind::Joint) && code.rows() > 1)
        .then(|| "--decoder auto corrects both bursts and scattered errors".to_owned());
    both.into_iter().chain(further).collect()
}

impl<F: FiniteField> Rs<F> {
    /// The rows of a file, and the code with as many.
    fn read(
        &self,
        file: &Option<PathBuf>,
        is_received: bool,
    ) -> Result<(Table<F::Elem>, ReedSolomon<F>)> {
        let table = self.args.shape.read(self.code.field(), file, is_received)?;
        let code = self.code.with_rows(table.rows())?;
        Ok((table, code))
    }

    /// Either encoder gives uniform codewords, and the systematic one is the faster.
    fn simulated(&self) -> (&ReedSolomon<F>, FieldModel<F>) {
        let field = self.code.field();
        let code = self.systematic.get_or_init(|| self.args.build(field.clone(), true).ok());
        (
            code.as_ref().unwrap_or(&self.code),
            FieldModel::new(field.clone(), self.code.dimensions()),
        )
    }
}

impl<F: FiniteField> Family for Rs<F> {
    fn spec(&self) -> CodeSpec {
        let spec = CodeSpec::over("rs", self.code.field())
            .shaped(self.code.length(), self.code.dimensions());
        CodeSpec {
            points: self.args.points.clone(),
            multipliers: self.args.multipliers.clone(),
            ..spec
        }
    }

    fn facts(&self) -> Vec<(&'static str, usize)> {
        vec![("distance", self.code.distance())]
    }

    fn decoders(&self) -> &[DecoderKind] {
        use DecoderKind::*;
        &[Rows, Joint, Auto, Power, List]
    }

    fn offers(&self) -> Vec<Offer> {
        let power =
            self.code.power_offers().into_iter().map(|offer| Offer::new(DecoderKind::Power, offer));
        power
            .chain(
                self.code
                    .list_offers()
                    .into_iter()
                    .map(|offer| Offer::new(DecoderKind::List, offer)),
            )
            .collect()
    }

    fn encode(&self, file: &Option<PathBuf>) -> Result<Vec<Vec<u128>>> {
        let (table, code) = self.read(file, false)?;
        let word = code.encode(&table.into_messages(code.dimensions())?)?;
        Ok(numbers(code.field(), word.iter_rows()))
    }

    fn decode(
        &self,
        file: &Option<PathBuf>,
        kind: DecoderKind,
        tuning: &DecoderArgs,
    ) -> Result<Answer> {
        let (table, code) = self.read(file, true)?;
        let (word, erasures) = table.into_word(code.length(), code.field().zero())?;
        let success = |decoded| Success::over(code.field(), decoded);
        let result = match kind {
            DecoderKind::List => {
                let erased = (0..code.rows()).map(|row| erasures.in_row(row).count()).max();
                let found = list(&code, tuning, erased.unwrap_or(0))?.list(&word, &erasures);
                found.map(|list| Answer::List {
                    radius: list.radius,
                    list: list.entries.into_iter().map(success).collect(),
                })
            }
            DecoderKind::Power => {
                let decoder = power(&code, tuning, erasures.touched_columns().len())?;
                decoder.decode_with_erasures(&word, &erasures).map(success).map(Answer::Word)
            }
            _ => plain(&code, kind, tuning)?
                .decode_with_erasures(&word, &erasures)
                .map(success)
                .map(Answer::Word),
        };
        Ok(Answer::or_advice(result, |reached| advice(&code, kind, &erasures, reached)))
    }

    fn candidate(
        &self,
        kind: DecoderKind,
        tuning: &DecoderArgs,
        erased: usize,
    ) -> Result<Candidate> {
        let (code, model) = self.simulated();
        Ok(match kind {
            DecoderKind::Power => {
                let decoder = power(code, tuning, erased)?;
                let parameters = decoder.parameters();
                Candidate::by_columns(kind, decoder, model, erased).with(parameters)
            }
            DecoderKind::List => {
                let decoder = list(code, tuning, erased)?;
                let parameters = decoder.parameters();
                Candidate::by_columns(kind, decoder, model, erased).with(parameters)
            }
            _ => Candidate::by_columns(kind, plain(code, kind, tuning)?, model, erased),
        })
    }

    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay> {
        let (code, model) = self.simulated();
        let words = Link::new(code.decoder(), model).replay(seed, channel, trial)?;
        Ok(Replay::new(&words.sent, &words.received, &words.erasures, |&symbol| {
            code.field().number(symbol)
        }))
    }
}
