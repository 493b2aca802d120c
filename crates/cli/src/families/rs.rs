use anyhow::Result;
use clap::Args;
use weftcode_dynamic::{Description, Order, RsDescription};

use super::shape::ShapeArgs;
use super::{Entry, Family, Rows};
use crate::args::{modulus, number};

pub(super) const ENTRY: Entry =
    Entry::of::<RsArgs>("rs", "Interleaved generalized Reed-Solomon codes", EXAMPLES);

const EXAMPLES: &str = "Examples:
  echo 1 2 3 | weftcode encode rs --q 11 --n 10 --k 3
  echo '6 ? 2 0 0 2 9 8 1 7' | weftcode decode rs --q 11 --n 10 --k 3
  echo 3 3 3 3 3 7 7 7 7 0 | weftcode decode rs --q 11 --n 10 --k 2 --decoder list --radius 6
  echo 1 2 3 4 5 6 7 8 9 10 11 11 10 14 6 | weftcode decode rs --q 16 --n 15 --k 11 --first-root 1
  weftcode info rs --q 256 --n 255 --k 223 --rows 5
  weftcode simulate rs --q 17 --n 16 --k 7 --rows 2 --errors 4..7 --trials 1000";

#[derive(Args)]
#[command(next_help_heading = "Code")]
struct RsArgs {
    /// The order of the field: 256, 2^8, 2**8 or 2^61-1
    #[arg(long)]
    q: Order,
    #[command(flatten)]
    shape: ShapeArgs,
    /// The field's modulus, as an integer or a polynomial [default: Conway's, up to 65536 elements]
    #[arg(long, allow_hyphen_values = true)]
    modulus: Option<String>,
    /// The evaluation points, or @FILE [default: the powers of alpha, with 0 last when n = q]
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "X,X,...")]
    points: Option<Vec<u128>>,
    /// The nonzero column multipliers, or @FILE [default: all 1]
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "V,V,...")]
    multipliers: Option<Vec<u128>>,
    /// A message is the first k symbols of its row, not a polynomial's coefficients
    #[arg(long)]
    systematic: bool,
    /// The cyclic, systematic code with the roots alpha^B, alpha^(B+1), ...: highest power first,
    /// parity last. B is 1 for MATLAB and galois, and 0 for reedsolo and QR codes
    #[arg(long, value_name = "B")]
    first_root: Option<u64>,
    /// Its roots are alpha^(P B), alpha^(P (B+1)), ...; libfec's `prim` [default: 1]
    #[arg(long, value_name = "P")]
    root_step: Option<u64>,
    /// The alpha of those roots; reedsolo's `generator` [default: the least primitive element]
    #[arg(long, value_parser = number::parse::<u128>, value_name = "A")]
    alpha: Option<u128>,
}

impl Family for RsArgs {
    fn describe(&self) -> Result<Description> {
        let mut code = RsDescription::new(self.q, self.shape.n, self.shape.k.clone());
        code.rows = self.shape.rows;
        code.modulus = modulus(self.modulus.as_deref(), self.q)?;
        code.points.clone_from(&self.points);
        code.multipliers.clone_from(&self.multipliers);
        code.systematic = self.systematic;
        code.first_root = self.first_root;
        code.root_step = self.root_step;
        code.alpha = self.alpha;
        Ok(code.into())
    }

    fn rows(&self) -> Rows {
        self.shape.fixed_rows()
    }
}
