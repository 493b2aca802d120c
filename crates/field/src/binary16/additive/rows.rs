//! What the additive transform does to rows of elements, and its portable form.

use super::Points;
#[cfg(vector_kernels)]
use super::vector;
use crate::{Binary16, Field};

pub(super) const LANES: usize = 32;

/// Between `load` and `unload`, the layout of the elements is the backend's own.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Row(pub(super) [u16; LANES]);

impl Row {
    pub(super) const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(y, x)| *y ^= x);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub(super) f: &'a Binary16,
    pub(super) points: &'a Points,
}

fn elements(rows: &mut [Row]) -> &mut [u16] {
    // SAFETY: a `Row` is exactly `LANES` of `u16`, with no padding.
    unsafe { core::slice::from_raw_parts_mut(rows.as_mut_ptr().cast(), LANES * rows.len()) }
}

#[inline(always)]
pub(super) fn change_basis<const FORWARD: bool>(data: &mut [Row], steps: &[(usize, usize)]) {
    for index in 0..steps.len() {
        let (half, shift) = steps[if FORWARD { index } else { steps.len() - 1 - index }];
        for block in data.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for spills_first in [FORWARD, !FORWARD] {
                let (kept, spill) = high.split_at_mut(half - shift);
                let (to, from) =
                    if spills_first { (kept, spill) } else { (&mut low[shift..], kept) };
                for (to, from) in to.iter_mut().zip(from) {
                    to.add(from);
                }
            }
        }
    }
}

impl Rows<'_> {
    /// Fills the rows with the coefficients, then with zeros.
    pub(super) fn load(self, coefficients: &[u16], data: &mut [Row]) {
        let (front, rest) = elements(data).split_at_mut(coefficients.len());
        front.copy_from_slice(coefficients);
        rest.fill(0);
        return_if_vector!(self.f.backend, vector::to_planes(data));
    }

    pub(super) fn unload(self, data: &mut [Row]) -> &[u16] {
        self.restore_layout(data);
        elements(data)
    }

    fn restore_layout(self, _data: &mut [Row]) {
        return_if_vector!(self.f.backend, vector::from_planes(_data));
    }

    pub(super) fn change_basis<const FORWARD: bool>(
        self,
        data: &mut [Row],
        steps: &[(usize, usize)],
    ) {
        return_if_vector!(self.f.backend, vector::change_basis::<FORWARD>(data, steps));
        change_basis::<FORWARD>(data, steps);
    }

    /// The butterflies of each block of `size` rows; `start` is the place of `data` in the whole.
    pub(super) fn layer<const FORWARD: bool>(self, data: &mut [Row], start: usize, size: usize) {
        let first = start >> size.ilog2();
        return_if_vector!(self.f.backend, vector::layer::<FORWARD>(self, data, first, size));
        for (index, block) in (first..).zip(data.chunks_exact_mut(size)) {
            let (low, high) = block.split_at_mut(size / 2);
            for multiply in [FORWARD, !FORWARD] {
                if multiply {
                    self.f.axpy(elements(low), self.points.at(2 * index), elements(high));
                } else {
                    high.iter_mut().zip(&*low).for_each(|(high, low)| high.add(low));
                }
            }
        }
    }

    /// Transposes every `stride`-th row into a square tile.
    pub(super) fn transpose(self, from: &[Row], stride: usize, tile: &mut [Row]) {
        return_if_vector!(self.f.backend, vector::transpose(from, stride, tile));
        for (lane, row) in tile.iter_mut().enumerate() {
            row.0 = core::array::from_fn(|i| from[i * stride].0[lane]);
        }
    }

    /// Sets every `stride`-th row to low + y * high, for the points y from `first` on.
    pub(super) fn fold(
        self,
        tiles: &[[Row; LANES]; 2],
        first: usize,
        to: &mut [Row],
        stride: usize,
    ) {
        return_if_vector!(self.f.backend, vector::fold(self, tiles, first, to, stride));
        for (i, (low, high)) in tiles[0].iter().zip(&tiles[1]).enumerate() {
            to[i * stride] = *low;
            self.f.axpy(&mut to[i * stride].0, self.points.at(first + i), &high.0);
        }
    }

    /// The sums of the pairs' products, lane by lane, from row `start` on.
    pub(super) fn sum_products(self, pairs: &[[&[Row]; 2]], start: usize, out: &mut [Row]) {
        return_if_vector!(self.f.backend, vector::sum_products(self.f, pairs, start, out));
        out.fill(Row::ZERO);
        for [a, b] in pairs {
            for (sum, (a, b)) in out.iter_mut().zip(a[start..].iter().zip(&b[start..])) {
                sum.add(&Row(core::array::from_fn(|i| self.f.mul(a.0[i], b.0[i]))));
            }
        }
    }
}
