use anyhow::Result;
use clap::{ArgGroup, Args};
use weftcode_dynamic::{Description, GoppaDescription, Order};

use super::{Entry, Family, Rows};
use crate::args::{modulus, number};

pub(super) const ENTRY: Entry = Entry::of::<GoppaArgs>(
    "goppa",
    "Interleaved Goppa codes; not constant-time, so no McEliece implementation",
    EXAMPLES,
);

const EXAMPLES: &str = "Examples:
  echo 1 0 | weftcode encode goppa --n 8 --polynomial 1,1,1
  echo 0 1 0 1 0 1 0 0 | weftcode decode goppa --n 8 --polynomial 1,1,1
  weftcode info goppa --n 256 --t 10 --rows 4
  weftcode simulate goppa --n 64 --t 3 --rows 4 --errors 3..5 --trials 1000";

#[derive(Args)]
#[command(next_help_heading = "Code")]
#[command(group(ArgGroup::new("design").required(true).args(["t", "polynomial"])))]
struct GoppaArgs {
    /// The length
    #[arg(long)]
    n: usize,
    /// The number of errors that a row corrects; a Goppa polynomial is chosen for it
    #[arg(long)]
    t: Option<usize>,
    /// In place of --t: the Goppa polynomial's coefficients, lowest degree first, or @FILE
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "G,G,...")]
    polynomial: Option<Vec<u128>>,
    /// The order of the field of the symbols
    #[arg(long, default_value = "2")]
    q: Order,
    /// Polynomial and points lie in the field of q^m elements [default: the least that fits]
    #[arg(long)]
    m: Option<u32>,
    /// The modulus of that field over its prime field, as an integer or a polynomial [default:
    /// Conway's, up to 65536 elements]
    #[arg(long, allow_hyphen_values = true)]
    modulus: Option<String>,
    /// The points, or @FILE [default: 0, 1, 2, ..., without the polynomial's roots]
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "X,X,...")]
    points: Option<Vec<u128>>,
    /// The number of rows [default: that of the input, or 1]
    #[arg(long, value_name = "L")]
    rows: Option<usize>,
}

impl Family for GoppaArgs {
    fn describe(&self) -> Result<Description> {
        let mut code = GoppaDescription::new(self.n, 0);
        code.t = self.t;
        code.polynomial.clone_from(&self.polynomial);
        code.q = self.q;
        code.m = self.m;
        code.modulus = modulus(self.modulus.as_deref(), self.q)?;
        code.points.clone_from(&self.points);
        code.rows = self.rows;
        Ok(code.into())
    }

    fn rows(&self) -> Rows {
        Rows::of_flag(self.rows)
    }
}
