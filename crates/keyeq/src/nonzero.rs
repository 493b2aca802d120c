//! Division by values that the algorithms know not to be zero.

use weftcode_field::Field;
use weftcode_poly::Poly;

#[inline]
pub(crate) fn invert<F: Field>(f: &F, nonzero: F::Elem) -> F::Elem {
    f.inv(nonzero).expect("a nonzero element has an inverse")
}

/// The first `len` terms of 1 / `modulus` as a series in 1/x, from its leading term on.
pub(crate) fn reciprocal<F: Field>(f: &F, modulus: &Poly<F::Elem>, len: usize) -> Poly<F::Elem> {
    let reversed = modulus.reversed(f, modulus.coefficients().len());
    reversed.inverse_series(f, len).expect("a modulus is not zero")
}

/// Whether this is a polynomial over `f`, as it need not be if another field built it.
pub(crate) fn is_over<F: Field>(f: &F, poly: &Poly<F::Elem>) -> bool {
    f.find_invalid(poly.coefficients()).is_none() && poly.leading() != Some(f.zero())
}

/// A polynomial over `f` of the same degree, so that a problem which another field has checked
/// stays well formed.
pub(crate) fn carry_over<F: Field>(f: &F, poly: &Poly<F::Elem>) -> Poly<F::Elem> {
    let mut coefficients = poly.coefficients().to_vec();
    f.canonicalize(&mut coefficients);
    if let Some(leading) = coefficients.last_mut().filter(|leading| **leading == f.zero()) {
        *leading = f.one();
    }
    Poly::new(f, coefficients)
}
