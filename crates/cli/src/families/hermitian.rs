use anyhow::{Result, bail};
use clap::Args;
use weftcode_dynamic::{Code, Description, HermitianDescription, Order};

use super::{Entry, Family, Rows};
use crate::words::Table;

pub(super) const ENTRY: Entry = Entry::of::<HermitianArgs>(
    "hermitian",
    "One-point Hermitian codes, as q rows of q^2 symbols",
    EXAMPLES,
);

const EXAMPLES: &str = "Examples:
  echo 1 2 3 | weftcode encode hermitian --q 2 --m 3
  echo '[[2,2,null,0],[3,0,3,1]]' | weftcode decode hermitian --q 2 --m 3
  weftcode info hermitian --q 4 --m 37
  weftcode simulate hermitian --q 4 --m 37 --channel scattered --errors 12..14 --trials 1000";

#[derive(Args)]
#[command(next_help_heading = "Code")]
struct HermitianArgs {
    /// The curve is y^q + y = x^(q+1), over the field of q^2 elements
    #[arg(long)]
    q: Order,
    /// The highest pole order of a message, below q^3
    #[arg(long)]
    m: usize,
}

impl Family for HermitianArgs {
    fn describe(&self) -> Result<Description> {
        Ok(HermitianDescription::new(self.q, self.m).into())
    }

    fn rows(&self) -> Rows {
        Rows::OfFamily
    }

    fn regroup(&self, code: &Code, table: &Table<u128>) -> Option<Result<Vec<Vec<u128>>>> {
        Some(messages(code.dimensions(), table))
    }
}

/// Takes a line for each power of y that has coefficients, or all of them on one line.
fn messages(dimensions: &[usize], table: &Table<u128>) -> Result<Vec<Vec<u128>>> {
    let total: usize = dimensions.iter().sum();
    let used = dimensions.iter().filter(|&&k| k > 0).count();
    let lines = match table.rows() {
        1 => table.to_messages(&[total])?,
        rows if rows == used || rows == dimensions.len() => table.to_messages(dimensions)?,
        rows => bail!(
            "a message is {used} rows, or one row of {total} symbols, but the input has {rows} rows"
        ),
    };
    let mut symbols = lines.into_iter().flatten();
    Ok(dimensions.iter().map(|&k| symbols.by_ref().take(k).collect()).collect())
}
