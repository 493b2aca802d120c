//! Systematic encoding, in the subfield alone.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use weftcode_field::{FiniteField, Matrix, PreparedMatrix};
use weftcode_poly::Poly;

use super::scalar;
use crate::CodeError;

/// A cyclic code whose parity matrix would have more entries divides by its generator.
const MOST_CYCLIC_ENTRIES: usize = 1 << 21;

/// The checks of a code over its subfield. They may depend on each other.
pub(super) struct CheckMatrix {
    pub(super) rows: usize,
    pub(super) length: usize,
    /// The numbers of its entries, column after column.
    pub(super) entries: Vec<u64>,
}

impl CheckMatrix {
    /// Refuses a matrix that takes more than about 400 MB or some tens of seconds to reduce, if a
    /// multiplication takes `cost` times as long as in a small field.
    pub(super) fn check_size(rows: usize, length: usize, cost: f64) -> Result<(), CodeError> {
        const MOST_ENTRIES: f64 = (1u64 << 25) as f64;
        const MOST_MULTIPLICATIONS: f64 = (1u64 << 36) as f64;
        let entries = rows as f64 * length as f64;
        if entries > MOST_ENTRIES || entries * rows.min(length) as f64 * cost > MOST_MULTIPLICATIONS
        {
            return Err(CodeError::TooLarge { rows, length });
        }
        Ok(())
    }
}

pub(super) struct Encoder<E> {
    /// The runs of columns that hold the message, ascending.
    message_runs: Vec<Range<usize>>,
    /// The other columns, ascending.
    parity_columns: Vec<usize>,
    /// Takes a message to its parity. Only a code with a generator can do without.
    matrix: Option<PreparedMatrix<E>>,
    generator: Option<Poly<E>>,
}

/// The runs of columns below `length` that lie between the ascending `gaps`.
fn runs_between(gaps: &[usize], length: usize) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for &end in gaps.iter().chain([&length]) {
        if start < end {
            runs.push(start..end);
        }
        start = end + 1;
    }
    runs
}

impl<E: Copy + Eq> Encoder<E> {
    /// For the multiples of a monic polynomial, given by numbers and lowest degree first.
    pub(super) fn of_generator<S: FiniteField<Elem = E>>(
        f: &S,
        length: usize,
        generator: &[u64],
    ) -> Self {
        let generator: Vec<E> = generator.iter().map(|&number| scalar(f, number)).collect();
        let redundancy = generator.len() - 1;
        let dimension = length - redundancy;
        // Kernels pad a row to a vector, so a narrow matrix is as large as one of 32 columns.
        let has_matrix = dimension.saturating_mul(redundancy.max(32)) <= MOST_CYCLIC_ENTRIES;
        let parity_columns: Vec<usize> = (dimension..length).collect();
        Self {
            message_runs: runs_between(&parity_columns, length),
            parity_columns,
            matrix: has_matrix.then(|| cyclic_matrix(f, &generator, dimension)),
            generator: Some(Poly::new(f, generator)),
        }
    }

    /// Eliminates from the last column on, so that the message stands as early as it can.
    pub(super) fn of_checks<S: FiniteField<Elem = E>>(
        f: &S,
        checks: &CheckMatrix,
    ) -> Result<Self, CodeError> {
        let &CheckMatrix { rows, length, ref entries } = checks;
        CheckMatrix::check_size(rows, length, f.multiplication_cost())?;
        let mirrored = |column: usize| length - 1 - column;
        let entry = |row, column| scalar(f, entries[mirrored(column) * rows + row]);
        let mut reduced = Matrix::from_fn(rows, length, entry);
        let pivots = reduced.row_reduce(f);

        let parity_columns: Vec<usize> =
            pivots.iter().rev().map(|&pivot| mirrored(pivot)).collect();
        let message_runs = runs_between(&parity_columns, length);
        let mut weights = Vec::new();
        for column in message_runs.iter().cloned().flatten() {
            let pivot_rows = (0..pivots.len()).rev();
            weights.extend(pivot_rows.map(|row| f.neg(reduced.row(row)[mirrored(column)])));
        }
        let matrix = Some(f.prepare(pivots.len(), &weights));
        Ok(Self { message_runs, parity_columns, matrix, generator: None })
    }

    /// The number n - k of parity symbols.
    pub(super) fn redundancy(&self) -> usize {
        self.parity_columns.len()
    }

    pub(super) fn message_runs(&self) -> &[Range<usize>] {
        &self.message_runs
    }

    pub(super) fn generator(&self) -> Option<&[E]> {
        self.generator.as_ref().map(Poly::coefficients)
    }

    pub(super) fn message(&self, row: &[E]) -> Vec<E> {
        let mut message = Vec::new();
        self.message_runs.iter().for_each(|run| message.extend_from_slice(&row[run.clone()]));
        message
    }

    pub(super) fn encode<S: FiniteField<Elem = E>>(&self, f: &S, message: &[E], row: &mut [E]) {
        // The parity starts out last. No symbol of it moves right, so it can be dealt out in place.
        let parity = &mut row[message.len()..];
        match &self.matrix {
            Some(matrix) => f.mul_prepared(message, matrix, parity),
            None => self.divide(f, message, parity),
        }
        for (index, &column) in self.parity_columns.iter().enumerate() {
            row[column] = row[message.len() + index];
        }
        let mut rest = message;
        for run in &self.message_runs {
            let (symbols, later) = rest.split_at(run.len());
            row[run.clone()].copy_from_slice(symbols);
            rest = later;
        }
    }

    /// How far each parity symbol of a row is from what its message asks for.
    pub(super) fn syndrome<S: FiniteField<Elem = E>>(&self, f: &S, row: &[E]) -> Vec<E> {
        let mut encoded = row.to_vec();
        self.encode(f, &self.message(row), &mut encoded);
        self.parity_columns.iter().map(|&column| f.sub(row[column], encoded[column])).collect()
    }

    fn divide<S: FiniteField<Elem = E>>(&self, f: &S, message: &[E], parity: &mut [E]) {
        let generator = self.generator.as_ref().expect("a code has a matrix or a generator");
        let mut shifted = vec![f.zero(); parity.len()];
        shifted.extend(message.iter().rev());
        let remainder = Poly::new(f, shifted).rem(f, generator).expect("a generator is monic");
        for (degree, symbol) in parity.iter_mut().rev().enumerate() {
            *symbol = f.neg(remainder.coefficient(f, degree));
        }
    }
}

/// The row of the message symbol at x^i is -(x^i modulo the generator), highest power first.
fn cyclic_matrix<S: FiniteField>(
    f: &S,
    generator: &[S::Elem],
    dimension: usize,
) -> PreparedMatrix<S::Elem> {
    let tail: Vec<_> = generator.iter().rev().skip(1).copied().collect();
    let mut entries = vec![f.zero(); dimension * tail.len()];
    let mut row = tail.clone();
    for stored in entries.chunks_exact_mut(tail.len().max(1)).rev() {
        stored.copy_from_slice(&row);
        let overflow = row.remove(0);
        row.push(f.zero());
        f.axpy(&mut row, f.neg(overflow), &tail);
    }
    f.prepare(tail.len(), &entries)
}
