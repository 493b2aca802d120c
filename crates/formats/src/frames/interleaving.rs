//! Takes the rows of a block apart.

/// Copies row `row` of bytes that are interleaved to this depth.
pub(super) fn copy_row(bytes: &[u8], depth: usize, row: usize, out: &mut [u8]) {
    // A shift of the whole column compiles to vector code, as picking its byte does not.
    match depth {
        1 => out.copy_from_slice(bytes),
        2 => each_column(bytes, out, |column| (u16::from_le_bytes(column) >> (8 * row)) as u8),
        4 => each_column(bytes, out, |column| (u32::from_le_bytes(column) >> (8 * row)) as u8),
        8 => each_column(bytes, out, |column| (u64::from_le_bytes(column) >> (8 * row)) as u8),
        // With a constant stride the loop is at least unrolled.
        5 => strided::<5>(bytes, row, out),
        16 => strided::<16>(bytes, row, out),
        _ => out
            .iter_mut()
            .zip(bytes.chunks_exact(depth))
            .for_each(|(byte, column)| *byte = column[row]),
    }
}

fn each_column<const DEPTH: usize>(bytes: &[u8], out: &mut [u8], pick: impl Fn([u8; DEPTH]) -> u8) {
    for (byte, &column) in out.iter_mut().zip(bytes.as_chunks().0) {
        *byte = pick(column);
    }
}

fn strided<const DEPTH: usize>(bytes: &[u8], row: usize, out: &mut [u8]) {
    for (byte, column) in out.iter_mut().zip(bytes.as_chunks::<DEPTH>().0) {
        *byte = column[row % DEPTH];
    }
}
