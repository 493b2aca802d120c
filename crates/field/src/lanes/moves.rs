//! The vector kernels that only move and test bytes, and so serve every field.

use super::{LANES, Plane, Planes};
use crate::simd::*;

/// Transposes the 16 x 16 bytes of each half.
#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn transpose(tile: [Vector; 16]) -> [Vector; 16] {
    let riffle = |tile: [Vector; 16]| {
        let mut mixed = tile;
        for index in 0..8 {
            [mixed[2 * index], mixed[2 * index + 1]] = zip(tile[index], tile[8 + index]);
        }
        mixed
    };
    riffle(riffle(riffle(riffle(tile))))
}

/// Where the tiles of 16 start that cover `len` bytes, at least 16. The last may overlap.
#[inline]
fn tiles(len: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(16)).map(move |tile| (16 * tile).min(len - 16))
}

/// Plane i gets byte i of every row. There must be at least 16 planes.
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(crate) fn gather(rows: &[&[u8]; LANES], planes: &mut [Plane]) {
    for (half, rows) in rows.as_chunks::<32>().0.iter().enumerate() {
        for start in tiles(planes.len()) {
            let mut tile = [zero(); 16];
            for (lane, vector) in tile.iter_mut().enumerate() {
                *vector = load_halves(
                    &rows[lane][start..start + 16],
                    &rows[16 + lane][start..start + 16],
                );
            }
            for (plane, vector) in planes[start..start + 16].iter_mut().zip(transpose(tile)) {
                store(&mut plane[32 * half..], vector);
            }
        }
    }
}

/// The inverse of [`gather`], for rows that start at these multiples of `symbol_bytes`.
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(crate) fn scatter(symbol_bytes: usize, planes: &[Plane], target: &mut [u8], starts: &[usize]) {
    for (half, starts) in starts.chunks(32).enumerate() {
        for first in tiles(planes.len()) {
            let mut tile = [zero(); 16];
            for (vector, plane) in tile.iter_mut().zip(&planes[first..first + 16]) {
                *vector = load(&plane[32 * half..]);
            }
            let mut rows = [[0u8; 32]; 16];
            rows.iter_mut().zip(transpose(tile)).for_each(|(row, vector)| store(row, vector));
            for (lane, &start) in starts.iter().enumerate() {
                let bytes = &rows[lane % 16][lane & 16..][..16];
                target[symbol_bytes * start + first..][..16].copy_from_slice(bytes);
            }
        }
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(crate) fn zeros<const BYTES: usize>(x: &[Planes<BYTES>], sets: &mut [u64]) {
    for (set, planes) in sets.iter_mut().zip(x) {
        *set = u64::MAX;
        for plane in planes {
            let (low, high) = (zero_bytes(load(plane)), zero_bytes(load(&plane[32..])));
            *set &= u64::from(low) | u64::from(high) << 32;
        }
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(crate) fn copy_where(set: u64, y: &mut [Plane], x: &[Plane]) {
    let masks = [bytes_of_bits(set as u32), bytes_of_bits((set >> 32) as u32)];
    for (y, x) in y.iter_mut().zip(x) {
        for (half, mask) in masks.into_iter().enumerate() {
            let (old, new) = (load(&y[32 * half..]), load(&x[32 * half..]));
            store(&mut y[32 * half..], xor(old, and(mask, xor(old, new))));
        }
    }
}
