use anyhow::Result;
use clap::{ArgGroup, Args};
use weftcode_dynamic::{BigUint, CrtDescription, Description};

use super::{Entry, Family, Rows};
use crate::args::number;

pub(super) const ENTRY: Entry =
    Entry::of::<CrtArgs>("crt", "Interleaved Chinese remainder codes", EXAMPLES);

const EXAMPLES: &str = "Examples:
  echo 14 | weftcode encode crt --moduli 3,5,7,11,13 --k 2
  echo 1 4 0 3 1 | weftcode decode crt --moduli 3,5,7,11,13 --k 2
  weftcode info crt --primes-from 101 --n 20 --k 3,5
  weftcode simulate crt --primes-from 101 --n 20 --k 3,5 --errors 10..11 --trials 100";

#[derive(Args)]
#[command(next_help_heading = "Code")]
#[command(group(ArgGroup::new("columns").required(true).args(["moduli", "primes_from"])))]
#[command(group(ArgGroup::new("size").required(true).args(["k", "bound"])))]
struct CrtArgs {
    /// Pairwise coprime moduli below 2^64, in any order, or @FILE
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

impl Family for CrtArgs {
    fn describe(&self) -> Result<Description> {
        let mut code = CrtDescription::default();
        code.moduli.clone_from(&self.moduli);
        code.primes_from = self.primes_from;
        code.n = self.n;
        code.k.clone_from(&self.k);
        code.bound.clone_from(&self.bound);
        code.rows = self.rows;
        Ok(code.into())
    }

    fn rows(&self) -> Rows {
        if self.k.is_empty() {
            Rows::of_flags(self.rows, "--bound", self.bound.len())
        } else {
            Rows::of_flags(self.rows, "--k", self.k.len())
        }
    }
}
