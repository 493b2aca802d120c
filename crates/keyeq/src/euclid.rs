//! The key equation in its Euclidean form: the Lambda of least degree with
//! deg(S_l * Lambda mod x^N_l) < deg Lambda for every l.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use crate::nonzero::invert;

/// Sugiyama's algorithm, in quasi-linear time. The N terms of `sequence` are the coefficients of a
/// polynomial S, lowest degree first. It returns the monic Lambda of least degree for which
/// Omega = S * Lambda mod x^N has a lower degree, and that Omega.
///
/// ```
/// use weftcode_keyeq::{field::Prime32, sugiyama};
///
/// // 1 + 2x + 4x^2 + ... = 1 / (1 - 2x) = 3 / (x + 3) modulo 7.
/// let (lambda, omega) = sugiyama(&Prime32::new(7)?, &[1, 2, 4, 1]);
/// assert_eq!((lambda.coefficients(), omega.coefficients()), (&[3, 1][..], &[3][..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn sugiyama<F: Field>(f: &F, sequence: &[F::Elem]) -> (Poly<F::Elem>, Poly<F::Elem>) {
    let mut terms = sequence.to_vec();
    f.canonicalize(&mut terms);
    let len = terms.len();
    let series = Poly::new(f, terms);
    let matrix = Poly::monomial(f, len).euclid_until(f, &series, len.div_ceil(2));
    let mut lambda = matrix[(1, 1)].clone();
    let remainder = series.mul_truncated(f, &lambda, len);
    if remainder.degree() >= lambda.degree() {
        let previous = series.mul(f, &matrix[(0, 1)]);
        let previous = previous.add(f, &matrix[(0, 0)].mul(f, &Poly::monomial(f, len)));
        let (quotient, _) =
            previous.div_rem(f, &remainder).expect("the remainder is as long as a nonzero Lambda");
        lambda = matrix[(0, 1)].sub(f, &quotient.mul(f, &lambda));
    }
    let lambda = lambda.monic(f);
    let omega = series.mul_truncated(f, &lambda, len);
    (lambda, omega)
}

/// Step j of [`GeneralizedEuclid`] for L sequences: the generalized division
/// r_j = p(x^L) r_(j-1) + the sum of q_l(x^L) b_l, where b_l is the remainder saved for sequence l.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EuclidStep<E> {
    /// The new remainder r_j, which holds that of sequence l in the degrees that are l modulo L.
    pub remainder: Poly<E>,
    /// The quotient p, which multiplies the previous remainder.
    pub quotient: Poly<E>,
    /// For each sequence l, the quotient q_l that multiplies its saved remainder.
    pub other_quotients: Vec<Poly<E>>,
    /// The polynomial U_j that takes the sequences to this remainder. That of the last step is a
    /// multiple of the solution Lambda.
    pub cofactor: Poly<E>,
}

/// Feng and Tzeng's generalized extended Euclidean algorithm for L sequences of any lengths, one
/// division at a time. It ends when the cofactor has outgrown the remainders; with no step, Lambda
/// is 1.
///
/// This form is for study. [`Solver::Geea`](crate::Solver::Geea) on the reversed sequences is
/// faster, and finds the same Lambda wherever that is unique.
///
/// ```
/// use weftcode_keyeq::{GeneralizedEuclid, field::Prime32};
///
/// // Both sequences double from term to term, so Lambda is 1 - 2x, up to a factor.
/// let f = Prime32::new(7)?;
/// let last = GeneralizedEuclid::new(&f, &[[1, 2, 4, 1], [3, 6, 5, 3]]).last().ok_or("no step")?;
/// assert_eq!(last.cofactor.monic(&f).coefficients(), [3, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GeneralizedEuclid<F: Field> {
    f: F,
    /// The last remainder and its cofactor.
    current: [Poly<F::Elem>; 2],
    /// For each sequence, a remainder that leads there, and its cofactor.
    saved: Vec<[Poly<F::Elem>; 2]>,
}

impl<F: Field> GeneralizedEuclid<F> {
    /// Takes the coefficients of each S_l, lowest degree first. Values that are not elements of
    /// the field give no steps.
    pub fn new(f: &F, sequences: &[impl AsRef<[F::Elem]>]) -> Self {
        let count = sequences.len();
        let (mut interleaved, mut saved) = (Vec::new(), Vec::new());
        for (class, sequence) in sequences.iter().map(AsRef::as_ref).enumerate() {
            interleaved.resize(interleaved.len().max(sequence.len() * count), f.zero());
            interleaved
                .chunks_mut(count)
                .zip(sequence)
                .for_each(|(slots, &term)| slots[class] = term);
            saved.push([Poly::monomial(f, sequence.len() * count + class), Poly::zero()]);
        }
        if f.find_invalid(&interleaved).is_some() {
            interleaved.clear();
        }
        Self { f: f.clone(), current: [Poly::new(f, interleaved), Poly::one(f)], saved }
    }
}

impl<F: Field> Iterator for GeneralizedEuclid<F> {
    type Item = EuclidStep<F::Elem>;

    fn next(&mut self) -> Option<Self::Item> {
        let (f, count) = (&self.f, self.saved.len());
        let degree = self.current[0].degree()?;
        if degree < count * self.current[1].degree().expect("a cofactor is not zero") {
            return None;
        }
        let own = degree % count;
        core::mem::swap(&mut self.current, &mut self.saved[own]);
        let [remainder, cofactor] = &mut self.current;
        let mut quotients = vec![Poly::zero(); count];
        while let Some((degree, leading)) = remainder.degree().zip(remainder.leading()) {
            let [divisor, its_cofactor] = &self.saved[degree % count];
            let top = divisor.degree().zip(divisor.leading());
            let (its_degree, its_leading) = top.expect("a saved remainder is not zero");
            let Some(shift) = degree.checked_sub(its_degree) else { break };
            let factor = f.neg(f.mul(leading, invert(f, its_leading)));
            remainder.add_multiple(f, factor, shift, divisor);
            cofactor.add_multiple(f, factor, shift / count, its_cofactor);
            quotients[degree % count].add_multiple(f, factor, shift / count, &Poly::one(f));
        }
        Some(EuclidStep {
            remainder: remainder.clone(),
            quotient: core::mem::replace(&mut quotients[own], Poly::one(f)),
            other_quotients: quotients,
            cofactor: cofactor.clone(),
        })
    }
}
