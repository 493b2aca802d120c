//! The problem as series in 1/x, and its solution by divide and conquer.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::{Poly, PolyMatrix};

use super::Approximation;
use crate::approximant::Reduction;

/// The problem as both algorithms take it.
pub(super) struct Expansion<E> {
    /// The level of each row of the identity.
    pub(super) levels: Vec<i64>,
    pub(super) orders: usize,
    pub(super) columns: Vec<Column<E>>,
}

pub(super) struct Column<E> {
    /// deg G - T: at level 0, this many leading terms of the series must cancel.
    pub(super) excess: i64,
    /// For each row, S / G from the term 1/x on.
    pub(super) series: Vec<Poly<E>>,
}

impl<E: Copy + Eq> Expansion<E> {
    /// Compares estimates of the two algorithms' multiplications, which were fitted to timings.
    pub(super) fn is_long(&self) -> bool {
        let (rows, columns) = (self.levels.len(), self.columns.len());
        let longest = self.levels.iter().map(|level| 1 - level).max().unwrap_or(0) as usize;
        let (size, halvings) = (rows + columns, (2 + self.orders / 32).ilog2() as usize);
        // With several multipliers, the iterative algorithm soon drops some rows as too high.
        rows * rows.div_ceil(3) * columns * longest > size * size * halvings * (60 + 5 * size / 2)
    }

    /// The level at which the row that only subtracts a column's modulus starts.
    pub(super) fn modulus_level(&self, column: &Column<E>) -> i64 {
        column.excess + 1 - self.orders as i64
    }

    pub(super) fn halve<F: Field<Elem = E>>(&self, f: &F) -> Vec<Approximation<E>> {
        let (rows, columns) = (self.levels.len(), self.columns.len());
        let series =
            PolyMatrix::from_fn(rows + columns, columns, |i, j| match self.levels.get(i) {
                Some(level) => {
                    let delay = (level + 1 - self.modulus_level(&self.columns[j])) as usize;
                    let terms = self.columns[j].series[i].coefficients();
                    Poly::new(f, [&vec![f.zero(); delay], terms].concat())
                }
                None if i == rows + j => Poly::one(f),
                None => Poly::zero(),
            });
        let moduli = self.columns.iter().map(|column| self.modulus_level(column));
        let mut reduction =
            Reduction::new(f, self.levels.iter().copied().chain(moduli).collect(), columns);
        let low = |done: &Reduction<'_, F>| {
            (0..rows + columns).filter(|&row| done.levels[row] <= 0).collect()
        };
        let (found, basis) = reduction.run(&series, self.orders, rows, &low);
        let solution = |(index, &row): (usize, &usize)| {
            let level = reduction.levels[row];
            let reversed = |(entry, start): (&Poly<E>, &i64)| {
                entry.reversed(f, (level + 1 - start).max(0) as usize)
            };
            let multipliers = basis.row(index).iter().zip(&self.levels).map(reversed).collect();
            Approximation { multipliers, slack: -level as usize }
        };
        found.iter().enumerate().map(solution).collect()
    }
}
