//! The product tree of arbitrary points. Evaluation is the transpose of summing fractions, as in
//! Bostan, Lecerf and Schost, "Tellegen's Principle into Practice", so it needs no division.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;

use crate::Poly;
use crate::poly::product_window;

/// The most points in a leaf, which works with a dense matrix.
const LEAF: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct ProductTree<E> {
    root: Node<E>,
    /// The inverse of the reversed product, to as many terms as there are points.
    inverse_series: Vec<E>,
}

#[derive(Clone, Debug)]
struct Node<E> {
    len: usize,
    product: Poly<E>,
    below: Below<E>,
}

#[derive(Clone, Debug)]
enum Below<E> {
    /// For each point, the product without that point's factor.
    Cofactors(Vec<E>),
    Halves(Box<[Node<E>; 2]>),
}

impl<E: Copy + Eq> ProductTree<E> {
    pub(super) fn new<F: Field<Elem = E>>(f: &F, points: &[E]) -> Self {
        let root = Node::new(f, points);
        let inverse = root.product.reversed(f, root.len + 1).inverse_series(f, root.len);
        let inverse_series = inverse.expect("the constant term is one").into_coefficients();
        Self { root, inverse_series }
    }

    pub(super) fn product(&self) -> &Poly<E> {
        &self.root.product
    }

    pub(super) fn inverse_series(&self) -> &[E] {
        &self.inverse_series
    }

    /// The top `count` coefficients of the numerator of the sum of `values[i] / (x - x_i)`.
    pub(super) fn numerator<F: Field<Elem = E>>(
        &self,
        f: &F,
        values: &[E],
        count: usize,
    ) -> Vec<E> {
        self.root.numerator(f, values, count)
    }

    /// The values of a polynomial with at most as many coefficients as there are points.
    pub(super) fn evaluate<F: Field<Elem = E>>(&self, f: &F, coefficients: &[E]) -> Vec<E> {
        let reversed: Vec<E> = coefficients.iter().rev().copied().collect();
        let mut scaled = product_window(f, &reversed, &self.inverse_series, 0, reversed.len());
        scaled.reverse();
        let mut values = Vec::with_capacity(self.root.len);
        self.root.descend(f, &scaled, &mut values);
        values
    }
}

impl<E: Copy + Eq> Node<E> {
    fn new<F: Field<Elem = E>>(f: &F, points: &[E]) -> Self {
        let len = points.len();
        if len > LEAF {
            let (left, right) = points.split_at(len.next_power_of_two() / 2);
            let halves = [Self::new(f, left), Self::new(f, right)];
            let product = halves[0].product.mul(f, &halves[1].product);
            return Self { len, product, below: Below::Halves(Box::new(halves)) };
        }
        let product = Poly::from_roots(f, points);
        let mut cofactors = vec![f.zero(); len * len];
        for (cofactor, &point) in cofactors.chunks_exact_mut(len.max(1)).zip(points) {
            let mut carry = f.zero();
            for (slot, &coefficient) in cofactor.iter_mut().zip(&product.coefficients()[1..]).rev()
            {
                carry = f.add(coefficient, f.mul(carry, point));
                *slot = carry;
            }
        }
        Self { len, product, below: Below::Cofactors(cofactors) }
    }

    fn numerator<F: Field<Elem = E>>(&self, f: &F, values: &[E], count: usize) -> Vec<E> {
        let count = count.min(self.len);
        let mut top = vec![f.zero(); count];
        match &self.below {
            Below::Cofactors(cofactors) => {
                for (cofactor, &value) in cofactors.chunks_exact(self.len.max(1)).zip(values) {
                    f.axpy(&mut top, value, &cofactor[self.len - count..]);
                }
            }
            Below::Halves(halves) => {
                let [left, right] = &**halves;
                let (left_values, right_values) = values.split_at(left.len);
                for (half, values, other) in
                    [(left, left_values, right), (right, right_values, left)]
                {
                    let part = half.numerator(f, values, count);
                    let first = other.len + part.len() - count;
                    let term = product_window(f, &part, other.product.coefficients(), first, count);
                    f.axpy(&mut top, f.one(), &term);
                }
            }
        }
        top
    }

    fn descend<F: Field<Elem = E>>(&self, f: &F, scaled: &[E], values: &mut Vec<E>) {
        match &self.below {
            Below::Cofactors(cofactors) => {
                let reversed: Vec<E> = scaled.iter().rev().copied().collect();
                let rows = cofactors.chunks_exact(self.len.max(1));
                values.extend(rows.map(|row| f.dot(&row[self.len - scaled.len()..], &reversed)));
            }
            Below::Halves(halves) => {
                let [left, right] = &**halves;
                for (half, other) in [(left, right), (right, left)] {
                    let len = scaled.len().min(half.len);
                    let part =
                        product_window(f, scaled, other.product.coefficients(), other.len, len);
                    half.descend(f, &part, values);
                }
            }
        }
    }
}
