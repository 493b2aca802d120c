//! The erasures of one row, checked and reduced to bases.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::{Code, InputError, RankErasures};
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
    let is_invalid =
        |(row, &element)| is_outside(row) || code.field().find_invalid(&[element]).is_some();
    if let Some(index) = erasures.row_erasures().position(is_invalid) {
        return Err(InputError::RowErasure { index });
    }
    let is_invalid = |(row, vector): (_, &[u64])| {
        is_outside(row) || vector.len() != length || vector.iter().any(|&s| s >= order)
    };
    erasures
        .column_erasures()
        .position(is_invalid)
        .map_or(Ok(()), |index| Err(InputError::ColumnErasure { index, length, order }))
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
        let elements: Vec<E> = erasures
            .row_erasures()
            .filter(|(row, _)| applies(*row, of_elements))
            .map(|(_, &a)| a)
            .collect();

        let given = erasures.column_erasures().filter(|(row, _)| applies(*row, of_vectors));
        let mut entries = Vec::new();
        for &scalar in given.flat_map(|(_, vector)| vector) {
            entries.push(e.scalar(scalar).expect("the erasures are checked"));
        }
        let plain = of_vectors.map_or_else(
            || erasures.symbols().touched_columns(),
            |row| erasures.symbols().in_row(row).collect(),
        );
        for column in plain {
            let mut unit = vec![f.zero(); n];
            unit[column] = f.one();
            entries.extend(unit);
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
