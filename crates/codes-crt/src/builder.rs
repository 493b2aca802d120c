use alloc::sync::Arc;
use alloc::vec::Vec;

use num_bigint::BigUint;

use crate::code::{Bound, Parts};
use crate::int::Int;
use crate::tree::Tree;
use crate::words::{gcd_and_inverse, is_prime};
use crate::{CodeError, Crt};

const MOST_MODULI: usize = 1 << 15;
const MOST_ROWS: usize = 1 << 12;

#[derive(Clone, Debug)]
enum Size {
    Dimension(usize),
    Bound(BigUint),
}

/// Describes a [`Crt`] code. Mistakes are reported by [`Builder::build`].
///
/// ```
/// use weftcode_codes_crt::{Code, Crt};
///
/// // Four 32-bit integers, modulo eight primes from 251 on. Any four residues determine each.
/// let code = Crt::on_primes(251, 8).bound((1u64 << 32).into()).rows(4).build()?;
/// assert!(code.dimensions().eq([4; 4]) && code.distance() == 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    moduli: Result<Vec<u64>, CodeError>,
    sizes: Vec<Size>,
    rows: Option<usize>,
}

fn check_length(length: usize) -> Result<(), CodeError> {
    (1..=MOST_MODULI)
        .contains(&length)
        .then_some(())
        .ok_or(CodeError::Length { length, most: MOST_MODULI })
}

pub(crate) fn check_rows(rows: usize, dimensions: usize) -> Result<(), CodeError> {
    match rows {
        1..=MOST_ROWS if dimensions == 1 || dimensions == rows => Ok(()),
        1..=MOST_ROWS => Err(CodeError::DimensionCount { dimensions, rows }),
        _ => Err(CodeError::Rows { rows, most: MOST_ROWS }),
    }
}

impl Crt {
    /// Starts a code on any pairwise coprime moduli, in any order.
    pub fn on_moduli(moduli: Vec<u64>) -> Builder {
        Builder {
            moduli: check_length(moduli.len()).map(|()| moduli),
            sizes: Vec::new(),
            rows: None,
        }
    }

    /// Starts a code on `length` consecutive primes, the first of them at least `first`.
    pub fn on_primes(first: u64, length: usize) -> Builder {
        let moduli = check_length(length).and_then(|()| {
            let primes: Vec<u64> =
                (first..=u64::MAX).filter(|&n| is_prime(n)).take(length).collect();
            if primes.len() == length {
                Ok(primes)
            } else {
                Err(CodeError::TooFewPrimes { first, length })
            }
        });
        Builder { moduli, sizes: Vec::new(), rows: None }
    }
}

impl Builder {
    /// Every message lies below the product of the `dimension` least moduli, as in a classical code.
    pub fn dimension(self, dimension: usize) -> Self {
        self.dimensions([dimension])
    }

    /// Gives each row its own [`Self::dimension`].
    pub fn dimensions(self, dimensions: impl IntoIterator<Item = usize>) -> Self {
        Self { sizes: dimensions.into_iter().map(Size::Dimension).collect(), ..self }
    }

    /// Every message lies below `bound`.
    pub fn bound(self, bound: BigUint) -> Self {
        self.bounds([bound])
    }

    /// Gives each row its own [`Self::bound`].
    pub fn bounds(self, bounds: impl IntoIterator<Item = BigUint>) -> Self {
        Self { sizes: bounds.into_iter().map(Size::Bound).collect(), ..self }
    }

    /// The number of rows. The default is the number of dimensions or bounds given.
    pub fn rows(self, rows: usize) -> Self {
        Self { rows: Some(rows), ..self }
    }

    /// Checks the description and precomputes what encoding and decoding need.
    ///
    /// # Errors
    ///
    /// A [`CodeError`] if the moduli are none, too many, below 2 or not coprime, a dimension or
    /// bound is missing or out of range, or the rows are too many or do not match those.
    pub fn build(self) -> Result<Crt, CodeError> {
        let (moduli, rows) = (self.moduli?, self.rows.unwrap_or(self.sizes.len()));
        if let Some(position) = moduli.iter().position(|&modulus| modulus < 2) {
            return Err(CodeError::Modulus { position, modulus: moduli[position] });
        }
        if self.sizes.is_empty() {
            return Err(CodeError::Dimension { dimension: 0, length: moduli.len() });
        }
        check_rows(rows, self.sizes.len())?;
        let tree = Tree::new(moduli.clone()).map_err(|position| {
            let (first, later) = (moduli[position], moduli[position + 1..].iter());
            let shared = later
                .map(|&second| (second, gcd_and_inverse(first, second).0))
                .find(|&(_, factor)| factor > 1);
            let (second, factor) = shared.expect("a later modulus shares the factor");
            CodeError::CommonFactor { first, second, factor }
        })?;
        let bits = moduli.iter().map(|&modulus| libm::log2(modulus as f64)).collect();
        let mut columns: Vec<(u64, usize)> = moduli.into_iter().zip(0..).collect();
        columns.sort_unstable();
        let (ascending, by_size): (Vec<u64>, Vec<usize>) = columns.into_iter().unzip();
        let value = |(row, size): (usize, &Size)| match *size {
            Size::Dimension(k) if (1..=ascending.len()).contains(&k) => {
                Ok(Int::product(&ascending[..k]))
            }
            Size::Dimension(dimension) => {
                Err(CodeError::Dimension { dimension, length: ascending.len() })
            }
            Size::Bound(ref bound) => Some(Int::from_unsigned(bound))
                .filter(|k| k.bits() > 1 && k <= tree.product())
                .ok_or(CodeError::Bound { row }),
        };
        let mut values = self.sizes.iter().enumerate().map(value).collect::<Result<Vec<_>, _>>()?;
        values.truncate(if values.iter().all(|value| *value == values[0]) { 1 } else { rows });
        let bounds =
            values.into_iter().map(|value| Bound::new(value, &ascending, tree.product())).collect();
        Ok(Crt { parts: Arc::new(Parts { tree, ascending, by_size, bits, bounds }), rows })
    }
}
