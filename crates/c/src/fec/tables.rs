//! libfec's five tables, computed from the definitions in CCSDS 131.0-B.
//!
//! The field is GF(256) modulo x^8 + x^7 + x^2 + x + 1, and alpha is its element x.

#![allow(non_upper_case_globals, reason = "these are libfec's names")]

/// A linear map of bytes, as the images of the low and of the high nibbles.
pub(super) type NibbleMap = [[u8; 16]; 2];

/// A table with the entry `$entry` at each index `$index`.
macro_rules! table {
    ($len:expr, |$index:ident| $entry:expr) => {{
        let mut table = [0; $len];
        let mut $index = 0;
        while $index < $len {
            table[$index] = $entry;
            $index += 1;
        }
        table
    }};
}

/// Entry 255 stands for the element zero.
const POWERS: [u8; 256] = {
    let mut powers = [0; 256];
    let (mut exponent, mut power) = (0, 1u16);
    while exponent < 255 {
        powers[exponent] = power as u8;
        power = (power << 1) ^ if power & 0x80 != 0 { 0x187 } else { 0 };
        exponent += 1;
    }
    powers
};

const LOGARITHMS: [u8; 256] = inverse(&POWERS);
const DUAL: [u8; 256] = table!(256, |element| in_dual_basis(element as u8));
const CONVENTIONAL: [u8; 256] = inverse(&DUAL);

pub(super) const TO_DUAL: NibbleMap = by_nibbles(&DUAL);
pub(super) const TO_CONVENTIONAL: NibbleMap = by_nibbles(&CONVENTIONAL);

const fn inverse(permutation: &[u8; 256]) -> [u8; 256] {
    let (mut inverse, mut index) = ([0; 256], 0);
    while index < 256 {
        inverse[permutation[index] as usize] = index as u8;
        index += 1;
    }
    inverse
}

const fn by_nibbles(map: &[u8; 256]) -> NibbleMap {
    [table!(16, |nibble| map[nibble]), table!(16, |nibble| map[nibble << 4])]
}

/// `element` times alpha^`exponent`.
const fn times_power(element: u8, exponent: usize) -> u8 {
    match element {
        0 => 0,
        _ => POWERS[(LOGARITHMS[element as usize] as usize + exponent) % 255],
    }
}

/// The sum of an element's eight conjugates, which is 0 or 1.
const fn trace(element: u8) -> u8 {
    let (mut sum, mut squarings) = (0, 0);
    while element != 0 && squarings < 8 {
        sum ^= POWERS[((LOGARITHMS[element as usize] as usize) << squarings) % 255];
        squarings += 1;
    }
    sum
}

/// Bit j from the top is the trace of `element` times alpha^(117 j).
const fn in_dual_basis(element: u8) -> u8 {
    let (mut byte, mut j) = (0, 0);
    while j < 8 {
        byte = byte << 1 | trace(times_power(element, 117 * j));
        j += 1;
    }
    byte
}

/// The product of x - alpha^(11 j) for j from 112 to 143, lowest coefficient first.
const GENERATOR: [u8; 33] = {
    let (mut product, mut j) = (table!(33, |degree| (degree == 0) as u8), 112);
    while j <= 143 {
        product = table!(33, |degree| {
            times_power(product[degree], 11 * j) ^ if degree > 0 { product[degree - 1] } else { 0 }
        });
        j += 1;
    }
    product
};

/// `Taltab`: the byte in the dual basis, for each byte in the conventional one.
#[unsafe(no_mangle)]
pub static weftcode_Taltab: [u8; 256] = DUAL;

/// `Tal1tab`: the byte in the conventional basis, for each byte in the dual one.
#[unsafe(no_mangle)]
pub static weftcode_Tal1tab: [u8; 256] = CONVENTIONAL;

/// `CCSDS_alpha_to`: the powers of alpha, and then zero.
#[unsafe(no_mangle)]
pub static weftcode_CCSDS_alpha_to: [u8; 256] = POWERS;

/// `CCSDS_index_of`: the logarithms to the base alpha, with 255 for zero.
#[unsafe(no_mangle)]
pub static weftcode_CCSDS_index_of: [u8; 256] = LOGARITHMS;

/// `CCSDS_poly`: the logarithms of the generator's coefficients.
#[unsafe(no_mangle)]
pub static weftcode_CCSDS_poly: [u8; 33] = table!(33, |i| LOGARITHMS[GENERATOR[i] as usize]);
