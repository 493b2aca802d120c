use anyhow::Result;
use clap::{Args, ValueEnum};
use weftcode_dynamic::{Description, GabidulinDescription, Interleaving, Order};

use super::shape::ShapeArgs;
use super::{Entry, Family, Rows};
use crate::args::{modulus, number};

pub(super) const ENTRY: Entry = Entry::of::<GabidulinArgs>(
    "gabidulin",
    "Interleaved Gabidulin codes, in the rank metric",
    EXAMPLES,
);

const EXAMPLES: &str = "Examples:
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
struct GabidulinArgs {
    /// The order of the subfield, over which ranks are taken
    #[arg(long)]
    q: Order,
    /// The symbols lie in the field of q^m elements
    #[arg(long)]
    m: u32,
    #[command(flatten)]
    shape: ShapeArgs,
    /// The modulus of that field over its prime field, as an integer or a polynomial
    #[arg(long, allow_hyphen_values = true)]
    modulus: Option<String>,
    /// The evaluation points, independent over GF(q), or @FILE [default: 1, x, ..., x^(n-1)]
    #[arg(long, value_delimiter = ',', value_parser = number::parse::<u128>, value_name = "X,X,...")]
    points: Option<Vec<u128>>,
    /// How several rows make one matrix
    #[arg(long, value_enum, default_value = "horizontal")]
    interleaving: Stacking,
    /// A message is the first k symbols of its row, not a polynomial's coefficients
    #[arg(long)]
    systematic: bool,
}

impl Family for GabidulinArgs {
    fn describe(&self) -> Result<Description> {
        let mut code =
            GabidulinDescription::new(self.q, self.m, self.shape.n, self.shape.k.clone());
        code.rows = self.shape.rows;
        code.modulus = modulus(self.modulus.as_deref(), self.q)?;
        code.points.clone_from(&self.points);
        code.interleaving = match self.interleaving {
            Stacking::Horizontal => Interleaving::Horizontal,
            Stacking::Vertical => Interleaving::Vertical,
        };
        code.systematic = self.systematic;
        Ok(code.into())
    }

    fn rows(&self) -> Rows {
        self.shape.fixed_rows()
    }
}
