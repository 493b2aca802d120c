mod bch;
mod encoder;
mod fill;
mod goppa;
pub(crate) mod roots;
mod stack;
#[cfg(feature = "serde")]
mod stored;

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use weftcode_core::{Code, InputError, Word};
use weftcode_field::{Extension, FiniteField};

use crate::parent::{Parent, Parents};
use crate::shape::{RowChecks, Shape};
use crate::{AlternantDecoder, CodeError};
pub use bch::BchBuilder;
use encoder::Encoder;

/// An interleaved alternant code with symbols in the field `S`. Clones share its tables.
///
/// It has n columns, each with a point x_i and a multiplier u_i in a large field GF(q^m) that
/// contains `S` = GF(q). A row c is a codeword when the sum of c_i u_i x_i^j is zero for every j
/// below some r. Its *designed distance* is r + 1, and its dimension k at least n - m r. Start with
/// [`Self::bch`], [`Self::goppa`] or [`Self::new`], which give one row. [`Self::with_rows`] repeats
/// it, and [`Self::stack`] joins rows that differ.
///
/// Encoding is systematic: the message stands at [`Self::message_positions`].
///
/// ```
/// use weftcode_codes_alternant::field::{OddExtension, Prime32};
/// use weftcode_codes_alternant::{Alternant, Code};
///
/// let ternary = Alternant::bch(Prime32::new(3)?, OddExtension::new(3, 3)?, 26).errors(2).build()?;
/// assert_eq!((ternary.dimension(), ternary.distance()), (17, 5));
/// let word = ternary.with_rows(2)?.encode(&[vec![1; 17], vec![2; 17]])?;
/// assert_eq!(word.row(1), [2; 26]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Alternant<S: FiniteField> {
    parts: Arc<Parts<S>>,
    rows: usize,
}

struct Parts<S: FiniteField> {
    /// One for all rows, or one per row, as are the checks.
    row_codes: Vec<Arc<RowCode<S>>>,
    row_checks: Vec<RowChecks>,
    parents: Parents,
}

struct RowCode<S: FiniteField> {
    subfield: S,
    encoder: Encoder<S::Elem>,
    blueprint: Blueprint,
}

/// What a code is apart from its encoder, whatever the types of its fields.
struct Blueprint {
    parent: Arc<dyn Parent>,
    length: usize,
    /// The degree m of the large field over the subfield.
    degree: usize,
    #[cfg(feature = "serde")]
    origin: stored::Origin,
}

/// `field` over `subfield`, if both number the subfield's elements alike.
fn extension<S: FiniteField, F: FiniteField>(
    subfield: &S,
    field: F,
) -> Result<Extension<F>, CodeError> {
    let order = u64::try_from(subfield.units().saturating_add(1)).unwrap_or(u64::MAX);
    checked_extension(field, order, subfield.modulus().filter(|_| subfield.degree() > 1))
}

fn checked_extension<F: FiniteField>(
    field: F,
    order: u64,
    modulus: Option<u128>,
) -> Result<Extension<F>, CodeError> {
    let extension = Extension::new(field, order)?;
    let Some(mut digits) = modulus else { return Ok(extension) };
    let (f, prime) = (extension.field(), extension.field().characteristic());
    let x = extension.scalar(prime).expect("a proper extension has the element x");
    let (mut value, mut power) = (f.zero(), f.one());
    while digits > 0 {
        let digit = f.times_one((digits % u128::from(prime)) as u64);
        value = f.add(value, f.mul(digit, power));
        power = f.mul(power, x);
        digits /= u128::from(prime);
    }
    if value != f.zero() {
        return Err(CodeError::SubfieldModulus { order });
    }
    Ok(extension)
}

/// Refuses a length that no parent can have, before anything of that size is made.
fn check_length(length: usize) -> Result<(), CodeError> {
    const MOST: usize = 1 << 24;
    match length {
        1..=MOST => Ok(()),
        _ => Err(weftcode_codes_rs::CodeError::Length { length, most: MOST }.into()),
    }
}

/// The element of the subfield with a number that the large field gave.
pub(crate) fn scalar<S: FiniteField>(subfield: &S, number: u64) -> S::Elem {
    subfield.element(number.into()).expect("a scalar is below the subfield's order")
}

impl<S: FiniteField> Alternant<S> {
    fn assemble(subfield: S, encoder: Encoder<S::Elem>, blueprint: Blueprint) -> Self {
        Self::of_equal_rows(Arc::new(RowCode { subfield, encoder, blueprint }), 1)
    }

    fn of_equal_rows(code: Arc<RowCode<S>>, rows: usize) -> Self {
        let parents = Parents::Shared(code.blueprint.parent.clone());
        Self::of_rows(vec![code], parents, rows)
    }

    fn of_rows(row_codes: Vec<Arc<RowCode<S>>>, parents: Parents, rows: usize) -> Self {
        let mut row_checks = Vec::new();
        for code in &row_codes {
            let (large, small) = (code.blueprint.parent.checks(), code.encoder.redundancy());
            row_checks.push(RowChecks { large, small });
        }
        Self { parts: Arc::new(Parts { row_codes, row_checks, parents }), rows }
    }

    /// The field GF(q) of the symbols.
    pub fn subfield(&self) -> &S {
        &self.row_code(0).subfield
    }

    /// The true number k of message symbols in a row: in the first, if the rows differ.
    pub fn dimension(&self) -> usize {
        self.row_dimension(0)
    }

    /// The dimension of each row.
    pub fn dimensions(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.rows).map(|row| self.row_dimension(row))
    }

    /// The columns that hold the message, ascending. They are the first k for a BCH code. In
    /// general a column holds a message symbol unless the columns before it determine its symbol.
    ///
    /// If the rows differ, these are the first row's; [`Self::row`] gives the others.
    pub fn message_positions(&self) -> impl Iterator<Item = usize> {
        self.encoder(0).message_runs().iter().cloned().flatten()
    }

    /// The generator polynomial of a BCH code, lowest degree first; `None` for other codes.
    ///
    /// If the rows differ, it is the first row's; [`Self::row`] gives the others.
    pub fn generator(&self) -> Option<&[S::Elem]> {
        self.encoder(0).generator()
    }

    /// The same code with another number of rows, which needs all rows to share one code.
    ///
    /// # Errors
    ///
    /// [`CodeError::Parent`] if `rows` is zero or too many, or if the rows differ and their number
    /// would change.
    pub fn with_rows(&self, rows: usize) -> Result<Self, CodeError> {
        self.row_code(0).blueprint.parent.check_rows(rows)?;
        let dimensions = self.parts.row_codes.len();
        if dimensions != 1 && dimensions != rows {
            return Err(weftcode_codes_rs::CodeError::DimensionCount { dimensions, rows }.into());
        }
        Ok(Self { parts: self.parts.clone(), rows })
    }

    /// The default decoder, which combines joint and row-by-row decoding.
    pub fn decoder(&self) -> AlternantDecoder<S> {
        AlternantDecoder::new(self.clone())
    }

    pub(crate) fn parents(&self) -> &Parents {
        &self.parts.parents
    }

    fn encoder(&self, row: usize) -> &Encoder<S::Elem> {
        &self.row_code(row).encoder
    }

    fn row_dimension(&self, row: usize) -> usize {
        self.length() - self.encoder(row).redundancy()
    }

    pub(crate) fn shape(&self) -> Shape<'_> {
        let Blueprint { length, degree, .. } = self.row_code(0).blueprint;
        let log2_order = self.subfield().log2_order().expect("a finite field knows its order");
        Shape {
            rows: self.rows,
            length,
            row_checks: &self.parts.row_checks,
            log2_order,
            log2_large_order: log2_order * degree as f64,
        }
    }

    fn check_symbols(&self, row: usize, symbols: &[S::Elem]) -> Result<(), InputError> {
        let invalid = self.subfield().find_invalid(symbols);
        invalid.map_or(Ok(()), |column| Err(InputError::Symbol { row, column }))
    }
}

impl<S: FiniteField> Code for Alternant<S> {
    type Symbol = S::Elem;
    type Message = Vec<S::Elem>;

    fn rows(&self) -> usize {
        self.rows
    }

    fn length(&self) -> usize {
        self.row_code(0).blueprint.length
    }

    /// The designed distance of the weakest row. Two codewords differ in at least that many
    /// columns, and the true distance may be greater.
    fn distance(&self) -> usize {
        self.shape().fewest_checks() + 1
    }

    fn encode(&self, messages: &[Vec<S::Elem>]) -> Result<Word<S::Elem>, InputError> {
        if messages.len() != self.rows {
            return Err(InputError::RowCount { expected: self.rows, found: messages.len() });
        }
        let length = self.length();
        let mut symbols = vec![self.subfield().zero(); self.rows * length];
        for (row, message) in messages.iter().enumerate() {
            let expected = self.row_dimension(row);
            if message.len() != expected {
                return Err(InputError::RowLength { row, expected, found: message.len() });
            }
            self.check_symbols(row, message)?;
            self.encoder(row).encode(
                self.subfield(),
                message,
                &mut symbols[row * length..][..length],
            );
        }
        Word::new(self.rows, length, symbols)
    }

    fn messages(&self, codeword: &Word<S::Elem>) -> Result<Vec<Vec<S::Elem>>, InputError> {
        codeword.check_shape(self.rows, self.length())?;
        let mut encoded = vec![self.subfield().zero(); self.length()];
        let mut messages = Vec::new();
        for (row, symbols) in codeword.iter_rows().enumerate() {
            self.check_symbols(row, symbols)?;
            let message = self.encoder(row).message(symbols);
            self.encoder(row).encode(self.subfield(), &message, &mut encoded);
            if encoded != symbols {
                return Err(InputError::NotACodeword { row });
            }
            messages.push(message);
        }
        Ok(messages)
    }
}

impl<S: FiniteField> fmt::Debug for Alternant<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimensions: Vec<_> = self.dimensions().take(self.parts.row_codes.len()).collect();
        f.debug_struct("Alternant")
            .field("subfield", self.subfield())
            .field("length", &self.length())
            .field("dimensions", &dimensions)
            .field("designed_distance", &self.distance())
            .field("rows", &self.rows)
            .finish_non_exhaustive()
    }
}
