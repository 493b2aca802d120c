use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_hermitian::field::*;
use weftcode_codes_hermitian::*;

pub(crate) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The code with this q, a power of two, and this highest pole order.
pub(crate) fn binary(q: usize, pole_order: usize) -> Hermitian<Binary16> {
    Hermitian::new(Binary16::new(2 * q.ilog2()).unwrap(), pole_order).unwrap()
}

pub(crate) fn zeros(q: usize) -> Word<u16> {
    Word::new(q, q * q, vec![0; q * q * q]).unwrap()
}

pub(crate) fn element<F: FiniteField>(f: &F, rng: &mut Rng, least: u128) -> F::Elem {
    f.element(rng.random_range(least..=f.units())).unwrap()
}

pub(crate) fn codeword<F: FiniteField>(code: &Hermitian<F>, rng: &mut Rng) -> Word<F::Elem> {
    let messages: Vec<Vec<_>> = code
        .dimensions()
        .map(|k| (0..k).map(|_| element(code.field(), rng, 0)).collect())
        .collect();
    let word = code.encode(&messages).unwrap();
    assert_eq!(code.messages(&word).unwrap(), messages);
    word
}

/// The values of every monomial of order at most m, with any power of y.
pub(crate) fn generator<F: FiniteField>(code: &Hermitian<F>, m: usize) -> Matrix<F::Elem> {
    let (f, q) = (code.field(), code.rows());
    let monomials: Vec<_> =
        (0..=m / (q + 1)).flat_map(|b| (0..=(m - b * (q + 1)) / q).map(move |a| (a, b))).collect();
    let (mut x_powers, mut y_powers) =
        (vec![vec![f.one(); q * q * q]], vec![vec![f.one(); q * q * q]]);
    let (xs, ys): (Vec<_>, Vec<_>) =
        (0..q * q * q).map(|place| code.point(place / (q * q), place % (q * q)).unwrap()).unzip();
    for power in 0..m / q {
        for (powers, base) in [(&mut x_powers, &xs), (&mut y_powers, &ys)] {
            powers.push(powers[power].clone());
            f.mul_each(&mut powers[power + 1], base);
        }
    }
    Matrix::from_fn(monomials.len(), q * q * q, |i, place| {
        f.mul(x_powers[monomials[i].0][place], y_powers[monomials[i].1][place])
    })
}
