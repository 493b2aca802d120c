//! Takes the rows of a block apart.

/// The columns of one step, which the compiler unrolls.
const GROUP: usize = 16;

/// Copies row `row` of bytes that are interleaved to this depth. `out` has room for just that row.
pub(super) fn copy_row(bytes: &[u8], depth: usize, row: usize, out: &mut [u8]) {
    let shift = 8 * row;
    // A shift of the whole column compiles to vector code, as picking its byte does not.
    match depth {
        1 => out.copy_from_slice(bytes),
        _ if out.len() < GROUP => any_depth(bytes, depth, row, out),
        2 => in_groups(bytes, out, |column| (u16::from_le_bytes(*column) >> shift) as u8),
        4 => in_groups(bytes, out, |column| (u32::from_le_bytes(*column) >> shift) as u8),
        5 => in_groups::<5>(bytes, out, |column| column[row % 5]),
        8 => in_groups::<8>(bytes, out, |column| column[row % 8]),
        16 => in_groups::<16>(bytes, out, |column| column[row % 16]),
        _ => any_depth(bytes, depth, row, out),
    }
}

fn any_depth(bytes: &[u8], depth: usize, row: usize, out: &mut [u8]) {
    for (byte, column) in out.iter_mut().zip(bytes.chunks_exact(depth)) {
        *byte = column[row];
    }
}

/// There must be at least one whole group.
#[inline(never)]
fn in_groups<const DEPTH: usize>(bytes: &[u8], out: &mut [u8], pick: impl Fn(&[u8; DEPTH]) -> u8) {
    let columns = bytes.as_chunks::<DEPTH>().0;
    let step = |group: &mut [u8; GROUP], columns: &[[u8; DEPTH]; GROUP]| {
        for (byte, column) in group.iter_mut().zip(columns) {
            *byte = pick(column);
        }
    };
    for (group, columns) in out.as_chunks_mut().0.iter_mut().zip(columns.as_chunks().0) {
        step(group, columns);
    }
    // The last group overlaps the one before it.
    if let (Some(group), Some(columns)) = (out.last_chunk_mut(), columns.last_chunk()) {
        step(group, columns);
    }
}
