//! What the lanes need of a code, as plain matrices with a row for each input.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;

use crate::code::{Columns, check_matrix, power_rows};

#[derive(Debug)]
pub(crate) struct Tables<E> {
    /// Row i holds u_i x_i^j for every check j.
    pub(super) checks: Vec<E>,
    /// Row j holds z_i^j, where z_i = 1 / x_i is the root of a locator for column i. The point 0
    /// gets z = 0, which is never a root.
    pub(super) root_powers: Vec<E>,
    /// z_i, and the factor x_i / u_i of Forney's formula.
    pub(super) forney: Vec<[E; 2]>,
}

impl<E: Copy + Eq> Tables<E> {
    pub(crate) fn new<F: Field<Elem = E>>(f: &F, columns: &Columns<E>, checks: usize) -> Self {
        let points = columns.points.points();
        let mut roots = points.to_vec();
        f.inv_each(&mut roots);
        let mut factors = columns.check_scales.clone();
        f.inv_each(&mut factors);
        f.mul_each(&mut factors, points);
        Self {
            checks: check_matrix(f, points, &columns.check_scales, checks),
            root_powers: power_rows(f, &roots, &vec![f.one(); points.len()], checks),
            forney: roots.into_iter().zip(factors).map(Into::into).collect(),
        }
    }
}
