use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, Args};
use weftcode::crt::{BigUint, Crt, CrtDecoder, Method};
use weftcode::sim::{Channel, Link, ResidueModel};
use weftcode::{Code, DecodeError, Decoder, InputError};

use super::answer::Message;
use super::{Answer, Candidate, Family, Replay, Success, check_rows};
use crate::args::{DecoderArgs, DecoderKind, number};
use crate::results::CodeSpec;
use crate::words::{Layout, Table};

pub(super) const EXAMPLES: &str = "Examples:
  echo 14 | weftcode encode crt --moduli 3,5,7,11,13 --k 2
  echo 1 4 0 3 1 | weftcode decode crt --moduli 3,5,7,11,13 --k 2
  weftcode info crt --primes-from 101 --n 20 --k 3,5
  weftcode simulate crt --primes-from 101 --n 20 --k 3,5 --errors 10..11 --trials 100";

#[derive(Args)]
#[command(next_help_heading = "Code")]
#[command(group(ArgGroup::new("columns").required(true).args(["moduli", "primes_from"])))]
#[command(group(ArgGroup::new("size").required(true).args(["k", "bound"])))]
pub(crate) struct CrtArgs {
    /// Pairwise coprime moduli below 2^64, in any order
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u64>, value_name = "A,B,...")]
    moduli: Vec<u64>,
    /// In place of --moduli: consecutive primes from this number on
    #[arg(long, value_parser = number::parse::<u64>, value_name = "P", requires = "n")]
    primes_from: Option<u64>,
    /// The number of those primes
    #[arg(long)]
    n: Option<usize>,
    /// Messages lie below the product of the K least moduli; for every row, or for each
    #[arg(long, value_delimiter = ',', value_name = "K[,K...]")]
    k: Vec<usize>,
    /// In place of --k: messages lie below this integer
    #[arg(long, value_delimiter = ',', value_parser = number::parse_big, value_name = "B[,B...]")]
    bound: Vec<BigUint>,
    /// The number of rows [default: that of the input, or of the dimensions]
    #[arg(long, value_name = "L")]
    rows: Option<usize>,
}

impl CrtArgs {
    pub(super) fn open(self) -> Result<Box<dyn Family>> {
        let builder = match (self.primes_from, self.n) {
            (Some(first), Some(length)) => Crt::on_primes(first, length),
            (_, Some(length)) if length != self.moduli.len() => {
                bail!("--moduli has {} moduli, but --n is {length}", self.moduli.len())
            }
            _ => Crt::on_moduli(self.moduli.clone()),
        };
        let builder = if self.k.is_empty() {
            builder.bounds(self.bound.clone())
        } else {
            builder.dimensions(self.k.clone())
        };
        let code =
            builder.rows(self.rows.unwrap_or(self.sizes().1)).build().context("no such code")?;
        Ok(Box::new(Residues { args: self, code }))
    }

    fn sizes(&self) -> (&'static str, usize) {
        if self.k.is_empty() { ("--bound", self.bound.len()) } else { ("--k", self.k.len()) }
    }
}

struct Residues {
    args: CrtArgs,
    code: Crt,
}

fn decoder(code: &Crt, kind: DecoderKind, tuning: &DecoderArgs) -> Result<CrtDecoder> {
    let method = match kind {
        DecoderKind::Auto => Method::Auto,
        DecoderKind::Rows => Method::Rows,
        DecoderKind::Syndrome => Method::Syndrome,
        DecoderKind::Joint => Method::Joint,
        DecoderKind::Power => Method::Power,
        _ => return Err(kind.unavailable("crt", "auto, rows, syndrome, joint and power")),
    };
    ensure!(tuning.multiplicity.is_none_or(|s| s == 1), "--multiplicity must be 1 for crt");
    ensure!(tuning.powers != Some(0), "--powers must be at least 1");
    let decoder = code.decoder().with_method(method).with_radius_cap(tuning.cap());
    Ok(tuning.powers.into_iter().fold(decoder, CrtDecoder::with_most_powers))
}

fn widened<'a>(rows: impl Iterator<Item = &'a [u64]>) -> Vec<Vec<u128>> {
    rows.map(|row| row.iter().map(|&residue| residue.into()).collect()).collect()
}

impl Residues {
    fn with_rows(&self, rows: usize) -> Result<Crt> {
        check_rows(rows, self.args.rows, self.args.sizes())?;
        Ok(self.code.with_rows(rows)?)
    }

    fn are_rows_known(&self) -> bool {
        self.args.rows.is_some() || self.args.sizes().1 > 1
    }

    fn model(&self) -> ResidueModel {
        ResidueModel::new(self.code.moduli(), self.code.bounds())
    }
}

impl Family for Residues {
    fn spec(&self) -> CodeSpec {
        let mut bounds: Vec<String> = self.code.bounds().map(|bound| bound.to_string()).collect();
        bounds.truncate(if bounds.iter().all(|bound| *bound == bounds[0]) {
            1
        } else {
            usize::MAX
        });
        let spec = CodeSpec {
            family: "crt".to_owned(),
            moduli: self.code.moduli().to_vec(),
            bounds,
            ..CodeSpec::default()
        };
        spec.shaped(self.code.length(), self.code.dimensions())
    }

    fn facts(&self) -> Vec<(&'static str, usize)> {
        let [unique, joint] =
            self.code.decoder().locator_radii().map(|locator| locator.bits() as usize - 1);
        vec![
            ("distance", self.code.distance()),
            ("guaranteed_locator_bits", unique),
            ("probable_locator_bits", joint),
        ]
    }

    fn decoders(&self) -> &[DecoderKind] {
        use DecoderKind::*;
        &[Syndrome, Rows, Joint, Auto, Power]
    }

    fn encode(&self, file: &Option<PathBuf>) -> Result<Vec<Vec<u128>>> {
        let messages =
            Table::read(file, Layout::messages(None, self.are_rows_known()), number::parse_big)?
                .into_single_messages()?;
        let code = self.with_rows(messages.len())?;
        match code.encode(&messages) {
            Err(error @ InputError::Message { row }) => {
                bail!("{error}, {}", code.bounds().nth(row).unwrap_or_default())
            }
            word => Ok(widened(word?.iter_rows())),
        }
    }

    fn decode(
        &self,
        file: &Option<PathBuf>,
        kind: DecoderKind,
        tuning: &DecoderArgs,
    ) -> Result<Answer> {
        let table = Table::read(
            file,
            Layout::word(self.code.length(), self.are_rows_known()),
            number::parse::<u64>,
        )?;
        let code = self.with_rows(table.rows())?;
        let (word, erasures) = table.into_word(code.length(), 0)?;
        let result = decoder(&code, kind, tuning)?.decode_with_erasures(&word, &erasures);
        if let Err(DecodeError::Malformed(InputError::Symbol { row, column })) = result {
            bail!(
                "row {row}, column {column}: {} is not below its modulus {}",
                word[(row, column)],
                code.moduli()[column]
            );
        }
        let result = result.map(|decoded| {
            let messages =
                decoded.messages.iter().map(|message| Message::Integer(message.to_string()));
            Answer::Word(Success::new(
                widened(decoded.codeword.iter_rows()),
                messages.collect(),
                decoded.report,
            ))
        });
        Ok(Answer::or_advice(result, |reached| {
            let power = code
                .decoder()
                .with_method(Method::Power)
                .radius_with_erasures(erasures.touched_columns().len());
            let further = power.map(|radius| radius.probable()).filter(|&radius| radius > reached);
            further.map(|radius| format!("--decoder power reaches {radius}")).into_iter().collect()
        }))
    }

    fn candidate(
        &self,
        kind: DecoderKind,
        tuning: &DecoderArgs,
        erased: usize,
    ) -> Result<Candidate> {
        let decoder = decoder(&self.code, kind, tuning)?;
        let powers = (kind == DecoderKind::Power).then(|| decoder.powers());
        Ok(Candidate { powers, ..Candidate::by_columns(kind, decoder, self.model(), erased) })
    }

    fn replay(&self, seed: u64, channel: Channel, trial: u64) -> Result<Replay> {
        let words = Link::new(self.code.decoder(), self.model()).replay(seed, channel, trial)?;
        Ok(Replay::new(&words.sent, &words.received, &words.erasures, |&residue| residue.into()))
    }
}
