//! The SPI algorithms against linear algebra, with their iteration counts.

use rand::RngExt;
use weftcode_keyeq::field::*;
use weftcode_keyeq::poly::{PointSet, Poly};
use weftcode_keyeq::{PartialInverse, ProblemError, SpiAlgorithm, StopRule};

use crate::common::*;

/// The first kernel vector of the map from Lambda to the forbidden coefficients.
fn by_elimination<F: Field>(f: &F, problem: &PartialInverse<F::Elem>) -> Poly<F::Elem> {
    let forbidden = |power: usize| -> Vec<F::Elem> {
        let per_condition = problem.conditions().flat_map(|(b, m, tau)| {
            let remainder = b.mul(f, &Poly::monomial(f, power)).rem(f, m).unwrap();
            (tau..m.degree().unwrap()).map(move |degree| remainder.coefficient(f, degree))
        });
        per_condition.collect()
    };
    let columns: Vec<_> = (0..=problem.degree_bound()).map(forbidden).collect();
    let matrix = Matrix::from_fn(problem.degree_bound(), columns.len(), |i, j| columns[j][i]);
    Poly::new(f, matrix.kernel(f).remove(0))
}

fn random_problems<F: FiniteField>(f: &F) {
    let mut rng = Rng::seed_from_u64(f.units() as u64);
    for round in 0..600 {
        let conditions: Vec<_> = (0..rng.random_range(1..=4))
            .map(|_| {
                let degree = rng.random_range(1..=7);
                let mut modulus = random(f, &mut rng, degree);
                if round % 3 == 0 {
                    modulus.fill(f.zero());
                }
                modulus.push(f.element(rng.random_range(1..=f.units())).unwrap());
                let factor = Poly::new(f, random(f, &mut rng, degree));
                (factor, Poly::new(f, modulus), rng.random_range(0..=degree))
            })
            .collect();
        let problem = PartialInverse::new(f, conditions.clone()).unwrap();
        let expected = by_elimination(f, &problem);
        let degree = expected.degree().unwrap();
        let widest = conditions.iter().map(|(_, m, tau)| m.degree().unwrap() - tau).max().unwrap();

        use SpiAlgorithm::*;
        for algorithm in [Auto, Basic, Monomial, DivideAndConquer, QuotientSaving, RemainderSaving]
        {
            let solution = problem.solve_with(f, algorithm);
            assert_eq!(solution.polynomial, expected, "{algorithm:?} on {problem:?}");
            assert_eq!(solution.iterations, conditions.len() * (widest + degree), "equation (171)");
        }

        let quotients = |problem: &PartialInverse<F::Elem>| -> Vec<_> {
            problem
                .conditions()
                .map(|(b, m, _)| b.mul(f, &expected).div_rem(f, m).unwrap().0)
                .collect()
        };
        let max_degree = degree + rng.random_range(0..3);
        let monomial = problem.monomialize(f, max_degree);
        assert!(
            monomial.conditions().all(|(_, m, _)| *m == Poly::monomial(f, m.degree().unwrap()))
        );
        for equivalent in [monomial, problem.reduce_degrees(max_degree)] {
            assert_eq!(by_elimination(f, &equivalent), expected);
            assert_eq!(quotients(&equivalent), quotients(&problem), "equations (36) and (44)");
        }
    }
}

#[test]
fn all_algorithms_equal_linear_algebra() {
    random_problems(&Binary8::new(1).unwrap());
    random_problems(&Binary8::new(3).unwrap());
    random_problems(&Prime32::new(5).unwrap());
    random_problems(&OddExtension::new(3, 2).unwrap());
}

#[test]
fn locating_algorithms_find_the_locator_as_lemma_5_says() {
    let f = &Prime32::new(13).unwrap();
    let points = PointSet::new(f, (0..13).collect()).unwrap();
    let mut rng = Rng::seed_from_u64(5);
    let (mut located, mut at_zero) = (0, 0);
    for _ in 0..1500 {
        let dimensions: Vec<usize> =
            (0..rng.random_range(1..=4)).map(|_| rng.random_range(1..9)).collect();
        let weight = rng.random_range(0..=13 - dimensions.iter().max().unwrap());
        let mut errors = vec![vec![0; 13]; dimensions.len()];
        for position in rand::seq::index::sample(&mut rng, 13, weight) {
            errors.iter_mut().for_each(|row| row[position] = rng.random_range(0..13));
        }
        let support: Vec<u32> =
            (0..13).filter(|&x| errors.iter().any(|row| row[x as usize] != 0)).collect();
        let (t, locator) = (support.len(), Poly::from_roots(f, &support));

        let syndromes = errors.iter().zip(&dimensions).map(|(row, &k)| {
            (points.interpolate(f, row).shift_down(k), points.vanishing().shift_down(k), t)
        });
        let general = PartialInverse::new(f, syndromes).unwrap();
        if by_elimination(f, &general) != locator {
            continue;
        }
        located += 1;
        at_zero += usize::from(support.contains(&0));
        for problem in [general.monomialize(f, t), general] {
            for rule in [StopRule::LoweringBound, StopRule::FixedIterations] {
                let solution = problem.locate(f, rule).unwrap();
                assert_eq!(solution.polynomial, locator);
                assert_eq!(
                    solution.iterations,
                    dimensions.len() * (13 - dimensions.iter().min().unwrap())
                );
                assert_eq!(solution.final_bound, (rule == StopRule::LoweringBound).then_some(t));
            }
        }
    }
    assert!(located > 800 && at_zero > 100, "{located} words met the condition, {at_zero} at zero");
}

#[test]
fn locating_fails_past_the_shortest_modulus() {
    let f = &Prime32::new(13).unwrap();
    let condition = |b: &[u32]| (Poly::new(f, b.to_vec()), Poly::monomial(f, b.len()), 0);
    let problem =
        PartialInverse::new(f, [condition(&[1, 0, 0, 0, 0, 0]), condition(&[0, 0])]).unwrap();
    assert_eq!(problem.locate(f, StopRule::LoweringBound), None);
    assert_eq!(problem.locate(f, StopRule::FixedIterations), None);
}

#[test]
fn malformed_problems_are_refused() {
    let f = &Prime32::new(13).unwrap();
    let refusal =
        |b, m, tau| PartialInverse::new(f, [(Poly::new(f, b), Poly::new(f, m), tau)]).unwrap_err();
    assert_eq!(refusal(vec![1], vec![], 0), ProblemError::ZeroModulus { index: 0 });
    assert_eq!(
        refusal(vec![1], vec![0, 1], 2),
        ProblemError::BoundTooHigh { index: 0, bound: 2, degree: 1 }
    );
    assert_eq!(refusal(vec![13], vec![0, 1], 0), ProblemError::Coefficient { index: 0 });
}

#[test]
fn long_problems_are_split_without_changing_a_step() {
    let (f, mut rng) = (Prime32::new(3).unwrap(), Rng::seed_from_u64(6));
    for _ in 0..40 {
        let count = rng.random_range(1..4);
        let conditions = (0..count).map(|_| {
            let degree = rng.random_range(1..700);
            let [b, m] = [(); 2].map(|()| Poly::new(&f, random(&f, &mut rng, degree)));
            (b, m.add(&f, &Poly::monomial(&f, degree)), rng.random_range(0..=degree))
        });
        let problem = PartialInverse::new(&f, conditions).unwrap();
        let expected = problem.solve_with(&f, SpiAlgorithm::RemainderSaving);
        assert_eq!(problem.solve_with(&f, SpiAlgorithm::DivideAndConquer), expected);
        assert_eq!(problem.solve(&f), expected.polynomial);
    }
}
