mod bch;
mod encoder;
mod fill;
mod goppa;
pub(crate) mod roots;
#[cfg(feature = "serde")]
mod stored;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use weftcode_core::{Code, InputError, Word};
use weftcode_field::{Extension, FiniteField};

use crate::parent::Parent;
use crate::{AlternantDecoder, CodeError};
pub use bch::BchBuilder;
use encoder::Encoder;

/// An interleaved alternant code with symbols in the field `S`. Clones share its tables.
///
/// It has n columns, each with a point x_i and a multiplier u_i in a large field GF(q^m) that
/// contains `S` = GF(q). A row c is a codeword when the sum of c_i u_i x_i^j is zero for every j
/// below some r. Its *designed distance* is r + 1, and its dimension k at least n - m r. Start with
/// [`Self::bch`], [`Self::goppa`] or [`Self::new`].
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
    subfield: S,
    encoder: Encoder<S::Elem>,
    blueprint: Blueprint,
}

/// What a code is apart from its encoder, whatever the types of its fields.
struct Blueprint {
    parent: Box<dyn Parent>,
    length: usize,
    /// The number r of checks over the large field.
    checks: usize,
    /// The degree m of the large field over the subfield.
    degree: usize,
    #[cfg(feature = "serde")]
    origin: stored::Origin,
}

/// The numbers that decoding and its theory need.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) length: usize,
    /// The checks of a row over the large field, which decide what can be corrected.
    pub(crate) checks: usize,
    /// The checks of a row over the subfield, n - k, which decide how easily noise passes.
    pub(crate) redundancy: usize,
    /// log2 of the subfield's order q.
    pub(crate) log2_order: f64,
    /// log2 of the large field's order q^m.
    pub(crate) log2_large_order: f64,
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
        Self { parts: Arc::new(Parts { subfield, encoder, blueprint }), rows: 1 }
    }

    /// The field GF(q) of the symbols.
    pub fn subfield(&self) -> &S {
        &self.parts.subfield
    }

    /// The true number k of message symbols in a row.
    pub fn dimension(&self) -> usize {
        self.length() - self.parts.encoder.redundancy()
    }

    /// The columns that hold the message, ascending. They are the first k for a BCH code. In
    /// general a column holds a message symbol unless the columns before it determine its symbol.
    pub fn message_positions(&self) -> impl Iterator<Item = usize> {
        self.parts.encoder.message_runs().iter().cloned().flatten()
    }

    /// The generator polynomial of a BCH code, lowest degree first; `None` for other codes.
    pub fn generator(&self) -> Option<&[S::Elem]> {
        self.parts.encoder.generator()
    }

    /// The same code with another number of rows. A new code has one.
    ///
    /// # Errors
    ///
    /// [`CodeError::Parent`] if `rows` is zero or too many.
    pub fn with_rows(&self, rows: usize) -> Result<Self, CodeError> {
        self.parent().check_rows(rows)?;
        Ok(Self { parts: self.parts.clone(), rows })
    }

    /// The default decoder, which combines joint and row-by-row decoding.
    pub fn decoder(&self) -> AlternantDecoder<S> {
        AlternantDecoder::new(self.clone())
    }

    pub(crate) fn parent(&self) -> &dyn Parent {
        &*self.parts.blueprint.parent
    }

    pub(crate) fn shape(&self) -> Shape {
        let Blueprint { length, checks, degree, .. } = self.parts.blueprint;
        let log2_order = self.subfield().log2_order().expect("a finite field knows its order");
        Shape {
            rows: self.rows,
            length,
            checks,
            redundancy: self.parts.encoder.redundancy(),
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
        self.parts.blueprint.length
    }

    /// The designed distance. Two codewords differ in at least that many columns, and the true
    /// distance may be greater.
    fn distance(&self) -> usize {
        self.parts.blueprint.checks + 1
    }

    fn encode(&self, messages: &[Vec<S::Elem>]) -> Result<Word<S::Elem>, InputError> {
        if messages.len() != self.rows {
            return Err(InputError::RowCount { expected: self.rows, found: messages.len() });
        }
        let (length, expected) = (self.length(), self.dimension());
        let mut symbols = vec![self.subfield().zero(); self.rows * length];
        for (row, message) in messages.iter().enumerate() {
            if message.len() != expected {
                return Err(InputError::RowLength { row, expected, found: message.len() });
            }
            self.check_symbols(row, message)?;
            self.parts.encoder.encode(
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
            let message = self.parts.encoder.message(symbols);
            self.parts.encoder.encode(self.subfield(), &message, &mut encoded);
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
        f.debug_struct("Alternant")
            .field("subfield", self.subfield())
            .field("length", &self.length())
            .field("dimension", &self.dimension())
            .field("designed_distance", &self.distance())
            .field("rows", &self.rows)
            .finish_non_exhaustive()
    }
}
