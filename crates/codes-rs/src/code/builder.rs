use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::{Field, FiniteField};
use weftcode_poly::PointSet;

use super::encoder::Encoder;
use super::maps::Columns;
use super::{Parts, ReedSolomon};
use crate::CodeError;

/// The most columns of a code.
const MOST_COLUMNS: usize = 1 << 24;

/// The most symbols of a word.
const MOST_SYMBOLS: usize = 1 << 28;

const MOST_ROWS: usize = 1 << 22;

/// Describes a [`ReedSolomon`] code. Mistakes are reported by [`Builder::build`].
///
/// ```
/// use weftcode_codes_rs::{Code, CodeError, ReedSolomon, field::Binary8};
///
/// let builder = ReedSolomon::of_length(Binary8::new(4)?, 15).systematic(true);
/// assert_eq!(builder.clone().dimensions([9, 11]).build()?.rows(), 2);
/// assert!(matches!(builder.dimension(16).build(), Err(CodeError::Dimension { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<F: Field> {
    field: F,
    points: Result<Vec<F::Elem>, CodeError>,
    /// Whether the points were made as powers of one element.
    powers: bool,
    scaling: Scaling<F::Elem>,
    dimensions: Vec<usize>,
    rows: Option<usize>,
    systematic: bool,
}

#[derive(Clone, Debug)]
enum Scaling<E> {
    None,
    Multipliers(Vec<E>),
    /// The checks of column i are scaled by x_i to this power.
    FirstRoot(u64),
}

fn check_length(length: usize) -> Result<(), CodeError> {
    match length {
        1..=MOST_COLUMNS => Ok(()),
        _ => Err(CodeError::Length { length, most: MOST_COLUMNS }),
    }
}

/// The first `count` powers of `base`.
fn powers<F: Field>(f: &F, base: F::Elem, count: usize) -> Vec<F::Elem> {
    let mut powers = vec![f.one(); count];
    for exponent in 1..count {
        powers[exponent] = f.mul(powers[exponent - 1], base);
    }
    powers
}

/// The order of `base`, if it is less than `limit`.
fn order_below<F: Field>(f: &F, base: F::Elem, limit: usize) -> Option<usize> {
    let mut power = base;
    for exponent in 1..limit {
        if power == f.one() {
            return Some(exponent);
        }
        power = f.mul(power, base);
    }
    None
}

impl<F: FiniteField> ReedSolomon<F> {
    /// Starts a code on the points alpha^0, alpha^1, ..., where alpha is [`FiniteField::alpha`].
    /// The last point is 0 if `length` is the order of the field.
    pub fn of_length(field: F, length: usize) -> Builder<F> {
        let points = check_length(length).and_then(|()| {
            let units = field.units();
            if length as u128 - 1 > units {
                return Err(CodeError::FieldTooSmall { length, order: units + 1 });
            }
            let mut points = powers(&field, field.alpha(), units.min(length as u128) as usize);
            points.resize(length, field.zero());
            Ok(points)
        });
        Builder { powers: true, ..Builder::new(field, points) }
    }

    /// Starts the cyclic, systematic code that other programs name by the roots of its generator
    /// polynomial: alpha^(`root_step` (`first_root` + j)) for j below n - k, where alpha is
    /// [`FiniteField::alpha`] and n is `length`. A row has its highest power first and its parity
    /// last. A shorter code is the full one with leading zeros left out.
    ///
    /// MATLAB and galois start at root 1, and QR codes and reedsolo at root 0, all with step 1.
    /// libfec calls the two numbers `fcr` and `prim`.
    ///
    /// ```
    /// use weftcode_codes_rs::{Code, ReedSolomon, field::Binary8};
    ///
    /// let code = ReedSolomon::with_roots(Binary8::new(4)?, 15, 1, 1).dimension(11).build()?;
    /// let word = code.encode(&[(1..=11).collect()])?;
    /// assert_eq!(word.row(0)[11..], [11, 10, 14, 6]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_roots(field: F, length: usize, first_root: u64, root_step: u64) -> Builder<F> {
        let generator = check_length(length).and_then(|()| {
            let units = field.units();
            if length as u128 > units {
                return Err(CodeError::CyclicLength { length, most: units as usize });
            }
            if let Some(order) = order_below(&field, field.alpha(), length) {
                return Err(CodeError::AlphaOrder { order, length });
            }
            let generator = field.pow(field.alpha(), root_step.into());
            match order_below(&field, generator, length) {
                Some(order) => Err(CodeError::RootStep { step: root_step, order, length }),
                None => Ok(generator),
            }
        });
        match generator {
            Ok(generator) => Self::cyclic(field, length, generator, first_root),
            Err(error) => Builder::new(field, Err(error)),
        }
    }
}

impl<F: Field> ReedSolomon<F> {
    /// Starts a code on any distinct points; 0 may be one of them.
    pub fn on_points(field: F, points: Vec<F::Elem>) -> Builder<F> {
        Builder::new(field, check_length(points.len()).map(|()| points))
    }

    /// Starts the systematic code of most standards: a word, read with its first symbol as the
    /// highest power, vanishes at `alpha` to the powers `first_root`, `first_root + 1`, and so on.
    /// The code is cyclic if `length` is the order of `alpha`, and shortened if it is less.
    pub fn cyclic(field: F, length: usize, alpha: F::Elem, first_root: u64) -> Builder<F> {
        let points = check_length(length).and_then(|()| {
            if alpha == field.zero() || field.find_invalid(&[alpha]).is_some() {
                return Err(CodeError::AlphaOrder { order: 0, length });
            }
            let mut points = powers(&field, alpha, length);
            points.reverse();
            Ok(points)
        });
        let scaling = Scaling::FirstRoot(first_root);
        Builder { powers: true, scaling, systematic: true, ..Builder::new(field, points) }
    }
}

impl<F: Field> Builder<F> {
    fn new(field: F, points: Result<Vec<F::Elem>, CodeError>) -> Self {
        let (scaling, dimensions) = (Scaling::None, Vec::new());
        Self { field, points, powers: false, scaling, dimensions, rows: None, systematic: false }
    }

    /// The number k of message symbols in every row.
    pub fn dimension(self, dimension: usize) -> Self {
        self.dimensions([dimension])
    }

    /// The number of message symbols of each row. Some, but not all, may be zero.
    pub fn dimensions(self, dimensions: impl IntoIterator<Item = usize>) -> Self {
        Self { dimensions: dimensions.into_iter().collect(), ..self }
    }

    /// The number of rows. The default is the number of dimensions given.
    pub fn rows(self, rows: usize) -> Self {
        Self { rows: Some(rows), ..self }
    }

    /// The nonzero column multipliers v_i, so that symbol i is v_i f(x_i). The default is 1.
    pub fn multipliers(self, multipliers: Vec<F::Elem>) -> Self {
        Self { scaling: Scaling::Multipliers(multipliers), ..self }
    }

    /// Whether a message is the first k symbols of its row, and not the coefficients of f.
    pub fn systematic(self, systematic: bool) -> Self {
        Self { systematic, ..self }
    }

    /// Checks the description and precomputes what encoding and decoding need.
    ///
    /// # Errors
    ///
    /// A [`CodeError`] that names the first mistake: a length, dimension or number of rows out of
    /// range, points that repeat or lie outside the field, or multipliers that do not fit.
    #[inline(never)]
    pub fn build(self) -> Result<ReedSolomon<F>, CodeError> {
        let Self { field: f, points, powers, scaling, mut dimensions, rows, systematic } = self;
        let points = points?;
        let length = points.len();
        let highest = dimensions.iter().copied().max().unwrap_or(0); // none given counts as 0
        if !(1..=length).contains(&highest) {
            return Err(CodeError::Dimension { dimension: highest, length });
        }
        let rows = rows.unwrap_or(dimensions.len());
        check_rows(rows, length, dimensions.len())?;
        let lowest = dimensions.iter().copied().fold(highest, usize::min);
        if lowest == highest {
            dimensions.truncate(1);
        }

        if let Some(position) = f.find_invalid(&points) {
            return Err(CodeError::Point { position });
        }
        let points = PointSet::new(&f, points).map_err(|repeat| match powers {
            true => CodeError::AlphaOrder { order: repeat.second - repeat.first, length },
            false => CodeError::RepeatedPoint { first: repeat.first, second: repeat.second },
        })?;
        let multipliers = match scaling {
            Scaling::None => vec![f.one(); length],
            Scaling::Multipliers(multipliers) => checked_multipliers(&f, multipliers, length)?,
            Scaling::FirstRoot(root) => {
                let mut scales: Vec<_> =
                    points.points().iter().map(|&x| f.pow(x, root.into())).collect();
                f.inv_each(&mut scales);
                f.mul_each(&mut scales, points.weights());
                scales
            }
        };
        let columns = Columns::new(&f, points, multipliers, length - lowest);
        let encoder = Encoder::new(&f, &columns, &dimensions, systematic);
        let log2_order = f.log2_order().unwrap_or_else(|| libm::log2(length.max(2) as f64));
        let lane_matrices = Default::default();
        let parts = Parts {
            field: f,
            columns,
            encoder,
            lane_matrices,
            dimensions,
            lowest,
            highest,
            log2_order,
        };
        Ok(ReedSolomon { parts: Arc::new(parts), rows })
    }
}

pub(super) fn check_rows(rows: usize, length: usize, dimensions: usize) -> Result<(), CodeError> {
    let most = (MOST_SYMBOLS / length).min(MOST_ROWS);
    if !(1..=most).contains(&rows) {
        return Err(CodeError::Rows { rows, most });
    }
    if dimensions != 1 && dimensions != rows {
        return Err(CodeError::DimensionCount { dimensions, rows });
    }
    Ok(())
}

fn checked_multipliers<F: Field>(
    f: &F,
    multipliers: Vec<F::Elem>,
    length: usize,
) -> Result<Vec<F::Elem>, CodeError> {
    if multipliers.len() != length {
        return Err(CodeError::MultiplierCount { found: multipliers.len(), length });
    }
    match f.find_invalid(&multipliers).or(multipliers.iter().position(|&v| v == f.zero())) {
        Some(position) => Err(CodeError::Multiplier { position }),
        None => Ok(multipliers),
    }
}
