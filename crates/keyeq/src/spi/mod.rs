//! The simultaneous partial-inverse problem. Numbers of algorithms and theorems are those of Yu
//! and Loeliger, "Simultaneous Partial Inverses and Decoding Interleaved Reed-Solomon Codes".

mod general;
pub(crate) mod search;

use alloc::borrow::Cow;
use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use crate::ProblemError;
use crate::nonzero::{carry_over, is_over, reciprocal};
use crate::register::sequences::Sequences;
use crate::register::{halved, is_long};
use general::{Carried, General};
use search::{Monomial, Progress, Search};

/// How [`PartialInverse::solve_with`] works. All find the same solution.
///
/// The numbers are those of Yu and Loeliger, "Simultaneous Partial Inverses and Decoding
/// Interleaved Reed-Solomon Codes".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpiAlgorithm {
    /// The fastest for the problem's size.
    #[default]
    Auto,
    /// Algorithm 4, after monomializing where the moduli need it.
    Monomial,
    /// The steps of [`Self::Monomial`], found by divide and conquer in quasi-linear time.
    DivideAndConquer,
    /// Algorithm 3, which divides anew in every iteration.
    Basic,
    /// Algorithm 10, which carries the quotients along.
    QuotientSaving,
    /// Algorithm 11, which carries the remainders along, as Euclid's algorithm does.
    RemainderSaving,
}

/// When [`PartialInverse::locate`] stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopRule {
    /// Algorithms 5 and 6: lower a common bound until it reaches the solution's degree.
    LoweringBound,
    /// Algorithms 7 and 8: iterate as often as the number of conditions times the highest degree
    /// of a modulus.
    FixedIterations,
}

/// The result of an SPI algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpiSolution<E> {
    /// The monic solution Lambda.
    pub polynomial: Poly<E>,
    /// The number of remainder coefficients that were computed.
    pub iterations: usize,
    /// For [`StopRule::LoweringBound`], the common bound at which it stopped.
    pub final_bound: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Condition<E> {
    factor: Poly<E>,
    modulus: Poly<E>,
    bound: usize,
}

impl<E> Condition<E> {
    fn degree(&self) -> usize {
        self.modulus.degree().expect("a modulus is not zero")
    }
}

/// The simultaneous partial-inverse (SPI) problem: find the nonzero Lambda of least degree with
/// deg(b_i * Lambda mod m_i) < tau_i for every i. It has one solution, up to a factor.
///
/// Each of the L conditions has a factor b_i, a modulus m_i and a bound tau_i. Hand each method the
/// field that built the problem. Another gives meaningless results, but no panic.
///
/// ```
/// use weftcode_keyeq::{PartialInverse, field::Prime32, poly::Poly};
///
/// // With tau = 1, Lambda is the inverse of b modulo m, up to a factor.
/// let f = Prime32::new(7)?;
/// let (b, m) = (Poly::new(&f, vec![1, 1]), Poly::new(&f, vec![1, 0, 1]));
/// let problem = PartialInverse::new(&f, [(b, m, 1)])?;
/// assert_eq!(problem.solve(&f).coefficients(), [6, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialInverse<E> {
    conditions: Vec<Condition<E>>,
}

impl<E: Copy + Eq> PartialInverse<E> {
    /// Takes each condition as its factor b_i, modulus m_i and bound tau_i, and reduces the factor
    /// by the modulus.
    ///
    /// # Errors
    ///
    /// [`ProblemError::Coefficient`] for a value outside the field, [`ProblemError::ZeroModulus`],
    /// and [`ProblemError::BoundTooHigh`] if a bound exceeds the degree of its modulus.
    pub fn new<F: Field<Elem = E>>(
        f: &F,
        conditions: impl IntoIterator<Item = (Poly<E>, Poly<E>, usize)>,
    ) -> Result<Self, ProblemError> {
        let checked = |(index, (factor, modulus, bound)): (usize, (Poly<E>, Poly<E>, usize))| {
            if [&factor, &modulus].iter().any(|poly| f.find_invalid(poly.coefficients()).is_some())
            {
                return Err(ProblemError::Coefficient { index });
            }
            let factor = factor.rem(f, &modulus).ok_or(ProblemError::ZeroModulus { index })?;
            let condition = Condition { factor, modulus, bound };
            match condition.degree() {
                degree if bound > degree => {
                    Err(ProblemError::BoundTooHigh { index, bound, degree })
                }
                _ => Ok(condition),
            }
        };
        let conditions =
            conditions.into_iter().enumerate().map(checked).collect::<Result<_, _>>()?;
        Ok(Self { conditions })
    }

    /// The reduced factor b_i, the modulus m_i and the bound tau_i of each condition.
    pub fn conditions(&self) -> impl ExactSizeIterator<Item = (&Poly<E>, &Poly<E>, usize)> {
        self.conditions
            .iter()
            .map(|condition| (&condition.factor, &condition.modulus, condition.bound))
    }

    /// The solution's degree is at most this: the sum of deg m_i - tau_i (Proposition 3).
    pub fn degree_bound(&self) -> usize {
        self.conditions.iter().map(|condition| condition.degree() - condition.bound).sum()
    }

    /// The problem without the low coefficients that cannot affect a solution of degree at most
    /// `max_degree` (Proposition 6). If the solution is that small, both problems share it.
    pub fn reduce_degrees(&self, max_degree: usize) -> Self {
        let reduce = |condition: &Condition<E>| {
            let dropped = condition.bound.saturating_sub(max_degree);
            Condition {
                factor: condition.factor.shift_down(dropped),
                modulus: condition.modulus.shift_down(dropped),
                bound: condition.bound - dropped,
            }
        };
        Self { conditions: self.conditions.iter().map(reduce).collect() }
    }

    /// A problem whose moduli are powers of x (Theorem 1). If the solution has degree at most
    /// `max_degree`, both problems share it, and the quotients b_i * Lambda div m_i too.
    /// Values above [`Self::degree_bound`] are lowered to it.
    pub fn monomialize<F: Field<Elem = E>>(&self, f: &F, max_degree: usize) -> Self {
        let bound = max_degree.min(self.degree_bound());
        let transform = |condition: &Condition<E>| {
            let degree = condition.degree();
            let len = degree - condition.bound + bound;
            let inverse = reciprocal(f, &condition.modulus, len);
            let series = condition.factor.reversed(f, degree).mul_truncated(f, &inverse, len);
            Condition { factor: series.reversed(f, len), modulus: Poly::monomial(f, len), bound }
        };
        Self { conditions: self.over(f).conditions.iter().map(transform).collect() }
    }

    /// The monic solution.
    pub fn solve<F: Field<Elem = E>>(&self, f: &F) -> Poly<E> {
        self.solve_with(f, SpiAlgorithm::default()).polynomial
    }

    /// The solution Lambda by a chosen algorithm. For L conditions, each takes
    /// L (max(deg m_i - tau_i) + deg Lambda) iterations (Theorem 7).
    pub fn solve_with<F: Field<Elem = E>>(&self, f: &F, algorithm: SpiAlgorithm) -> SpiSolution<E> {
        let algorithm = match algorithm {
            SpiAlgorithm::Auto if is_long(f, self.conditions.len(), self.degree_bound()) => {
                SpiAlgorithm::DivideAndConquer
            }
            SpiAlgorithm::Auto => SpiAlgorithm::Monomial,
            chosen => chosen,
        };
        match algorithm {
            SpiAlgorithm::DivideAndConquer => {
                let sequences = self.monomialize(f, usize::MAX).sequences(f);
                let found = halved::run(f, &sequences, Some(self.degree_bound()));
                let polynomial = Poly::new(f, found.lambda).monic(f);
                SpiSolution {
                    polynomial,
                    iterations: found.sweeps * sequences.count(),
                    final_bound: None,
                }
            }
            SpiAlgorithm::Monomial if !self.is_monomial(f) => {
                self.monomialize(f, usize::MAX).search(f, algorithm, true, &mut |_| false)
            }
            _ => self.over(f).search(f, algorithm, true, &mut |_| false),
        }
    }

    /// Locates errors: the b_i are syndromes, and the result is a candidate for the least Lambda
    /// with deg(b_i * Lambda mod m_i) < deg Lambda. The bounds tau_i are ignored.
    ///
    /// These are Algorithms 5 and 7, or 6 and 8 if every modulus is a power of x. They return the
    /// error locator whenever the error meets the partial-inverse condition, and `None` if the
    /// degree passes that of some modulus. The caller must check the roots.
    pub fn locate<F: Field<Elem = E>>(&self, f: &F, rule: StopRule) -> Option<SpiSolution<E>> {
        let degrees = || self.conditions.iter().map(Condition::degree);
        let (lowest, highest) = (degrees().min().unwrap_or(0), degrees().max().unwrap_or(0));
        let algorithm =
            if self.is_monomial(f) { SpiAlgorithm::Monomial } else { SpiAlgorithm::Basic };
        let mut bound = highest;
        let mut solution = self.over(f).search(f, algorithm, false, &mut |progress| match rule {
            StopRule::FixedIterations => progress.iterations == self.conditions.len() * highest,
            StopRule::LoweringBound if progress.excess > bound => false,
            StopRule::LoweringBound if progress.degree > lowest || bound <= progress.degree => true,
            StopRule::LoweringBound => {
                bound -= 1;
                false
            }
        });
        solution.final_bound = (rule == StopRule::LoweringBound).then_some(bound);
        (solution.polynomial.degree() <= Some(lowest)).then_some(solution)
    }

    /// This problem, or if another field built it, one of the same shape that `f` can divide in.
    fn over<F: Field<Elem = E>>(&self, f: &F) -> Cow<'_, Self> {
        if self.conditions.iter().all(|c| is_over(f, &c.factor) && is_over(f, &c.modulus)) {
            return Cow::Borrowed(self);
        }
        let carried = |c: &Condition<E>| Condition {
            factor: carry_over(f, &c.factor),
            modulus: carry_over(f, &c.modulus),
            bound: c.bound,
        };
        Cow::Owned(Self { conditions: self.conditions.iter().map(carried).collect() })
    }

    fn is_monomial<F: Field<Elem = E>>(&self, f: &F) -> bool {
        let lower_terms = |c: &Condition<E>| {
            c.modulus.coefficients()[..c.degree()].iter().any(|&m| m != f.zero())
        };
        !self.conditions.iter().any(lower_terms)
    }

    /// Each b_i from its highest nominal coefficient down.
    fn sequences<F: Field<Elem = E>>(&self, f: &F) -> Sequences<E> {
        let descending = |c: &Condition<E>| {
            (0..c.degree()).rev().map(|degree| c.factor.coefficient(f, degree)).collect()
        };
        let lists: Vec<Vec<E>> = self.conditions.iter().map(descending).collect();
        let mut sequences = Sequences::default();
        sequences.copy(f, lists.len(), &|index| &lists[index]);
        sequences
    }

    fn search<F: Field<Elem = E>>(
        &self,
        f: &F,
        algorithm: SpiAlgorithm,
        bounded: bool,
        stop: &mut dyn FnMut(Progress) -> bool,
    ) -> SpiSolution<E> {
        let mut search = Search::default();
        let general = |carried| General::new(f, &self.conditions, bounded, carried);
        let progress = match algorithm {
            SpiAlgorithm::Auto | SpiAlgorithm::Monomial | SpiAlgorithm::DivideAndConquer => {
                let sequences = self.sequences(f);
                let bounds: Vec<usize> = self.conditions.iter().map(|c| c.bound).collect();
                let bounds = bounded.then_some(&bounds[..]);
                search.run(f, &mut Monomial { sequences: &sequences, bounds }, stop)
            }
            SpiAlgorithm::Basic => search.run(f, &mut general(Carried::Nothing), stop),
            SpiAlgorithm::QuotientSaving => search.run(f, &mut general(Carried::Quotients), stop),
            SpiAlgorithm::RemainderSaving => search.run(f, &mut general(Carried::Remainders), stop),
        };
        let polynomial = search.lambda.monic(f);
        SpiSolution { polynomial, iterations: progress.iterations, final_bound: None }
    }
}
