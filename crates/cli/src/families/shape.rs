//! The flags that give the size of a word, for the families over a field.

use clap::Args;

use super::Rows;

#[derive(Args)]
pub(super) struct ShapeArgs {
    /// The length
    #[arg(long)]
    pub(super) n: usize,
    /// The dimension of every row, or of each row
    #[arg(long, required = true, value_delimiter = ',', value_name = "K[,K...]")]
    pub(super) k: Vec<usize>,
    /// The number of rows [default: that of the input, or of the dimensions]
    #[arg(long, value_name = "L")]
    pub(super) rows: Option<usize>,
}

impl ShapeArgs {
    pub(super) fn fixed_rows(&self) -> Rows {
        Rows::of_flags(self.rows, "--k", self.k.len())
    }
}
