use crate::code::MOST_Q;

/// Why a [`Hermitian`](crate::Hermitian) code could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The field's order is not the square of a q within the limit.
    #[error(
        "the field has {characteristic}^{degree} elements, but needs q^2 for some q up to {MOST_Q}"
    )]
    Field {
        /// The field's characteristic.
        characteristic: u64,
        /// The degree over the prime field.
        degree: u32,
    },
    /// The highest pole order m of a message is too large for the curve.
    #[error("m is {pole_order}, but must be below q^3 = {length}")]
    PoleOrder {
        /// The m that was given.
        pole_order: usize,
        /// The number of symbols in a word, q^3.
        length: usize,
    },
    /// The field's modulus is not primitive.
    #[error("the field's modulus must be primitive, since the columns are the powers of x")]
    Modulus,
}
