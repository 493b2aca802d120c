//! The matrices of the rows of one dimension.

use alloc::vec::Vec;

use weftcode_field::{Extension, FiniteField, Matrix};

/// The vector that all rows share. The other one depends on a row's dimension.
#[derive(Clone, Debug)]
pub(crate) enum Definition<E> {
    Points(Vec<E>),
    Checks(Vec<E>),
}

impl<E> Definition<E> {
    pub(crate) fn vector(&self) -> &[E] {
        let (Self::Points(vector) | Self::Checks(vector)) = self;
        vector
    }
}

/// Each matrix is applied by the inner products of its rows with a vector.
pub(crate) struct Component<E> {
    pub(crate) dimension: usize,
    /// The check vector h is that of the code as a whole, twisted this often backwards.
    pub(crate) twist: usize,
    /// Row i is h^(q^i). The first n - k give the syndromes.
    pub(crate) transform: Matrix<E>,
    pub(crate) inverse: Matrix<E>,
    pub(crate) encoder: Matrix<E>,
    /// From the first k symbols to the message.
    pub(crate) extractor: Matrix<E>,
}

/// The first `rows` Frobenius powers of a vector.
fn moore<F: FiniteField>(e: &Extension<F>, vector: &[F::Elem], rows: usize) -> Matrix<F::Elem> {
    let mut powers = vector.to_vec();
    Matrix::from_fn(rows, vector.len(), |_, j| {
        let entry = powers[j];
        powers[j] = e.frobenius(entry, 1);
        entry
    })
}

fn twisted<F: FiniteField>(
    e: &Extension<F>,
    matrix: &Matrix<F::Elem>,
    power: isize,
) -> Matrix<F::Elem> {
    Matrix::from_fn(matrix.rows(), matrix.columns(), |i, j| e.frobenius(matrix.row(i)[j], power))
}

/// The X with `square` X = `other`, if `square` is regular.
fn solve<F: FiniteField>(
    f: &F,
    square: &Matrix<F::Elem>,
    width: usize,
    other: impl Fn(usize, usize) -> F::Elem,
) -> Option<Matrix<F::Elem>> {
    let size = square.rows();
    let mut both = Matrix::from_fn(size, size + width, |i, j| {
        if j < size { square.row(i)[j] } else { other(i, j - size) }
    });
    both.row_reduce(f)
        .into_iter()
        .eq(0..size)
        .then(|| Matrix::from_fn(size, width, |i, j| both.row(i)[size + j]))
}

fn invert<F: FiniteField>(f: &F, square: &Matrix<F::Elem>) -> Option<Matrix<F::Elem>> {
    solve(f, square, square.rows(), |i, j| if i == j { f.one() } else { f.zero() })
}

fn transposed<E: Copy + Eq>(matrix: &Matrix<E>) -> Matrix<E> {
    Matrix::from_fn(matrix.columns(), matrix.rows(), |i, j| matrix.row(j)[i])
}

pub(crate) fn apply<F: FiniteField>(
    f: &F,
    matrix: &Matrix<F::Elem>,
    rows: usize,
    vector: &[F::Elem],
) -> Vec<F::Elem> {
    (0..rows).map(|row| f.dot(matrix.row(row), vector)).collect()
}

impl<E: Copy + Eq> Component<E> {
    /// `None` if the vector is dependent.
    pub(crate) fn for_dimensions<F: FiniteField<Elem = E>>(
        e: &Extension<F>,
        definition: &Definition<E>,
        dimensions: &[usize],
        systematic: bool,
    ) -> Option<Vec<Self>> {
        let (f, given, n) = (e.field(), definition.vector(), definition.vector().len());
        // The dual vector is orthogonal to the first n - 1 Frobenius powers of the given one.
        let dual = (e.rank(given) == n).then(|| moore(e, given, n - 1).kernel(f).pop())??;
        let is_points = matches!(definition, Definition::Points(_));
        let transform = moore(e, if is_points { &dual } else { given }, n);
        let inverse = invert(f, &transform)?;
        let component = |&dimension: &usize| {
            let twist = if is_points { (n - dimension + e.degree() - 1) % e.degree() } else { 0 };
            let mut points = if is_points { given.to_vec() } else { dual.clone() };
            e.frobenius_each(&mut points, if is_points { 0 } else { 1 - dimension as isize });
            let (generator, front) =
                (moore(e, &points, dimension), moore(e, &points[..dimension], dimension));
            let (encoder, extractor) = match systematic {
                true => (
                    solve(f, &front, n, |i, j| generator.row(i)[j])?,
                    solve(f, &front, dimension, |i, j| front.row(i)[j])?,
                ),
                false => (generator, invert(f, &front)?),
            };
            Some(Self {
                dimension,
                twist,
                transform: twisted(e, &transform, -(twist as isize)),
                inverse: twisted(e, &inverse, -(twist as isize)),
                encoder: transposed(&encoder),
                extractor: transposed(&extractor),
            })
        };
        dimensions.iter().map(component).collect()
    }

    /// n - k.
    pub(crate) fn checks(&self) -> usize {
        self.transform.rows() - self.dimension
    }

    pub(crate) fn syndromes<F: FiniteField<Elem = E>>(&self, f: &F, row: &[E]) -> Vec<E> {
        apply(f, &self.transform, self.checks(), row)
    }
}
