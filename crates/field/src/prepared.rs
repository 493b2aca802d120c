use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::Field;

/// A matrix laid out by [`Field::prepare`] for that field's kernels. Clones share the entries.
///
/// Any other field with the same type of element can multiply by it too, perhaps more slowly. That
/// field reads the entries as elements of its own.
///
/// ```
/// use weftcode_field::{Field, Prime32};
///
/// let f = Prime32::new(7)?;
/// let matrix = f.prepare(3, &[1, 2, 3, 4, 5, 6]); // two rows of three
/// let mut product = [0; 3];
/// f.mul_prepared(&[1, 2], &matrix, &mut product);
/// assert_eq!(product, [2, 5, 1]);
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone, Debug)]
pub struct PreparedMatrix<E> {
    rows: usize,
    columns: usize,
    /// The stored length of a row; at least 1.
    stride: usize,
    /// Where the first row starts, so that rows lie on cache lines.
    start: usize,
    storage: Arc<Vec<E>>,
    /// `None` if the rows are stored as they are.
    unpack: Option<Unpack<E>>,
}

/// Reads the entry in one column of a row that is stored in a field's own way.
type Unpack<E> = fn(&[E], usize) -> E;

impl<E: Copy> PreparedMatrix<E> {
    /// Stores each row as `write_row` leaves it in `stride` zeros.
    fn with_layout(
        columns: usize,
        entries: &[E],
        stride: usize,
        zero: E,
        write_row: impl Fn(&[E], &mut [E]),
    ) -> Self {
        const CACHE_LINE: usize = 64;
        let rows = entries.len().checked_div(columns).unwrap_or(0);
        let stride = stride.max(1);
        let slack = CACHE_LINE / size_of::<E>().max(1);
        let mut storage = alloc::vec![zero; rows * stride + slack];
        let start = storage.as_ptr().align_offset(CACHE_LINE).min(slack);
        storage.truncate(start + rows * stride);
        let stored_rows = storage[start..].chunks_exact_mut(stride);
        for (row, stored) in entries.chunks_exact(columns.max(1)).zip(stored_rows) {
            write_row(row, stored);
        }
        Self { rows, columns, stride, start, storage: Arc::new(storage), unpack: None }
    }

    /// Stores each row as `pack` leaves it in `stride` zeros. Other fields read it with `unpack`.
    pub(crate) fn packed(
        columns: usize,
        entries: &[E],
        stride: usize,
        zero: E,
        pack: fn(&[E], &mut [E]),
        unpack: Unpack<E>,
    ) -> Self {
        Self { unpack: Some(unpack), ..Self::with_layout(columns, entries, stride, zero, pack) }
    }

    /// Stores the rows as they are, padded with zeros to a multiple of `multiple`.
    pub(crate) fn padded(columns: usize, entries: &[E], multiple: usize, zero: E) -> Self {
        let copy = |row: &[E], stored: &mut [E]| stored[..row.len()].copy_from_slice(row);
        Self::with_layout(columns, entries, columns.next_multiple_of(multiple), zero, copy)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Whether it has the one packed layout there is, that of `Binary8`.
    #[inline]
    pub(crate) fn is_packed(&self) -> bool {
        self.unpack.is_some()
    }

    /// Whether a kernel may read its rows as they are, `multiple` entries at a time.
    #[inline]
    pub(crate) fn is_padded_to(&self, multiple: usize) -> bool {
        !self.is_packed() && self.stride.is_multiple_of(multiple)
    }

    /// Each entry of a vector with the stored row that it multiplies.
    #[inline]
    pub(crate) fn dense_terms(&self, vector: &[E]) -> impl Iterator<Item = (E, &[E])> + Clone {
        vector.iter().copied().zip(self.storage[self.start..].chunks_exact(self.stride))
    }

    /// Each value of a sparse vector with its stored row. Indices past the last row are left out.
    #[inline]
    pub(crate) fn sparse_terms(
        &self,
        indices: &[usize],
        values: &[E],
    ) -> impl Iterator<Item = (E, &[E])> + Clone {
        let (stored, stride, rows) = (&self.storage[self.start..], self.stride, self.rows);
        let present = indices.iter().zip(values).filter(move |(index, _)| **index < rows);
        present.map(move |(&index, &value)| (value, &stored[index * stride..][..stride]))
    }
}

/// The weighted sum of stored rows, in any layout.
pub(crate) fn sum_rows<'a, F: Field<Elem: 'a>>(
    f: &F,
    matrix: &PreparedMatrix<F::Elem>,
    terms: impl Iterator<Item = (F::Elem, &'a [F::Elem])>,
    out: &mut [F::Elem],
) {
    let columns = out.len().min(matrix.columns);
    let out = &mut out[..columns];
    out.fill(f.zero());
    for (weight, row) in terms.filter(|(weight, _)| *weight != f.zero()) {
        let Some(unpack) = matrix.unpack else {
            f.axpy(out, weight, row);
            continue;
        };
        for (column, sum) in out.iter_mut().enumerate() {
            *sum = f.add(*sum, f.mul(weight, unpack(row, column)));
        }
    }
}

/// Implements both prepared products of `Field` with the field's own method `sum_rows`.
macro_rules! products_by_sum_rows {
    ($elem:ty) => {
        fn mul_prepared(
            &self,
            vector: &[$elem],
            matrix: &PreparedMatrix<$elem>,
            out: &mut [$elem],
        ) {
            self.sum_rows(matrix, matrix.dense_terms(vector), out);
        }

        fn mul_prepared_sparse(
            &self,
            indices: &[usize],
            values: &[$elem],
            matrix: &PreparedMatrix<$elem>,
            out: &mut [$elem],
        ) {
            self.sum_rows(matrix, matrix.sparse_terms(indices, values), out);
        }
    };
}
pub(crate) use products_by_sum_rows;
