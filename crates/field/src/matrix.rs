use alloc::vec;
use alloc::vec::Vec;

use crate::Field;

/// A dense matrix of field elements, for Gaussian elimination. Methods are handed the field.
///
/// ```
/// use weftcode_field::{Matrix, Prime32};
///
/// let f = Prime32::new(7)?;
/// let matrix = Matrix::from_fn(2, 3, |i, j| [[1, 2, 3], [2, 4, 1]][i][j]);
/// assert_eq!(matrix.rank(&f), 2);
/// assert_eq!(matrix.kernel(&f), [[5, 1, 0]]);
/// assert_eq!(matrix.solve(&f, &[4, 3]), Some(vec![1, 0, 1]));
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<E> {
    rows: usize,
    columns: usize,
    entries: Vec<E>,
}

impl<E: Copy + Eq> Matrix<E> {
    /// The matrix whose entry in row `i` and column `j` is `entry(i, j)`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        let mut entries = Vec::with_capacity(rows.saturating_mul(columns));
        for i in 0..rows {
            entries.extend((0..columns).map(|j| entry(i, j)));
        }
        Self { rows, columns, entries }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One row. Like slice indexing, this panics past the end.
    pub fn row(&self, row: usize) -> &[E] {
        &self.entries[row.saturating_mul(self.columns)..][..self.columns]
    }

    /// Brings the matrix to reduced row echelon form and returns the pivot column of each
    /// nonzero row.
    pub fn row_reduce<F: Field<Elem = E>>(&mut self, f: &F) -> Vec<usize> {
        let mut pivots = Vec::new();
        let width = self.columns;
        for column in 0..width {
            let rank = pivots.len();
            let usable = |row: usize| Some((row, f.inv(self.entries[row * width + column])?));
            let Some((found, inverse)) = (rank..self.rows).find_map(usable) else { continue };
            for j in column..width {
                self.entries.swap(rank * width + j, found * width + j);
            }
            let (above, rest) = self.entries.split_at_mut(rank * width);
            let (pivot_row, below) = rest.split_at_mut(width);
            f.scale(&mut pivot_row[column..], inverse);
            for row in above.chunks_exact_mut(width).chain(below.chunks_exact_mut(width)) {
                let factor = f.neg(row[column]);
                if factor != f.zero() {
                    f.axpy(&mut row[column..], factor, &pivot_row[column..]);
                }
            }
            pivots.push(column);
        }
        pivots
    }

    /// The number of independent rows over the field `f`.
    pub fn rank<F: Field<Elem = E>>(&self, f: &F) -> usize {
        self.clone().row_reduce(f).len()
    }

    /// A basis of the vectors x with `self * x = 0`. Each ends in a one, followed by zeros, and
    /// they are ordered by the place of that one.
    pub fn kernel<F: Field<Elem = E>>(&self, f: &F) -> Vec<Vec<E>> {
        let mut reduced = self.clone();
        let pivots = reduced.row_reduce(f);
        let free = (0..self.columns).filter(|column| pivots.binary_search(column).is_err());
        free.map(|column| {
            let mut vector = vec![f.zero(); self.columns];
            vector[column] = f.one();
            for (row, &pivot) in pivots.iter().enumerate() {
                vector[pivot] = f.neg(reduced.row(row)[column]);
            }
            vector
        })
        .collect()
    }

    /// Some x with `self * x = target`; `None` if there is none or `target` has the wrong length.
    pub fn solve<F: Field<Elem = E>>(&self, f: &F, target: &[E]) -> Option<Vec<E>> {
        if target.len() != self.rows {
            return None;
        }
        let entry = |i: usize, j: usize| self.row(i).get(j).copied().unwrap_or(target[i]);
        let mut augmented = Self::from_fn(self.rows, self.columns + 1, entry);
        let mut solution = vec![f.zero(); self.columns];
        for (row, pivot) in augmented.row_reduce(f).into_iter().enumerate() {
            *solution.get_mut(pivot)? = augmented.row(row)[self.columns];
        }
        Some(solution)
    }
}
