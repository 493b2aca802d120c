//! The erasures of one row, checked and reduced to bases.

use alloc::vec::Vec;

use weftcode_core::{Code, Erasures, InputError, RankErasures};
use weftcode_field::{FiniteField, Matrix};
use weftcode_poly::SkewPoly;

use crate::Gabidulin;

#[derive(Clone)]
pub(crate) struct Known<E> {
    /// The row erasures, and their minimal polynomial.
    pub(crate) elements: Vec<E>,
    pub(crate) polynomial: SkewPoly<E>,
    /// The column erasures in reduced echelon form, and their pivots.
    vectors: Matrix<E>,
    pivots: Vec<usize>,
}

pub(crate) fn check<F: FiniteField>(
    code: &Gabidulin<F>,
    erasures: &RankErasures<F::Elem>,
) -> Result<(), InputError> {
    let (length, order) = (code.length(), code.extension().subfield_order());
    let is_outside = |row: Option<usize>| row >= Some(code.rows());
    for (index, (row, &element)) in erasures.row_erasures().enumerate() {
        if is_outside(row) || code.field().find_invalid(&[element]).is_some() {
            return Err(InputError::RowErasure { index });
        }
    }
    for (index, (row, vector)) in erasures.column_erasures().enumerate() {
        if is_outside(row) || !is_over_subfield(vector, length, order) {
            return Err(InputError::ColumnErasure { index, length, order });
        }
    }
    Ok(())
}

fn is_over_subfield(vector: &[u64], length: usize, order: u64) -> bool {
    vector.len() == length && vector.iter().all(|&scalar| scalar < order)
}

/// The columns with an erased symbol in one row, or for `None` in any row.
fn erased_columns(erasures: &Erasures, row: Option<usize>) -> Vec<usize> {
    row.map_or_else(|| erasures.touched_columns(), |row| erasures.in_row(row).collect())
}

impl<E: Copy + Eq + Send + Sync> Known<E> {
    /// The row erasures of the first row given and the column erasures of the second. `None`
    /// stands for those of all rows together.
    pub(crate) fn new<F: FiniteField<Elem = E>>(
        code: &Gabidulin<F>,
        erasures: &RankErasures<E>,
        [of_elements, of_vectors]: [Option<usize>; 2],
    ) -> Self {
        let (e, f, n) = (code.extension(), code.field(), code.length());
        let applies = |own: Option<usize>, wanted: Option<usize>| {
            own.zip(wanted).is_none_or(|(own, wanted)| own == wanted)
        };
        let mut elements = Vec::new();
        for (row, &element) in erasures.row_erasures() {
            if applies(row, of_elements) {
                elements.push(element);
            }
        }

        let mut entries = Vec::new();
        for (row, vector) in erasures.column_erasures() {
            for &scalar in if applies(row, of_vectors) { vector } else { &[] } {
                entries.push(e.scalar(scalar).expect("the erasures are checked"));
            }
        }
        for column in erased_columns(erasures.symbols(), of_vectors) {
            let start = entries.len();
            entries.resize(start + n, f.zero());
            entries[start + column] = f.one();
        }
        let mut vectors = Matrix::from_fn(entries.len() / n, n, |i, j| entries[i * n + j]);
        let pivots = vectors.row_reduce(f);
        Self { polynomial: SkewPoly::minimal(e, &elements), elements, vectors, pivots }
    }

    /// The number of independent row erasures.
    pub(crate) fn row_count(&self) -> usize {
        self.polynomial.degree().expect("a minimal polynomial is not zero")
    }

    /// The number of independent column erasures.
    pub(crate) fn column_count(&self) -> usize {
        self.pivots.len()
    }

    /// The number of checks that the erasures use up.
    pub(crate) fn count(&self) -> usize {
        self.row_count() + self.column_count()
    }

    /// The inner product of each column erasure with a check vector.
    pub(crate) fn locators<F: FiniteField<Elem = E>>(&self, f: &F, checks: &[E]) -> Vec<E> {
        crate::component::apply(f, &self.vectors, self.pivots.len(), checks)
    }

    /// The error of a row without what the erasures can explain. Its rank is that of the rest.
    pub(crate) fn remove<F: FiniteField<Elem = E>>(
        &self,
        code: &Gabidulin<F>,
        error: &[E],
    ) -> Vec<E> {
        let (f, mut rest) = (code.field(), self.polynomial.evaluate_each(code.extension(), error));
        for (index, &pivot) in self.pivots.iter().enumerate() {
            let factor = f.neg(rest[pivot]);
            f.axpy(&mut rest, factor, self.vectors.row(index));
        }
        rest
    }
}
