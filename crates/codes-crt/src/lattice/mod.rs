//! LLL reduction for few dimensions and huge entries.

mod floating;
pub(crate) mod search;

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::int::Int;

/// Beyond this, double precision would not steer reliably.
pub(crate) const MOST_DIMENSIONS: usize = 40;

/// Longer entries are first reduced by their leading parts.
const LONGEST_DIRECT: u64 = 1536;

pub(crate) type Basis = Vec<Vec<Int>>;

/// Why rows are not a basis that [`reduce_lattice`] takes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LatticeError {
    /// A row is too long or too short.
    #[error("row {row} has {found} entries, but the first has {expected}")]
    RowLength {
        /// The row, from 0.
        row: usize,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// The basis is past the limit.
    #[error("there are {rows} rows, but the most is {most}")]
    TooManyRows {
        /// The number of rows.
        rows: usize,
        /// The most rows that a basis can have.
        most: usize,
    },
    /// The rows are no basis.
    #[error("the rows are linearly dependent")]
    Dependent,
    /// Floating point could not steer the reduction to its end.
    #[error("double precision does not suffice for this basis")]
    Precision,
}

/// An LLL-reduced basis of the lattice that up to 40 independent rows span. Floating point only
/// steers, so the lattice is exactly the same.
///
/// The Lovász condition holds with 0.99. A row's component along an earlier Gram-Schmidt vector is
/// at most 0.51 of that vector, or below 2^-13 of the row.
///
/// # Errors
///
/// A [`LatticeError`] if the rows differ in length, are more than 40 or dependent, or if double
/// precision cannot steer their reduction.
///
/// # Examples
///
/// ```
/// use weftcode_codes_crt::{BigInt, reduce_lattice};
///
/// let rows = [[1, 1000], [0, 1001]].map(|row| row.map(BigInt::from).to_vec());
/// let shortest = &reduce_lattice(&rows)?[0];
/// assert!(shortest.iter().all(|entry| entry.magnitude() == &1u8.into())); // (1, -1), or minus that
/// # Ok::<(), weftcode_codes_crt::LatticeError>(())
/// ```
pub fn reduce_lattice(rows: &[Vec<BigInt>]) -> Result<Vec<Vec<BigInt>>, LatticeError> {
    let expected = rows.first().map_or(0, Vec::len);
    if let Some(row) = rows.iter().position(|row| row.len() != expected) {
        return Err(LatticeError::RowLength { row, expected, found: rows[row].len() });
    }
    if rows.len() > MOST_DIMENSIONS {
        return Err(LatticeError::TooManyRows { rows: rows.len(), most: MOST_DIMENSIONS });
    }
    let mut basis: Basis = rows.iter().map(|row| row.iter().map(Int::from_big).collect()).collect();
    reduce(&mut basis)?;
    Ok(basis.iter().map(|row| row.iter().map(Int::to_big).collect()).collect())
}

fn row_bits(row: &[Int]) -> u64 {
    row.iter().map(Int::bits).max().unwrap_or(0)
}

/// The sum of `factors[i] * basis[i]`.
fn combine(factors: &[Int], basis: &Basis) -> Vec<Int> {
    let mut sum = alloc::vec![Int::default(); basis[0].len()];
    for (factor, row) in factors.iter().zip(basis).filter(|(factor, _)| !factor.is_zero()) {
        sum.iter_mut().zip(row).for_each(|(sum, entry)| sum.add_product(factor, entry));
    }
    sum
}

/// Reduces in place. Even after an error the rows span the same lattice.
pub(crate) fn reduce(basis: &mut Basis) -> Result<(), LatticeError> {
    let size = |basis: &Basis| basis.iter().map(|row| row_bits(row)).sum::<u64>();
    while let Some(bits) =
        basis.iter().map(|row| row_bits(row)).max().filter(|&bits| bits > LONGEST_DIRECT)
    {
        // An identity matrix beside the leading parts records the steps, and weighs against
        // steps so large that the dropped bits would matter.
        let (kept, width) = ((bits / 24).max(LONGEST_DIRECT / 3), basis[0].len());
        let leading = |(index, row): (usize, &Vec<Int>)| {
            let unit = (0..basis.len()).map(move |other| Int::new((other == index).into()));
            row.iter().map(|entry| entry.shr(bits - kept)).chain(unit).collect()
        };
        let mut short: Basis = basis.iter().enumerate().map(leading).collect();
        reduce(&mut short)?;
        let next = short.iter().map(|row| combine(&row[width..], basis)).collect();
        if size(&next) + kept / 4 > size(basis) {
            break;
        }
        *basis = next;
    }
    floating::reduce(basis)
}
