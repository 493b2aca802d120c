//! Power series inverses and division with remainder.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;

use crate::Poly;
use crate::poly::product_window;

/// Long division wins while the quotient or the divisor is at most this long.
const NEWTON_CUTOFF: usize = 128;

/// A divisor with the series inverse that quotients of up to some length need.
pub(crate) struct Divisor<'a, E> {
    poly: &'a Poly<E>,
    inverse: Poly<E>,
}

impl<'a, E: Copy + Eq> Divisor<'a, E> {
    pub(crate) fn new<F: Field<Elem = E>>(
        f: &F,
        poly: &'a Poly<E>,
        quotient_len: usize,
    ) -> Option<Self> {
        let inverse = poly.reversed(f, poly.degree()? + 1).inverse_series(f, quotient_len)?;
        Some(Self { poly, inverse })
    }

    pub(crate) fn div_rem<F: Field<Elem = E>>(
        &self,
        f: &F,
        dividend: &Poly<E>,
    ) -> (Poly<E>, Poly<E>) {
        let degree = self.poly.degree().expect("a divisor is not zero");
        let degree = degree.min(dividend.coefficients().len());
        let len = dividend.coefficients().len() - degree;
        let top = dividend.shift_down(degree).reversed(f, len);
        let quotient = top.mul_truncated(f, &self.inverse, len).reversed(f, len);
        let low = Poly::new(f, dividend.coefficients()[..degree].to_vec());
        let remainder = low.sub(f, &quotient.mul_truncated(f, self.poly, degree));
        (quotient, remainder)
    }
}

impl<E: Copy + Eq> Poly<E> {
    /// The inverse modulo x^`len`, by Newton's iteration; `None` if the constant term is zero.
    pub fn inverse_series<F: Field<Elem = E>>(&self, f: &F, len: usize) -> Option<Self> {
        let mut inverse = vec![f.inv(self.coefficient(f, 0))?];
        for halvings in (0..len.max(1).next_power_of_two().ilog2()).rev() {
            let (known, wanted) = (inverse.len(), len.div_ceil(1 << halvings));
            let excess = product_window(f, self.coefficients(), &inverse, known, wanted - known);
            let correction = product_window(f, &excess, &inverse, 0, wanted - known);
            inverse.extend(correction.into_iter().map(|c| f.neg(c)));
        }
        inverse.truncate(len);
        Some(Self::new(f, inverse))
    }

    /// The quotient and the remainder of the division by `divisor`; `None` if that is zero.
    pub fn div_rem<F: Field<Elem = E>>(&self, f: &F, divisor: &Self) -> Option<(Self, Self)> {
        let degree = divisor.degree()?;
        let quotient_len = self.coefficients().len().saturating_sub(degree);
        if quotient_len.min(degree) <= NEWTON_CUTOFF {
            return self.long_division(f, divisor, quotient_len);
        }
        Some(Divisor::new(f, divisor, quotient_len)?.div_rem(f, self))
    }

    /// The remainder of the division by `divisor`; `None` if that is zero.
    pub fn rem<F: Field<Elem = E>>(&self, f: &F, divisor: &Self) -> Option<Self> {
        self.div_rem(f, divisor).map(|(_, remainder)| remainder)
    }

    fn long_division<F: Field<Elem = E>>(
        &self,
        f: &F,
        divisor: &Self,
        quotient_len: usize,
    ) -> Option<(Self, Self)> {
        let (&leading, lower) = divisor.coefficients().split_last()?;
        let inverse = f.inv(leading)?;
        let mut remainder = self.coefficients().to_vec();
        let mut quotient: Vec<E> = vec![f.zero(); quotient_len];
        for (shift, digit) in quotient.iter_mut().enumerate().rev() {
            *digit = f.mul(remainder[shift + lower.len()], inverse);
            f.axpy(&mut remainder[shift..], f.neg(*digit), lower);
        }
        remainder.truncate(lower.len());
        Some((Self::new(f, quotient), Self::new(f, remainder)))
    }
}
