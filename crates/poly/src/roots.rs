//! Roots in a finite field, by Cantor and Zassenhaus's splitting.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::{Field, FiniteField};

use crate::Poly;
use crate::division::Divisor;

/// In fields up to this order, trying every element is faster.
const MOST_TO_SEARCH: u128 = 256;

/// The polynomials modulo one of degree at least 2.
struct Ring<'a, F: Field> {
    f: &'a F,
    divisor: Divisor<'a, F::Elem>,
}

impl<'a, F: FiniteField> Ring<'a, F> {
    fn new(f: &'a F, modulus: &'a Poly<F::Elem>) -> Option<Self> {
        Some(Self { f, divisor: Divisor::new(f, modulus, modulus.degree()?)? })
    }

    fn mul(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Poly<F::Elem> {
        self.divisor.div_rem(self.f, &a.mul(self.f, b)).unwrap_or_default().1
    }

    /// For a positive exponent.
    fn pow(&self, base: &Poly<F::Elem>, exponent: u128) -> Poly<F::Elem> {
        (0..exponent.ilog2()).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }

    /// A polynomial that vanishes at about half of the field, another half for each `choice`.
    fn half_of_the_field(&self, choice: F::Elem) -> Poly<F::Elem> {
        let f = self.f;
        if f.characteristic() != 2 {
            let shifted = Poly::new(f, vec![choice, f.one()]);
            return self.pow(&shifted, f.units() / 2).sub(f, &Poly::one(f));
        }
        let term = Poly::new(f, vec![f.zero(), choice]);
        (1..f.degree()).fold(term.clone(), |trace, _| self.mul(&trace, &trace).add(f, &term))
    }
}

/// The roots of a monic product of distinct linear factors.
fn split<F: FiniteField>(f: &F, product: Poly<F::Elem>) -> Vec<F::Elem> {
    let (mut pending, mut roots) = (vec![(product, 0u128)], Vec::new());
    while let Some((factor, attempt)) = pending.pop() {
        let Some(ring) = Ring::new(f, &factor).filter(|_| factor.degree() > Some(1)) else {
            roots.extend(factor.coefficients().iter().rev().skip(1).map(|&c| f.neg(c)));
            continue;
        };
        // Traces against a basis tell any two elements apart. Shifts must leave the prime field,
        // since conjugates have the same character there.
        let choice = match f.characteristic() {
            2 => f.element(1 << (attempt % 128)),
            _ => f.element(attempt * ((1 << 89) - 1) % (f.units() + 1)),
        };
        let part = ring.half_of_the_field(choice.unwrap_or(f.one())).gcd(f, &factor);
        let rest = factor.div_rem(f, &part).unwrap_or_default().0;
        pending.extend([(part, attempt + 1), (rest, attempt + 1)]);
    }
    roots
}

impl<E: Copy + Eq> Poly<E> {
    /// The distinct roots in the field, by ascending number. `None` for the zero polynomial, and
    /// if a coefficient is not in the field.
    pub fn roots<F: FiniteField<Elem = E>>(&self, f: &F) -> Option<Vec<E>> {
        let degree = self.degree().filter(|_| f.find_invalid(self.coefficients()).is_none())?;
        if degree <= 1 {
            return Some(split(f, self.clone().monic(f)));
        }
        if f.units() < MOST_TO_SEARCH {
            let elements = (0..=f.units()).filter_map(|number| f.element(number));
            return Some(elements.filter(|&x| self.evaluate(f, x) == f.zero()).collect());
        }
        let (ring, x) = (Ring::new(f, self)?, Self::monomial(f, 1));
        let frobenius = |power: Self, _| ring.pow(&power, f.characteristic().into());
        let all_elements = (0..f.degree()).fold(x.clone(), frobenius).sub(f, &x);
        let mut roots = split(f, self.gcd(f, &all_elements));
        roots.sort_unstable_by_key(|&root| f.number(root));
        Some(roots)
    }
}
