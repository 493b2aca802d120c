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

pub(crate) fn byte_code(bits: u32, length: usize, dimensions: &[usize]) -> ReedSolomon<Binary8> {
    let builder = ReedSolomon::of_length(Binary8::new(bits).unwrap(), length);
    builder.dimensions(dimensions.to_vec()).build().unwrap()
}

pub(crate) fn zero_word(code: &ReedSolomon<Binary8>) -> Word<u8> {
    Word::new(code.rows(), code.length(), vec![0; code.rows() * code.length()]).unwrap()
}

/// Whether a word decodes to zero; `None` if it fails. The codes are linear, so sending zero
/// tests as much as sending any other codeword, and spares encoding it.
pub(crate) fn decodes_to_zero(
    decoder: &RsDecoder<Binary8>,
    received: &Word<u8>,
    scratch: &mut Scratch<u8>,
) -> Option<bool> {
    let mut word = received.clone();
    decoder.correct(&mut word, &Erasures::none(), scratch).ok()?;
    Some(word == zero_word(decoder.code()))
}

/// A received word of up to 4 rows and 32 columns, ready to be compared with every codeword.
pub(crate) struct Ruler<'a, E> {
    received: &'a [E],
    length: usize,
    /// For each row, a bit for each column that is not erased.
    kept: [u32; 4],
}

/// For each row, a bit for each column in which it is wrong and not erased.
#[derive(Clone, Copy)]
pub(crate) struct Difference(pub(crate) [u32; 4]);

impl<'a, E: Copy + Eq> Ruler<'a, E> {
    pub(crate) fn new(received: &'a Word<E>, erasures: &Erasures) -> Self {
        let kept = |row| erasures.in_row(row).fold(u32::MAX, |kept, column| kept & !(1 << column));
        let kept = std::array::from_fn(kept);
        Self { received: received.as_slice(), length: received.columns(), kept }
    }

    pub(crate) fn to(&self, codeword: &Word<E>) -> Difference {
        let (symbols, mut wrong) = (codeword.as_slice(), [0; 4]);
        let (mut index, mut row) = (0, 0);
        // Plain loops, because the tests spend most of their time here, barely optimized.
        while index < symbols.len() {
            let mut column = 0;
            while column < self.length {
                wrong[row] |= u32::from(symbols[index] != self.received[index]) << column;
                index += 1;
                column += 1;
            }
            wrong[row] &= self.kept[row];
            row += 1;
        }
        Difference(wrong)
    }
}

impl Difference {
    fn bad(self) -> u32 {
        self.0[0] | self.0[1] | self.0[2] | self.0[3]
    }

    pub(crate) fn columns(self) -> usize {
        self.bad().count_ones() as usize
    }

    pub(crate) fn positions(self) -> Vec<usize> {
        (0..32).filter(|column| self.bad() >> column & 1 == 1).collect()
    }

    pub(crate) fn in_row(self, row: usize) -> usize {
        self.0[row].count_ones() as usize
    }

    pub(crate) fn symbols(self) -> usize {
        self.in_row(0) + self.in_row(1) + self.in_row(2) + self.in_row(3)
    }
}
