//! The roots of a locator f of degree d up to 8, without a search of the field.
//!
//! An *affine* polynomial has only a constant and terms x^(2^i), so its roots solve linear equations
//! over GF(2). Some affine polynomial of degree at most 2^(d - 1) is a multiple of f, and f is
//! tried at its roots.

use alloc::vec::Vec;
use core::array::from_fn;

use super::logs::Logs;

pub(super) const MOST_DEGREE: usize = 8;

/// The degrees below [`MOST_DEGREE`] that an affine polynomial lacks.
const OTHER_DEGREES: [usize; 4] = [3, 5, 6, 7];

/// A polynomial of degree below that of f, lowest degree first.
type Residue = [u16; MOST_DEGREE];

/// A multiple of f: a [`Residue`], then further coefficients of x, x^2, x^4, up to x^128.
type Multiple = [u16; 2 * MOST_DEGREE];

/// Sets `roots` to the distinct roots of a monic polynomial of degree 1 to [`MOST_DEGREE`], which
/// is given lowest degree first.
pub(super) fn roots(logs: &Logs, locator: &[u16], roots: &mut Vec<u16>) {
    roots.clear();
    if let [root, _] = *locator {
        return roots.push(root);
    }
    let mut basis = [0; MOST_DEGREE];
    if let Some((first, dimension)) = solve(logs, &affine_multiple(logs, locator), &mut basis) {
        try_candidates(logs, locator, first, &basis[..dimension], roots);
    }
}

/// Adds to `sum` the vector with the logarithms `terms`, times alpha^`scale`.
#[inline]
fn add_scaled<const N: usize>(logs: &Logs, sum: &mut [u16; N], scale: u32, terms: &[u32; N]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum ^= logs.power(scale + term));
}

/// The logarithms of x^d, x^(d + 1), up to x^(2 d - 2), modulo f.
fn high_powers(logs: &Logs, locator: &[u16]) -> [[u32; MOST_DEGREE]; MOST_DEGREE] {
    let degree = locator.len() - 1;
    let mut power: Residue = from_fn(|index| if index < degree { locator[index] } else { 0 });
    let mut powers = [power.map(|term| logs.log(term)); MOST_DEGREE];
    for index in 1..degree - 1 {
        let overflow = logs.log(core::mem::take(&mut power[degree - 1]));
        power = from_fn(|index| power[(index + MOST_DEGREE - 1) % MOST_DEGREE]);
        add_scaled(logs, &mut power, overflow, &powers[0]);
        powers[index] = power.map(|term| logs.log(term));
    }
    powers
}

/// Each x^(2^i) plus its residue is a multiple of f. Elimination cancels their other degrees.
fn affine_multiple(logs: &Logs, locator: &[u16]) -> Multiple {
    let (degree, high_powers) = (locator.len() - 1, high_powers(logs, locator));
    let mut pivots = [None; OTHER_DEGREES.len()];
    let mut exponent = (degree - 1).ilog2() as usize;
    let mut residue: Residue = from_fn(|index| u16::from(index == 1 << exponent));
    'squaring: loop {
        let terms = core::mem::take(&mut residue);
        for (index, &term) in terms[..degree].iter().enumerate() {
            let square = logs.square(logs.log(term));
            match (2 * index).checked_sub(degree) {
                None => residue[2 * index] ^= logs.power(square),
                Some(excess) => add_scaled(logs, &mut residue, square, &high_powers[excess]),
            }
        }
        exponent += 1;

        let mut multiple: Multiple = from_fn(|index| u16::from(index == MOST_DEGREE + exponent));
        multiple[..MOST_DEGREE].copy_from_slice(&residue);
        for (pivot, column) in pivots.iter_mut().zip(OTHER_DEGREES) {
            if multiple[column] == 0 {
                continue;
            }
            let Some(terms) = pivot else {
                *pivot = Some(multiple.map(|term| logs.log(term)));
                continue 'squaring;
            };
            let scale = logs.quotient(logs.log(multiple[column]), terms[column]);
            add_scaled(logs, &mut multiple, scale, terms);
        }
        return multiple;
    }
}

/// The roots of an affine polynomial: one of them, and the dimension of the space of their
/// differences, whose `basis` is filled in.
fn solve(logs: &Logs, affine: &Multiple, basis: &mut [u16]) -> Option<(u16, usize)> {
    let mut terms: [u16; MOST_DEGREE] = from_fn(|index| affine[MOST_DEGREE + index]);
    (0..3).for_each(|index| terms[index] ^= affine[1 << index]);
    let used = terms.iter().rposition(|&term| term != 0).expect("the multiple is not constant");
    let terms = terms.map(|term| logs.log(term));

    // A row holds a value of the linear part in its high half, and the argument in its low half.
    let (mut rows, mut rank, mut dimension) = ([0u32; 16], 0, 0);
    let reduced = |row: u32, rows: &[u32]| rows.iter().fold(row, |row, other| row.min(row ^ other));
    for bit in 0..=logs.units().ilog2() {
        let (mut value, mut exponent) = (0, bit);
        for term in &terms[..=used] {
            value ^= logs.power(term + exponent);
            exponent = logs.reduce(2 * exponent);
        }
        let row = reduced(u32::from(value) << 16 | 1 << bit, &rows[..rank]);
        if let Ok(in_kernel) = u16::try_from(row) {
            basis[dimension] = in_kernel;
            dimension += 1;
        } else {
            rows[rank] = row;
            rank += 1;
        }
    }
    let first = u16::try_from(reduced(u32::from(affine[0]) << 16, &rows[..rank])).ok()?;
    Some((first, dimension))
}

/// Tries f at `first` plus every sum of the `basis`. With f = A(x) + x^3 (B(x) + f_6 x^3) for
/// affine A and B, a step to the next candidate only adds a known triple to x, A(x) and B(x).
fn try_candidates(logs: &Logs, locator: &[u16], first: u16, basis: &[u16], roots: &mut Vec<u16>) {
    let terms: [u16; MOST_DEGREE + 1] = from_fn(|index| *locator.get(index).unwrap_or(&0));
    let f = terms.map(|term| logs.log(term));
    let linear_parts = |x: u16| {
        let x1 = logs.log(x);
        let x2 = logs.square(x1);
        let x4 = logs.square(x2);
        let low = logs.power(f[1] + x1) ^ logs.power(f[2] + x2);
        let high = logs.power(f[4] + x4) ^ logs.power(f[8] + logs.square(x4));
        [x, low ^ high, logs.power(f[5] + x2) ^ logs.power(f[7] + x4)]
    };
    let mut steps = [[0; 3]; MOST_DEGREE];
    steps.iter_mut().zip(basis).for_each(|(step, &x)| *step = linear_parts(x));

    let [mut x, mut a, mut b] = linear_parts(first);
    (a, b) = (a ^ terms[0], b ^ terms[3]);
    // No branch could predict the roots, so each candidate is written, and kept only if it is one.
    let (mut found, mut count) = ([0; MOST_DEGREE + 1], 0);
    for index in 1..=1usize << basis.len() {
        let log = logs.log(x);
        let cube = logs.reduce(logs.reduce(2 * log) + log);
        found[count] = x;
        count += usize::from(a == logs.power(cube + logs.log(b ^ logs.power(f[6] + cube))));
        let step = steps[index.trailing_zeros() as usize];
        (x, a, b) = (x ^ step[0], a ^ step[1], b ^ step[2]);
    }
    roots.extend_from_slice(&found[..count]);
}
