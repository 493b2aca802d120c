//! Values outside the field, and problems that another field built.

use proptest::collection::vec;
use proptest::prelude::*;
use weftcode_keyeq::field::{Binary8, Extension, Prime32};
use weftcode_keyeq::poly::{Poly, PolyMatrix};
use weftcode_keyeq::*;

use crate::common::seeded;
use crate::register::SOLVERS;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn terms_beyond_the_prime_count_as_their_residues(given in vec(vec(0..9u32, 0..8), 1..12)) {
        let f = Prime32::new(3).unwrap();
        let residues: Vec<Vec<u32>> =
            given.iter().map(|terms| terms.iter().map(|term| term % 3).collect()).collect();
        let mut synthesizer = RegisterSynthesizer::default();
        for solver in SOLVERS {
            let found = synthesizer.synthesize(&f, solver, given.len(), |i| &given[i]).clone();
            prop_assert_eq!(&found, synthesizer.synthesize(&f, solver, given.len(), |i| &residues[i]));
        }
        prop_assert_eq!(sugiyama(&f, &given[0]), sugiyama(&f, &residues[0]));
    }

    /// Leading coefficients such as 3 and 6 vanish in the field that solves.
    #[test]
    fn another_field_can_solve_any_problem(factor in vec(0..7u32, 0..6), lower in vec(0..7u32, 2..6), leading in 1..7u32) {
        let (own, other) = (Prime32::new(7).unwrap(), Prime32::new(3).unwrap());
        let factor = Poly::new(&own, factor);
        let modulus = Poly::new(&own, [lower, vec![leading]].concat());

        let problem = PartialInverse::new(&own, [(factor.clone(), modulus.clone(), 1)]).unwrap();
        let solution = problem.solve(&other);
        prop_assert_eq!(solution.leading(), Some(1));
        for algorithm in [
            SpiAlgorithm::DivideAndConquer,
            SpiAlgorithm::Basic,
            SpiAlgorithm::QuotientSaving,
            SpiAlgorithm::RemainderSaving,
        ] {
            prop_assert_eq!(&problem.solve_with(&other, algorithm).polynomial, &solution);
        }
        let located = problem.locate(&other, StopRule::LoweringBound);
        prop_assert!(located.is_none_or(|found| found.polynomial.leading() == Some(1)));

        // With more unknowns than conditions there is a solution in every field.
        let matrix = PolyMatrix::from_fn(1, 1, |_, _| factor.clone());
        let problem = HermitePade::new(&own, matrix, vec![modulus], &[6], &[1]).unwrap();
        for algorithm in [PadeAlgorithm::Iterative, PadeAlgorithm::DivideAndConquer] {
            prop_assert!(!problem.solve_with(&other, algorithm).is_empty());
        }
    }
}

#[test]
fn skew_registers_reduce_their_terms() {
    // 0x13 is the modulus of GF(16), and 0x11 = 0x13 + x.
    let extension = Extension::new(Binary8::new(4).unwrap(), 2).unwrap();
    assert_eq!(
        shortest_skew_register(&extension, &[[0x13, 0x11, 4, 3]]),
        shortest_skew_register(&extension, &[[0, 2, 4, 3]])
    );
}
