//! The transform, written once for vectors and for plain integers.

use alloc::vec::Vec;
use core::array::from_fn;

use super::{LANES, RootFinder, Row};
use crate::{Field, FiniteField};

/// Arithmetic on all lanes of a row at once.
pub(super) trait Lanes: Copy {
    /// A row in registers.
    type Values: Copy;
    /// A constant, prepared for multiplying.
    type Factor;

    fn get(self, row: &Row) -> Self::Values;
    fn put(self, row: &mut Row, values: Self::Values);
    fn add(self, a: Self::Values, b: Self::Values) -> Self::Values;
    fn factor(self, constant: u16) -> Self::Factor;
    /// The factor of the finder's twiddle with this index.
    fn twiddle(self, index: usize) -> Self::Factor;
    /// `sum + factor * x`.
    fn mul_add(self, sum: Self::Values, factor: &Self::Factor, x: Self::Values) -> Self::Values;
    /// A bit for each lane that is zero.
    fn zeros(self, values: Self::Values) -> u32;
}

pub(super) fn to_row(values: [u16; LANES]) -> Row {
    from_fn(|index| values[index % LANES].to_le_bytes()[index / LANES])
}

#[derive(Clone, Copy)]
pub(super) struct Portable<'a>(pub(super) &'a RootFinder);

impl Lanes for Portable<'_> {
    type Values = [u16; LANES];
    type Factor = u16;

    fn get(self, row: &Row) -> Self::Values {
        from_fn(|lane| u16::from_le_bytes([row[lane], row[LANES + lane]]))
    }

    fn put(self, row: &mut Row, values: Self::Values) {
        *row = to_row(values);
    }

    fn add(self, a: Self::Values, b: Self::Values) -> Self::Values {
        from_fn(|lane| a[lane] ^ b[lane])
    }

    fn factor(self, constant: u16) -> u16 {
        constant
    }

    fn twiddle(self, index: usize) -> u16 {
        self.0.twiddles[index]
    }

    #[inline(never)]
    fn mul_add(self, sum: Self::Values, &factor: &u16, x: Self::Values) -> Self::Values {
        from_fn(|lane| sum[lane] ^ self.0.field.mul(factor, x[lane]))
    }

    fn zeros(self, values: Self::Values) -> u32 {
        values.iter().rev().fold(0, |bits, &value| bits << 1 | u32::from(value == 0))
    }
}

/// Replaces the polynomial in `list`, in the basis of the X_i, by its roots. `shifted` and `work`
/// have the length of a *block*: a power of two that holds the polynomial, or else all rows.
#[inline(always)]
pub(super) fn search<L: Lanes>(
    lanes: L,
    finder: &RootFinder,
    shifted: &mut [Row],
    work: &mut [Row],
    list: &mut Vec<u16>,
) {
    let (rows, block) = (1 << finder.row_bits, work.len());
    let used = list.len().clamp(2, block);
    shift(lanes, finder, list, &mut shifted[..used]);
    list.clear();

    let (low, high) = shifted[..used].split_at(block / 2);
    for start in (0..rows).step_by(block) {
        let twiddle = |size: usize| (rows + start) >> size.ilog2();
        if block == 2 {
            work.copy_from_slice(&shifted[..2]);
        } else {
            first_layer(lanes, twiddle(block), low, high, work);
        }
        let mut size = block / 2;
        while size > 2 {
            for (part, twiddle) in work.chunks_exact_mut(size).zip(twiddle(size)..) {
                let (low, high) = part.split_at_mut(size / 2);
                let factor = lanes.twiddle(twiddle);
                for (low, high) in low.iter_mut().zip(high) {
                    let [first, second] = butterfly(lanes, &factor, low, high);
                    lanes.put(low, first);
                    lanes.put(high, second);
                }
            }
            size /= 2;
        }
        for (pair, [low, high]) in work.as_chunks().0.iter().enumerate() {
            let [even, odd] = butterfly(lanes, &lanes.twiddle(twiddle(2) + pair), low, high);
            let mut zeros = u64::from(lanes.zeros(even)) | u64::from(lanes.zeros(odd)) << LANES;
            while zeros != 0 {
                let bit = zeros.trailing_zeros() as usize;
                let root = bit % LANES * rows + start + 2 * pair + bit / LANES;
                // A field of fewer than 64 elements does not fill the lanes.
                if root as u128 <= finder.field.units() {
                    list.push(root as u16);
                }
                zeros &= zeros - 1;
            }
        }
    }
}

/// Gives each lane the coefficients of p(x + v), for its first element v. Each s_j is additive, so
/// X_i(x + v) is the sum of X_j(x) X_(i - j)(v) over the j whose bits are all in i.
#[inline(always)]
fn shift<L: Lanes>(lanes: L, finder: &RootFinder, polynomial: &[u16], shifted: &mut [Row]) {
    shifted.fill([0; _]);
    for (index, &coefficient) in polynomial.iter().enumerate() {
        let factor = lanes.factor(coefficient);
        // The higher s_j vanish on all rows.
        let bits = index & ((1 << finder.row_bits) - 1);
        let mut subset = bits;
        loop {
            let term = lanes.get(&finder.at_lanes[index - subset]);
            let sum = lanes.mul_add(lanes.get(&shifted[subset]), &factor, term);
            lanes.put(&mut shifted[subset], sum);
            if subset == 0 {
                break;
            }
            subset = (subset - 1) & bits;
        }
    }
}

#[inline(always)]
fn butterfly<L: Lanes>(lanes: L, factor: &L::Factor, low: &Row, high: &Row) -> [L::Values; 2] {
    let high = lanes.get(high);
    let first = lanes.mul_add(lanes.get(low), factor, high);
    [first, lanes.add(first, high)]
}

/// Fills a block from the two halves of the polynomial, of which `high` may be short.
#[inline(always)]
fn first_layer<L: Lanes>(lanes: L, twiddle: usize, low: &[Row], high: &[Row], work: &mut [Row]) {
    let factor = lanes.twiddle(twiddle);
    let (left, right) = work.split_at_mut(low.len());
    for (index, ((low, left), right)) in low.iter().zip(left).zip(right).enumerate() {
        let [first, second] = match high.get(index) {
            Some(high) => butterfly(lanes, &factor, low, high),
            None => [lanes.get(low); 2],
        };
        lanes.put(left, first);
        lanes.put(right, second);
    }
}
