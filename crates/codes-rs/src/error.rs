use core::fmt;

use weftcode_core::DecodeError;
use weftcode_keyeq::ProblemError;

/// Why a code could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The length is zero or past the limit.
    #[error("the length is {length}, but must be from 1 to {most}")]
    Length {
        /// The code's length.
        length: usize,
        /// The most that is allowed.
        most: usize,
    },
    /// The field has too few points.
    #[error("the length is {length}, but the field has only {order} elements")]
    FieldTooSmall {
        /// The code's length.
        length: usize,
        /// The field's order.
        order: u128,
    },
    /// The powers of alpha repeat too soon.
    #[error(fmt = alpha_order)]
    AlphaOrder {
        /// The order of alpha, or 0 if it is zero or not in the field.
        order: usize,
        /// The code's length.
        length: usize,
    },
    /// Two points are equal.
    #[error("points {first} and {second} are equal, but all points must differ")]
    RepeatedPoint {
        /// The earlier position.
        first: usize,
        /// The later position.
        second: usize,
    },
    /// A point is not a field element.
    #[error("point {position} is not in the field")]
    Point {
        /// Its column, counted from 0.
        position: usize,
    },
    /// The multipliers are not one per column.
    #[error("there are {found} multipliers for {length} columns")]
    MultiplierCount {
        /// The number given.
        found: usize,
        /// The code's length.
        length: usize,
    },
    /// A multiplier is not a nonzero field element.
    #[error("multiplier {position} is zero or not in the field")]
    Multiplier {
        /// Its column, counted from 0.
        position: usize,
    },
    /// A dimension is missing, zero or above the length.
    #[error("the dimension is {dimension}, but must be from 1 to the length {length}")]
    Dimension {
        /// The dimension given.
        dimension: usize,
        /// The code's length.
        length: usize,
    },
    /// The dimensions are neither one nor one per row.
    #[error("there are {dimensions} dimensions for {rows} rows: give one, or one per row")]
    DimensionCount {
        /// The number of dimensions given.
        dimensions: usize,
        /// The number of rows.
        rows: usize,
    },
    /// The number of rows is zero or past the limit.
    #[error("there are {rows} rows, but a code of this length can have from 1 to {most}")]
    Rows {
        /// The number of rows.
        rows: usize,
        /// The most that is allowed.
        most: usize,
    },
    /// A cyclic code has one column per nonzero element at most.
    #[error("the length is {length}, but a cyclic code over this field has at most {most} symbols")]
    CyclicLength {
        /// The code's length.
        length: usize,
        /// The number of nonzero elements.
        most: usize,
    },
    /// The roots of a cyclic code repeat too soon.
    #[error(
        "with root step {step} the roots repeat after {order}, too soon for length {length}: take a step that shares no factor with q - 1"
    )]
    RootStep {
        /// The step between the exponents of the roots.
        step: u64,
        /// The order of alpha to the power `step`.
        order: usize,
        /// The code's length.
        length: usize,
    },
}

fn alpha_order(order: &usize, length: &usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match order {
        0 => f.write_str("alpha is zero or not in the field"),
        _ => write!(
            f,
            "alpha has only {order} distinct powers, too few for length {length}: use a primitive modulus, or give the points"
        ),
    }
}

/// Only its size can be wrong with a problem that a decoder sets up.
pub(crate) fn size_limit(error: ProblemError) -> DecodeError {
    match error {
        ProblemError::TooLarge { terms, most } => DecodeError::ProblemTooLarge { terms, most },
        other => unreachable!("a decoder's own problem is well formed, but: {other}"),
    }
}
