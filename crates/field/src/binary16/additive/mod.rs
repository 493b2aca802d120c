//! The additive transform of GF(2^16), in the basis of Lin, Chung and Han, "Novel Polynomial Basis
//! and Its Application to Reed-Solomon Erasure Codes", over a Cantor basis of the field.
//!
//! A polynomial is read in two variables, x and y = x^width. It is evaluated in y with x along the
//! vectors, then transposed and evaluated at twice `width` values of x. That doubles the spectrum,
//! but every butterfly multiplies a whole vector by one constant, and the size may exceed the field.

mod rows;
#[cfg(vector_kernels)]
mod vector;

use alloc::vec;
use alloc::vec::Vec;

use super::Binary16;
use crate::Field;
use crate::product::spectral::{self, Transform};
use crate::product::{Factors, Prices, Shape};
use rows::{LANES, Row, Rows};

/// Layers are finished in pieces of this many rows, which fit the first cache.
const PIECE: usize = 256;

/// The evaluation points. Point i is the sum of the Cantor basis over the bits of i.
pub(super) struct Points([[u16; 256]; 2]);

impl Points {
    pub(super) fn new(f: &Binary16) -> Self {
        // Squaring and adding leads from any element of trace one down the basis to 1.
        let basis_from = |top: u16| {
            let mut basis = [top; 16];
            (0..15).rev().for_each(|i| basis[i] = f.mul(basis[i + 1], basis[i + 1] ^ 1));
            basis
        };
        let basis = (0..16).map(|bit| basis_from(1 << bit)).find(|basis| basis[0] == 1);
        let basis = basis.expect("some power of x has trace one");
        Self([0, 8].map(|low| {
            let bits = |byte: usize| (0..8).filter(move |bit| byte >> bit & 1 == 1);
            core::array::from_fn(|byte| bits(byte).fold(0, |sum, bit| sum ^ basis[low + bit]))
        }))
    }

    #[inline]
    fn at(&self, index: usize) -> u16 {
        self.0[0][index & 255] ^ self.0[1][index >> 8 & 255]
    }
}

/// In multiplications of the schoolbook kernel.
pub(crate) fn prices(shape: Shape) -> Prices {
    let points = spectral::points::<Additive<'_>>(shape);
    Prices { transform: 13.0 * points, pointwise: 7.0 * points }
}

pub(super) fn multiply(f: &Binary16, factors: Factors<'_, u16>, out: &mut [&mut [u16]]) {
    spectral::multiply(f, factors, out, |size| Additive::new(f, size, (size >> 16).max(LANES)));
}

/// The steps that take `2^log_len` coefficients of `unit` rows each to the new basis. A step
/// divides each block of `2 * half` rows by x^half + x^shift.
fn basis_steps(log_len: u32, unit: usize, steps: &mut Vec<(usize, usize)>) {
    if log_len > 1 {
        let low = log_len.next_power_of_two() / 2;
        steps.extend((low..log_len).rev().map(|level| (unit << level, unit << (level - low))));
        basis_steps(low, unit, steps);
        basis_steps(log_len - low, unit << low, steps);
    }
}

struct Additive<'a> {
    rows: Rows<'a>,
    size: usize,
    width: usize,
    /// The polynomial in y, or its values: `width / LANES` rows each.
    work: Vec<Row>,
    /// The values in x at `LANES` values of y.
    group: Vec<Row>,
    /// The basis steps in x of a factor and of a product.
    steps: [Vec<(usize, usize)>; 2],
}

impl<'a> Additive<'a> {
    fn new(f: &'a Binary16, size: usize, width: usize) -> Self {
        let steps = [width, 2 * width].map(|len| Self::steps(len, 1));
        let (work, group) = (vec![Row::ZERO; size / LANES], vec![Row::ZERO; 2 * width]);
        Self { rows: Rows { f, points: f.points() }, size, width, work, group, steps }
    }

    fn steps(rows: usize, unit: usize) -> Vec<(usize, usize)> {
        let mut steps = Vec::new();
        basis_steps((rows / unit).ilog2(), unit, &mut steps);
        steps
    }
}

/// Evaluates the polynomial in the first `used` rows, with `unit` rows to a coefficient.
fn evaluate(rows: Rows<'_>, data: &mut [Row], used: usize, unit: usize, steps: &[(usize, usize)]) {
    rows.change_basis::<true>(&mut data[..used], steps);
    (used..data.len()).step_by(used).for_each(|start| data.copy_within(..used, start));
    let piece = data.len().min(PIECE);
    for start in (0..data.len()).step_by(piece) {
        for size in (unit.ilog2()..used.ilog2()).rev().map(|level| 2 << level) {
            if start & (size - 1) == 0 {
                rows.layer::<true>(&mut data[start..][..size.max(piece)], start, size);
            }
        }
    }
}

fn interpolate(rows: Rows<'_>, data: &mut [Row], unit: usize, steps: &[(usize, usize)]) {
    let piece = data.len().min(PIECE);
    for end in (piece..=data.len()).step_by(piece) {
        for size in (unit.ilog2()..data.len().ilog2()).map(|level| 2usize << level) {
            if end & (size - 1) == 0 {
                let start = end - size.max(piece);
                rows.layer::<false>(&mut data[start..end], start, size);
            }
        }
    }
    rows.change_basis::<false>(data, steps);
}

impl Transform for Additive<'_> {
    type Elem = u16;
    type Block = Row;

    const CYCLIC: bool = false;
    const LEAST_SIZE: usize = LANES * LANES;
    const MOST_SIZE: usize = 1 << 28;

    /// The 2^k first points are the roots of the sum of y^(2^j), over the j whose bits lie in k.
    fn wrap(&self) -> Vec<usize> {
        let k = (self.size / self.width).ilog2();
        (0..k).filter(|j| j & k == *j).map(|j| self.width << j).collect()
    }

    fn spectrum_len(&self) -> usize {
        2 * self.size / LANES
    }

    fn forward(&mut self, coefficients: &[u16], spectra: &mut Vec<Row>) {
        let (rows, width, unit) = (self.rows, self.width, self.width / LANES);
        let used = coefficients.len().next_power_of_two().max(width) / LANES;
        rows.load(coefficients, &mut self.work[..used]);
        evaluate(rows, &mut self.work, used, unit, &Self::steps(used, unit));
        for values in self.work.chunks_exact(width) {
            for (part, tile) in self.group[..width].chunks_exact_mut(LANES).enumerate() {
                rows.transpose(&values[part..], unit, tile);
            }
            evaluate(rows, &mut self.group, width, 1, &self.steps[0]);
            spectra.extend_from_slice(&self.group);
        }
    }

    fn combine(&mut self, pairs: &[[&[Row]; 2]], first: usize, out: &mut [u16]) {
        let (rows, width, unit) = (self.rows, self.width, self.width / LANES);
        let mut tiles = [[Row::ZERO; LANES]; 2];
        for (index, values) in self.work.chunks_exact_mut(width).enumerate() {
            rows.sum_products(pairs, 2 * width * index, &mut self.group);
            interpolate(rows, &mut self.group, 1, &self.steps[1]);
            for part in 0..unit {
                rows.transpose(&self.group[part * LANES..], 1, &mut tiles[0]);
                rows.transpose(&self.group[width + part * LANES..], 1, &mut tiles[1]);
                rows.fold(&tiles, index * LANES, &mut values[part..], unit);
            }
        }
        let steps = Self::steps(self.work.len(), unit);
        interpolate(rows, &mut self.work, unit, &steps);
        let needed = &mut self.work[first / LANES..(first + out.len()).div_ceil(LANES)];
        out.copy_from_slice(&rows.unload(needed)[first % LANES..][..out.len()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FiniteField;
    use crate::product::direct;

    /// Only products beyond 2^21 coefficients take wider rows by themselves.
    #[test]
    fn wider_rows_give_the_same_product() {
        let a: Vec<u16> =
            (0..9000u32).map(|i| (i.wrapping_mul(2_654_435_761) >> 9) as u16).collect();
        let (a, b) = (&a[..5000], &a[5000..]);
        for f in [Binary16::full_width(), Binary16::full_width().portable()] {
            let (mut found, mut expected) = (vec![0; 8999], vec![0; 8999]);
            direct::schoolbook(&f, a, b, 0, &mut expected);
            for width in [64, 256] {
                let factors = Factors { inner: 1, a: &[a], b: &[b], first: 0 };
                spectral::multiply(&f, factors, &mut [&mut found], |size| {
                    Additive::new(&f, size, width)
                });
                assert_eq!(found, expected);
            }
        }
    }
}
