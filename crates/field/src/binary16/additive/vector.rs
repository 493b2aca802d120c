//! The additive transform's rows in vectors. A row holds its low bytes, then its high bytes.

use super::rows::{self, LANES, Row, Rows};
use crate::Binary16;
use crate::binary16::vector::{Planes, elements, load_planes, mul_add};
use crate::simd::*;

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn get(row: &Row) -> Planes {
    [load(&row.0), load(&row.0[16..])]
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn put(row: &mut Row, [low, high]: Planes) {
    store(&mut row.0, low);
    store(&mut row.0[16..], high);
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn add(a: Planes, b: Planes) -> Planes {
    [xor(a[0], b[0]), xor(a[1], b[1])]
}

/// Puts the bytes of the planes in the order of their elements, or back.
#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn reorder([low, high]: Planes) -> Planes {
    [swap_middle_quarters(low), swap_middle_quarters(high)]
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn to_planes(data: &mut [Row]) {
    for row in data {
        put(row, reorder(load_planes(&row.0)));
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn from_planes(data: &mut [Row]) {
    for row in data {
        put(row, elements(reorder(get(row))));
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn change_basis<const FORWARD: bool>(data: &mut [Row], steps: &[(usize, usize)]) {
    rows::change_basis::<FORWARD>(data, steps);
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn layer<const FORWARD: bool>(
    rows: Rows<'_>,
    data: &mut [Row],
    first: usize,
    size: usize,
) {
    let shuffles = &*rows.f.shuffles;
    for (index, block) in (first..).zip(data.chunks_exact_mut(size)) {
        let (low, high) = block.split_at_mut(size / 2);
        if index == 0 {
            for (low, high) in low.iter().zip(high) {
                put(high, add(get(low), get(high)));
            }
            continue;
        }
        let factor = shuffles.factor(rows.points.at(2 * index));
        for (low, high) in low.iter_mut().zip(high) {
            let y = if FORWARD { get(high) } else { add(get(low), get(high)) };
            let x = mul_add(get(low), &factor, y);
            put(low, x);
            put(high, if FORWARD { add(x, y) } else { y });
        }
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn transpose(from: &[Row], stride: usize, tile: &mut [Row]) {
    let (from, tile) = (&from[..=(LANES - 1) * stride], &mut tile[..LANES]);
    for (plane, half) in [(0, 0), (0, 16), (16, 0), (16, 16)] {
        let mut vectors = [zero(); 16];
        for (i, vector) in vectors.iter_mut().enumerate() {
            let (top, bottom) = (&from[i * stride].0[plane..], &from[(16 + i) * stride].0[plane..]);
            *vector = transpose_halves(load(top), load(bottom))[half / 16];
        }
        // Four perfect shuffles transpose the 16 by 16 bytes in each half of the vectors.
        for _ in 0..4 {
            let old = vectors;
            for i in 0..8 {
                [vectors[2 * i], vectors[2 * i + 1]] = zip(old[i], old[i + 8]);
            }
        }
        for (row, vector) in tile[half..].iter_mut().zip(vectors) {
            store(&mut row.0[plane..], vector);
        }
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn fold(
    rows: Rows<'_>,
    tiles: &[[Row; LANES]; 2],
    first: usize,
    to: &mut [Row],
    stride: usize,
) {
    for (i, (low, high)) in tiles[0].iter().zip(&tiles[1]).enumerate() {
        let factor = rows.f.shuffles.factor(rows.points.at(first + i));
        put(&mut to[i * stride], mul_add(get(low), &factor, get(high)));
    }
}

/// For four bits of one byte of the second factors, after its `top` bits, the sum of the first factors that it selects.
#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn select_by_bits(pairs: &[[&[Row]; 2]], place: usize, plane: usize, top: u32) -> [Planes; 4] {
    let mut sums = [[zero(); 2]; 4];
    for [a, b] in pairs {
        let a = get(&a[place]);
        let mut bits = shift_up16(get(&b[place])[plane], top);
        for sum in &mut sums {
            let mask = signs8(bits);
            *sum = add(*sum, [and(mask, a[0]), and(mask, a[1])]);
            bits = double8(bits);
        }
    }
    sums
}

/// Horner's rule over the bits of the second factors, shared by all pairs.
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn sum_products(f: &Binary16, pairs: &[[&[Row]; 2]], start: usize, out: &mut [Row]) {
    let modulus = (f.modulus as u16).to_le_bytes();
    let modulus = [splat8(modulus[0]), splat8(modulus[1])];
    for (place, out) in (start..).zip(out) {
        let mut total = [zero(); 2];
        for (plane, top) in [(1, 0), (1, 4), (0, 0), (0, 4)] {
            for selected in select_by_bits(pairs, place, plane, top) {
                let [low, high] = total;
                let (carry, overflow) = (signs8(low), signs8(high));
                let doubled = [double8(low), sub8(double8(high), carry)];
                let reduction = [and(overflow, modulus[0]), and(overflow, modulus[1])];
                total = add(add(doubled, selected), reduction);
            }
        }
        put(out, total);
    }
}
