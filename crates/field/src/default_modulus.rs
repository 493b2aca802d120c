//! The default modulus of each field: the Conway polynomial up to 65536 elements, and beyond that
//! the monic primitive polynomial that is least as an integer.

use crate::integer::prime_factors;
use crate::odd::DigitRing;
use crate::quotient::Quotient;
use crate::{FiniteField, Prime32};

/// The binary moduli of degree 1 to 128, without their leading terms.
const BINARY_TAILS: [u16; 128] = [
    0x1, 0x3, 0x3, 0x3, 0x5, 0x1b, 0x3, 0x1d, 0x11, 0x6f, 0x5, 0xeb, 0x1b, 0xa9, 0x35, 0x2d, 0x9,
    0x27, 0x27, 0x9, 0x5, 0x3, 0x21, 0x1b, 0x9, 0x47, 0x27, 0x9, 0x5, 0x53, 0x9, 0xaf, 0x53, 0xe7,
    0x5, 0x77, 0x3f, 0x63, 0x11, 0x39, 0x9, 0x3f, 0x59, 0x65, 0x1b, 0x12f, 0x21, 0xb7, 0x71, 0x1d,
    0x4b, 0x9, 0x47, 0x7d, 0x47, 0x95, 0x2d, 0x63, 0x7b, 0x3, 0x27, 0x69, 0x3, 0x1b, 0x1b, 0x16d,
    0x27, 0xa3, 0x65, 0x2b, 0x2b, 0x5f, 0x1d, 0x99, 0x4b, 0x35, 0x65, 0x87, 0x1d, 0xaf, 0x11,
    0x1d3, 0x95, 0x1ab, 0x107, 0x65, 0xa3, 0x13b, 0x69, 0x2d, 0xed, 0x65, 0x5, 0x63, 0x77, 0xdd,
    0x41, 0x9f, 0xb1, 0x185, 0xc3, 0x69, 0xbd, 0x37d, 0x77, 0x63, 0xaf, 0x6ff, 0x35, 0x53, 0x95,
    0x14f, 0x2d, 0x1cd, 0xaf, 0x65, 0x27, 0x65, 0x101, 0xe7, 0x123, 0x47, 0x5, 0xe1, 0xaf, 0x95,
    0x3, 0x87,
];

/// Each odd order p^m up to 65536 with m >= 2, and its Conway polynomial.
#[rustfmt::skip]
const ODD_CONWAY: [(u32, u32); 78] = [
    (9, 17), (25, 47), (27, 34), (49, 94), (81, 137), (121, 200), (125, 143), (169, 327),
    (243, 250), (289, 564), (343, 641), (361, 705), (529, 1017), (625, 747), (729, 908),
    (841, 1539), (961, 1863), (1331, 1362), (1369, 2592), (1681, 3245), (1849, 3658),
    (2187, 2206), (2197, 2234), (2209, 4329), (2401, 2677), (2809, 5408), (3125, 3148),
    (3481, 6905), (3721, 7383), (4489, 8712), (4913, 4944), (5041, 9947), (5329, 10444),
    (6241, 12406), (6561, 7154), (6859, 6952), (6889, 13697), (7921, 15222), (9409, 18726),
    (10201, 20000), (10609, 21120), (11449, 22472), (11881, 23659), (12167, 12231),
    (12769, 24185), (14641, 15721), (15625, 16777), (16129, 32134), (16807, 16818),
    (17161, 33800), (18769, 36719), (19321, 38505), (19683, 19759), (22201, 43808),
    (22801, 45306), (24389, 24474), (24649, 48518), (26569, 52488), (27889, 55616),
    (28561, 29226), (29791, 29850), (29929, 59168), (32041, 62831), (32761, 64800),
    (36481, 72790), (37249, 74310), (38809, 76635), (39601, 78011), (44521, 88200),
    (49729, 99015), (50653, 50910), (51529, 101471), (52441, 104659), (54289, 108348),
    (57121, 113771), (58081, 115446), (59049, 61160), (63001, 123749),
];

/// The default of a binary field; 0, which every constructor refuses, for an unknown degree.
pub(crate) fn binary(degree: u32) -> u128 {
    let tail = BINARY_TAILS.get((degree as usize).wrapping_sub(1));
    tail.map_or(0, |&tail| 1u128.unbounded_shl(degree) | u128::from(tail))
}

pub(crate) fn odd(base: &Prime32, degree: u32) -> u128 {
    let prime = base.characteristic();
    let order = prime.pow(degree);
    if let Some(&(_, conway)) = ODD_CONWAY.iter().find(|(known, _)| u64::from(*known) == order) {
        return conway.into();
    }
    let factors = prime_factors((order - 1).into());
    let primitive =
        |&tail: &u64| DigitRing::new(base, degree, tail).is_generator(prime.into(), &factors);
    // No binomial x^m + c is primitive, so the search starts at x^m + x.
    let tail = (prime..order).find(primitive).expect("every degree has a primitive polynomial");
    u128::from(order) + u128::from(tail)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::binary_wide::BinaryQuotient;

    #[test]
    fn wide_binary_defaults_are_the_least_primitive_polynomials() {
        for degree in 17..=128 {
            let factors = prime_factors(u128::MAX >> (128 - degree));
            // A tail without a constant, or with an odd number of terms, gives a root in GF(2).
            let candidates = (1u128..).step_by(2).filter(|tail| tail.count_ones() % 2 == 0);
            let least = candidates
                .map(|tail| 1u128.unbounded_shl(degree) | tail)
                .find(|&modulus| BinaryQuotient::new(degree, modulus).is_generator(2, &factors));
            assert_eq!(least, Some(binary(degree)), "degree {degree}");
        }
    }
}
