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
/// Each row of a codeword holds the residues of an integer below that row's bound K. Start with
/// [`Self::on_moduli`] or [`Self::on_primes`].
///
/// ```
/// use weftcode_codes_crt::{Code, Crt};
///
/// let code = Crt::on_moduli(vec![3, 5, 7, 11, 13]).dimension(2).build()?; // K = 3 * 5
/// assert_eq!(code.encode(&[14u8.into()])?.row(0), [2, 4, 0, 3, 1]);
/// assert!(code.encode(&[15u8.into()]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Crt {
    pub(crate) parts: Arc<Parts>,
    pub(crate) rows: usize,
}

pub(crate) struct Parts {
    pub(crate) tree: Tree,
    pub(crate) ascending: Vec<u64>,
    /// The columns by ascending modulus.
    pub(crate) by_size: Vec<usize>,
    /// log2 of each column's modulus.
    pub(crate) bits: Vec<f64>,
    /// One for all rows, or one per row.
    pub(crate) bounds: Vec<Bound>,
}

pub(crate) struct Bound {
    /// The number K of a row's messages.
    pub(crate) value: Int,
    pub(crate) log2_value: f64,
    /// log2(K - 1).
    pub(crate) log2_largest_message: f64,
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
        let largest_message = value.clone().sub(&Int::new(1));
        Self {
            log2_value: value.log2(),
            log2_largest_message: largest_message.log2(),
            dimension: count_within(ascending, &largest_message) + 1,
            unique_locator: unique_locator(product, &value),
            value,
        }
    }
}

impl Crt {
    /// The moduli, one per column.
    pub fn moduli(&self) -> &[u64] {
        &self.parts.tree.moduli
    }

    /// The bound K of each row: its messages are the integers from 0 to K - 1.
    pub fn bounds(&self) -> impl ExactSizeIterator<Item = BigUint> {
        (0..self.rows).map(|row| self.bound(row).value.to_unsigned())
    }

    /// For each row, the least k such that any k residues determine its message.
    pub fn dimensions(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.rows).map(|row| self.bound(row).dimension)
    }

    /// A code that shares this one's tables but has another number of rows.
    ///
    /// # Errors
    ///
    /// [`CodeError::Rows`] unless `rows` is from 1 to 4096, and [`CodeError::DimensionCount`] if
    /// the number changes although the rows differ in their bounds.
    pub fn with_rows(&self, rows: usize) -> Result<Self, CodeError> {
        check_rows(rows, self.parts.bounds.len())?;
        Ok(Self { parts: self.parts.clone(), rows })
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.parts.tree
    }

    pub(crate) fn bound(&self, row: usize) -> &Bound {
        &self.parts.bounds[if self.parts.bounds.len() == 1 { 0 } else { row }]
    }

    pub(crate) fn largest_bound(&self) -> &Bound {
        self.parts.bounds.iter().max_by_key(|bound| &bound.value).expect("a code has a bound")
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

    /// The fewest columns in which two codewords differ: the length plus one, minus the largest
    /// dimension.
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
