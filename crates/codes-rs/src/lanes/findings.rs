//! What the lanes found out about groups of rows.

use alloc::vec::Vec;

/// The verdict on rows that are to share one locator, with the error as a `T`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Finding<T> {
    /// The lanes leave it to the decoder of single words.
    Open,
    /// There is no one shortest locator with all its roots among the points.
    NoFit,
    Error(T),
}

/// An error with the same positions in each of its rows. Some values may be zero.
#[derive(Clone, Copy)]
pub(crate) struct ErrorOfRows<'a, E> {
    /// Ascending.
    pub(crate) positions: &'a [usize],
    values: &'a [E],
    /// How far apart the values of the rows lie; 0 for a row alone.
    stride: usize,
}

impl<'a, E> ErrorOfRows<'a, E> {
    /// The values at the positions, in this row of the word.
    #[inline]
    pub(crate) fn values(&self, row: usize) -> &'a [E] {
        &self.values[row * self.stride..][..self.positions.len()]
    }
}

/// Where an error lies in the [`Store`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) positions: usize,
    pub(super) count: usize,
    pub(super) values: usize,
    pub(super) stride: usize,
}

#[derive(Debug)]
pub(super) struct Store<E> {
    pub(super) positions: Vec<usize>,
    pub(super) values: Vec<E>,
}

impl<E> Store<E> {
    #[inline]
    pub(super) fn resolve(&self, finding: Finding<Place>) -> Finding<ErrorOfRows<'_, E>> {
        match finding {
            Finding::Open => Finding::Open,
            Finding::NoFit => Finding::NoFit,
            Finding::Error(Place { positions, count, values, stride }) => {
                let positions = &self.positions[positions..][..count];
                Finding::Error(ErrorOfRows { positions, values: &self.values[values..], stride })
            }
        }
    }
}
