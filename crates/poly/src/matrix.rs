use alloc::vec;
use alloc::vec::Vec;
use core::ops::Index;

use weftcode_field::Field;

use crate::Poly;

/// A matrix of polynomials. Index it with `matrix[(row, column)]`.
///
/// ```
/// use weftcode_poly::{Poly, PolyMatrix, field::Prime32};
///
/// let f = Prime32::new(7)?;
/// let row = PolyMatrix::from_fn(1, 2, |_, j| Poly::monomial(&f, j)); // (1, x)
/// let column = PolyMatrix::from_fn(2, 1, |i, _| Poly::monomial(&f, i));
/// let product = row.mul(&f, &column).ok_or("the shapes do not fit")?;
/// assert_eq!(product[(0, 0)].coefficients(), [1, 0, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolyMatrix<E> {
    rows: usize,
    columns: usize,
    entries: Vec<Poly<E>>,
}

impl<E> PolyMatrix<E> {
    /// The matrix whose entry in row `i` and column `j` is `entry(i, j)`, asked for row by row.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Poly<E>,
    ) -> Self {
        Self::from_dyn_fn(rows, columns, &mut entry)
    }

    /// Apart from `from_fn`, so that it is not compiled again for every closure.
    #[inline(never)]
    fn from_dyn_fn(
        rows: usize,
        columns: usize,
        entry: &mut dyn FnMut(usize, usize) -> Poly<E>,
    ) -> Self {
        let mut entries = Vec::with_capacity(rows.saturating_mul(columns));
        for i in 0..rows {
            for j in 0..columns {
                entries.push(entry(i, j));
            }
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
    pub fn row(&self, row: usize) -> &[Poly<E>] {
        &self.entries[row.saturating_mul(self.columns)..][..self.columns]
    }

    /// The entries, row after row.
    pub fn into_entries(self) -> Vec<Poly<E>> {
        self.entries
    }
}

impl<E: Copy + Eq> PolyMatrix<E> {
    /// The identity matrix.
    pub fn identity<F: Field<Elem = E>>(f: &F, size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { Poly::one(f) } else { Poly::zero() })
    }

    /// The product `self * other`; `None` unless `other` has a row for each column of `self`.
    pub fn mul<F: Field<Elem = E>>(&self, f: &F, other: &Self) -> Option<Self> {
        self.mul_window(f, other, 0, usize::MAX)
    }

    /// `len` coefficients of each entry of [`Self::mul`], from degree `first` on. They cost less
    /// than the whole product.
    pub fn mul_window<F: Field<Elem = E>>(
        &self,
        f: &F,
        other: &Self,
        first: usize,
        len: usize,
    ) -> Option<Self> {
        if self.columns != other.rows {
            return None;
        }
        let (a, b) = (self.coefficient_lists(), other.coefficient_lists());
        let mut windows = self.blank_windows(other, first, len, f.zero());
        f.convolve_matrices(self.columns, &a, &b, first, &mut as_slices(&mut windows));
        let mut entries = Vec::with_capacity(windows.len());
        for window in windows {
            entries.push(Poly::new(f, window));
        }
        Some(Self { rows: self.rows, columns: other.columns, entries })
    }

    /// Zeros for each entry of a product, as many as it has in the window. Like the other helpers
    /// that know no field, it is compiled once for all fields with one type of element.
    #[inline(never)]
    fn blank_windows(&self, other: &Self, first: usize, len: usize, zero: E) -> Vec<Vec<E>> {
        let mut windows = Vec::with_capacity(self.rows * other.columns);
        for i in 0..self.rows {
            for j in 0..other.columns {
                let mut full = 0;
                for k in 0..self.columns {
                    if let (Some(a), Some(b)) = (self[(i, k)].degree(), other[(k, j)].degree()) {
                        full = full.max(a + b + 1);
                    }
                }
                windows.push(vec![zero; full.saturating_sub(first).min(len)]);
            }
        }
        windows
    }

    #[inline(never)]
    fn coefficient_lists(&self) -> Vec<&[E]> {
        self.entries.iter().map(Poly::coefficients).collect()
    }
}

#[inline(never)]
fn as_slices<E>(lists: &mut [Vec<E>]) -> Vec<&mut [E]> {
    lists.iter_mut().map(Vec::as_mut_slice).collect()
}

impl<E> Index<(usize, usize)> for PolyMatrix<E> {
    type Output = Poly<E>;

    fn index(&self, (row, column): (usize, usize)) -> &Poly<E> {
        &self.row(row)[column]
    }
}
