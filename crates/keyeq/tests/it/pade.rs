//! Hermite-Padé approximation against linear algebra.

use rand::RngExt;
use weftcode_keyeq::field::*;
use weftcode_keyeq::poly::{Poly, PolyMatrix};
use weftcode_keyeq::{HermitePade, PadeAlgorithm, ProblemError};

use crate::common::*;

struct Problem<E> {
    matrix: PolyMatrix<E>,
    moduli: Vec<Poly<E>>,
    n: Vec<usize>,
    t: Vec<usize>,
}

/// The dimension of the solutions when every bound is lower by `less`.
fn dimension<F: Field>(f: &F, problem: &Problem<F::Elem>, less: usize) -> usize {
    let mut images = Vec::new();
    for (i, n) in problem.n.iter().enumerate() {
        let mut remainders = problem.matrix.row(i).to_vec();
        for _ in 0..n.saturating_sub(less) {
            let mut image = Vec::new();
            for ((remainder, modulus), t) in
                remainders.iter_mut().zip(&problem.moduli).zip(&problem.t)
            {
                *remainder = remainder.rem(f, modulus).unwrap();
                let excess = t.saturating_sub(less)..modulus.degree().unwrap();
                image.extend(excess.map(|degree| remainder.coefficient(f, degree)));
                *remainder = remainder.mul(f, &Poly::monomial(f, 1));
            }
            images.push(image);
        }
    }
    let width = images.first().map_or(0, Vec::len);
    images.len() - Matrix::from_fn(images.len(), width, |i, j| images[i][j]).rank(f)
}

fn check<F: Field>(f: &F, problem: &Problem<F::Elem>, lowerings: &[usize]) {
    let with_less = |less: usize| {
        let [n, t] = [&problem.n, &problem.t]
            .map(|bounds| bounds.iter().map(|b| b.saturating_sub(less)).collect::<Vec<_>>());
        HermitePade::new(f, problem.matrix.clone(), problem.moduli.clone(), &n, &t).unwrap()
    };
    let is_reduced = problem.moduli.iter().zip(&problem.t).all(|(g, &t)| Some(t) <= g.degree());
    let expected: Vec<_> = lowerings.iter().map(|&less| dimension(f, problem, less)).collect();
    let (whole, mut checked) = (with_less(0), Vec::new());
    for algorithm in
        [PadeAlgorithm::Iterative, PadeAlgorithm::DivideAndConquer, PadeAlgorithm::Auto]
    {
        let solutions = whole.solve_with(f, algorithm);
        // `Auto` repeats one of the others.
        if checked.contains(&solutions) {
            continue;
        }
        checked.push(solutions.clone());
        assert!(solutions.is_sorted_by(|a, b| a.slack >= b.slack));
        for solution in &solutions {
            assert!(
                with_less(solution.slack).is_solution(f, &solution.multipliers),
                "{algorithm:?}"
            );
            assert!(
                !is_reduced || !with_less(solution.slack + 1).is_solution(f, &solution.multipliers)
            );
        }
        for (&less, &expected) in lowerings.iter().zip(&expected) {
            let shifts =
                solutions.iter().flat_map(|s| (less..=s.slack).map(move |e| (s, e - less)));
            let shifts: Vec<_> = shifts.collect();
            let longest = problem.n.iter().copied().max().unwrap_or(0);
            let span = Matrix::from_fn(shifts.len(), problem.n.len() * longest, |row, column| {
                let (solution, shift) = shifts[row];
                let degree = (column % longest).checked_sub(shift);
                degree
                    .map_or(f.zero(), |d| solution.multipliers[column / longest].coefficient(f, d))
            });
            assert_eq!(
                span.rank(f),
                expected,
                "{algorithm:?}, bounds {:?} and {:?}",
                problem.n,
                problem.t
            );
            assert!(!is_reduced || shifts.len() == expected);
        }
    }
}

fn random_problems<F: FiniteField>(f: &F, rounds: usize, most: usize, longest: usize) {
    let mut rng = Rng::seed_from_u64(longest as u64);
    for _ in 0..rounds {
        let (rows, columns) = (rng.random_range(1..=most), rng.random_range(0..=most));
        let modulus = |rng: &mut Rng| {
            let degree = rng.random_range(0..=longest);
            let lower = Poly::new(f, random(f, rng, degree));
            lower.add(f, &Poly::monomial(f, degree)).scale(f, f.element(f.units()).unwrap())
        };
        let common = rng.random_bool(0.3).then(|| modulus(&mut rng));
        let moduli: Vec<_> =
            (0..columns).map(|_| common.clone().unwrap_or_else(|| modulus(&mut rng))).collect();
        let matrix = PolyMatrix::from_fn(rows, columns, |_, _| {
            let len = rng.random_range(0..=2 * longest);
            Poly::new(f, random(f, &mut rng, len))
        });
        let beyond = if rng.random_bool(0.2) { longest } else { 0 };
        let t = moduli.iter().map(|g| rng.random_range(0..=g.degree().unwrap() + beyond)).collect();
        let n = (0..rows).map(|_| rng.random_range(0..=longest)).collect();
        check(f, &Problem { matrix, moduli, n, t }, &[0, 1, rng.random_range(0..=longest / 2)]);
    }
}

#[test]
fn small_problems_have_exactly_the_solutions_of_elimination() {
    random_problems(&Binary8::new(1).unwrap(), 1500, 4, 7);
    random_problems(&Prime32::new(5).unwrap(), 1500, 4, 8);
    random_problems(&OddExtension::new(3, 2).unwrap(), 300, 6, 6);
}

#[test]
fn so_have_problems_that_are_split() {
    random_problems(&Prime32::new(2).unwrap(), 30, 3, 150);
    random_problems(&Prime32::new(998_244_353).unwrap(), 15, 4, 200);
    random_problems(&Binary16::new(16).unwrap(), 6, 3, 600);
    random_problems(&Binary8::new(1).unwrap(), 6, 3, 600);
}

#[test]
fn malformed_problems_are_refused() {
    let f = Prime32::new(7).unwrap();
    let new = |entry: u32, modulus: Poly<u32>, n: &[usize]| {
        let matrix = PolyMatrix::from_fn(1, 1, |_, _| Poly::new(&f, vec![entry]));
        HermitePade::new(&f, matrix, vec![modulus], n, &[usize::MAX])
    };
    let x = || Poly::monomial(&f, 1);
    assert_eq!(new(1, Poly::zero(), &[1]), Err(ProblemError::ZeroModulus { index: 0 }));
    assert_eq!(new(7, x(), &[1]), Err(ProblemError::Coefficient { index: 0 }));
    assert!(matches!(new(1, x(), &[1, 1]), Err(ProblemError::Count { found: 2, expected: 1, .. })));
    assert!(matches!(new(1, x(), &[usize::MAX]), Err(ProblemError::TooLarge { .. })));
    let problem = new(1, x(), &[3]).unwrap();
    assert_eq!(problem.solve(&f)[0].slack, 2);
    assert!(!problem.is_solution(&f, &[]) && !problem.is_solution(&f, &[Poly::zero()]));
}
