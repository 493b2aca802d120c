//! Functions on the curve, as their coefficients by pole order. x^a y^b has the order
//! q a + (q + 1) b, which no other monomial with b < q shares.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

/// From the coefficients of 1, y, y^2 and so on. The last entry, if any, is not zero.
pub(super) fn by_order<F: Field>(f: &F, parts: &[Poly<F::Elem>]) -> Vec<F::Elem> {
    let q = parts.len();
    let end =
        |(b, part): (usize, &Poly<F::Elem>)| part.degree().map_or(0, |a| q * a + (q + 1) * b + 1);
    let mut function = vec![f.zero(); parts.iter().enumerate().map(end).max().unwrap_or(0)];
    for (b, part) in parts.iter().enumerate() {
        let slots = function.iter_mut().skip((q + 1) * b).step_by(q);
        slots.zip(part.coefficients()).for_each(|(slot, &c)| *slot = c);
    }
    function
}

fn times_y<F: Field>(f: &F, q: usize, function: &[F::Elem]) -> Vec<F::Elem> {
    let mut product = [&vec![f.zero(); q + 1], function].concat();
    // y^q is x^(q+1) - y. The first has the same order, so only the second is missing.
    for (a, &c) in function.iter().skip(q * q - 1).step_by(q).enumerate() {
        product[q * a + q + 1] = f.sub(product[q * a + q + 1], c);
    }
    product
}

/// The messages of the function of order at most `most` that takes `divisor` to `product`.
pub(super) fn divide<F: Field>(
    f: &F,
    q: usize,
    mut product: Vec<F::Elem>,
    divisor: Vec<F::Elem>,
    most: usize,
) -> Option<Vec<Vec<F::Elem>>> {
    let (order, inverse) = (divisor.len().checked_sub(1)?, f.inv(*divisor.last()?)?);
    let multiples: Vec<_> =
        core::iter::successors(Some(divisor), |d| Some(times_y(f, q, d))).take(q).collect();
    let mut messages: Vec<_> =
        (0..q).map(|b| vec![f.zero(); crate::code::monomials(q, most, b)]).collect();
    while let Some(leading) = product.pop() {
        if leading != f.zero() {
            let term = product.len().checked_sub(order)?;
            let b = term % q;
            let a = term.checked_sub((q + 1) * b)? / q;
            *messages[b].get_mut(a)? = f.mul(leading, inverse);
            f.axpy(&mut product[q * a..], f.neg(messages[b][a]), &multiples[b]);
        }
    }
    Some(messages)
}
