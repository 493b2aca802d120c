//! Shift-register synthesis against linear algebra.

use proptest::collection::vec;
use proptest::proptest;
use rand::RngExt;
use weftcode_keyeq::field::*;
use weftcode_keyeq::{RegisterSynthesizer, Solver};

use crate::common::*;

pub(crate) const SOLVERS: [Solver; 5] =
    [Solver::Auto, Solver::Spi, Solver::Bma, Solver::Geea, Solver::Hgeea];

/// The dimension of the solutions of this length, if there is any.
fn freedom_by_elimination<F: Field>(
    f: &F,
    sequences: &[Vec<F::Elem>],
    length: usize,
) -> Option<usize> {
    let windows: Vec<_> =
        sequences.iter().flat_map(|sequence| sequence.windows(length + 1)).collect();
    let kernel = Matrix::from_fn(windows.len(), length + 1, |i, j| windows[i][j]).kernel(f);
    kernel.last().filter(|vector| vector[length] != f.zero()).map(|_| kernel.len() - 1)
}

fn check<F: Field>(
    f: &F,
    synthesizer: &mut RegisterSynthesizer<F::Elem>,
    sequences: &[Vec<F::Elem>],
) {
    let registers = SOLVERS.map(|solver| {
        synthesizer.synthesize(f, solver, sequences.len(), |i| &sequences[i]).clone()
    });
    assert_eq!(registers[3], registers[4], "the fast Euclid must answer as the plain one does");
    let length = registers[0].length();
    let freedom = freedom_by_elimination(f, sequences, length);
    assert!(
        length == 0 || freedom_by_elimination(f, sequences, length - 1).is_none(),
        "{sequences:?}"
    );
    for (solver, register) in SOLVERS.iter().zip(&registers) {
        assert_eq!(
            (register.length(), Some(register.freedom())),
            (length, freedom),
            "{solver:?} on {sequences:?}"
        );
        assert_eq!(register.characteristic()[length], f.one());
        let mut windows = sequences.iter().flat_map(|sequence| sequence.windows(length + 1));
        assert!(
            windows.all(|window| f.dot(window, register.characteristic()) == f.zero()),
            "{solver:?}"
        );
    }
}

fn random_problems<F: FiniteField>(f: &F, rounds: usize, most: usize, longest: usize) {
    let mut rng = Rng::seed_from_u64(f.units() as u64);
    let mut synthesizer = RegisterSynthesizer::default();
    for _ in 0..rounds {
        // Some problems obey a short recurrence, except perhaps in one term.
        let taps = rng.random_range(0..=longest / 2);
        let taps = random(f, &mut rng, taps);
        let (planted, common) = (rng.random_bool(0.5), rng.random_bool(0.3));
        let sequences: Vec<_> = (0..rng.random_range(0..=most))
            .map(|_| {
                let len = if common { longest } else { rng.random_range(0..=longest) };
                let mut sequence = random(f, &mut rng, len);
                for j in (taps.len()..len).filter(|_| planted) {
                    if !rng.random_bool(0.3 / len as f64) {
                        sequence[j] = f.dot(&taps, &sequence[j - taps.len()..]);
                    }
                }
                sequence
            })
            .collect();
        check(f, &mut synthesizer, &sequences);
    }
}

proptest! {
    #![proptest_config(seeded())]

    /// A failure shrinks to the fewest and shortest sequences that show it.
    #[test]
    fn any_few_short_sequences(sequences in vec(vec(0..3u32, 0..10), 0..11)) {
        check(&Prime32::new(3).unwrap(), &mut RegisterSynthesizer::default(), &sequences);
    }
}

#[test]
fn short_sequences_over_tiny_fields() {
    random_problems(&Binary8::new(1).unwrap(), 3000, 3, 9);
    random_problems(&Prime32::new(3).unwrap(), 3000, 4, 8);
    random_problems(&OddExtension::new(3, 2).unwrap(), 1000, 3, 8);
}

#[test]
fn more_sequences_than_terms() {
    random_problems(&Binary8::new(2).unwrap(), 1000, 30, 10);
    random_problems(&Prime32::new(7).unwrap(), 500, 30, 10);
}

#[test]
fn sequences_long_enough_for_the_vector_kernels() {
    random_problems(&Binary8::new(8).unwrap(), 100, 5, 70);
    random_problems(&Binary16::new(16).unwrap(), 100, 3, 70);
    random_problems(&Prime32::new(998_244_353).unwrap(), 100, 3, 70);
    random_problems(&Binary128::new(127).unwrap(), 20, 3, 20);
}

#[test]
fn sequences_long_enough_to_be_split() {
    random_problems(&Prime32::new(2).unwrap(), 60, 3, 300);
    random_problems(&Prime32::new(998_244_353).unwrap(), 25, 4, 500);
    random_problems(&Prime64::new((1 << 60) - 93).unwrap(), 8, 2, 300);
    random_problems(&Binary8::new(1).unwrap(), 15, 3, 1200);
    random_problems(&Binary16::new(16).unwrap(), 10, 3, 1200);
}

/// Too long for elimination. The quadratic solvers, which passed it above, are the reference.
#[test]
fn solvers_agree_where_the_default_turns_to_transforms() {
    fn check_long<F: FiniteField>(f: &F) {
        let mut rng = Rng::seed_from_u64(9);
        let mut synthesizer = RegisterSynthesizer::default();
        for lengths in [&[4000][..], &[8192], &[9000, 8100, 8999]] {
            let sequences: Vec<_> = lengths.iter().map(|&len| random(f, &mut rng, len)).collect();
            let [auto, spi, _, geea, hgeea] = SOLVERS.map(|solver| {
                synthesizer.synthesize(f, solver, lengths.len(), |i| &sequences[i]).clone()
            });
            assert!(geea == hgeea && (auto == geea || auto == spi));
            assert_eq!((spi.length(), spi.freedom()), (geea.length(), geea.freedom()));
        }
    }
    check_long(&Prime32::new(65537).unwrap());
    check_long(&Binary16::new(16).unwrap());
}
