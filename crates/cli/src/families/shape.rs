//! The flags that give the size of a word, for the families over a field.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use weftcode::field::FiniteField;

use super::check_rows;
use crate::args::elements;
use crate::words::{Layout, Table};

#[derive(Args, Clone)]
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
    pub(super) fn points<F: FiniteField>(
        &self,
        field: &F,
        numbers: &[u128],
    ) -> Result<Vec<F::Elem>> {
        ensure!(
            numbers.len() == self.n,
            "--points has {} points, but --n is {}",
            numbers.len(),
            self.n
        );
        elements(field, numbers, "--points")
    }

    /// A received word or else messages, with as many rows as the flags allow.
    pub(super) fn read<F: FiniteField>(
        &self,
        field: &F,
        file: &Option<PathBuf>,
        is_received: bool,
    ) -> Result<Table<F::Elem>> {
        let are_rows_known = self.rows.is_some() || self.k.len() > 1;
        let layout = match is_received {
            true => Layout::word(self.n, are_rows_known),
            false => Layout::messages(self.k.first().copied(), are_rows_known),
        };
        let table = Table::of_elements(field, file, layout)?;
        check_rows(table.rows(), self.rows, ("--k", self.k.len()))?;
        Ok(table)
    }
}
