//! The product tree of the moduli: from an integer to its residues, and back.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::int::Int;
use crate::words::{gcd_and_inverse, mul_mod};

#[derive(Debug)]
pub(crate) struct Tree {
    pub(crate) moduli: Vec<u64>,
    /// The leaves: runs of moduli whose product fits a word, with that product.
    groups: Vec<(Range<usize>, u64)>,
    /// The products of the leaves, then of pairs of those, up to N.
    levels: Vec<Vec<Int>>,
    /// The inverse of N / p modulo each p.
    weights: Vec<u64>,
}

impl Tree {
    /// Takes moduli of at least 2. The error is the position of one that shares a factor with
    /// another.
    pub(crate) fn new(moduli: Vec<u64>) -> Result<Self, usize> {
        let mut groups: Vec<(Range<usize>, u64)> = Vec::new();
        for (position, &modulus) in moduli.iter().enumerate() {
            match groups.last_mut().filter(|(_, product)| product.checked_mul(modulus).is_some()) {
                Some((run, product)) => (run.end, *product) = (position + 1, *product * modulus),
                None => groups.push((position..position + 1, modulus)),
            }
        }
        let mut levels =
            vec![groups.iter().map(|&(_, product)| Int::new(product.into())).collect::<Vec<_>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            let product =
                |pair: &[Int]| pair.get(1).map_or(pair[0].clone(), |second| pair[0].mul(second));
            levels.push(level.chunks(2).map(product).collect());
        }
        let mut tree = Self { moduli, groups, levels, weights: Vec::new() };
        let cofactors = tree.descend(Int::new(1), |above, sibling| {
            sibling.map_or(above.clone(), |other| above.mul(other))
        });
        for ((run, product), cofactor) in tree.groups.iter().zip(cofactors) {
            for position in run.clone() {
                let modulus = tree.moduli[position];
                match gcd_and_inverse(
                    mul_mod(cofactor.leading(0), product / modulus, modulus),
                    modulus,
                ) {
                    (1, inverse) => tree.weights.push(inverse),
                    _ => return Err(position),
                }
            }
        }
        Ok(tree)
    }

    /// The product N of all moduli.
    pub(crate) fn product(&self) -> &Int {
        &self.levels[self.levels.len() - 1][0]
    }

    /// Passes a value down to the leaves, reducing what `step(above, sibling)` gives at each node.
    fn descend(&self, root: Int, step: impl Fn(&Int, Option<&Int>) -> Int) -> Vec<Int> {
        self.levels.iter().rev().skip(1).fold(vec![root], |above, level| {
            let child =
                |(index, product)| step(&above[index / 2], level.get(index ^ 1)).rem(product);
            level.iter().enumerate().map(child).collect()
        })
    }

    /// The residues of an integer from 0 to N - 1.
    pub(crate) fn residues(&self, value: &Int) -> Vec<u64> {
        let leaves = self.descend(value.clone(), |above, _| above.clone());
        let of_group = |((run, _), leaf): (&(Range<usize>, u64), &Int)| {
            let word = leaf.leading(0);
            self.moduli[run.clone()].iter().map(move |modulus| word % modulus)
        };
        self.groups.iter().zip(&leaves).flat_map(of_group).collect()
    }

    /// The integer below N with these residues.
    pub(crate) fn reconstruct(&self, residues: &[u64]) -> Int {
        let of_group = |(run, product): &(Range<usize>, u64)| {
            let term = |i: usize| {
                i128::from(
                    mul_mod(residues[i], self.weights[i], self.moduli[i])
                        * (product / self.moduli[i]),
                )
            };
            Int::new(run.clone().map(term).sum())
        };
        let mut sums: Vec<Int> = self.groups.iter().map(of_group).collect();
        for level in &self.levels[..self.levels.len() - 1] {
            let join = |(sums, products): (&[Int], &[Int])| match (sums, products) {
                ([left, right], [left_product, right_product]) => {
                    left.mul(right_product).add(&right.mul(left_product))
                }
                _ => sums[0].clone(),
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(join).collect();
        }
        sums[0].rem(self.product())
    }

    /// The product of the moduli at these positions.
    pub(crate) fn product_at(&self, positions: &[usize]) -> Int {
        Int::product(&positions.iter().map(|&position| self.moduli[position]).collect::<Vec<_>>())
    }
}
