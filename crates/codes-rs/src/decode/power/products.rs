//! The products of rows that give key equations, and the radius that their count allows.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use crate::reach::{Assessment, ProblemSize, greatest};

/// The most products of one decoder.
const MOST_PRODUCTS: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    /// It is an earlier product times this row, the highest among its factors.
    pub(super) parent: usize,
    pub(super) row: usize,
    pub(super) factors: usize,
    /// The degree of that product of messages.
    pub(super) degree: usize,
}

/// The empty product, then the others by their number of factors.
#[derive(Clone, Debug)]
pub(super) struct Products {
    pub(super) all: Vec<Product>,
    pub(super) multiplicity: usize,
    /// The fewest checks of any row.
    checks: usize,
    length: usize,
}

impl Products {
    /// Those of up to `powers` rows that give an equation at the radius. `None` if they are too
    /// many.
    pub(super) fn new(
        length: usize,
        dimensions: &[usize],
        multiplicity: usize,
        powers: usize,
    ) -> Option<Self> {
        if dimensions.len() >= MOST_PRODUCTS {
            return None;
        }
        let checks = length - dimensions.iter().max()?;
        // Higher powers of a symbol would repeat the lower ones.
        let powers = powers.min(multiplicity * (length - 1).max(1));
        let is_useful = |product: &Product, errors: usize| {
            product.factors <= multiplicity || product.degree + 1 < multiplicity * (length - errors)
        };
        let mut all = vec![Product { parent: 0, row: 0, factors: 0, degree: 0 }];
        let mut parent = 0;
        while let Some(&Product { row, factors, degree, .. }) =
            all.get(parent).filter(|p| p.factors < powers)
        {
            let times = |(row, k): (usize, &usize)| Product {
                parent,
                row,
                factors: factors + 1,
                degree: degree + k.saturating_sub(1),
            };
            all.extend(
                dimensions
                    .iter()
                    .enumerate()
                    .skip(row)
                    .map(times)
                    .filter(|p| is_useful(p, checks / 2)),
            );
            parent += 1;
            if all.len() > MOST_PRODUCTS {
                return None;
            }
        }
        let mut products = Self { all, multiplicity, checks, length };
        let (radius, mut kept, mut places) = (products.radius(0), Vec::new(), Vec::new());
        for product in &products.all {
            places.push(kept.len());
            kept.extend(
                is_useful(product, radius)
                    .then(|| Product { parent: places[product.parent], ..*product }),
            );
        }
        products.all = kept;
        Some(products)
    }

    /// The number of coefficients of the unknown that goes with each product of fewer than s rows.
    pub(super) fn unknowns(&self, errors: usize) -> Vec<usize> {
        let count =
            |product: &Product| (errors * self.multiplicity + 1).saturating_sub(product.factors);
        self.multipliers().iter().map(count).collect()
    }

    /// The degree of a product's modulus, and the bound on its remainder's length. Below s
    /// factors the key equation is exact, so the modulus is a power of x beyond any sum.
    pub(super) fn modulus_and_bound(
        &self,
        product: &Product,
        errors: usize,
        erasures: usize,
    ) -> (usize, usize) {
        let (length, locator) = (self.length - erasures, errors * self.multiplicity + 1);
        let modulus = match product.factors < self.multiplicity {
            true => locator + product.factors * (length - 1),
            false => self.multiplicity * length,
        };
        (modulus, locator + product.degree)
    }

    pub(super) fn most_factors(&self) -> usize {
        self.all.last().expect("the empty product is always there").factors
    }

    pub(super) fn multipliers(&self) -> &[Product] {
        &self.all[..self.all.partition_point(|product| product.factors < self.multiplicity)]
    }

    /// For each product, how often each of the word's rows is a factor.
    pub(super) fn exponents(&self, rows: usize) -> Vec<Vec<usize>> {
        let mut exponents = vec![vec![0; rows]];
        for product in &self.all[1..] {
            let mut exponent = exponents[product.parent].clone();
            exponent[product.row] += 1;
            exponents.push(exponent);
        }
        exponents
    }

    /// Each multiplier i with each nonempty product j, and the place of j / i if that is a product.
    pub(super) fn quotients(&self, exponents: &[Vec<usize>]) -> Vec<(usize, usize, Option<usize>)> {
        let places: BTreeMap<&[usize], usize> =
            exponents.iter().map(Vec::as_slice).zip(0..).collect();
        let quotient = |i: usize, j: usize| {
            let pairs = exponents[j].iter().zip(&exponents[i]);
            let rest: Vec<usize> =
                pairs.map(|(all, part)| all.checked_sub(*part)).collect::<Option<_>>()?;
            places.get(&rest[..]).copied()
        };
        let pairs =
            (0..self.multipliers().len()).flat_map(|i| (1..exponents.len()).map(move |j| (i, j)));
        pairs.map(|(i, j)| (i, j, quotient(i, j))).collect()
    }

    /// The equations, and the unknowns, for this many errors.
    pub(super) fn count(&self, errors: usize, erasures: usize) -> (usize, usize) {
        let equations = self.all[1..].iter().map(|product| {
            let (modulus, bound) = self.modulus_and_bound(product, errors, erasures);
            modulus.saturating_sub(bound)
        });
        (equations.sum(), self.unknowns(errors).iter().sum())
    }

    /// The most errors at which the equations can leave a single solution (Lemma 9 of Puchinger
    /// and Rosenkilde).
    pub(super) fn radius(&self, erasures: usize) -> usize {
        greatest(self.checks - erasures, |errors| {
            let (equations, unknowns) = self.count(errors, erasures);
            unknowns <= equations + 1
        })
    }

    pub(super) fn assess(&self, powers: usize, erasures: usize) -> Assessment {
        let radius = self.radius(erasures);
        let ((equations, unknowns), columns) = (self.count(radius, erasures), self.all.len() - 1);
        let orders = equations / columns + radius * self.multiplicity;
        Assessment {
            radius,
            is_saturated: radius + erasures == self.checks
                || self.all.iter().all(|p| p.factors < powers),
            problem: ProblemSize {
                rows: self.multipliers().len(),
                columns,
                unknowns,
                orders,
                count: 1,
            },
        }
    }
}
