//! Several rows, and their products, by lattice reduction: (Lambda, Lambda C_1, Lambda C_2, ...)
//! is a short vector.

use alloc::vec;
use alloc::vec::Vec;

use super::sieve::Sieve;
use super::single::Row;
use crate::int::Int;
use crate::lattice::search::{Search, log2_reach};
use crate::lattice::{Basis, reduce};

/// The most columns of a lattice, beside the locator's. More would gain under 4%.
pub(super) const MOST_COLUMNS: usize = 24;

/// A locator may make the lattice this many bits denser than one random solution needs.
const LOG2_EXCESS: f64 = 14.0;

/// The other entries of the wanted vector are at most this many times the first.
const SLOPE: u64 = 2;

/// A column of the lattice: an earlier one, if any, times a row.
#[derive(Clone, Debug)]
pub(super) struct Product {
    parent: Option<usize>,
    row: usize,
    factors: usize,
    /// That product of centred messages is at most this in size.
    half_range: Int,
}

/// The columns for some rows.
#[derive(Clone, Debug)]
pub(super) struct Plan(Vec<Product>);

impl Plan {
    /// The rows themselves, then products of up to `powers` of them, smallest first, for as long as
    /// one adds an equation at the radius that those before it reach.
    pub(super) fn new<'a>(
        product: &Int,
        bounds: impl Iterator<Item = (usize, &'a Int)>,
        powers: usize,
    ) -> Self {
        let single = |(row, bound): (usize, &Int)| Product {
            parent: None,
            row,
            factors: 1,
            half_range: bound.shr(1),
        };
        let mut plan = Self(bounds.take(MOST_COLUMNS).map(single).collect());
        let (singles, mut waiting, mut expanded) = (plan.0.clone(), Vec::new(), 0);
        while plan.0.len() < MOST_COLUMNS {
            for (parent, own) in
                plan.0.iter().enumerate().skip(expanded).filter(|(_, own)| own.factors < powers)
            {
                // Powers of a single bit would only repeat it.
                let others = singles
                    .iter()
                    .filter(|other| other.row >= own.row && other.half_range.bits() > 1);
                waiting.extend(others.map(|other| Product {
                    parent: Some(parent),
                    row: other.row,
                    factors: own.factors + 1,
                    half_range: own.half_range.mul(&other.half_range),
                }));
            }
            expanded = plan.0.len();
            let least = (0..waiting.len()).min_by_key(|&index| &waiting[index].half_range);
            let is_useful = |next: &Product| {
                next.half_range.log2() + 1.0 + plan.log2_radius(product) < product.log2()
            };
            let Some(next) = least.map(|index| waiting.swap_remove(index)).filter(is_useful) else {
                break;
            };
            plan.0.push(next);
        }
        plan
    }

    pub(super) fn powers(&self) -> usize {
        self.0.iter().map(|product| product.factors).fold(1, usize::max)
    }

    fn log2_radius(&self, product: &Int) -> f64 {
        let room = self.0.iter().map(|column| product.log2() - column.half_range.log2() - 1.0);
        room.sum::<f64>() / (self.0.len() + 1) as f64
    }

    /// The locator at which one random solution is expected, rounded down.
    pub(super) fn radius(&self, product: &Int) -> Int {
        let rooms = self.0.iter().map(|column| product.div(&column.half_range.shl(1)));
        rooms.fold(Int::new(1), |all, room| all.mul(&room)).root(self.0.len() as u32 + 1)
    }

    /// The locators that are accepted.
    pub(super) fn log2_limit(&self, product: &Int) -> f64 {
        self.log2_radius(product) + LOG2_EXCESS / (self.0.len() + 1) as f64
    }

    /// The locators that the search typically still finds.
    pub(super) fn log2_reach(&self, product: &Int) -> f64 {
        let (columns, slope) = (self.0.len() as f64, SLOPE as f64);
        let log2_determinant =
            (columns + 1.0) * self.log2_radius(product) + columns * libm::log2(2.0 * slope);
        let typical = libm::log2(1.0 + columns * slope * slope / 3.0) / 2.0;
        self.log2_limit(product).min(log2_reach(self.0.len() + 1, log2_determinant) - typical)
    }

    /// The messages of all rows for the least locator that the search finds.
    pub(super) fn solve(&self, rows: &[Row<'_>]) -> Option<Vec<Int>> {
        let product = &rows[0].product;
        let first_weight = self.0.iter().map(|column| &column.half_range).max()?.shl(8);
        let scale = first_weight.mul(&Int::new(SLOPE.into()));
        let mut columns: Vec<(Int, Int)> = Vec::new();
        for column in &self.0 {
            let row = &rows[column.row];
            let centred = row.value.clone().sub(&row.bound.shr(1));
            let value =
                column.parent.map_or(centred.clone(), |parent| columns[parent].0.mul(&centred));
            columns.push((value.rem(product), scale.div(&column.half_range)));
        }
        let basis = reduced_basis(&first_weight, product, &columns);
        let (sieve, mut best) = (Sieve::new(product, &basis, &first_weight), None);
        Search::run(
            &basis,
            SLOPE as f64,
            self.log2_limit(product) + first_weight.log2(),
            &|coefficients| sieve.passes(coefficients),
            |first| {
                messages_for(rows, &first.div(&first_weight))
                    .map(|messages| best = Some(messages))
                    .is_some()
            },
        );
        best
    }
}

/// Of the rows (1, R_1, R_2, ...) and N times the other unit vectors, with weighted columns.
fn reduced_basis(first_weight: &Int, product: &Int, columns: &[(Int, Int)]) -> Basis {
    let mut basis = vec![vec![Int::default(); columns.len() + 1]; columns.len() + 1];
    basis[0][0] = first_weight.clone();
    for (index, (value, weight)) in (1..).zip(columns) {
        (basis[0][index], basis[index][index]) = (value.mul(weight), product.mul(weight));
    }
    // Rows that are not quite reduced still span the lattice, and every answer is checked.
    reduce(&mut basis).ok();
    basis
}

fn messages_for(rows: &[Row<'_>], locator: &Int) -> Option<Vec<Int>> {
    let good = rows[0].good_part(locator)?;
    rows.iter().map(|row| row.message_from(&good)).collect()
}

/// The decoder as the thesis prints it: no centring, and only the first reduced row.
pub(super) fn by_first_vector(rows: &[Row<'_>]) -> Option<Vec<Int>> {
    let first_weight = rows.iter().map(|row| row.bound).max()?.shl(8);
    let column = |row: &Row<'_>| (row.value.clone(), first_weight.div(row.bound));
    let basis = reduced_basis(
        &first_weight,
        &rows[0].product,
        &rows.iter().take(MOST_COLUMNS).map(column).collect::<Vec<_>>(),
    );
    messages_for(rows, &basis[0][0].clone().abs().div(&first_weight))
}
