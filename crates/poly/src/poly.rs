use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::Field;

/// A polynomial with coefficients of type `E`. Its leading coefficient is never zero.
///
/// Each method is handed the field `f`. Coefficients that are not its elements give meaningless
/// results, but no panic.
///
/// ```
/// use weftcode_poly::{Poly, field::Prime32};
///
/// let f = Prime32::new(7)?;
/// let p = Poly::from_roots(&f, &[1, 2]);
/// assert_eq!(p.coefficients(), [2, 4, 1]); // x^2 - 3x + 2
/// assert_eq!(p.evaluate(&f, 4), 6);
/// assert_eq!(p.rem(&f, &Poly::from_roots(&f, &[4])), Some(Poly::new(&f, vec![6])));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly<E> {
    coefficients: Vec<E>,
}

impl<E> Default for Poly<E> {
    fn default() -> Self {
        Self::zero()
    }
}

impl<E> Poly<E> {
    /// The zero polynomial.
    pub const fn zero() -> Self {
        Self { coefficients: Vec::new() }
    }

    /// The coefficients, lowest degree first, up to the leading one.
    pub fn coefficients(&self) -> &[E] {
        &self.coefficients
    }

    /// Gives up the coefficients, lowest degree first, up to the leading one.
    pub fn into_coefficients(self) -> Vec<E> {
        self.coefficients
    }

    /// The degree. That of zero is `None`, which compares below every other.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.len().checked_sub(1)
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }
}

impl<E: Copy + Eq> Poly<E> {
    /// Takes the coefficients lowest degree first, and drops leading zeros.
    pub fn new<F: Field<Elem = E>>(f: &F, mut coefficients: Vec<E>) -> Self {
        let zero = f.zero();
        coefficients
            .truncate(coefficients.iter().rposition(|&c| c != zero).map_or(0, |top| top + 1));
        Self { coefficients }
    }

    /// The constant 1.
    pub fn one<F: Field<Elem = E>>(f: &F) -> Self {
        Self::monomial(f, 0)
    }

    /// The power x^`degree`.
    pub fn monomial<F: Field<Elem = E>>(f: &F, degree: usize) -> Self {
        let mut coefficients = vec![f.zero(); degree];
        coefficients.push(f.one());
        Self { coefficients }
    }

    /// The product of x - r over all `roots`.
    pub fn from_roots<F: Field<Elem = E>>(f: &F, roots: &[E]) -> Self {
        /// Up to this many factors are multiplied in one by one.
        const DIRECT: usize = 16;
        if roots.len() > DIRECT {
            let (left, right) = roots.split_at(roots.len() / 2);
            return Self::from_roots(f, left).mul(f, &Self::from_roots(f, right));
        }
        let mut coefficients = vec![f.zero(); roots.len() + 1];
        coefficients[roots.len()] = f.one();
        // The product grows downwards from its leading coefficient.
        for (low, &root) in (0..roots.len()).rev().zip(roots) {
            for i in low..roots.len() {
                coefficients[i] = f.sub(coefficients[i], f.mul(root, coefficients[i + 1]));
            }
        }
        Self { coefficients }
    }

    /// The coefficient of x^`degree`.
    pub fn coefficient<F: Field<Elem = E>>(&self, f: &F, degree: usize) -> E {
        self.coefficients.get(degree).copied().unwrap_or(f.zero())
    }

    /// The leading coefficient, unless the polynomial is zero.
    pub fn leading(&self) -> Option<E> {
        self.coefficients.last().copied()
    }

    /// The value at `x`.
    pub fn evaluate<F: Field<Elem = E>>(&self, f: &F, x: E) -> E {
        self.coefficients.iter().rev().fold(f.zero(), |sum, &c| f.add(f.mul(sum, x), c))
    }

    /// Adds `factor * x^shift * other` in place.
    pub fn add_multiple<F: Field<Elem = E>>(
        &mut self,
        f: &F,
        factor: E,
        shift: usize,
        other: &Self,
    ) {
        if other.is_zero() {
            return;
        }
        let mut sum = core::mem::take(&mut self.coefficients);
        sum.resize(sum.len().max(shift.saturating_add(other.coefficients.len())), f.zero());
        f.axpy(&mut sum[shift..], factor, &other.coefficients);
        *self = Self::new(f, sum);
    }

    /// The sum `self + other`.
    pub fn add<F: Field<Elem = E>>(&self, f: &F, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add_multiple(f, f.one(), 0, other);
        sum
    }

    /// The difference `self - other`.
    pub fn sub<F: Field<Elem = E>>(&self, f: &F, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.add_multiple(f, f.neg(f.one()), 0, other);
        difference
    }

    /// The product `self * other`, by the field's [`Field::convolve`].
    pub fn mul<F: Field<Elem = E>>(&self, f: &F, other: &Self) -> Self {
        let len = (self.coefficients.len() + other.coefficients.len()).saturating_sub(1);
        self.mul_truncated(f, other, len)
    }

    /// The first `len` coefficients of `self * other`: the product modulo x^`len`.
    pub fn mul_truncated<F: Field<Elem = E>>(&self, f: &F, other: &Self, len: usize) -> Self {
        let len = len.min(self.coefficients.len() + other.coefficients.len());
        Self::new(f, product_window(f, &self.coefficients, &other.coefficients, 0, len))
    }

    /// Multiplies every coefficient by `factor`.
    pub fn scale<F: Field<Elem = E>>(mut self, f: &F, factor: E) -> Self {
        f.scale(&mut self.coefficients, factor);
        Self::new(f, self.coefficients)
    }

    /// The multiple with leading coefficient one. Zero stays zero.
    pub fn monic<F: Field<Elem = E>>(self, f: &F) -> Self {
        let poly = self.canonical(f);
        match poly.leading() {
            Some(leading) => poly.scale(f, invert(f, leading)),
            None => poly,
        }
    }

    /// This polynomial with only elements of `f` as coefficients, so that it can be divided by.
    pub(crate) fn canonical<F: Field<Elem = E>>(mut self, f: &F) -> Self {
        f.canonicalize(&mut self.coefficients);
        Self::new(f, self.coefficients)
    }

    /// The formal derivative.
    pub fn derivative<F: Field<Elem = E>>(&self, f: &F) -> Self {
        let terms = self.coefficients.iter().enumerate().skip(1);
        Self::new(f, terms.map(|(degree, &c)| f.mul(f.times_one(degree as u64), c)).collect())
    }

    /// The coefficients of degree `from` and above: the quotient by x^`from`.
    pub fn shift_down(&self, from: usize) -> Self {
        Self { coefficients: self.coefficients.get(from..).unwrap_or_default().to_vec() }
    }

    /// The first `len` coefficients in reverse order: x^(`len` - 1) p(1/x) if the degree is
    /// below `len`.
    pub fn reversed<F: Field<Elem = E>>(&self, f: &F, len: usize) -> Self {
        Self::new(f, (0..len).rev().map(|degree| self.coefficient(f, degree)).collect())
    }
}

/// The inverse of an element that is known not to be zero.
pub(crate) fn invert<F: Field>(f: &F, nonzero: F::Elem) -> F::Elem {
    f.inv(nonzero).expect("a nonzero element has an inverse")
}

/// `len` coefficients of `a * b`, from degree `first` on.
pub(crate) fn product_window<F: Field>(
    f: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    first: usize,
    len: usize,
) -> Vec<F::Elem> {
    let mut window = vec![f.zero(); len];
    f.convolve(a, b, first, &mut window);
    window
}
