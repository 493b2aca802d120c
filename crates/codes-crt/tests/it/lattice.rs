//! The floating-point reduction against LLL in exact arithmetic.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_crt::{BigInt, BigUint, LatticeError, reduce_lattice};

type Basis = Vec<Vec<BigInt>>;

fn dot(x: &[BigInt], y: &[BigInt]) -> BigInt {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// The rational Gram-Schmidt data over common denominators: mu_ij = lambda[i][j] / d[j + 1], and
/// the squared length of vector i is d[i + 1] / d[i].
fn gram_schmidt(basis: &[Vec<BigInt>]) -> (Basis, Vec<BigInt>) {
    let (mut lambda, mut d): (Basis, _) = (Vec::new(), vec![BigInt::from(1)]);
    for (i, row) in basis.iter().enumerate() {
        let mut own = components(row, &basis[..i], &lambda, &d);
        own.push(eliminate(dot(row, row), &own, &own, &d));
        d.push(own[i].clone());
        lambda.push(own);
    }
    (lambda, d)
}

/// Takes out of the inner product of two vectors their components `x` and `y`.
fn eliminate(product: BigInt, x: &[BigInt], y: &[BigInt], d: &[BigInt]) -> BigInt {
    (0..x.len()).fold(product, |u, k| (&d[k + 1] * u - &x[k] * &y[k]) / &d[k])
}

/// The row of lambda that a vector would have behind the basis, without its own length.
fn components(row: &[BigInt], basis: &[Vec<BigInt>], lambda: &Basis, d: &[BigInt]) -> Vec<BigInt> {
    let mut own = Vec::new();
    for (other, its_lambda) in basis.iter().zip(lambda) {
        own.push(eliminate(dot(row, other), &own, its_lambda, d));
    }
    own
}

fn meets_lovasz(lambda: &Basis, d: &[BigInt], k: usize) -> bool {
    (&d[k + 1] * &d[k - 1] + lambda[k][k - 1].pow(2)) * 100 >= d[k].pow(2) * 99
}

/// A vector less the nearest multiples of the basis, whose Gram-Schmidt data are given.
fn size_reduce(row: &[BigInt], basis: &[Vec<BigInt>], lambda: &Basis, d: &[BigInt]) -> Vec<BigInt> {
    let (mut own, mut row) = (components(row, basis, lambda, d), row.to_vec());
    for j in (0..basis.len()).rev() {
        let half = if own[j] < BigInt::ZERO { -&d[j + 1] } else { d[j + 1].clone() };
        let quotient: BigInt = (&own[j] * 2 + half) / (&d[j + 1] * 2);
        for (entry, other) in row.iter_mut().zip(&basis[j]).chain(own.iter_mut().zip(&lambda[j])) {
            *entry -= &quotient * other;
        }
    }
    row
}

fn exact_lll(mut basis: Basis) -> Basis {
    let mut k = 1;
    while k < basis.len() {
        let (lambda, d) = gram_schmidt(&basis[..k]);
        basis[k] = size_reduce(&basis[k], &basis[..k], &lambda, &d);
        let (lambda, d) = gram_schmidt(&basis[..=k]);
        if meets_lovasz(&lambda, &d, k) {
            k += 1;
        } else {
            basis.swap(k - 1, k);
            k = (k - 1).max(1);
        }
    }
    basis
}

/// Checks the documented conditions exactly, and that the lattice is the same.
fn checked_reduction(input: &Basis) -> Basis {
    let basis = reduce_lattice(input).unwrap();
    let (lambda, d) = gram_schmidt(&basis);
    assert_eq!(d.last(), gram_schmidt(input).1.last(), "another determinant");
    for row in input {
        let rest = size_reduce(row, &basis, &lambda, &d);
        assert!(rest.iter().all(|entry| *entry == BigInt::ZERO), "a row left the lattice");
    }
    for i in 1..basis.len() {
        assert!(meets_lovasz(&lambda, &d, i), "row {i}");
        for j in 0..i {
            let square = lambda[i][j].pow(2);
            let is_noise = || (&square << 26) <= dot(&basis[i], &basis[i]) * &d[j + 1] * &d[j];
            assert!(
                &square * 10_000 <= d[j + 1].pow(2) * 51 * 51 || is_noise(),
                "rows {i} and {j}"
            );
        }
    }
    basis
}

fn number(rng: &mut Rng, bits: usize) -> BigInt {
    let digits = (0..bits).map(|_| rng.random_range(0..2) == 1);
    let digits: Vec<u8> = [true].into_iter().chain(digits).map(u8::from).collect();
    BigUint::from_radix_be(&digits, 2).unwrap().into()
}

/// A decoder's lattice with one vector planted `gap` bits below the others. Some columns repeat.
fn planted(rng: &mut Rng, columns: usize, bits: usize, gap: usize, repeats: bool) -> Basis {
    let locator_bits = (bits * columns / (columns + 1) / 2).saturating_sub(gap);
    let (locator, good) = (number(rng, locator_bits), number(rng, bits - locator_bits));
    let mut basis = vec![vec![BigInt::ZERO; columns + 1]; columns + 1];
    basis[0][0] = BigInt::from(1) << (bits / 2);
    for i in 1..=columns {
        let fresh = number(rng, bits / 2) + number(rng, locator_bits) * &good;
        basis[0][i] =
            if repeats && i > 1 && rng.random() { basis[0][i - 1].clone() } else { fresh };
        basis[i][i] = &locator * &good;
    }
    basis
}

#[test]
fn planted_vectors_are_found_as_exact_lll_finds_them() {
    let mut rng = Rng::seed_from_u64(1);
    for round in 0..24 {
        let input = planted(&mut rng, 1 + round % 4, 90 + 5 * round, 8, false);
        let (ours, exact) = (checked_reduction(&input), exact_lll(input));
        assert!(ours[0] == exact[0] || ours[0].iter().zip(&exact[0]).all(|(a, b)| *a == -b));
    }
}

#[test]
fn huge_skewed_and_degenerate_bases_end_reduced() {
    let mut rng = Rng::seed_from_u64(2);
    for round in 0..90 {
        let (columns, bits) = (1 + round % 5, [60, 700, 5000][round % 3]);
        let gap = [0, rng.random_range(0..bits / 2)][round % 2];
        checked_reduction(&planted(&mut rng, columns, bits, gap, round % 4 == 0));

        let scales: Vec<usize> = (0..columns + 2).map(|_| rng.random_range(0..bits)).collect();
        let row = |_| {
            scales
                .iter()
                .map(|&bits| number(&mut rng, bits + 8) - number(&mut rng, bits + 8))
                .collect()
        };
        checked_reduction(&(0..=columns).map(row).collect());
    }
    checked_reduction(&planted(&mut rng, 19, 300, 0, false));
}

fn basis<const N: usize>(rows: &[[i64; N]]) -> Basis {
    rows.iter().map(|row| row.map(BigInt::from).into()).collect()
}

#[test]
fn example_7_of_the_thesis_and_bad_input() {
    let reduced = checked_reduction(&basis(&[
        [15, 555, 3288, 10115],
        [0, 15015, 0, 0],
        [0, 0, 15015, 0],
        [0, 0, 0, 15015],
    ]));
    assert!(basis(&[[825, 495, 660, 770], [-825, -495, -660, -770]]).contains(&reduced[0]));
    assert_eq!(reduce_lattice(&basis(&[[3, 5], [7, 1], [2, 2]])), Err(LatticeError::Dependent));
    assert_eq!(reduce_lattice(&[]), Ok(Vec::new()));
    let ragged = [vec![BigInt::from(1)], Vec::new()];
    assert_eq!(
        reduce_lattice(&ragged),
        Err(LatticeError::RowLength { row: 1, expected: 1, found: 0 })
    );
}
