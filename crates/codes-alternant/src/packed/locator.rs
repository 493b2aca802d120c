//! From the remainder of a damaged word to its errors: syndromes, key equation, roots, check.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::{Binary16, RootFinder};

use super::affine;
use super::logs::Logs;

/// The number of syndromes that are summed in registers at a time.
const TILE: usize = 32;

pub(super) struct Locator {
    logs: Logs,
    finder: RootFinder,
    /// The number t of errors to correct.
    errors: usize,
    parity_bits: usize,
    /// For each tile of the odd syndromes, what each bit of a remainder adds, from the top bit on.
    terms: Vec<[u16; TILE]>,
}

#[derive(Debug, Default)]
pub(super) struct Workspace {
    /// The syndromes S_1, S_3, and so on: the word's values at alpha, alpha^3, and so on.
    odd: Vec<u16>,
    /// The logarithms of all syndromes from S_(2 t - 1) down to S_1.
    falling: Vec<u32>,
    /// The connection polynomial, whose roots are the inverses of the errors' powers of alpha.
    connection: Vec<u16>,
    /// The logarithms of its coefficients, and of those before it last grew longer.
    current: Vec<u32>,
    previous: Vec<u32>,
    memory: Vec<u8>,
    roots: Vec<u16>,
}

impl Locator {
    pub(super) fn new(field: Binary16, logs: Logs, errors: usize, parity_bits: usize) -> Self {
        let mut terms = vec![[0; TILE]; errors.div_ceil(TILE) * parity_bits];
        for index in 0..errors {
            let tile = &mut terms[index / TILE * parity_bits..][..parity_bits];
            for (degree, term) in tile.iter_mut().rev().enumerate() {
                term[index % TILE] = logs.power((degree * (2 * index + 1) % logs.units()) as u32);
            }
        }
        Self { logs, finder: RootFinder::new(field, errors), errors, parity_bits, terms }
    }

    pub(super) fn errors(&self) -> usize {
        self.errors
    }

    /// Appends the powers of x that are wrong in a word of `length` bits with this remainder, and
    /// returns whether they explain it.
    pub(super) fn locate(
        &self,
        remainder: &[u64],
        length: usize,
        work: &mut Workspace,
        degrees: &mut Vec<usize>,
    ) -> bool {
        self.find_syndromes(remainder, work);
        let Some(count) = self.solve_key_equation(work) else { return false };
        let locator = &mut work.connection[..=count];
        locator.reverse();
        if (1..=affine::MOST_DEGREE).contains(&count) {
            affine::roots(&self.logs, locator, &mut work.roots);
        } else {
            self.finder.roots(locator, &mut work.memory, &mut work.roots);
        }
        degrees.extend(work.roots.iter().map(|&root| self.logs.log(root) as usize));
        degrees.len() == count
            && degrees.iter().all(|&degree| degree < length)
            && self.cancels(degrees, &mut work.odd)
    }

    fn find_syndromes(&self, remainder: &[u64], work: &mut Workspace) {
        let Workspace { odd, falling, .. } = work;
        odd.clear();
        for terms in self.terms.chunks_exact(self.parity_bits) {
            let mut sums = [0; TILE];
            for (terms, mut bits) in
                terms.chunks(64).zip(remainder.iter().map(|word| word.reverse_bits()))
            {
                while bits != 0 {
                    let term = &terms[bits.trailing_zeros() as usize];
                    sums.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
                    bits &= bits - 1;
                }
            }
            odd.extend_from_slice(&sums);
        }
        odd.truncate(self.errors);

        // A binary word has S_(2 j) = S_j^2.
        let end = 2 * self.errors - 1;
        falling.resize(end, 0);
        for index in 1..=end {
            falling[end - index] = match index % 2 {
                1 => self.logs.log(odd[index / 2]),
                _ => self.logs.square(falling[end - index / 2]),
            };
        }
    }

    /// Berlekamp's algorithm for binary codes, in which every second discrepancy is zero. Returns
    /// the number of errors, unless it is more than t.
    fn solve_key_equation(&self, work: &mut Workspace) -> Option<usize> {
        let Workspace { falling, connection, current, previous, .. } = work;
        let logs = &self.logs;
        connection.clear();
        connection.resize(self.errors + 1, 0);
        connection[0] = 1;
        for list in [&mut *current, &mut *previous] {
            list.clear();
            list.push(0);
        }
        let (mut length, mut shift, mut previous_discrepancy) = (0, 1, 0);
        for step in 0..self.errors {
            let window = &falling[falling.len() - 1 - 2 * step..];
            let terms = current.iter().zip(window).map(|(a, b)| logs.power(a + b));
            let discrepancy = terms.fold(0, |sum, term| sum ^ term);
            if discrepancy != 0 {
                let discrepancy = logs.log(discrepancy);
                let scale = logs.quotient(discrepancy, previous_discrepancy);
                for (coefficient, log) in connection.iter_mut().skip(shift).zip(&*previous) {
                    *coefficient ^= logs.power(log + scale);
                }
                if length <= step {
                    (length, shift, previous_discrepancy) = (2 * step + 1 - length, 0, discrepancy);
                    core::mem::swap(current, previous);
                }
                current.clear();
                current.extend(connection.get(..=length)?.iter().map(|&term| logs.log(term)));
            }
            shift += 2;
        }
        Some(length)
    }

    /// The final check: whether errors at these powers have all the word's odd syndromes.
    fn cancels(&self, degrees: &[usize], odd: &mut [u16]) -> bool {
        for &degree in degrees {
            let (mut exponent, step) = (degree as u32, self.logs.reduce(2 * degree as u32));
            for syndrome in odd.iter_mut() {
                *syndrome ^= self.logs.power(exponent);
                exponent = self.logs.reduce(exponent + step);
            }
        }
        odd.iter().all(|&syndrome| syndrome == 0)
    }
}
