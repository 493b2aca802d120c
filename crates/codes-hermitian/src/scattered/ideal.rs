//! The functions that vanish at a set of points.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;

use super::ring;

/// A Gröbner basis: for each power b of y, the monic function of least pole order that vanishes at
/// the points and has y^b in its leading term.
pub(super) struct Ideal<E> {
    pub(super) basis: Vec<Vec<E>>,
    /// The number of points.
    pub(super) points: usize,
}

impl<E: Copy + Eq> Ideal<E> {
    /// Of all q^3 points of the curve: the multiples of x^(q^2) - x.
    pub(super) fn of_curve<F: Field<Elem = E>>(f: &F, q: usize) -> Self {
        let points = q * q * q;
        let mut vanishing = vec![f.zero(); points + 1];
        vanishing[points] = f.one();
        vanishing[q] = f.neg(f.one());
        Self { basis: ring::y_multiples(f, q, &vanishing), points }
    }

    /// Of the distinct points `(xs[i], ys[i])`, which join one at a time, by Kötter's method.
    pub(super) fn of_points<F: Field<Elem = E>>(f: &F, q: usize, xs: &[E], ys: &[E]) -> Self {
        let mut basis = ring::y_multiples(f, q, &[f.one()]);
        if xs.is_empty() {
            return Self { basis, points: 0 };
        }
        // Each function's values at the points that are still to join.
        let mut values = vec![vec![f.one(); xs.len()]; q];
        for power in 1..q {
            let (lower, higher) = values.split_at_mut(power);
            higher[0].copy_from_slice(&lower[power - 1]);
            f.mul_each(&mut higher[0], ys);
        }
        for (point, &x) in xs.iter().enumerate().rev() {
            let pivot = (0..q)
                .filter(|&power| values[power][point] != f.zero())
                .min_by_key(|&power| basis[power].len())
                .expect("some function vanishes at the other points but not at this one");
            let function = core::mem::take(&mut basis[pivot]);
            let own_values = core::mem::take(&mut values[pivot]);
            let inverse = f.inv(own_values[point]).expect("the pivot's value is not zero");
            for power in (0..q).filter(|&power| power != pivot) {
                let factor = f.neg(f.mul(values[power][point], inverse));
                if factor != f.zero() {
                    f.axpy(&mut basis[power], factor, &function);
                    f.axpy(&mut values[power][..point], factor, &own_values);
                }
            }
            // The pivot is multiplied by the vertical line through the point.
            basis[pivot] = vec![f.zero(); q + function.len()];
            basis[pivot][q..].copy_from_slice(&function);
            f.axpy(&mut basis[pivot], f.neg(x), &function);
            values[pivot] = own_values[..point].to_vec();
            f.mul_each(&mut values[pivot], xs);
            f.axpy(&mut values[pivot], f.neg(x), &own_values);
        }
        Self { basis, points: xs.len() }
    }

    /// The least pole order of a nonzero function that vanishes at the points.
    pub(super) fn least_order(&self) -> usize {
        self.basis.iter().map(Vec::len).min().expect("a basis has q functions") - 1
    }

    /// Replaces a function by the one of least pole order with the same values at the points.
    pub(super) fn reduce<F: Field<Elem = E>>(&self, f: &F, function: &mut Vec<E>) {
        for order in (self.least_order()..function.len()).rev() {
            let (leading, reducer) = (function[order], &self.basis[order % self.basis.len()]);
            if leading != f.zero() && reducer.len() <= order + 1 {
                f.axpy(&mut function[order + 1 - reducer.len()..], f.neg(leading), reducer);
            }
        }
        ring::trim(f, function);
    }
}
