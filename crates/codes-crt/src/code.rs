use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use num_bigint::BigUint;
use weftcode_core::{Code, Erasures, InputError, Word};

use crate::CodeError;
use crate::builder::check_rows;
use crate::int::Int;
use crate::tree::Tree;

/// An interleaved Chinese remainder code. Clones share its tables.
///
/// Row l of a codeword holds the residues of an integer from 0 to K_l - 1. Start with
/// [`Self::on_moduli`] or [`Self::on_primes`].
#[derive(Clone)]
pub struct Crt {
    pub(crate) parts: Arc<Parts>,
    pub(crate) rows: usize,
}

pub(crate) struct Parts {
    pub(crate) tree: Tree,
    pub(crate) ascending: Vec<u64>,
    /// One for all rows, or one per row.
    pub(crate) bounds: Vec<Bound>,
}

pub(crate) struct Bound {
    /// K.
    pub(crate) value: Int,
    /// So many residues always determine a message.
    dimension: usize,
    /// [`unique_locator`] without erasures.
    pub(crate) unique_locator: Int,
}

/// The largest Lambda with Lambda^2 (K - 1) < N.
pub(crate) fn unique_locator(product: &Int, bound: &Int) -> Int {
    let one = Int::new(1);
    product.clone().sub(&one).div(&bound.clone().sub(&one)).root(2)
}

/// How many of the first factors have a product of at most `limit`.
pub(crate) fn count_within(factors: &[u64], limit: &Int) -> usize {
    // Logarithms find the count to within one.
    let mut left = limit.log2() - 0.5;
    let is_within = |&&factor: &&u64| {
        left -= libm::log2(factor as f64);
        left >= 0.0
    };
    let count = factors.iter().take_while(is_within).count();
    count + usize::from(factors.get(..=count).is_some_and(|more| Int::product(more) <= *limit))
}

impl Bound {
    pub(crate) fn new(value: Int, ascending: &[u64], product: &Int) -> Self {
        let dimension = count_within(ascending, &value.clone().sub(&Int::new(1))) + 1;
        Self { unique_locator: unique_locator(product, &value), dimension, value }
    }
}

impl Crt {
    /// The moduli, one per column.
    pub fn moduli(&self) -> &[u64] {
        &self.parts.tree.moduli
    }

    /// The bound K_l of each row.
    pub fn bounds(&self) -> impl ExactSizeIterator<Item = BigUint> {
        (0..self.rows).map(|row| self.bound(row).value.to_unsigned())
    }

    /// For each row, the least k such that any k residues determine its message.
    pub fn dimensions(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.rows).map(|row| self.bound(row).dimension)
    }

    /// The same code with another number of rows, which needs all rows to share one bound.
    pub fn with_rows(&self, rows: usize) -> Result<Self, CodeError> {
        check_rows(rows, self.parts.bounds.len())?;
        Ok(Self { parts: self.parts.clone(), rows })
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.parts.tree
    }

    pub(crate) fn bound(&self, row: usize) -> &Bound {
        self.parts.bounds.get(row).unwrap_or(&self.parts.bounds[0])
    }

    pub(crate) fn largest_bound(&self) -> &Bound {
        self.parts.bounds.iter().max_by_key(|bound| &bound.value).unwrap_or(self.bound(0))
    }

    /// A checked copy of a word with zeros at its erasures.
    pub(crate) fn cleaned(
        &self,
        word: &Word<u64>,
        erasures: &Erasures,
    ) -> Result<Word<u64>, InputError> {
        let word = word.with_erasures_filled([self.rows, self.length()], erasures, 0)?;
        word.check_symbols(|row| {
            row.iter().zip(self.moduli()).position(|(residue, modulus)| residue >= modulus)
        })?;
        Ok(word)
    }
}

impl Code for Crt {
    type Symbol = u64;
    type Message = BigUint;

    fn rows(&self) -> usize {
        self.rows
    }

    fn length(&self) -> usize {
        self.moduli().len()
    }

    /// The fewest columns in which two codewords differ: n - k_max + 1.
    fn distance(&self) -> usize {
        self.length() - self.largest_bound().dimension + 1
    }

    fn encode(&self, messages: &[BigUint]) -> Result<Word<u64>, InputError> {
        if messages.len() != self.rows {
            return Err(InputError::RowCount { expected: self.rows, found: messages.len() });
        }
        let encode = |(row, message)| match Int::from_unsigned(message) {
            message if message < self.bound(row).value => Ok(self.tree().residues(&message)),
            _ => Err(InputError::Message { row }),
        };
        Word::from_rows(messages.iter().enumerate().map(encode).collect::<Result<Vec<_>, _>>()?)
    }

    fn messages(&self, codeword: &Word<u64>) -> Result<Vec<BigUint>, InputError> {
        let message = |(row, residues)| match self.tree().reconstruct(residues) {
            message if message < self.bound(row).value => Ok(message.to_unsigned()),
            _ => Err(InputError::NotACodeword { row }),
        };
        self.cleaned(codeword, &Erasures::none())?.iter_rows().enumerate().map(message).collect()
    }
}

impl fmt::Debug for Crt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimensions: Vec<_> = self.parts.bounds.iter().map(|bound| bound.dimension).collect();
        f.debug_struct("Crt")
            .field("length", &self.length())
            .field("dimensions", &dimensions)
            .field("rows", &self.rows)
            .finish_non_exhaustive()
    }
}
