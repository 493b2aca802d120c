use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_codes_gabidulin::field::*;
use weftcode_codes_gabidulin::*;

pub(crate) fn random<F: FiniteField>(f: &F, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    (0..len).map(|_| f.element(rng.random_range(0..=f.units())).unwrap()).collect()
}

pub(crate) fn binary(m: u32) -> Extension<Binary16> {
    Extension::new(Binary16::new(m).unwrap(), 2).unwrap()
}

pub(crate) fn independent<F: FiniteField>(
    e: &Extension<F>,
    rng: &mut Rng,
    len: usize,
) -> Vec<F::Elem> {
    std::iter::repeat_with(|| random(e.field(), rng, len))
        .find(|points| e.rank(points) == len)
        .unwrap()
}

pub(crate) fn codeword<F: FiniteField>(code: &Gabidulin<F>, rng: &mut Rng) -> Word<F::Elem> {
    let messages: Vec<_> = code.dimensions().map(|k| random(code.field(), rng, k)).collect();
    let word = code.encode(&messages).unwrap();
    assert_eq!(code.messages(&word).unwrap(), messages);
    word
}

/// Adds terms a B to the word: `errors` unknown ones, then those with a known a, then a known B.
pub(crate) fn damage<F: FiniteField>(
    code: &Gabidulin<F>,
    rng: &mut Rng,
    word: &mut Word<F::Elem>,
    [errors, rows, columns]: [usize; 3],
) -> RankErasures<F::Elem> {
    let (e, f, mut erasures) = (code.extension(), code.field(), RankErasures::default());
    for term in 0..errors + rows + columns {
        let (mut a, mut b) = (f.zero(), Vec::new());
        for (row, symbols) in word.iter_rows_mut().enumerate() {
            if row == 0 || code.interleaving() == Interleaving::Vertical {
                a = random(f, rng, 1)[0];
            }
            if row == 0 || code.interleaving() == Interleaving::Horizontal {
                b = (0..code.length()).map(|_| rng.random_range(0..e.subfield_order())).collect();
            }
            symbols
                .iter_mut()
                .zip(&b)
                .for_each(|(symbol, &b)| *symbol = f.add(*symbol, f.mul(a, e.scalar(b).unwrap())));
            match term.checked_sub(errors) {
                Some(known) if known < rows => erasures.add_row_erasure(Some(row), a),
                Some(_) => erasures.add_column_erasure(Some(row), b.clone()),
                None => {}
            }
        }
    }
    erasures
}

pub(crate) fn interleaved(
    m: u32,
    n: usize,
    dimensions: &[usize],
    interleaving: Interleaving,
) -> Gabidulin<Binary16> {
    let builder = Gabidulin::of_length(binary(m), n).dimensions(dimensions.to_vec());
    builder.interleaving(interleaving).build().unwrap()
}

/// Every codeword of a small code over GF(2).
pub(crate) fn all_codewords(code: &Gabidulin<Binary16>) -> Vec<Word<u16>> {
    let m = code.extension().degree();
    let encode = |number: usize| {
        let mut digits = (0..).map(|place| ((number >> (m * place)) % (1 << m)) as u16);
        let messages: Vec<_> =
            code.dimensions().map(|k| digits.by_ref().take(k).collect()).collect();
        code.encode(&messages).unwrap()
    };
    (0..1 << (m * code.dimensions().sum::<usize>())).map(encode).collect()
}

/// The rank over GF(2) of the difference of two words with at most two rows.
pub(crate) fn rank_distance(code: &Gabidulin<Binary16>, a: &[u16], b: &[u16]) -> usize {
    let is_stacked = code.interleaving() == Interleaving::Vertical && code.rows() == 2;
    let width = if is_stacked { a.len() / 2 } else { a.len() };
    let (mut basis, mut rank) = ([0; 32], 0);
    for column in 0..width {
        let mut vector = u32::from(a[column] ^ b[column]);
        if is_stacked {
            vector |= u32::from(a[width + column] ^ b[width + column]) << 16;
        }
        while vector != 0 {
            let pivot = &mut basis[vector.ilog2() as usize];
            if *pivot == 0 {
                *pivot = vector;
                rank += 1;
            }
            vector ^= *pivot;
        }
    }
    rank
}
