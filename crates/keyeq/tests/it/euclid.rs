//! The Euclidean form of the key equation: worked examples, and linear algebra.

use rand::RngExt;
use weftcode_keyeq::field::*;
use weftcode_keyeq::poly::Poly;
use weftcode_keyeq::{GeneralizedEuclid, RegisterSynthesizer, Solver, shortest_register, sugiyama};

use crate::common::*;

/// Each row is r, p, q_1, q_2 and U.
fn check_trace(sequences: [&[u32]; 2], trace: &[[&[u32]; 5]], locator: &[u32]) {
    let f = Prime32::new(11).unwrap();
    let steps: Vec<_> = GeneralizedEuclid::new(&f, &sequences).collect();
    let found = steps.iter().map(|step| {
        let others = &step.other_quotients;
        [&step.remainder, &step.quotient, &others[0], &others[1], &step.cofactor]
            .map(Poly::coefficients)
    });
    assert_eq!(found.collect::<Vec<_>>(), trace);
    let reversed = sequences.map(|sequence| sequence.iter().rev().copied().collect::<Vec<_>>());
    for solver in [Solver::Spi, Solver::Bma, Solver::Geea, Solver::Hgeea] {
        let mut synthesizer = RegisterSynthesizer::default();
        assert_eq!(
            synthesizer.synthesize(&f, solver, 2, |i| &reversed[i]).characteristic(),
            locator
        );
    }
}

#[test]
fn table_3_1_of_the_thesis() {
    check_trace(
        [&[1, 10, 5, 4, 9, 2, 8], &[3, 10, 6, 2, 0]],
        &[
            [&[10, 8, 5, 2, 2, 1, 5, 0, 7, 8, 1], &[10, 4], &[1], &[], &[10, 4]],
            [&[2, 6, 2, 10, 7, 0, 5, 5, 6, 3], &[10, 3], &[1], &[9], &[2, 4, 1]],
            [&[8, 2, 1, 8, 9, 6, 7, 3, 2], &[5, 7], &[2], &[1], &[8, 9, 0, 7]],
            [&[7, 10, 6, 10, 8, 9, 0, 5], &[2, 5], &[1], &[7], &[7, 2, 8, 3, 2]],
        ],
        &[9, 1, 4, 7, 1],
    );
}

#[test]
fn example_2_of_the_thesis() {
    check_trace(
        [&[5, 1, 4, 4, 9, 3], &[1, 4, 1, 3, 0]],
        &[
            [&[5, 1, 3, 0, 0, 7, 10, 10, 4, 10], &[1, 7], &[1], &[], &[1, 7]],
            [&[3, 5, 8, 3, 5, 10, 3, 4, 5], &[10, 1], &[6], &[1], &[5, 5, 7]],
            [&[5, 1, 2, 2, 6, 7], &[4, 6], &[1], &[2], &[1, 9, 3, 9]],
        ],
        &[5, 1, 4, 1],
    );
}

/// `shortest_register` is checked against linear algebra in its own tests.
fn random_problems<F: FiniteField>(f: &F, rounds: usize, longest: usize) {
    let mut rng = Rng::seed_from_u64(5);
    for _ in 0..rounds {
        let lengths: Vec<_> =
            (0..rng.random_range(0..4)).map(|_| rng.random_range(0..=longest)).collect();
        let sequences: Vec<_> = lengths.into_iter().map(|len| random(f, &mut rng, len)).collect();
        let reversed: Vec<Vec<_>> =
            sequences.iter().map(|s| s.iter().rev().copied().collect()).collect();
        let register = shortest_register(f, &reversed);
        let last = GeneralizedEuclid::new(f, &sequences).last();
        let lambda = last.map_or(Poly::one(f), |step| step.cofactor.monic(f));
        assert_eq!(lambda.degree(), Some(register.length()));
        assert!(!register.is_unique() || lambda.coefficients() == register.characteristic());
        for sequence in &sequences {
            let omega = Poly::new(f, sequence.clone()).mul_truncated(f, &lambda, sequence.len());
            assert!(omega.degree() < lambda.degree());
            assert!(sequences.len() > 1 || sugiyama(f, sequence) == (lambda.clone(), omega));
        }
    }
}

#[test]
fn euclid_finds_the_register_of_the_reversed_sequences() {
    random_problems(&Binary8::new(1).unwrap(), 2000, 9);
    random_problems(&OddExtension::new(3, 2).unwrap(), 1000, 9);
    random_problems(&Prime32::new(3).unwrap(), 60, 500);
    random_problems(&Binary16::new(16).unwrap(), 30, 500);
}
