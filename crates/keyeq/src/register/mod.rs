//! The shortest shift register that generates several sequences.

mod euclid;
pub(crate) mod halved;
mod massey;
pub(crate) mod sequences;
pub(crate) mod skew;

use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use crate::nonzero::invert;
use crate::spi::search::{Monomial, Search};
use euclid::Euclid;
use massey::Massey;
use sequences::{Sequences, Source};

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
    /// The steps of [`Self::Geea`] and always its answer, by divide and conquer in quasi-linear time.
    Hgeea,
}

/// A shortest linear feedback shift register for some sequences, as [`shortest_register`] finds it.
///
/// ```
/// use weftcode_keyeq::{field::Prime32, shortest_register};
///
/// // Alone, either sequence is too short to settle a recurrence of length 2.
/// let f = Prime32::new(101)?;
/// assert!(!shortest_register(&f, &[[1, 1, 2]]).is_unique());
/// let register = shortest_register(&f, &[[1, 1, 2], [2, 1, 3]]);
/// assert_eq!((register.length(), register.is_unique()), (2, true));
/// assert_eq!(register.characteristic(), [100, 100, 1]); // x^2 - x - 1
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register<E> {
    characteristic: Vec<E>,
    freedom: usize,
}

impl<E: Copy + Eq> Register<E> {
    /// The number t of cells: each term follows from the t before it.
    pub fn length(&self) -> usize {
        self.characteristic.len() - 1
    }

    /// The monic Lambda of degree t, lowest degree first, for which the sum of
    /// `Lambda[a] * s[j + a]` is zero in every sequence `s` and at every `j` where it is defined.
    pub fn characteristic(&self) -> &[E] {
        &self.characteristic
    }

    /// The connection polynomial: [`Self::characteristic`] reversed, with constant term 1. Its
    /// degree may be below the length.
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

/// Finds a shortest register for sequences of any lengths, with [`Solver::Auto`].
///
/// Terms outside the field pass through [`Field::canonicalize`]. [`Register`] has an example.
pub fn shortest_register<F: Field>(
    f: &F,
    sequences: &[impl AsRef<[F::Elem]>],
) -> Register<F::Elem> {
    let sequence = |index: usize| sequences[index].as_ref();
    RegisterSynthesizer::default().synthesize(f, Solver::Auto, sequences.len(), sequence).clone()
}

/// Finds shortest registers with a chosen solver, reusing its memory from one to the next.
///
/// ```
/// use weftcode_keyeq::{RegisterSynthesizer, Solver, field::Prime32};
///
/// let f = Prime32::new(101)?;
/// let mut synthesizer = RegisterSynthesizer::default();
/// for (sequence, length) in [([1, 3, 9, 27], 1), ([1, 1, 2, 3], 2)] {
///     let register = synthesizer.synthesize(&f, Solver::Bma, 1, |_| &sequence);
///     assert_eq!(register.length(), length);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegisterSynthesizer<E> {
    sequences: Sequences<E>,
    register: Register<E>,
    search: Search<E>,
    euclid: Euclid<E>,
    massey: Massey<E>,
}

impl<E> Default for RegisterSynthesizer<E> {
    fn default() -> Self {
        Self {
            sequences: Sequences::default(),
            register: Register { characteristic: Vec::new(), freedom: 0 },
            search: Search::default(),
            euclid: Euclid::default(),
            massey: Massey::default(),
        }
    }
}

/// More sequences than this are first replaced by a basis, which keeps the cost linear in their
/// number for every solver.
const MOST_WITHOUT_BASIS: usize = 8;

impl<E: Copy + Eq> RegisterSynthesizer<E> {
    /// A shortest register for `sequence(0)` to `sequence(count - 1)`. Terms outside the field
    /// pass through [`Field::canonicalize`].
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
        self.run(f, solver, count, &sequence);
        &self.register
    }

    /// Apart from `synthesize`, so that the solvers are not compiled again for every closure.
    fn run<F: Field<Elem = E>>(
        &mut self,
        f: &F,
        solver: Solver,
        count: usize,
        source: Source<'_, '_, E>,
    ) {
        if count > MOST_WITHOUT_BASIS {
            self.sequences.span(f, count, source);
        } else {
            self.sequences.copy(f, count, source);
        }
        let sequences = &self.sequences;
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
                let mut remainders = Monomial { sequences, bounds: None };
                self.search
                    .run(f, &mut remainders, &mut |progress| progress.excess <= progress.degree);
                lambda.extend_from_slice(self.search.lambda.coefficients());
                freedom(sequences, lambda.len() - 1, |i| self.search.saved_degree(i))
            }
        };
        let leading = *lambda.last().expect("a register's polynomial is not zero");
        f.scale(lambda, invert(f, leading));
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

fn fastest<F: Field>(f: &F, sequences: &Sequences<F::Elem>) -> Solver {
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
fn freedom<E: Copy + Eq>(
    sequences: &Sequences<E>,
    length: usize,
    saved_degree: impl Fn(usize) -> usize,
) -> usize {
    let shifts = |i| length.min(sequences.get(i).len()).saturating_sub(saved_degree(i));
    (0..sequences.count()).map(shifts).sum()
}
