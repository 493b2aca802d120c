//! Any field behind one type, on the numbers of its elements, so that the laws compile once.

use std::fmt::Debug;
use std::ops::Range;

use weftcode_field::FiniteField;

pub(crate) type Numbers = Vec<u128>;

/// A kernel that changes a slice `y` in place.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Update {
    Axpy(u128),
    Scale(u128),
    MulEach,
    InvEach,
}

/// A buffer and the part of it that a kernel is handed, which gives it any alignment.
pub(crate) type Part<'a> = (&'a [u128], Range<usize>);

/// The methods of `FiniteField`. An output starts as the `dirt` that is given for it.
pub(crate) trait Subject: Debug {
    fn characteristic(&self) -> u64;
    fn degree(&self) -> u32;
    fn modulus(&self) -> Option<u128>;
    fn units(&self) -> u128;
    fn is_vectorized(&self) -> bool;
    fn element_size(&self) -> usize;
    fn has_element(&self, number: u128) -> bool;

    fn add(&self, a: u128, b: u128) -> u128;
    fn sub(&self, a: u128, b: u128) -> u128;
    fn neg(&self, a: u128) -> u128;
    fn mul(&self, a: u128, b: u128) -> u128;
    fn inv(&self, a: u128) -> Option<u128>;
    fn pow(&self, base: u128, exponent: u128) -> u128;
    fn times_one(&self, count: u64) -> u128;

    /// Returns the whole buffer of `y`.
    fn update(&self, kernel: Update, y: Part, x: Part) -> Numbers;
    fn dot(&self, x: Part, y: Part) -> u128;
    fn find_zeros(&self, x: Part) -> Vec<usize>;

    /// With `indices`, the vector is sparse.
    fn mul_prepared(
        &self,
        indices: Option<&[usize]>,
        vector: &[u128],
        columns: usize,
        entries: &[u128],
        dirt: &[u128],
    ) -> Numbers;
    fn combine_rows(&self, weights: &[u128], inputs: &[Numbers], dirt: &[Numbers]) -> Vec<Numbers>;
    fn convolve(&self, a: &[u128], b: &[u128], first: usize, dirt: &[u128]) -> Numbers;
    fn convolve_matrices(
        &self,
        inner: usize,
        a: &[Numbers],
        b: &[Numbers],
        first: usize,
        dirt: &[Numbers],
    ) -> Vec<Numbers>;

    /// `sum + a * b`, by one `axpy` for each coefficient of `a`.
    fn add_product(&self, sum: &[u128], a: &[u128], b: &[u128]) -> Numbers;
}

pub(crate) struct Erased<F>(pub(crate) F);

impl<F: Debug> Debug for Erased<F> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

#[inline(never)]
fn each_element<E: TryFrom<u128>>(numbers: &[u128]) -> Vec<E> {
    numbers.iter().map(|&number| element(number)).collect()
}

fn element<E: TryFrom<u128>>(number: u128) -> E {
    E::try_from(number).ok().expect("the number fits the type")
}

#[inline(never)]
fn each_number<E: Copy + Into<u128>>(elements: &[E]) -> Numbers {
    elements.iter().map(|&element| element.into()).collect()
}

/// A kernel on lists of slices: two inputs and the output.
type RowKernel<'a, E> = &'a dyn Fn(&[&[E]], &[&[E]], &mut [&mut [E]]);

#[inline(never)]
fn on_rows<E>(given: [&[Numbers]; 3], kernel: RowKernel<E>) -> Vec<Numbers>
where
    E: Copy + TryFrom<u128> + Into<u128>,
{
    let convert = |rows: &[Numbers]| rows.iter().map(|row| each_element(row)).collect::<Vec<_>>();
    let [a, b, mut out] = given.map(convert);
    let [a, b] = [&a, &b].map(|rows| rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    kernel(&a, &b, &mut out.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    out.iter().map(|row| each_number(row)).collect()
}

impl<F: FiniteField<Elem: TryFrom<u128> + Into<u128>>> Subject for Erased<F> {
    fn characteristic(&self) -> u64 {
        self.0.characteristic()
    }
    fn degree(&self) -> u32 {
        self.0.degree()
    }
    fn modulus(&self) -> Option<u128> {
        self.0.modulus()
    }
    fn units(&self) -> u128 {
        self.0.units()
    }
    fn is_vectorized(&self) -> bool {
        self.0.is_vectorized()
    }
    fn element_size(&self) -> usize {
        size_of::<F::Elem>()
    }
    fn has_element(&self, number: u128) -> bool {
        let found = self.0.element(number);
        assert!(found.is_none_or(|it| self.0.number(it) == number && it.into() == number));
        found.is_some()
    }

    fn add(&self, a: u128, b: u128) -> u128 {
        self.0.add(element(a), element(b)).into()
    }
    fn sub(&self, a: u128, b: u128) -> u128 {
        self.0.sub(element(a), element(b)).into()
    }
    fn neg(&self, a: u128) -> u128 {
        self.0.neg(element(a)).into()
    }
    fn mul(&self, a: u128, b: u128) -> u128 {
        self.0.mul(element(a), element(b)).into()
    }
    fn inv(&self, a: u128) -> Option<u128> {
        self.0.inv(element(a)).map(Into::into)
    }
    fn pow(&self, base: u128, exponent: u128) -> u128 {
        self.0.pow(element(base), exponent).into()
    }
    fn times_one(&self, count: u64) -> u128 {
        self.0.times_one(count).into()
    }

    fn update(&self, kernel: Update, (ys, y): Part, (xs, x): Part) -> Numbers {
        let (mut ys, xs) = (each_element(ys), each_element(xs));
        match kernel {
            Update::Axpy(a) => self.0.axpy(&mut ys[y], element(a), &xs[x]),
            Update::Scale(a) => self.0.scale(&mut ys[y], element(a)),
            Update::MulEach => self.0.mul_each(&mut ys[y], &xs[x]),
            Update::InvEach => self.0.inv_each(&mut ys[y]),
        }
        each_number(&ys)
    }

    fn dot(&self, (xs, x): Part, (ys, y): Part) -> u128 {
        self.0.dot(&each_element(xs)[x], &each_element(ys)[y]).into()
    }

    fn find_zeros(&self, (xs, x): Part) -> Vec<usize> {
        let mut zeros = Vec::new();
        self.0.find_zeros(&each_element(xs)[x], &mut zeros);
        zeros
    }

    fn mul_prepared(
        &self,
        indices: Option<&[usize]>,
        vector: &[u128],
        columns: usize,
        entries: &[u128],
        dirt: &[u128],
    ) -> Numbers {
        let matrix = self.0.prepare(columns, &each_element(entries));
        let (vector, mut out) = (each_element(vector), each_element(dirt));
        match indices {
            Some(indices) => self.0.mul_prepared_sparse(indices, &vector, &matrix, &mut out),
            None => self.0.mul_prepared(&vector, &matrix, &mut out),
        }
        each_number(&out)
    }

    fn combine_rows(&self, weights: &[u128], inputs: &[Numbers], dirt: &[Numbers]) -> Vec<Numbers> {
        let weights = each_element(weights);
        on_rows([inputs, &[], dirt], &|inputs, _, out| self.0.combine_rows(&weights, inputs, out))
    }

    fn convolve(&self, a: &[u128], b: &[u128], first: usize, dirt: &[u128]) -> Numbers {
        let mut out = each_element(dirt);
        self.0.convolve(&each_element(a), &each_element(b), first, &mut out);
        each_number(&out)
    }

    fn convolve_matrices(
        &self,
        inner: usize,
        a: &[Numbers],
        b: &[Numbers],
        first: usize,
        dirt: &[Numbers],
    ) -> Vec<Numbers> {
        on_rows([a, b, dirt], &|a, b, out| self.0.convolve_matrices(inner, a, b, first, out))
    }

    fn add_product(&self, sum: &[u128], a: &[u128], b: &[u128]) -> Numbers {
        let (mut sum, b) = (each_element(sum), each_element(b));
        for (degree, &coefficient) in a.iter().enumerate() {
            self.0.axpy(&mut sum[degree..], element(coefficient), &b);
        }
        each_number(&sum)
    }
}
