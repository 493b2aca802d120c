//! Random words and errors.

pub(crate) use rand::{RngExt, SeedableRng};
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Rng;
pub(crate) use weftcode_codes_rs::field::*;
pub(crate) use weftcode_codes_rs::*;

pub(crate) fn nonzero<F: FiniteField>(f: &F, rng: &mut Rng) -> F::Elem {
    f.element(rng.random_range(1..=f.units())).unwrap()
}

pub(crate) fn random<F: FiniteField>(f: &F, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    (0..len).map(|_| f.element(rng.random_range(0..=f.units())).unwrap()).collect()
}

pub(crate) fn positions(rng: &mut Rng, length: usize, count: usize) -> Vec<usize> {
    rand::seq::index::sample(rng, length, count).into_vec()
}

pub(crate) fn sorted(positions: &[usize]) -> Vec<usize> {
    let mut positions = positions.to_vec();
    positions.sort_unstable();
    positions
}

pub(crate) fn random_codeword<F: FiniteField>(
    code: &ReedSolomon<F>,
    rng: &mut Rng,
) -> Word<F::Elem> {
    let messages: Vec<_> = code.dimensions().map(|k| random(code.field(), rng, k)).collect();
    code.encode(&messages).unwrap()
}

/// Adds a uniform nonzero column at each position.
pub(crate) fn hit_columns<F: FiniteField>(
    f: &F,
    rng: &mut Rng,
    word: &mut Word<F::Elem>,
    columns: &[usize],
) {
    for &column in columns {
        let error = loop {
            let error = random(f, rng, word.rows());
            if error.iter().any(|&value| value != f.zero()) {
                break error;
            }
        };
        word.iter_rows_mut()
            .zip(error)
            .for_each(|(row, value)| row[column] = f.add(row[column], value));
    }
}

pub(crate) fn hit_row<F: FiniteField>(
    f: &F,
    rng: &mut Rng,
    row: &mut [F::Elem],
    columns: &[usize],
) {
    columns.iter().for_each(|&column| row[column] = f.add(row[column], nonzero(f, rng)));
}

/// v_i f(x_i), by Horner's rule.
pub(crate) fn by_definition<F: Field>(
    code: &ReedSolomon<F>,
    polynomial: &[F::Elem],
) -> Vec<F::Elem> {
    let f = code.field();
    let value = |x| polynomial.iter().rev().fold(f.zero(), |sum, &c| f.add(f.mul(sum, x), c));
    code.points().iter().zip(code.multipliers()).map(|(&x, &v)| f.mul(v, value(x))).collect()
}
