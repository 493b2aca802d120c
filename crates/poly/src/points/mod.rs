mod progression;
mod tree;

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;

use crate::Poly;
use crate::poly::product_window;
use progression::Progression;
use tree::ProductTree;

/// Two positions of a point list hold the same point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("points {first} and {second} are equal, but all points must differ")]
#[non_exhaustive]
pub struct RepeatedPoint {
    /// The earlier position.
    pub first: usize,
    /// The later position.
    pub second: usize,
}

/// Distinct points, prepared for evaluating and interpolating many polynomials.
///
/// Each operation takes quasi-linear time wherever the field's product does. Points in geometric
/// progression, with or without a zero at the end, need only a product or two.
///
/// Hand each method the field that prepared the points. Another gives meaningless results, but no
/// panic.
///
/// ```
/// use weftcode_poly::{PointSet, field::Prime32};
///
/// let f = Prime32::new(17)?;
/// let points = PointSet::new(&f, vec![1, 2, 3])?;
/// assert_eq!(points.interpolate(&f, &[1, 4, 9]).coefficients(), [0, 0, 1]);
/// assert_eq!(points.evaluate(&f, &[1, 1]), [2, 3, 4]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PointSet<E> {
    points: Vec<E>,
    vanishing: Poly<E>,
    weights: Vec<E>,
    engine: Engine<E>,
}

#[derive(Clone, Debug)]
enum Engine<E> {
    Tree(ProductTree<E>),
    Progression(Progression<E>),
}

impl<E: Copy + Eq> PointSet<E> {
    /// Prepares the points, which must all differ. Zero is a point like any other, and values
    /// outside the field pass through [`Field::canonicalize`].
    ///
    /// # Errors
    ///
    /// [`RepeatedPoint`] names the first point that occurs again, and where it does.
    pub fn new<F: Field<Elem = E>>(f: &F, mut points: Vec<E>) -> Result<Self, RepeatedPoint> {
        f.canonicalize(&mut points);
        let (vanishing, engine) = match Progression::recognize(f, &points) {
            Some(progression) => (Poly::from_roots(f, &points), Engine::Progression(progression)),
            None => {
                let tree = ProductTree::new(f, &points);
                (tree.product().clone(), Engine::Tree(tree))
            }
        };
        let mut set = Self { points, vanishing, weights: Vec::new(), engine };
        set.weights = set.evaluate(f, set.vanishing.derivative(f).coefficients());
        // The derivative vanishes exactly at the repeated points.
        if let Some(first) = set.weights.iter().position(|&weight| weight == f.zero()) {
            let later = set.points[first + 1..].iter().position(|&x| x == set.points[first]);
            let later = later.expect("a double root is a repeated point");
            return Err(RepeatedPoint { first, second: first + 1 + later });
        }
        f.inv_each(&mut set.weights);
        Ok(set)
    }

    /// The points, in their order.
    pub fn points(&self) -> &[E] {
        &self.points
    }

    /// The monic polynomial whose roots are the points: the product of x - x_i over all points x_i.
    pub fn vanishing(&self) -> &Poly<E> {
        &self.vanishing
    }

    /// The barycentric weight 1 / m'(x_i) of each point x_i, where m is [`Self::vanishing`].
    pub fn weights(&self) -> &[E] {
        &self.weights
    }

    /// The values at all points of the polynomial with these coefficients.
    pub fn evaluate<F: Field<Elem = E>>(&self, f: &F, coefficients: &[E]) -> Vec<E> {
        if coefficients.len() > self.points.len() {
            let reduced = Poly::new(f, coefficients.to_vec()).rem(f, &self.monic_vanishing(f));
            return self.evaluate(f, reduced.expect("the divisor is monic").coefficients());
        }
        match &self.engine {
            Engine::Tree(tree) => tree.evaluate(f, coefficients),
            Engine::Progression(progression) => progression.evaluate(f, coefficients),
        }
    }

    /// The polynomial of least degree with these values. Missing values count as zero.
    pub fn interpolate<F: Field<Elem = E>>(&self, f: &F, values: &[E]) -> Poly<E> {
        let mut weighted = self.one_per_point(f, values);
        f.mul_each(&mut weighted, &self.weights);
        let len = self.points.len();
        let numerator = match &self.engine {
            Engine::Tree(tree) => tree.numerator(f, &weighted, len),
            Engine::Progression(progression) => {
                // The sum of v_i / (x - x_i) is a series in 1/x whose terms are the power sums.
                let mut sums = progression.power_sums(f, &weighted, len);
                sums.reverse();
                product_window(f, &sums, self.vanishing.coefficients(), len, len)
            }
        };
        Poly::new(f, numerator)
    }

    /// The sums of `values[i] * x_i^j` over all points, for j below `count`: evaluation,
    /// transposed. Missing values count as zero, and 0^0 = 1.
    pub fn power_sums<F: Field<Elem = E>>(&self, f: &F, values: &[E], count: usize) -> Vec<E> {
        let tree = match &self.engine {
            Engine::Tree(tree) => tree,
            Engine::Progression(progression) => return progression.power_sums(f, values, count),
        };
        let mut top = tree.numerator(f, &self.one_per_point(f, values), count);
        top.reverse();
        if count <= self.points.len() {
            return product_window(f, &top, tree.inverse_series(), 0, count);
        }
        let reversed = self.monic_vanishing(f).reversed(f, self.points.len() + 1);
        let inverse = reversed.inverse_series(f, count).expect("the constant term is one");
        product_window(f, &top, inverse.coefficients(), 0, count)
    }

    /// The vanishing polynomial, led by the one of `f` even if another field prepared the points.
    fn monic_vanishing<F: Field<Elem = E>>(&self, f: &F) -> Poly<E> {
        let mut coefficients = self.vanishing.coefficients().to_vec();
        coefficients[self.points.len()] = f.one();
        Poly::new(f, coefficients)
    }

    fn one_per_point<F: Field<Elem = E>>(&self, f: &F, values: &[E]) -> Vec<E> {
        let mut padded = vec![f.zero(); self.points.len()];
        padded.iter_mut().zip(values).for_each(|(slot, &value)| *slot = value);
        padded
    }
}
