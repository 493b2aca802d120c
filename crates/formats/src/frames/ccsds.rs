//! Constants of CCSDS 131.0-B, "TM Synchronization and Channel Coding".

pub(super) const GFPOLY: u32 = 0x187;

/// The map from the conventional basis to the dual one, for the low and the high four bits of a byte.
pub(super) const TO_DUAL: [[u8; 16]; 2] =
    [linear_map([0x7B, 0xAF, 0x99, 0xFA]), linear_map([0x86, 0xEC, 0xEF, 0x8D])];

/// The map back.
pub(super) const TO_CONVENTIONAL: [[u8; 16]; 2] =
    [linear_map([0xCC, 0xAC, 0x79, 0xF0]), linear_map([0xFD, 0x2E, 0x42, 0xC5])];

const fn linear_map(images_of_bits: [u8; 4]) -> [u8; 16] {
    let mut table = [0; 16];
    let mut bits = 1usize;
    while bits < 16 {
        table[bits] = table[bits & (bits - 1)] ^ images_of_bits[bits.trailing_zeros() as usize];
        bits += 1;
    }
    table
}

/// The 255-bit pseudo-random sequence, high bit first.
pub(super) fn short_randomizer() -> impl Iterator<Item = u8> {
    // The state holds the next eight bits, the earliest on top.
    let step = |state: u8| state << 1 | (state & 0b1001_0101).count_ones() as u8 & 1;
    std::iter::successors(Some(0xFF), move |&byte| Some((0..8).fold(byte, |state, _| step(state))))
}

/// The pseudo-random sequence of period 131071, high bit first.
pub(super) fn long_randomizer() -> impl Iterator<Item = u8> {
    // The state holds the next 17 bits, the earliest on top.
    let step = |state: u32| (state << 1 | (state >> 16 ^ state >> 2) & 1) & 0x1_FFFF;
    let next_byte = move |&state: &u32| Some((0..8).fold(state, |state, _| step(state)));
    std::iter::successors(Some(0b0_0011_1000_1110_0011), next_byte).map(|state| (state >> 9) as u8)
}
