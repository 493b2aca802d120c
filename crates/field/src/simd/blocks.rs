//! The loop shapes that the vector kernels share.

use super::Lane;
use crate::prepared::PreparedMatrix;

/// Runs `step` on matching blocks of `N` elements of two slices; the last is padded with zeros.
#[inline(always)]
pub(crate) fn update_blocks<T: Lane, const N: usize>(
    y: &mut [T],
    x: &[T],
    mut step: impl FnMut(&mut [T; N], &[T; N]),
) {
    let len = y.len().min(x.len());
    let (y_blocks, y_tail) = y[..len].as_chunks_mut::<N>();
    let (x_blocks, x_tail) = x[..len].as_chunks::<N>();
    for (y, x) in y_blocks.iter_mut().zip(x_blocks) {
        step(y, x);
    }
    if !y_tail.is_empty() {
        let mut block = padded(y_tail);
        step(&mut block, &padded(x_tail));
        y_tail.copy_from_slice(&block[..x_tail.len()]);
    }
}

/// Replaces each 32 bytes of `y` by what `updated` makes of them and of those of `x`. Both slices
/// must have the same length, at least 32.
#[inline(always)]
pub(crate) fn update_overlapping<V>(
    y: &mut [u8],
    x: &[u8],
    updated: impl Fn(&[u8], &[u8]) -> V,
    store: impl Fn(&mut [u8], V),
) {
    let start_of_last = y.len() - 32;
    // The last vector overlaps the one before it, so it is computed from the old values.
    let mut last = None;
    if !y.len().is_multiple_of(32) {
        last = Some(updated(&y[start_of_last..], &x[start_of_last..]));
    }
    for (y, x) in y.chunks_exact_mut(32).zip(x.chunks_exact(32)) {
        store(y, updated(y, x));
    }
    if let Some(last) = last {
        store(&mut y[start_of_last..], last);
    }
}

/// Runs `step` on the blocks of `N` elements of one slice; the last is padded with zeros.
#[inline(always)]
pub(crate) fn map_blocks<T: Lane, const N: usize>(x: &mut [T], mut step: impl FnMut(&mut [T; N])) {
    let (blocks, tail) = x.as_chunks_mut::<N>();
    blocks.iter_mut().for_each(&mut step);
    if !tail.is_empty() {
        let mut block = padded(tail);
        step(&mut block);
        tail.copy_from_slice(&block[..tail.len()]);
    }
}

/// Shows `step` matching blocks of `N` elements of two slices; the last is padded with zeros.
#[inline(always)]
pub(crate) fn read_blocks<T: Lane, const N: usize>(
    x: &[T],
    y: &[T],
    mut step: impl FnMut(&[T; N], &[T; N]),
) {
    let len = x.len().min(y.len());
    let (x_blocks, x_tail) = x[..len].as_chunks::<N>();
    let (y_blocks, y_tail) = y[..len].as_chunks::<N>();
    for (x, y) in x_blocks.iter().zip(y_blocks) {
        step(x, y);
    }
    if !x_tail.is_empty() {
        step(&padded(x_tail), &padded(y_tail));
    }
}

#[inline(always)]
fn padded<T: Lane, const N: usize>(tail: &[T]) -> [T; N] {
    let mut block = [T::default(); N];
    block[..tail.len()].copy_from_slice(tail);
    block
}

/// The number of outputs that a kernel keeps in registers while it sums many terms.
pub(crate) const TILE: usize = 32;

/// The most terms that [`convolve_in_tiles`] hands to a kernel at once.
const TILE_TERMS: usize = 128;

/// A windowed schoolbook product. `add_terms(tile, terms, window)` must add
/// `terms[i] * window[terms.len() - 1 - i + j]` to `tile[j]`, for every `i` and `j`.
#[inline(always)]
pub(crate) fn convolve_in_tiles<T: Lane>(
    short: &[T],
    long: &[T],
    first: usize,
    out: &mut [T],
    mut add_terms: impl FnMut(&mut [T; TILE], &[T], &[T]),
) {
    for (index, out) in out.chunks_mut(TILE).enumerate() {
        let start = first + index * TILE;
        let mut tile = [T::default(); TILE];
        let mut low = (start + 1).saturating_sub(long.len());
        let end = short.len().min(start + out.len());
        while low < end {
            let high = end.min(low + TILE_TERMS);
            let width = high - low + TILE - 1;
            // The window starts at index `start - (high - 1)` of `long`, which may be negative.
            let missing = (high - 1).saturating_sub(start);
            let present = &long[start + missing - (high - 1)..];
            if missing == 0 && present.len() >= width {
                add_terms(&mut tile, &short[low..high], &present[..width]);
            } else {
                let mut window = [T::default(); TILE_TERMS + TILE];
                let count = present.len().min(width - missing);
                window[missing..][..count].copy_from_slice(&present[..count]);
                add_terms(&mut tile, &short[low..high], &window[..width]);
            }
            low = high;
        }
        out.copy_from_slice(&tile[..out.len()]);
    }
}

/// Fills `out` a tile at a time; `tile_at(column)` sums the matrix rows from that column on.
#[inline(always)]
pub(crate) fn fill_in_tiles<T: Lane>(
    matrix: &PreparedMatrix<T>,
    out: &mut [T],
    mut tile_at: impl FnMut(usize) -> [T; TILE],
) {
    let columns = out.len().min(matrix.columns());
    for (index, out) in out[..columns].chunks_mut(TILE).enumerate() {
        out.copy_from_slice(&tile_at(index * TILE)[..out.len()]);
    }
}
