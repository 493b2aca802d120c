//! Short combinations of reduced rows, in Schnorr and Euchner's order and within a budget.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::PI;

use libm::{exp2, lgamma, log2, round, sqrt};

use super::Basis;
use super::floating::approximate;
use crate::int::{Int, power_of_two};

/// About this many vectors are looked at, and at most this many times as many partial ones.
const VECTORS: f64 = 4096.0;
const NODES_PER_VECTOR: f64 = 16.0;

/// The logarithm of the radius that holds the budget's vectors, by the Gaussian heuristic.
pub(crate) fn log2_reach(dimension: usize, log2_determinant: f64) -> f64 {
    let half = dimension as f64 / 2.0;
    let log2_unit_ball = half * log2(PI) - lgamma(half + 1.0) / core::f64::consts::LN_2;
    (log2_determinant + log2(2.0 * VECTORS) - log2_unit_ball) / dimension as f64
}

/// Looks for the vector with the least first entry that `accept` takes, among those whose other
/// entries are at most `slope` times the first.
pub(crate) struct Search<'a, A> {
    basis: &'a Basis,
    is_possible: &'a dyn Fn(&[f64]) -> bool,
    accept: A,
    slope: f64,
    /// The most length of a wanted vector, over its first entry.
    stretch: f64,
    /// Everything below is in units of 2 to this power, the size of the first row.
    unit: i64,
    entries: Vec<Vec<f64>>,
    /// Each row's components along the Gram-Schmidt directions.
    components: Vec<Vec<f64>>,
    coefficients: Vec<f64>,
    /// Only first entries below this are wanted.
    limit: f64,
    radius: f64,
    nodes_left: f64,
}

impl<'a, A: FnMut(Int) -> bool> Search<'a, A> {
    /// `accept` gets first entries below 2^`log2_limit`. After it takes one, it gets only less.
    /// `is_possible` sees the coefficients of the rows before, and may spare computing the entry.
    pub(crate) fn run(
        basis: &'a Basis,
        slope: f64,
        log2_limit: f64,
        is_possible: &'a dyn Fn(&[f64]) -> bool,
        accept: A,
    ) {
        let rows = approximate(basis, basis.len());
        let (size, unit) = (rows.len(), rows[0].exponent);
        let log2_determinant = rows
            .iter()
            .enumerate()
            .map(|(i, row)| log2(row.components[i]) + (row.exponent - unit) as f64);
        let reach = exp2(log2_reach(size, log2_determinant.sum()).min(200.0));
        let in_units = |values: &[f64], exponent: i64| {
            values.iter().map(|v| v * power_of_two((exponent - unit).min(300))).collect()
        };
        let mut search = Self {
            basis,
            is_possible,
            accept,
            slope,
            stretch: sqrt(1.0 + (size - 1) as f64 * slope * slope),
            unit,
            entries: rows.iter().map(|row| in_units(&row.entries, row.exponent)).collect(),
            components: rows.iter().map(|row| in_units(&row.components, row.exponent)).collect(),
            coefficients: vec![0.0; size],
            limit: exp2((log2_limit - unit as f64).min(200.0)),
            radius: 0.0,
            nodes_left: VECTORS * NODES_PER_VECTOR,
        };
        for row in 0..size {
            search.coefficients.fill(0.0);
            search.coefficients[row] = 1.0;
            search.examine();
        }
        // The ball grows fourfold at a time, so that a dense sublattice cannot use up the budget
        // before the short vectors are seen.
        let mut radius = search.components[0][0];
        while search.radius < reach.min(search.longest()) && search.nodes_left > 0.0 {
            radius *= exp2(2.0 / size as f64);
            search.radius = radius.min(reach);
            search.descend(size - 1, 0.0);
        }
    }

    /// The length that a wanted vector can have.
    fn longest(&self) -> f64 {
        self.limit * self.stretch
    }

    fn descend(&mut self, level: usize, used: f64) {
        let diagonal = self.components[level][level];
        let later = self.components.iter().zip(&self.coefficients).skip(level + 1);
        let centre =
            -later.map(|(row, coefficient)| coefficient * row[level]).sum::<f64>() / diagonal;
        // Of a vector and its negative, only the one whose last coefficient is positive is seen.
        let nearest = round(centre);
        for direction in [1.0, -1.0].into_iter().take(if used == 0.0 { 1 } else { 2 }) {
            let mut coefficient = nearest + (direction - 1.0) / 2.0;
            loop {
                let (offset, radius) =
                    ((coefficient - centre) * diagonal, self.radius.min(self.longest()));
                self.nodes_left -= 1.0;
                if !(used + offset * offset <= radius * radius && self.nodes_left > 0.0) {
                    break;
                }
                self.coefficients[level] = coefficient;
                match level {
                    0 => self.examine(),
                    _ => self.descend(level - 1, used + offset * offset),
                }
                coefficient += direction;
            }
        }
    }

    fn examine(&mut self) {
        /// Covers the rounding of the entries.
        const SLACK: f64 = 1.0 + 1e-6;
        let entry = |j: usize| {
            self.entries
                .iter()
                .zip(&self.coefficients)
                .map(|(row, c)| c * row[j])
                .sum::<f64>()
                .abs()
        };
        let first = entry(0);
        if first == 0.0
            || first >= self.limit
            || (1..self.basis.len()).any(|j| entry(j) > self.slope * first * SLACK)
            || !(self.is_possible)(&self.coefficients)
        {
            return;
        }
        let mut exact = Int::default();
        for (row, &coefficient) in
            self.basis.iter().zip(&self.coefficients).filter(|(_, c)| **c != 0.0)
        {
            exact.add_product(&Int::new((coefficient as i64).into()), &row[0]);
        }
        let limit = exact.scaled(self.unit).abs() / SLACK;
        if (self.accept)(exact.abs()) {
            self.limit = limit;
        }
    }
}
