//! The shortest shift register that generates several sequences.

mod euclid;
pub(crate) mod halved;
mod massey;
pub(crate) mod skew;
mod span;

use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use crate::spi::search::{Monomial, Search};
use euclid::Euclid;
use massey::Massey;
use span::Span;

/// The algorithm that synthesizes a register. All find the same length and, where the register
/// is unique, the same polynomial.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The fastest for the problem's size and field.
    #[default]
    Auto,
    /// Yu and Loeliger's reverse Berlekamp-Massey algorithm for partial inverses.
    Spi,
    /// The Berlekamp-Massey algorithm, in Schmidt and Sidorenko's form for several sequences.
    Bma,
    /// Feng and Tzeng's generalized extended Euclidean algorithm; for one sequence, Sugiyama's.
    Geea,
    /// The same steps and always the same answer, by divide and conquer in quasi-linear time.
    Hgeea,
}

/// A shortest linear feedback shift register for some sequences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register<E> {
    characteristic: Vec<E>,
    freedom: usize,
}

impl<E: Copy + Eq> Register<E> {
    /// The number of cells, t.
    pub fn length(&self) -> usize {
        self.characteristic.len() - 1
    }

    /// The monic Lambda of degree t, lowest degree first, for which the sum of
    /// `Lambda[a] * s[j + a]` is zero in every sequence `s` and at every `j` where it is defined.
    pub fn characteristic(&self) -> &[E] {
        &self.characteristic
    }

    /// The reverse of that: the connection polynomial, with constant term 1. Its degree may be
    /// below the length.
    pub fn connection<F: Field<Elem = E>>(&self, f: &F) -> Poly<E> {
        Poly::new(f, self.characteristic.iter().rev().copied().collect())
    }

    /// The dimension of the affine space of all registers of this length for the sequences.
    pub fn freedom(&self) -> usize {
        self.freedom
    }

    /// Whether no other register of this length generates the sequences.
    pub fn is_unique(&self) -> bool {
        self.freedom == 0
    }
}

/// A list of sequences.
pub(crate) trait Sequences<E> {
    fn count(&self) -> usize;
    fn get(&self, index: usize) -> &[E];

    fn longest(&self) -> usize {
        (0..self.count()).map(|index| self.get(index).len()).max().unwrap_or(0)
    }
}

impl<E, S: AsRef<[E]>> Sequences<E> for &[S] {
    fn count(&self) -> usize {
        self.len()
    }

    fn get(&self, index: usize) -> &[E] {
        self[index].as_ref()
    }
}

struct Indexed<'a, E, G: Fn(usize) -> &'a [E]>(usize, G, core::marker::PhantomData<&'a E>);

impl<'a, E, G: Fn(usize) -> &'a [E]> Sequences<E> for Indexed<'a, E, G> {
    fn count(&self) -> usize {
        self.0
    }

    #[inline]
    fn get(&self, index: usize) -> &[E] {
        self.1(index)
    }
}

/// Finds a shortest register for sequences of any lengths, with [`Solver::Auto`].
pub fn shortest_register<F: Field>(
    f: &F,
    sequences: &[impl AsRef<[F::Elem]>],
) -> Register<F::Elem> {
    let sequence = |index: usize| sequences[index].as_ref();
    RegisterSynthesizer::default().synthesize(f, Solver::Auto, sequences.len(), sequence).clone()
}

/// Finds shortest registers with a chosen solver, reusing its memory from one to the next.
#[derive(Clone, Debug)]
pub struct RegisterSynthesizer<E> {
    span: Span<E>,
    engines: Engines<E>,
}

#[derive(Clone, Debug)]
struct Engines<E> {
    register: Register<E>,
    search: Search<E>,
    euclid: Euclid<E>,
    massey: Massey<E>,
}

impl<E> Default for RegisterSynthesizer<E> {
    fn default() -> Self {
        let register = Register { characteristic: Vec::new(), freedom: 0 };
        let (search, euclid, massey) = Default::default();
        let engines = Engines { register, search, euclid, massey };
        Self { span: Span::default(), engines }
    }
}

/// More sequences than this are first replaced by a basis, which keeps the cost linear in their
/// number for every solver.
const MOST_WITHOUT_BASIS: usize = 8;

impl<E: Copy + Eq> RegisterSynthesizer<E> {
    /// A shortest register for `sequence(0)` to `sequence(count - 1)`.
    pub fn synthesize<'a, F: Field<Elem = E>>(
        &mut self,
        f: &F,
        solver: Solver,
        count: usize,
        sequence: impl Fn(usize) -> &'a [E],
    ) -> &Register<E>
    where
        E: 'a,
    {
        let sequences = Indexed(count, sequence, core::marker::PhantomData);
        if count > MOST_WITHOUT_BASIS {
            self.span.rebuild(f, &sequences);
            self.engines.run(f, solver, &self.span);
        } else {
            self.engines.run(f, solver, &sequences);
        }
        &self.engines.register
    }
}

impl<E: Copy + Eq> Engines<E> {
    fn run<F: Field<Elem = E>>(&mut self, f: &F, solver: Solver, sequences: &impl Sequences<E>) {
        let lambda = &mut self.register.characteristic;
        lambda.clear();
        let solver = if solver == Solver::Auto { fastest(f, sequences) } else { solver };
        self.register.freedom = match solver {
            Solver::Bma => self.massey.run(f, sequences, lambda, |_| {}),
            Solver::Geea => {
                self.euclid.run(f, sequences, lambda);
                freedom(sequences, lambda.len() - 1, |i| self.euclid.saved_degree(i))
            }
            Solver::Hgeea => {
                let found = halved::run(f, sequences, None);
                *lambda = found.lambda;
                freedom(sequences, lambda.len() - 1, |i| found.saved_degrees[i])
            }
            Solver::Auto | Solver::Spi => {
                let mut remainders = Monomial { sequences, bound: |_| 0 };
                self.search.run(f, &mut remainders, |progress| progress.excess <= progress.degree);
                lambda.extend_from_slice(self.search.lambda.coefficients());
                freedom(sequences, lambda.len() - 1, |i| self.search.saved_degree(i))
            }
        };
        if let Some(inverse) = lambda.last().and_then(|&leading| f.inv(leading)) {
            f.scale(lambda, inverse);
        }
    }
}

/// Whether divide and conquer wins on this many sequences of this length. The cut-offs are from
/// `cargo xtask solvers`.
pub(crate) fn is_long<F: Field>(f: &F, count: usize, len: usize) -> bool {
    let per_row = match size_of::<F::Elem>() {
        2 => 320,
        // The other binary fields borrow their transform, which makes it dearer.
        _ if len > 512 && f.times_one(2) == f.zero() => 1536,
        _ => 512,
    };
    len / (count + 1) > per_row
}

fn fastest<F: Field>(f: &F, sequences: &impl Sequences<F::Elem>) -> Solver {
    // Small binary fields multiply by a constant much faster than they form inner products, and
    // Euclid needs only the former.
    let most_for_euclid = match size_of::<F::Elem>() {
        1 => 12,
        2 => 3,
        _ => 0,
    };
    match sequences.count() {
        count if is_long(f, count, sequences.longest()) => Solver::Hgeea,
        count if count <= most_for_euclid => Solver::Geea,
        _ => Solver::Bma,
    }
}

/// Each saved polynomial can be added to the solution, times any x^s that keeps its remainder
/// below the length. Multiples of the moduli are among those, but change nothing.
fn freedom<E>(
    sequences: &impl Sequences<E>,
    length: usize,
    saved_degree: impl Fn(usize) -> usize,
) -> usize {
    let shifts = |i| length.min(sequences.get(i).len()).saturating_sub(saved_degree(i));
    (0..sequences.count()).map(shifts).sum()
}
