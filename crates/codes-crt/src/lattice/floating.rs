//! LLL on the leading bits of each row. As in Lehmer's algorithm, the steps are collected in a
//! small matrix, and reach the exact rows only when those bits are used up.

use alloc::vec;
use alloc::vec::Vec;

use super::{Basis, LatticeError, combine, row_bits};
use crate::int::{Int, power_of_two};

const LOVASZ: f64 = 0.992;
const SIZE_REDUCED: f64 = 0.505;

/// A row is refreshed before its error exceeds this share of its length.
const MOST_ERROR: f64 = 1.0 / (1u64 << 18) as f64;

/// Components below this share of a row's length may be noise.
const NOISE: f64 = 1.0 / (1u64 << 14) as f64;

const SMALL_STEP: f64 = 64.0;

/// The collected steps stay below this, so that they are exact.
const MOST_STEP: f64 = (1u64 << 50) as f64;

/// A row over 2^`exponent`, and its Gram-Schmidt data in that unit.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) entries: Vec<f64>,
    pub(super) exponent: i64,
    /// It is this combination of the exact rows.
    steps: Vec<f64>,
    /// Its components along the earlier directions, then the length of the rest.
    pub(super) components: Vec<f64>,
    /// The direction of that rest.
    direction: Vec<f64>,
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

fn subtract(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y -= factor * x);
}

impl Row {
    fn orthogonalize(&mut self, earlier: &[Self]) {
        self.direction.copy_from_slice(&self.entries);
        for (component, other) in self.components.iter_mut().zip(earlier) {
            *component = dot(&self.direction, &other.direction);
            subtract(&mut self.direction, *component, &other.direction);
        }
        let length = libm::sqrt(dot(&self.direction, &self.direction));
        self.components[earlier.len()] = length;
        let scale = 1.0 / length.max(f64::MIN_POSITIVE);
        self.direction.iter_mut().for_each(|entry| *entry *= scale);
    }
}

/// The leading bits of the rows, of which the first `known` are orthogonalized.
pub(super) fn approximate(basis: &Basis, known: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::with_capacity(basis.len());
    for (index, exact) in basis.iter().enumerate() {
        let (exponent, zeros) = (row_bits(exact) as i64, vec![0.0; basis.len()]);
        let entries: Vec<f64> = exact.iter().map(|entry| entry.scaled(exponent)).collect();
        let mut row = Row {
            direction: entries.clone(),
            entries,
            exponent,
            steps: zeros.clone(),
            components: zeros,
        };
        row.steps[index] = 1.0;
        if index < known {
            row.orthogonalize(&rows);
        }
        rows.push(row);
    }
    rows
}

/// Why a run on the leading bits ended.
enum Stop {
    Reduced,
    Spent,
    /// Row `row` needs `mantissa * 2^shift` times row `by` subtracted, which is too large a step.
    Large {
        row: usize,
        by: usize,
        mantissa: f64,
        shift: u64,
    },
}

struct Run {
    rows: Vec<Row>,
    /// Those of the exact rows.
    exponents: Vec<i64>,
    /// The rows before this one are reduced.
    next: usize,
    steps_left: u64,
}

impl Run {
    fn size_reduce(&mut self) -> Result<(), Stop> {
        let (earlier, [row, ..]) = self.rows.split_at_mut(self.next) else { return Ok(()) };
        loop {
            let length = libm::sqrt(dot(&row.entries, &row.entries));
            let sources = row.steps.iter().zip(&self.exponents);
            let error: f64 = sources
                .map(|(step, exponent)| {
                    step.abs() * power_of_two((exponent - row.exponent).min(900))
                })
                .sum();
            self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::Spent)?;
            if error * f64::EPSILON > length * MOST_ERROR {
                return Err(Stop::Spent);
            }
            row.orthogonalize(earlier);
            // After small steps the Gram-Schmidt data are still good enough to steer by.
            let mut is_stale = false;
            for (by, other) in earlier.iter().enumerate().rev() {
                let (ratio, gap) =
                    (row.components[by] / other.components[by], row.exponent - other.exponent);
                let quotient = ratio * power_of_two(gap.min(900));
                if quotient.abs() <= SIZE_REDUCED || row.components[by].abs() <= NOISE * length {
                    continue;
                }
                let quotient = libm::round(quotient);
                if other
                    .steps
                    .iter()
                    .chain(&row.steps)
                    .any(|step| (quotient * step).abs() > MOST_STEP)
                {
                    let shift = (gap + i64::from(libm::ilogb(ratio)) - 40).max(0);
                    let mantissa = libm::round(ratio * power_of_two(gap - shift));
                    return Err(Stop::Large {
                        row: earlier.len(),
                        by,
                        mantissa,
                        shift: shift as u64,
                    });
                }
                let factor = quotient * power_of_two(-gap);
                subtract(&mut row.entries, factor, &other.entries);
                subtract(&mut row.components[..=by], factor, &other.components);
                subtract(&mut row.steps, quotient, &other.steps);
                is_stale |= quotient.abs() > SMALL_STEP;
            }
            if !is_stale {
                return Ok(());
            }
        }
    }

    fn run(&mut self) -> Stop {
        while self.next < self.rows.len() {
            if let Err(stop) = self.size_reduce() {
                return stop;
            }
            let (k, row) = (self.next, &self.rows[self.next]);
            let is_shorter = |before: &Row| {
                let own = dot(&row.components[k - 1..=k], &row.components[k - 1..=k]);
                let scale = power_of_two((2 * (before.exponent - row.exponent)).clamp(-800, 800));
                own < LOVASZ * before.components[k - 1] * before.components[k - 1] * scale
            };
            if self.rows[..k].last().is_some_and(is_shorter) {
                self.rows.swap(k - 1, k);
                self.next -= 1;
            } else {
                self.next += 1;
            }
        }
        Stop::Reduced
    }
}

pub(super) fn reduce(basis: &mut Basis) -> Result<(), LatticeError> {
    // Far more than LLL can take, so that noise could never keep it going.
    let bits: u64 = basis.iter().map(|row| row_bits(row) + 64).sum();
    let (mut steps_left, mut next) = (256 * bits * basis.len() as u64, 0);
    loop {
        if basis.iter().any(|row| row_bits(row) == 0) {
            return Err(LatticeError::Dependent);
        }
        let rows = approximate(basis, next);
        let mut run = Run {
            exponents: rows.iter().map(|row| row.exponent).collect(),
            rows,
            next,
            steps_left,
        };
        let stop = run.run();
        let is_unmoved = |(index, row): (usize, &Row)| {
            row.steps.iter().enumerate().all(|(i, &step)| step == f64::from(i == index))
        };
        let is_settled = next == 0 && run.rows.iter().enumerate().all(is_unmoved);
        let exact = |(index, row): (usize, &Row)| match is_unmoved((index, row)) {
            true => basis[index].clone(),
            false => combine(
                &row.steps.iter().map(|&step| Int::new((step as i64).into())).collect::<Vec<_>>(),
                basis,
            ),
        };
        (*basis, next, steps_left) =
            (run.rows.iter().enumerate().map(exact).collect(), run.next, run.steps_left);
        match stop {
            Stop::Reduced if is_settled => return Ok(()),
            // One more pass, with fresh bits, confirms it.
            Stop::Reduced => next = 0,
            Stop::Spent if steps_left == 0 => return Err(LatticeError::Precision),
            Stop::Spent => {}
            Stop::Large { row, by, mantissa, shift } => {
                let (earlier, later) = basis.split_at_mut(row);
                for (entry, other) in later[0].iter_mut().zip(&earlier[by]) {
                    *entry = core::mem::take(entry)
                        .sub(&other.mul(&Int::new(mantissa as i128)).shl(shift));
                }
            }
        }
    }
}
