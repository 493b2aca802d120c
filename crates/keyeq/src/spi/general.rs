//! Three ways to find a remainder's coefficient for general moduli.

use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use super::Condition;
use super::search::Remainders;

/// What is carried along with Lambda, one polynomial per condition.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Carried {
    /// Algorithm 3 divides anew each time.
    Nothing,
    /// Algorithm 10: b_i * Lambda div m_i.
    Quotients,
    /// Algorithm 11: b_i * Lambda mod m_i.
    Remainders,
}

pub(super) struct General<'a, E> {
    conditions: &'a [Condition<E>],
    /// Whether the bounds are those of the conditions, or all zero.
    bounded: bool,
    carried: Carried,
    current: Vec<Poly<E>>,
    saved: Vec<Vec<Poly<E>>>,
}

impl<'a, E: Copy + Eq> General<'a, E> {
    pub(super) fn new<F: Field<Elem = E>>(
        f: &F,
        conditions: &'a [Condition<E>],
        bounded: bool,
        carried: Carried,
    ) -> Self {
        let count = if carried == Carried::Nothing { 0 } else { conditions.len() };
        let mut current = alloc::vec![Poly::zero(); count];
        let mut saved = alloc::vec![current.clone(); conditions.len()];
        // The polynomial first saved for i is 0, whose "remainder" is m_i itself.
        for (i, condition) in conditions.iter().enumerate().take(count) {
            if carried == Carried::Quotients {
                saved[i][i] = Poly::new(f, alloc::vec![f.neg(f.one())]);
            } else {
                (current[i], saved[i][i]) = (condition.factor.clone(), condition.modulus.clone());
            }
        }
        Self { conditions, bounded, carried, current, saved }
    }
}

fn product_coefficient<F: Field>(
    f: &F,
    a: &Poly<F::Elem>,
    b: &Poly<F::Elem>,
    degree: usize,
) -> F::Elem {
    let terms = a.coefficients().iter().zip((0..=degree).rev());
    terms.fold(f.zero(), |sum, (&a, rest)| f.add(sum, f.mul(a, b.coefficient(f, rest))))
}

impl<F: Field> Remainders<F> for General<'_, F::Elem> {
    fn count(&self) -> usize {
        self.conditions.len()
    }

    fn modulus(&self, f: &F, i: usize) -> (usize, F::Elem) {
        let condition = &self.conditions[i];
        (condition.degree(), condition.modulus.coefficient(f, condition.degree()))
    }

    fn bound(&self, i: usize) -> usize {
        if self.bounded { self.conditions[i].bound } else { 0 }
    }

    fn coefficient(&self, f: &F, i: usize, degree: usize, lambda: &Poly<F::Elem>) -> F::Elem {
        let Condition { factor, modulus, .. } = &self.conditions[i];
        match self.carried {
            Carried::Nothing => {
                let remainder = factor.mul(f, lambda).rem(f, modulus);
                remainder.expect("a modulus is not zero").coefficient(f, degree)
            }
            Carried::Quotients => f.sub(
                product_coefficient(f, lambda, factor, degree),
                product_coefficient(f, &self.current[i], modulus, degree),
            ),
            Carried::Remainders => self.current[i].coefficient(f, degree),
        }
    }

    fn swap(&mut self, i: usize) {
        core::mem::swap(&mut self.current, &mut self.saved[i]);
    }

    fn add_saved(&mut self, f: &F, i: usize, factor: F::Elem, shift: usize) {
        for (current, saved) in self.current.iter_mut().zip(&self.saved[i]) {
            current.add_multiple(f, factor, shift, saved);
        }
    }
}
