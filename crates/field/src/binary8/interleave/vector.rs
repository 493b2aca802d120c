//! Each half of `DEPTH` vectors holds 16 columns, which are N = 16 `DEPTH` bytes. Transposing them
//! multiplies each byte's place modulo N - 1: by 16 to deal them out, and by `DEPTH` to undo that.

use super::NibbleMap;
use crate::simd::*;

/// The columns of one step. Rows must not be shorter.
pub(super) const COLUMNS: usize = 32;

/// For each output and input vector, the bytes that move from one to the other. The other indices
/// have their top bit set, which selects zero.
const fn selections<const DEPTH: usize>(factor: usize) -> [[[u8; 16]; DEPTH]; DEPTH] {
    let (mut tables, last) = ([[[0x80; 16]; DEPTH]; DEPTH], 16 * DEPTH - 1);
    let mut from = 0;
    while from <= last {
        let to = if from == last { last } else { from * factor % last };
        tables[to / 16][from / 16][to % 16] = (from % 16) as u8;
        from += 1;
    }
    tables
}

/// Multiplies the place of each byte by `FACTOR`.
#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn transpose<const DEPTH: usize, const FACTOR: usize>(
    mut tile: [Vector; DEPTH],
) -> [Vector; DEPTH] {
    if DEPTH.is_power_of_two() {
        // Zipping the first half of the bytes with the second doubles every place.
        for _ in 0..FACTOR.ilog2() {
            let old = tile;
            for index in 0..DEPTH / 2 {
                [tile[2 * index], tile[2 * index + 1]] = zip(old[index], old[index + DEPTH / 2]);
            }
        }
        return tile;
    }
    let mut moved = [zero(); DEPTH];
    for (moved, selections) in moved.iter_mut().zip(const { &selections::<DEPTH>(FACTOR) }) {
        for (&vector, selection) in tile.iter().zip(selections) {
            *moved = xor(*moved, look_up(vector, load_twice(selection)));
        }
    }
    moved
}

#[inline]
#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
fn apply(map: Option<&NibbleMap>, bytes: Vector) -> Vector {
    let Some([low, high]) = map else { return bytes };
    let nibbles = nibbles(bytes);
    xor(look_up(load_twice(low), nibbles[0]), look_up(load_twice(high), nibbles[1]))
}

/// The first column of each step. The last step overlaps the one before it.
fn steps(len: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(COLUMNS)).map(move |step| (step * COLUMNS).min(len - COLUMNS))
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn deinterleave<const DEPTH: usize>(
    interleaved: &[u8],
    map: Option<&NibbleMap>,
    rows: &mut [u8],
) {
    let len = rows.len() / DEPTH;
    for column in steps(len) {
        let (low, high) = interleaved[column * DEPTH..][..COLUMNS * DEPTH].split_at(16 * DEPTH);
        let mut tile = [zero(); DEPTH];
        for (index, vector) in tile.iter_mut().enumerate() {
            let halves = [load_twice(&low[16 * index..]), load_twice(&high[16 * index..])];
            *vector = transpose_halves(halves[0], halves[1])[0];
        }
        for (row, &vector) in transpose::<DEPTH, 16>(tile).iter().enumerate() {
            store(&mut rows[row * len + column..], apply(map, vector));
        }
    }
}

#[cfg_attr(avx2_kernels, target_feature(enable = "avx2"))]
pub(super) fn interleave<const DEPTH: usize>(
    rows: &[u8],
    map: Option<&NibbleMap>,
    interleaved: &mut [u8],
) {
    let len = rows.len() / DEPTH;
    for column in steps(len) {
        let mut tile = [zero(); DEPTH];
        for (row, vector) in tile.iter_mut().enumerate() {
            *vector = apply(map, load(&rows[row * len + column..]));
        }
        let (low, high) = interleaved[column * DEPTH..][..COLUMNS * DEPTH].split_at_mut(16 * DEPTH);
        for (index, &vector) in transpose::<DEPTH, DEPTH>(tile).iter().enumerate() {
            let mut halves = [0u8; 32];
            store(&mut halves, vector);
            low[16 * index..][..16].copy_from_slice(&halves[..16]);
            high[16 * index..][..16].copy_from_slice(&halves[16..]);
        }
    }
}
