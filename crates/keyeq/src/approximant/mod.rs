//! Approximant bases by divide and conquer, after Giorgi, Jeannerod and Villard, "On the
//! Complexity of Polynomial Matrix Computations".
//!
//! Rows of power series in z are combined until they vanish to some order. Each row has a level,
//! its shifted degree. At each order and column, the row of least level that does not vanish
//! cancels the others and is then multiplied by z. With z = 1/x that is one step of row reduction,
//! so the generalized Euclidean algorithm and Hermite-Padé approximation both run on it.

mod leaf;

use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::{Poly, PolyMatrix};

use leaf::Leaf;

pub(crate) struct Reduction<'a, F: Field> {
    f: &'a F,
    /// The level of each row.
    pub(crate) levels: Vec<i64>,
    /// For each column, the row that cancelled last, which also wins ties.
    pub(crate) pivots: Vec<usize>,
    /// The orders done so far.
    pub(crate) order: usize,
    /// Ends the work once every row but the pivots has at most this level, less the order.
    pub(crate) halt: Option<i64>,
    leaf: Leaf<F::Elem>,
}

/// Some rows of the basis, and their numbers.
type Rows<E> = (Vec<usize>, PolyMatrix<E>);

impl<'a, F: Field> Reduction<'a, F> {
    /// The last rows are the first pivots, one for each column. Each must be a unit vector.
    pub(crate) fn new(f: &'a F, levels: Vec<i64>, columns: usize) -> Self {
        let pivots = (levels.len() - columns..levels.len()).collect();
        Self { f, levels, pivots, order: 0, halt: None, leaf: Leaf::default() }
    }

    /// The rows that are no column's pivot.
    pub(crate) fn free_rows(&self) -> Vec<usize> {
        (0..self.levels.len()).filter(|row| !self.pivots.contains(row)).collect()
    }

    fn is_halted(&self) -> bool {
        let is_done = |row: usize, halt| {
            self.pivots.contains(&row) || self.levels[row] - self.order as i64 <= halt
        };
        self.halt.is_some_and(|halt| (0..self.levels.len()).all(|row| is_done(row, halt)))
    }

    /// Reduces `series` by `orders` more orders. Of the matrix that does so, it returns the rows
    /// that `wanted` picks at the end, and of those the first `width` columns.
    pub(crate) fn run(
        &mut self,
        series: &PolyMatrix<F::Elem>,
        orders: usize,
        width: usize,
        wanted: &dyn Fn(&Self) -> Vec<usize>,
    ) -> Rows<F::Elem> {
        let size = self.levels.len();
        if orders <= leaf::most_orders::<F>(size) {
            self.reduce_leaf(series, orders);
            let rows = wanted(self);
            let matrix =
                PolyMatrix::from_fn(rows.len(), width, |i, j| self.leaf.entry(self.f, rows[i], j));
            return (rows, matrix);
        }
        let half = orders / 2;
        let (_, first) = self.run(series, half, size, &|_| (0..size).collect());
        let (rows, second) = if self.is_halted() {
            let rows = wanted(self);
            let unit = |i: usize, j| if rows[i] == j { Poly::one(self.f) } else { Poly::zero() };
            let selection = PolyMatrix::from_fn(rows.len(), size, unit);
            (rows, selection)
        } else {
            let rest = first.mul_window(self.f, series, half, orders - half);
            self.run(
                &rest.expect("the basis has a column for each series"),
                orders - half,
                size,
                wanted,
            )
        };
        let first = if width == size {
            first
        } else {
            PolyMatrix::from_fn(size, width, |i, j| first[(i, j)].clone())
        };
        (rows, second.mul(self.f, &first).expect("the first half has every row of the basis"))
    }
}
