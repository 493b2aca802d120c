//! The key equation in its Euclidean form: the Lambda of least degree with
//! deg(S_l * Lambda mod x^N_l) < deg Lambda for every l.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

/// Sugiyama's algorithm, in quasi-linear time: the monic Lambda of least degree for which
/// Omega = S * Lambda mod x^N has a lower degree, and that Omega. S has these N coefficients.
pub fn sugiyama<F: Field>(f: &F, sequence: &[F::Elem]) -> (Poly<F::Elem>, Poly<F::Elem>) {
    let (len, series) = (sequence.len(), Poly::new(f, sequence.to_vec()));
    let matrix = Poly::monomial(f, len).euclid_until(f, &series, len.div_ceil(2));
    let mut lambda = matrix[(1, 1)].clone();
    let remainder = series.mul_truncated(f, &lambda, len);
    if remainder.degree() >= lambda.degree() {
        let previous = series.mul(f, &matrix[(0, 1)]);
        let previous = previous.add(f, &matrix[(0, 0)].mul(f, &Poly::monomial(f, len)));
        let (quotient, _) = previous.div_rem(f, &remainder).unwrap_or_default();
        lambda = matrix[(0, 1)].sub(f, &quotient.mul(f, &lambda));
    }
    let lambda = lambda.monic(f);
    let omega = series.mul_truncated(f, &lambda, len);
    (lambda, omega)
}

/// One generalized division: r_j = p(x^L) r_(j-1) + the sum of q_l(x^L) b_l.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EuclidStep<E> {
    /// r_j, which holds the remainder of sequence l in the degrees that are l modulo L.
    pub remainder: Poly<E>,
    /// p.
    pub quotient: Poly<E>,
    /// The q_l.
    pub other_quotients: Vec<Poly<E>>,
    /// U_j. The last is a multiple of Lambda.
    pub cofactor: Poly<E>,
}

/// Feng and Tzeng's generalized extended Euclidean algorithm for L sequences of any lengths, one
/// division at a time. It ends when the cofactor has outgrown the remainders; with no step, Lambda
/// is 1.
///
/// This form is for study. [`Solver::Geea`](crate::Solver::Geea) on the reversed sequences is
/// faster, and finds the same Lambda wherever that is unique.
#[derive(Clone, Debug)]
pub struct GeneralizedEuclid<F: Field> {
    f: F,
    /// r and U.
    current: [Poly<F::Elem>; 2],
    /// b_l and V_l.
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
        if degree < count * self.current[1].degree()? {
            return None;
        }
        let own = degree % count;
        core::mem::swap(&mut self.current, &mut self.saved[own]);
        let [remainder, cofactor] = &mut self.current;
        let mut quotients = vec![Poly::zero(); count];
        while let Some((degree, leading)) = remainder.degree().zip(remainder.leading()) {
            let [divisor, its_cofactor] = &self.saved[degree % count];
            let Some(shift) = degree.checked_sub(divisor.degree()?) else { break };
            let factor = f.neg(f.mul(leading, f.inv(divisor.leading()?)?));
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
