//! All roots of a short polynomial, from its values at every element. They come from the additive
//! transform of Lin, Chung and Han, "Novel Polynomial Basis and Its Application to Reed-Solomon
//! Erasure Codes".
//!
//! Let s_j be the linearized polynomial that vanishes at the elements with numbers below 2^j and is
//! 1 at 2^j, and X_i the product of the s_j over the bits j of i. The top five bits of an element
//! choose one of 32 *lanes* and the others a *row*. Each lane transforms the polynomial shifted by
//! its own first element, so that every product is a constant times a whole row.

mod search;
#[cfg(vector_kernels)]
mod vector;

use alloc::vec;
use alloc::vec::Vec;

use super::Binary16;
use crate::{Field, FiniteField, PreparedMatrix};

const LANES: usize = 32;

/// An element for each lane: all low bytes, then all high bytes.
type Row = [u8; 2 * LANES];

/// Finds the roots of many polynomials of low degree in a [`Binary16`] field.
///
/// It takes about 2^m log2(degree) / 64 vector products in GF(2^m), which suits error locators.
///
/// ```
/// use weftcode_field::{Binary16, RootFinder};
///
/// let finder = RootFinder::new(Binary16::new(13)?, 8);
/// let (mut roots, mut memory) = (Vec::new(), Vec::new());
/// finder.roots(&[6, 1, 1], &mut memory, &mut roots); // (x + 2) (x + 3)
/// assert_eq!(roots, [2, 3]);
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone)]
pub struct RootFinder {
    field: Binary16,
    /// The number of an element's bits that choose its row; at least 1.
    row_bits: u32,
    /// Row i holds x^i in the basis of the X_j.
    to_basis: PreparedMatrix<u16>,
    /// Each X_i at the first element of each lane.
    at_lanes: Vec<Row>,
    /// s_j at the row r, a multiple of 2^(j + 1), stands at (2^`row_bits` + r) / 2^(j + 1).
    twiddles: Vec<u16>,
    #[cfg(vector_kernels)]
    twiddle_tables: Vec<vector::Tables>,
}

/// One of the s_j.
struct Vanishing {
    /// Its value at each power of x; zero past the field's degree.
    at_powers: [u16; 16],
    /// Its coefficients of x, x^2, x^4 and so on.
    coefficients: Vec<u16>,
}

impl Vanishing {
    fn all(f: &Binary16) -> Vec<Self> {
        let at_powers = core::array::from_fn(|bit| (1 << bit) & f.units() as u16);
        let mut all = vec![Self { at_powers, coefficients: vec![1] }];
        for level in 1..f.degree as usize {
            // s^2 + s vanishes where s is 0 or 1.
            let previous = &all[level - 1];
            let mut at_powers = previous.at_powers.map(|value| f.mul(value, value) ^ value);
            let mut coefficients = [&previous.coefficients[..], &[0]].concat();
            for (next, &term) in coefficients[1..].iter_mut().zip(&previous.coefficients) {
                *next ^= f.mul(term, term);
            }
            let scale = f.inv(at_powers[level]).expect("2^j is no root of s_j");
            f.scale(&mut at_powers, scale);
            f.scale(&mut coefficients, scale);
            all.push(Self { at_powers, coefficients });
        }
        all
    }

    fn at(&self, point: usize) -> u16 {
        let bits = (0..16).filter(|bit| point >> bit & 1 == 1);
        bits.fold(0, |sum, bit| sum ^ self.at_powers[bit])
    }
}

/// The rows x^i in the basis of the X_j, for i below `len`.
fn basis_change(f: &Binary16, vanishing: &[Vanishing], len: usize) -> Vec<u16> {
    let mut basis = vec![vec![1]];
    let mut rows = vec![0; len * len];
    rows[0] = 1;
    for degree in 1..len {
        let level = degree.ilog2() as usize;
        let mut product = vec![0; degree + 1];
        for (power, &term) in vanishing[level].coefficients.iter().enumerate() {
            f.axpy(&mut product[1 << power..], term, &basis[degree - (1 << level)]);
        }
        let (lower, row) = rows[..(degree + 1) * len].split_at_mut(degree * len);
        row[degree] = 1;
        lower.chunks_exact(len).zip(&product).for_each(|(lower, &term)| f.axpy(row, term, lower));
        f.scale(row, f.inv(product[degree]).expect("X_i has degree i"));
        basis.push(product);
    }
    rows
}

impl RootFinder {
    /// Prepares for polynomials up to this degree, in memory that grows with its square.
    ///
    /// # Panics
    ///
    /// Unless `most_degree` is below the number of elements.
    pub fn new(field: Binary16, most_degree: usize) -> Self {
        assert!(most_degree as u128 <= field.units(), "the degree is below the field's order");
        let (f, vanishing) = (&field, Vanishing::all(&field));
        let row_bits = f.degree.saturating_sub(LANES.ilog2()).max(1);
        let mut twiddles = vec![0; 1 << row_bits];
        for (index, twiddle) in twiddles.iter_mut().enumerate().skip(1) {
            let level = (row_bits - 1 - index.ilog2()) as usize;
            *twiddle = vanishing[level].at((index << (level + 1)) - (1 << row_bits));
        }
        let at_lanes = (0..=most_degree).map(|index| {
            search::to_row(core::array::from_fn(|lane| {
                let factors = vanishing.iter().enumerate().filter(|(bit, _)| index >> bit & 1 == 1);
                factors.fold(1, |product, (_, factor)| f.mul(product, factor.at(lane << row_bits)))
            }))
        });
        let at_lanes = at_lanes.collect();
        let to_basis = f.prepare(most_degree + 1, &basis_change(f, &vanishing, most_degree + 1));
        Self {
            #[cfg(vector_kernels)]
            twiddle_tables: twiddles
                .iter()
                .map(|&twiddle| vector::Tables::new(f, twiddle))
                .collect(),
            field,
            row_bits,
            to_basis,
            at_lanes,
            twiddles,
        }
    }

    /// Sets `roots` to the distinct roots, in no particular order, of the polynomial with these
    /// `coefficients`, lowest degree first. `memory` is reused from call to call.
    ///
    /// # Panics
    ///
    /// If there are no coefficients, or more than the finder was prepared for.
    pub fn roots(&self, coefficients: &[u16], memory: &mut Vec<u8>, roots: &mut Vec<u16>) {
        let len = coefficients.len();
        assert!((1..=self.at_lanes.len()).contains(&len), "the finder is prepared for this degree");
        // Until the search starts, the list of roots holds the polynomial in the new basis.
        roots.resize(len, 0);
        self.field.mul_prepared(coefficients, &self.to_basis, roots);

        let block = len.next_power_of_two().clamp(2, 1 << self.row_bits);
        let size = size_of::<Row>();
        memory.resize(memory.len().max((2 * block + 1) * size), 0);
        let aligned = memory.as_ptr().align_offset(size).min(size);
        let (shifted, work) = memory[aligned..].as_chunks_mut().0[..2 * block].split_at_mut(block);
        return_if_vector!(self.field.backend, vector::search(self, shifted, work, roots));
        search::search(search::Portable(self), self, shifted, work, roots);
    }
}

impl core::fmt::Debug for RootFinder {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "RootFinder(degree {} over {:?})", self.at_lanes.len() - 1, self.field)
    }
}
