//! The extended Euclidean algorithm on integers, by half-GCD steps down to Lehmer's.

use crate::int::Int;

/// A step on machine words lowers the remainders by up to this many bits.
const WORD_GAIN: u64 = 27;

/// Takes a pair of remainders to a later pair.
type Matrix = [[Int; 2]; 2];

fn apply(matrix: &Matrix, [a, b]: [&Int; 2]) -> [Int; 2] {
    matrix.each_ref().map(|[x, y]| x.mul(a).add(&y.mul(b)))
}

fn compose(later: &Matrix, earlier: &Matrix) -> Matrix {
    let [[a, c], [b, d]] =
        [0, 1].map(|column| apply(later, [&earlier[0][column], &earlier[1][column]]));
    [[a, b], [c, d]]
}

/// [`advance`] for a pair below 2^63.
fn advance_words(mut a: u64, mut b: u64, floor: u64) -> Option<Matrix> {
    let mut rows = [[1i128, 0], [0, 1]];
    while b >> floor != 0 {
        let (quotient, remainder) = (i128::from(a / b), a % b);
        if remainder.min(b - remainder) >> floor == 0 {
            break;
        }
        (a, b, rows) =
            (b, remainder, [rows[1], [0, 1].map(|j| rows[0][j] - quotient * rows[1][j])]);
    }
    (rows[0] != [1, 0]).then(|| rows.map(|row| row.map(Int::new)))
}

/// Divides for as long as the smaller remainder, and its distance from the larger, stay at least
/// 2^`floor`. That margin makes the quotients of a truncated pair those of the whole pair.
fn advance(pair: &mut [Int; 2], floor: u64) -> Option<Matrix> {
    let mut total: Option<Matrix> = None;
    while pair[1].bits() > floor {
        let (bits, gain) = (pair[0].bits(), pair[0].bits() - floor);
        let wanted =
            if bits > 2 * gain + 64 { gain } else { gain.div_ceil(2).max(gain.min(WORD_GAIN)) };
        let dropped = bits.saturating_sub(2 * wanted + 8);
        let own_floor = bits - wanted + 1 - dropped;
        let steps = match bits - dropped {
            ..=62 => advance_words(pair[0].leading(dropped), pair[1].leading(dropped), own_floor),
            _ => advance(&mut pair.each_ref().map(|value| value.shr(dropped)), own_floor),
        };
        let steps = steps.unwrap_or_else(|| {
            let minus_quotient = Int::default().sub(&pair[0].div(&pair[1]));
            [[Int::new(0), Int::new(1)], [Int::new(1), minus_quotient]]
        });
        let next = apply(&steps, pair.each_ref());
        if next[1].bits().min(next[0].clone().sub(&next[1]).bits()) <= floor {
            break;
        }
        *pair = next;
        total = Some(total.map_or(steps.clone(), |total| compose(&steps, &total)));
    }
    total
}

/// Two consecutive remainders of (a, b), with the sizes of their cofactors of b.
pub(crate) struct Euclid {
    pub(crate) remainders: [Int; 2],
    pub(crate) cofactors: [Int; 2],
}

impl Euclid {
    /// Skips ahead, for a > b >= 0, but past no remainder below 2^`floor`.
    pub(crate) fn skipping_to(a: Int, b: Int, floor: u64) -> Self {
        let mut remainders = [a, b];
        let cofactors =
            advance(&mut remainders, floor).map(|rows| rows.map(|[_, of_b]| of_b.abs()));
        Self { remainders, cofactors: cofactors.unwrap_or([0, 1].map(Int::new)) }
    }

    /// One division, unless the last remainder is zero.
    pub(crate) fn step(&mut self) -> bool {
        let ([a, b], [u, v]) = (&self.remainders, &self.cofactors);
        if b.is_zero() {
            return false;
        }
        let quotient = a.div(b);
        (self.remainders, self.cofactors) =
            ([b.clone(), a.clone().sub(&quotient.mul(b))], [v.clone(), quotient.mul(v).add(u)]);
        true
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn skipping_lands_on_the_path_of_plain_division() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for round in 0..300 {
            // Built from its quotients, of which a few are huge and many are one.
            let mut pair = [rng.random_range(1..9), 0].map(Int::new);
            for _ in 0..rng.random_range(2..[9, 200, 2500][round % 3]) {
                let quotient = Int::new(rng.random_range(1..4)).shl(if rng.random_bool(0.02) {
                    rng.random_range(0..300)
                } else {
                    0
                });
                pair = [quotient.mul(&pair[0]).add(&pair[1]), pair[0].clone()];
            }
            let [a, b] = pair;
            let floor = rng.random_range(0..a.bits());
            let (fast, mut plain) = (
                Euclid::skipping_to(a.clone(), b.clone(), floor),
                Euclid::skipping_to(a, b, u64::MAX),
            );
            while plain.remainders != fast.remainders {
                assert!(plain.step() && plain.remainders[1].bits() > floor);
            }
            assert_eq!(plain.cofactors, fast.cofactors);
            assert!(
                (0..3).any(|_| !plain.step() || plain.remainders[1].bits() <= floor),
                "it stopped early"
            );
        }
    }
}
