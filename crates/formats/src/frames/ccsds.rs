//! Constants of CCSDS 131.0-B, "TM Synchronization and Channel Coding".

pub(super) const GFPOLY: u32 = 0x187;

/// A byte in the dual basis, for each byte in the conventional one.
pub(super) const TO_DUAL: [u8; 256] = linear_map([0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D]);

/// The map back, for the low and for the high four bits of a byte.
pub(super) const TO_CONVENTIONAL: [[u8; 16]; 2] =
    [linear_map([0xCC, 0xAC, 0x79, 0xF0]), linear_map([0xFD, 0x2E, 0x42, 0xC5])];

pub(super) const IDENTITY: [u8; 256] = linear_map([1, 2, 4, 8, 16, 32, 64, 128]);

const fn linear_map<const BITS: usize, const LEN: usize>(images_of_bits: [u8; BITS]) -> [u8; LEN] {
    let mut table = [0; LEN];
    let mut byte = 1usize;
    while byte < LEN {
        table[byte] = table[byte & (byte - 1)] ^ images_of_bits[byte.trailing_zeros() as usize];
        byte += 1;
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
