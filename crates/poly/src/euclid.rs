//! The extended Euclidean algorithm in quasi-linear time.

use weftcode_field::Field;

use crate::poly::invert;
use crate::{Poly, PolyMatrix};

/// While the degree has at most this far to fall, plain division steps are faster.
const HALF_GCD_CUTOFF: usize = 64;

type Pair<E> = [Poly<E>; 2];

fn canonical_pair<F: Field>(f: &F, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Pair<F::Elem> {
    [a.clone().canonical(f), b.clone().canonical(f)]
}

fn apply<F: Field>(f: &F, matrix: &PolyMatrix<F::Elem>, pair: &Pair<F::Elem>) -> Pair<F::Elem> {
    let product = matrix.mul(f, &PolyMatrix::from_fn(2, 1, |i, _| pair[i].clone()));
    let mut column = product.expect("the matrix is 2 x 2").into_entries();
    [0, 1].map(|i| core::mem::take(&mut column[i]))
}

/// One division, which moves both the remainders and the matrix that leads to them.
fn step<F: Field>(f: &F, [a, b]: &mut Pair<F::Elem>, matrix: &mut PolyMatrix<F::Elem>) {
    let (quotient, remainder) =
        a.div_rem(f, b).expect("the algorithm stops before a zero remainder");
    *a = core::mem::replace(b, remainder);
    *matrix = PolyMatrix::from_fn(2, 2, |i, j| match i {
        0 => matrix[(1, j)].clone(),
        _ => matrix[(0, j)].sub(f, &quotient.mul(f, &matrix[(1, j)])),
    });
}

fn until<F: Field>(f: &F, pair: &Pair<F::Elem>, stop: usize) -> PolyMatrix<F::Elem> {
    let mut matrix = PolyMatrix::identity(f, 2);
    if pair[1].degree() < Some(stop) {
        return matrix;
    }
    let top = pair[0].degree().max(pair[1].degree()).expect("the second is not zero");
    // The quotients depend only on twice as many leading coefficients as the degree falls.
    let dropped = stop.saturating_sub(top - stop);
    let (mut pair, top, stop) =
        (pair.each_ref().map(|p| p.shift_down(dropped)), top - dropped, stop - dropped);
    if top - stop <= HALF_GCD_CUTOFF {
        while pair[1].degree() >= Some(stop) {
            step(f, &mut pair, &mut matrix);
        }
        return matrix;
    }
    matrix = until(f, &pair, top - (top - stop) / 2);
    pair = apply(f, &matrix, &pair);
    if pair[1].degree() < Some(stop) {
        return matrix;
    }
    step(f, &mut pair, &mut matrix);
    until(f, &pair, stop).mul(f, &matrix).expect("both matrices are 2 x 2")
}

impl<E: Copy + Eq> Poly<E> {
    /// Runs Euclid's algorithm on `self` and `other` until the second remainder has a degree below
    /// `degree`. Returns the 2 x 2 matrix that takes them to the last two remainders.
    ///
    /// With half the degree of `self`, rounded up, this is the half-GCD.
    pub fn euclid_until<F: Field<Elem = E>>(
        &self,
        f: &F,
        other: &Self,
        degree: usize,
    ) -> PolyMatrix<E> {
        until(f, &canonical_pair(f, self, other), degree)
    }

    /// The monic greatest common divisor, which is zero only for two zeros.
    pub fn gcd<F: Field<Elem = E>>(&self, f: &F, other: &Self) -> Self {
        let mut pair = canonical_pair(f, self, other);
        while let Some(remainder) = pair[0].rem(f, &pair[1]) {
            pair = [core::mem::take(&mut pair[1]), remainder];
            if let Some(degree) = pair[1].degree().filter(|&degree| degree > 4 * HALF_GCD_CUTOFF) {
                pair = apply(f, &until(f, &pair, degree / 2), &pair);
            }
        }
        core::mem::take(&mut pair[0]).monic(f)
    }

    /// `(g, s, t)` with `s * self + t * other = g`, the monic greatest common divisor.
    pub fn extended_gcd<F: Field<Elem = E>>(&self, f: &F, other: &Self) -> (Self, Self, Self) {
        let pair = canonical_pair(f, self, other);
        let matrix = until(f, &pair, 0);
        let gcd = matrix[(0, 0)].mul(f, &pair[0]).add(f, &matrix[(0, 1)].mul(f, &pair[1]));
        let scale = gcd.leading().map_or(f.one(), |leading| invert(f, leading));
        let cofactor = |j| matrix[(0, j)].clone().scale(f, scale);
        (gcd.scale(f, scale), cofactor(0), cofactor(1))
    }
}
