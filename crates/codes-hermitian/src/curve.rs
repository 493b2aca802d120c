//! The points of the curve, and the map between a column's symbols and its polynomial in y.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_core::Word;
use weftcode_field::{FiniteField, PreparedMatrix};
use weftcode_poly::PointSet;

/// The q values of y with one trace y^q + y. They lie over every x with that norm x^(q+1).
struct Fibre<E> {
    ys: Vec<E>,
    /// Row l holds the l-th powers of the ys.
    powers: PreparedMatrix<E>,
    /// Row i holds the polynomial that is one at y_i and zero at the others.
    lagrange: PreparedMatrix<E>,
}

pub(crate) struct Curve<E> {
    fibres: Vec<Fibre<E>>,
    /// The fibre of each column.
    over: Vec<usize>,
}

impl<E: Copy + Eq> Fibre<E> {
    fn new<F: FiniteField<Elem = E>>(f: &F, ys: Vec<E>) -> Self {
        let q = ys.len();
        let set = PointSet::new(f, ys.clone()).expect("the ys of a fibre differ");
        let mut powers = vec![f.one(); q * q];
        for place in q..q * q {
            powers[place] = f.mul(powers[place - q], ys[place % q]);
        }
        let mut lagrange = vec![f.zero(); q * q];
        for ((row, &y), &weight) in lagrange.chunks_exact_mut(q).zip(&ys).zip(set.weights()) {
            let mut quotient = f.zero();
            for (slot, &coefficient) in
                row.iter_mut().zip(&set.vanishing().coefficients()[1..]).rev()
            {
                quotient = f.add(coefficient, f.mul(quotient, y));
                *slot = f.mul(quotient, weight);
            }
        }
        Self { powers: f.prepare(q, &powers), lagrange: f.prepare(q, &lagrange), ys }
    }
}

impl<E: Copy + Eq> Curve<E> {
    pub(crate) fn new<F: FiniteField<Elem = E>>(f: &F, q: usize, xs: &[E]) -> Self {
        let mut traces: Vec<(E, Vec<E>)> = Vec::new();
        for y in (0..=f.units()).filter_map(|number| f.element(number)) {
            let trace = f.add(f.pow(y, q as u128), y);
            match traces.iter_mut().find(|(other, _)| *other == trace) {
                Some((_, ys)) => ys.push(y),
                None => traces.push((trace, vec![y])),
            }
        }
        let mut over = Vec::with_capacity(xs.len());
        for &x in xs {
            let norm = f.pow(x, q as u128 + 1);
            let fibre = traces.iter().position(|(trace, _)| *trace == norm);
            over.push(fibre.expect("every norm is a trace"));
        }
        let mut fibres = Vec::with_capacity(q);
        for (_, ys) in traces {
            fibres.push(Fibre::new(f, ys));
        }
        Self { fibres, over }
    }

    pub(crate) fn y(&self, row: usize, column: usize) -> Option<E> {
        self.fibres[*self.over.get(column)?].ys.get(row).copied()
    }

    /// Replaces each column's coefficients of 1, y, y^2 and so on by its symbols.
    pub(crate) fn evaluate<F: FiniteField<Elem = E>>(&self, f: &F, word: &mut Word<E>) {
        self.map_columns(f, word, |fibre| &fibre.powers);
    }

    /// The inverse of [`Self::evaluate`]. It turns a codeword into rows of Reed-Solomon codes.
    pub(crate) fn interpolate<F: FiniteField<Elem = E>>(&self, f: &F, word: &mut Word<E>) {
        self.map_columns(f, word, |fibre| &fibre.lagrange);
    }

    fn map_columns<F: FiniteField<Elem = E>>(
        &self,
        f: &F,
        word: &mut Word<E>,
        matrix: fn(&Fibre<E>) -> &PreparedMatrix<E>,
    ) {
        let (q, width) = (word.rows(), word.columns());
        let mut buffers = [[f.zero(); crate::code::MOST_Q]; 2];
        let [input, output] = buffers.each_mut().map(|buffer| &mut buffer[..q]);
        for (column, &fibre) in self.over.iter().enumerate() {
            let symbols = &mut word.as_mut_slice()[column..];
            input.iter_mut().zip(symbols.iter().step_by(width)).for_each(|(to, &from)| *to = from);
            f.mul_prepared(input, matrix(&self.fibres[fibre]), output);
            symbols.iter_mut().step_by(width).zip(&*output).for_each(|(to, &from)| *to = from);
        }
    }
}
