//! Up to 64 rows times one matrix: syndromes, encoding and its inverse.

use alloc::vec::Vec;
use core::ops::Range;

use weftcode_field::{LANES, Lanes, Packed};

/// Fewer rows than this are multiplied faster one by one.
pub(crate) const FEWEST_ROWS: usize = 40;

#[derive(Debug)]
pub(crate) struct Product<E> {
    inputs: Vec<Packed<E>>,
    outputs: Vec<Packed<E>>,
}

impl<E> Default for Product<E> {
    fn default() -> Self {
        Self { inputs: Vec::new(), outputs: Vec::new() }
    }
}

fn starts(stride: usize) -> [usize; LANES] {
    core::array::from_fn(|lane| lane * stride)
}

impl<E: Copy> Product<E> {
    /// Multiplies the start of each row of `length` symbols by a matrix with `width` columns.
    pub(crate) fn multiply(
        &mut self,
        lanes: &dyn Lanes<E>,
        rows: &[E],
        length: usize,
        matrix: &[E],
        width: usize,
    ) -> &[Packed<E>] {
        let filler = lanes.splat(rows[0]);
        self.inputs.resize(matrix.len() / width, filler);
        self.outputs.resize(width, filler);
        lanes.gather(rows, &starts(length)[..rows.len() / length], &mut self.inputs);
        lanes.combine(&self.inputs, matrix, &mut self.outputs);
        &self.outputs
    }

    /// Writes the last products into rows of `length` symbols, from column `first` on.
    pub(crate) fn write(&self, lanes: &dyn Lanes<E>, rows: &mut [E], length: usize, first: usize) {
        let count = rows.len() / length;
        lanes.scatter(&self.outputs, &mut rows[first..], &starts(length)[..count]);
    }

    /// Replaces these columns of each row by the product of its start with `matrix`, and returns
    /// the last rows if they are too few for that.
    pub(crate) fn replace_in_rows<'a>(
        lanes: &dyn Lanes<E>,
        rows: &'a mut [E],
        length: usize,
        matrix: &[E],
        columns: Range<usize>,
    ) -> &'a mut [E] {
        let mut product = Self::default();
        for group in rows.chunks_mut(LANES * length) {
            if group.len() < FEWEST_ROWS * length {
                return group;
            }
            product.multiply(lanes, group, length, matrix, columns.len());
            product.write(lanes, group, length, columns.start);
        }
        &mut []
    }
}
