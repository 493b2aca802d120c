//! Functions on the curve, as their coefficients by ascending pole order. x^a y^b has the order
//! q a + (q + 1) b, which no other monomial with b < q shares. So an order modulo q is the power
//! of y, and a product with x is a shift by q places.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;

use crate::code::monomials;

/// Whether some monomial has this pole order.
pub(super) fn is_pole_order(q: usize, order: usize) -> bool {
    order >= order % q * (q + 1)
}

/// Drops leading zeros, so that the length is the pole order plus one.
pub(super) fn trim<F: Field>(f: &F, function: &mut Vec<F::Elem>) {
    while function.last() == Some(&f.zero()) {
        function.pop();
    }
}

/// Sets the coefficients of y^`power` x^a in a function, for a from 0 up.
pub(super) fn set_part<E: Copy>(function: &mut [E], q: usize, power: usize, part: &[E]) {
    for (a, &coefficient) in part.iter().enumerate() {
        function[q * a + (q + 1) * power] = coefficient;
    }
}

/// The coefficients of 1, y, y^2 and so on, up to the pole order `most`.
pub(super) fn parts<E: Copy>(function: &[E], q: usize, most: usize) -> Vec<Vec<E>> {
    let mut parts = Vec::with_capacity(q);
    for power in 0..q {
        let mut part = vec![function[0]; monomials(q, most, power)];
        for (a, coefficient) in part.iter_mut().enumerate() {
            *coefficient = function[q * a + (q + 1) * power];
        }
        parts.push(part);
    }
    parts
}

/// The products of a function with 1, y, ..., y^(q-1).
pub(super) fn y_multiples<F: Field>(f: &F, q: usize, function: &[F::Elem]) -> Vec<Vec<F::Elem>> {
    let mut multiples = Vec::with_capacity(q);
    multiples.push(function.to_vec());
    for power in 1..q {
        let previous = &multiples[power - 1];
        let mut product = vec![f.zero(); q + 1 + previous.len()];
        product[q + 1..].copy_from_slice(previous);
        // y^q is x^(q+1) - y. The first has the same order, so only the second is missing.
        for order in (q * q - 1..previous.len()).step_by(q) {
            let lower = order + q + 2 - q * q;
            product[lower] = f.sub(product[lower], previous[order]);
        }
        multiples.push(product);
    }
    multiples
}

/// The product of two functions. It is faster with the shorter one first.
pub(super) fn multiply<F: Field>(f: &F, q: usize, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    let multiples = y_multiples(f, q, b);
    let mut product = vec![f.zero(); a.len() + b.len()];
    for (order, &coefficient) in a.iter().enumerate() {
        if coefficient != f.zero() {
            let power = order % q;
            f.axpy(&mut product[order - (q + 1) * power..], coefficient, &multiples[power]);
        }
    }
    product
}

/// Adds `dividend / divisor` to `sum`, for a monic divisor. `None` if the division leaves a
/// remainder, or if the quotient is longer than `sum`.
pub(super) fn add_quotient<F: Field>(
    f: &F,
    q: usize,
    sum: &mut [F::Elem],
    mut dividend: Vec<F::Elem>,
    divisor: &[F::Elem],
) -> Option<()> {
    let multiples = y_multiples(f, q, divisor);
    while let Some(leading) = dividend.pop() {
        if leading != f.zero() {
            let order = (dividend.len() + 1).checked_sub(divisor.len())?;
            let power = order % q;
            let shift = order.checked_sub((q + 1) * power)?;
            sum[order] = f.add(*sum.get(order)?, leading);
            f.axpy(&mut dividend[shift..], f.neg(leading), &multiples[power]);
        }
    }
    Some(())
}
