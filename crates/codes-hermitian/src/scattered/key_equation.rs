//! Lambda R = Lambda f modulo x^(q^2) - x, in the ring of the curve, as a Hermite-Padé problem in
//! the coefficients of 1, y, y^2 and so on.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::{Code, Word};
use weftcode_field::{Field, FiniteField};
use weftcode_keyeq::HermitePade;
use weftcode_poly::{PointSet, Poly, PolyMatrix};

use crate::Hermitian;
use crate::code::monomials;

type Parts<E> = Vec<Poly<E>>;

/// A modulus, and its column of the matrix.
type Condition<E> = (Poly<E>, Parts<E>);

/// Multiplies by y, with y^q = x^(q+1) - y and x^(q^2) = x.
fn times_y<F: Field>(f: &F, parts: &[Poly<F::Elem>]) -> Parts<F::Elem> {
    let (q, mut product) = (parts.len(), parts.to_vec());
    product.rotate_right(1);
    product[1] = product[1].sub(f, &product[0]);
    let mut shifted = vec![f.zero(); q * q];
    for (degree, &c) in (q + 1..).zip(product[0].coefficients()) {
        let degree = if degree < q * q { degree } else { degree + 1 - q * q };
        shifted[degree] = f.add(shifted[degree], c);
    }
    product[0] = Poly::new(f, shifted);
    product
}

/// The conditions that Lambda vanishes at the erased points: for each set of them with distinct
/// x, its vanishing polynomial and the powers of y on it.
fn erasure_conditions<F: FiniteField>(
    code: &Hermitian<F>,
    erased: &[(usize, usize)],
) -> Option<Vec<Condition<F::Elem>>> {
    let (f, mut depths) = (code.field(), vec![0; code.length()]);
    let mut layers = vec![Vec::new(); code.rows()];
    for &(row, column) in erased {
        layers[depths[column]].push(code.point(row, column)?);
        depths[column] += 1;
    }
    let condition = |layer: Vec<(F::Elem, F::Elem)>| {
        let (xs, ys): (Vec<_>, Vec<_>) = layer.into_iter().unzip();
        let (set, mut values) = (PointSet::new(f, xs).ok()?, vec![f.one(); ys.len()]);
        let power = |_| {
            let power = set.interpolate(f, &values);
            f.mul_each(&mut values, &ys);
            power
        };
        Some((set.vanishing().clone(), (0..code.rows()).map(power).collect()))
    };
    layers.into_iter().filter(|layer| !layer.is_empty()).map(condition).collect()
}

/// The problem for this many errors. Its first q remainders are Lambda f.
pub(super) fn problem<F: FiniteField>(
    code: &Hermitian<F>,
    word: &Word<F::Elem>,
    erased: &[(usize, usize)],
    errors: usize,
) -> Option<HermitePade<F::Elem>> {
    let (f, q, mut rows) = (code.field(), code.rows(), word.clone());
    code.curve.interpolate(f, &mut rows);
    let mut multiples =
        vec![rows.iter_rows().map(|row| code.xs.interpolate(f, row)).collect::<Vec<_>>()];
    (1..q).for_each(|b| multiples.push(times_y(f, &multiples[b - 1])));
    let (erasure_moduli, mut conditions): (Vec<_>, Vec<_>) =
        erasure_conditions(code, erased)?.into_iter().unzip();
    let columns = q + conditions.len();
    let matrix = PolyMatrix::from_fn(q, columns, |i, j| {
        core::mem::take(if j < q { &mut multiples[i][j] } else { &mut conditions[j - q][i] })
    });
    let moduli = [vec![code.xs.vanishing().clone(); q], erasure_moduli].concat();

    // Some function vanishes at all unknown symbols once there is one more monomial than those.
    let unknown = errors + erased.len();
    let bounds = |order: usize| (0..q).map(move |b| monomials(q, order, b));
    let order = (unknown..).find(|&order| bounds(order).sum::<usize>() > unknown)?;
    let remainder_bounds: Vec<_> =
        bounds(order + code.pole_order()).chain(core::iter::repeat(0)).take(columns).collect();
    HermitePade::new(f, matrix, moduli, &bounds(order).collect::<Vec<_>>(), &remainder_bounds).ok()
}
