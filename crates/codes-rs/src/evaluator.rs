//! Forney's formula: the values of an error whose positions are known.

use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use crate::code::Columns;

/// The product of x - x_i over some columns. It is recomputed only when the columns change.
#[derive(Clone, Debug)]
pub(crate) struct Locator<E> {
    positions: Vec<usize>,
    /// Highest degree first; empty while unset.
    reversed: Vec<E>,
    spare: Vec<E>,
}

impl<E> Default for Locator<E> {
    fn default() -> Self {
        Self { positions: Vec::new(), reversed: Vec::new(), spare: Vec::new() }
    }
}

impl<E: Copy + Eq> Locator<E> {
    /// Forgets the columns, which may mean other points in the next word.
    pub(crate) fn reset(&mut self) {
        self.reversed.clear();
    }

    /// Returns whether the columns changed. `known` is the product, if the caller has it.
    pub(crate) fn set<F: Field<Elem = E>>(
        &mut self,
        f: &F,
        columns: &Columns<E>,
        positions: &[usize],
        known: Option<&[E]>,
    ) -> bool {
        /// Up to this many factors are multiplied in one by one, without allocating.
        const DIRECT: usize = 128;
        if !self.reversed.is_empty() && self.positions == positions {
            return false;
        }
        self.positions.clear();
        self.positions.extend_from_slice(positions);
        let roots = positions.iter().map(|&position| columns.points.points()[position]);
        self.reversed.clear();
        if let Some(product) = known {
            self.reversed.extend(product.iter().rev());
        } else if positions.len() > DIRECT {
            self.reversed.extend(
                Poly::from_roots(f, &roots.collect::<Vec<_>>()).coefficients().iter().rev(),
            );
        } else {
            self.reversed.push(f.one());
            for root in roots {
                self.spare.clone_from(&self.reversed);
                self.reversed.push(f.zero());
                f.axpy(&mut self.reversed[1..], f.neg(root), &self.spare);
            }
        }
        true
    }

    /// Forney's syndromes: those of the error outside these columns, one fewer for each column.
    pub(crate) fn filter<F: Field<Elem = E>>(&self, f: &F, syndromes: &[E], out: &mut [E]) {
        f.convolve(&self.reversed, syndromes, self.positions.len(), out);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Evaluator<E> {
    locator: Locator<E>,
    /// 1 / (u_i Lambda'(x_i)) for each position.
    weights: Vec<E>,
    coefficients: Vec<E>,
    values: Vec<E>,
}

impl<E> Default for Evaluator<E> {
    fn default() -> Self {
        let (weights, coefficients, values) = (Vec::new(), Vec::new(), Vec::new());
        Self { locator: Locator::default(), weights, coefficients, values }
    }
}

impl<E: Copy + Eq> Evaluator<E> {
    pub(crate) fn reset(&mut self) {
        self.locator.reset();
    }

    /// What [`Self::set_support`] has prepared, without the working memory.
    pub(crate) fn without_buffers(self) -> Self {
        Self { coefficients: Vec::new(), values: Vec::new(), ..self }
    }

    /// Prepares for errors at these distinct positions. `known` is their locator, if at hand.
    pub(crate) fn set_support<F: Field<Elem = E>>(
        &mut self,
        f: &F,
        columns: &Columns<E>,
        positions: &[usize],
        known: Option<&[E]>,
    ) {
        if !self.locator.set(f, columns, positions, known) {
            return;
        }
        let terms = self.locator.reversed.iter().rev().enumerate().skip(1);
        self.coefficients.clear();
        self.coefficients.extend(terms.map(|(degree, &c)| f.mul(f.times_one(degree as u64), c)));
        columns.evaluate(f, &self.coefficients, &mut self.values);
        self.weights.clear();
        self.weights
            .extend(positions.iter().map(|&i| f.mul(self.values[i], columns.check_scales[i])));
        f.inv_each(&mut self.weights);
    }

    /// The values, one per position, of the only error there that has the first syndromes.
    pub(crate) fn solve<F: Field<Elem = E>>(
        &mut self,
        f: &F,
        columns: &Columns<E>,
        syndromes: &[E],
        out: &mut [E],
    ) {
        let Locator { positions, reversed, .. } = &self.locator;
        self.coefficients.resize(positions.len(), f.zero());
        f.convolve(reversed, syndromes, 0, &mut self.coefficients);
        self.coefficients.reverse();
        columns.evaluate(f, &self.coefficients, &mut self.values);
        for ((out, &position), &weight) in out.iter_mut().zip(positions).zip(&self.weights) {
            *out = f.mul(self.values[position], weight);
        }
    }
}
