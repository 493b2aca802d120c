//! Skew shift registers, after Sidorenko, Jiang and Bossert: the Berlekamp-Massey algorithm, with
//! everything that it remembers passing through the Frobenius map at each step.

use alloc::vec::Vec;

use weftcode_field::{Extension, FiniteField};
use weftcode_poly::SkewPoly;

use super::massey::Massey;

/// A shortest skew shift register for some sequences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SkewRegister<E> {
    connection: SkewPoly<E>,
    length: usize,
    freedom: usize,
}

impl<E> SkewRegister<E> {
    /// The number of cells, which may exceed the degree of the connection polynomial.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The Lambda with constant term 1 for which the sum of `Lambda[j] * s[i - j]^(q^j)` is zero in
    /// every sequence `s`, for every `i` from the length on.
    pub fn connection(&self) -> &SkewPoly<E> {
        &self.connection
    }

    /// The dimension of the affine space of all registers of this length for the sequences.
    pub fn freedom(&self) -> usize {
        self.freedom
    }

    /// Whether no other register of this length generates the sequences.
    pub fn is_unique(&self) -> bool {
        self.freedom == 0
    }
}

/// Finds a shortest skew register for sequences of any lengths.
pub fn shortest_skew_register<F: FiniteField>(
    extension: &Extension<F>,
    sequences: &[impl AsRef<[F::Elem]>],
) -> SkewRegister<F::Elem> {
    let mut lambda = Vec::new();
    let twist = |values: &mut [F::Elem]| extension.frobenius_each(values, 1);
    let freedom = Massey::default().run(extension.field(), &sequences, &mut lambda, twist);
    lambda.reverse();
    SkewRegister { length: lambda.len() - 1, connection: SkewPoly::new(extension, lambda), freedom }
}
