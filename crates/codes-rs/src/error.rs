/// Why a code could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The length is zero or past the limit.
    #[error("the length is {length}, but must be from 1 to {most}")]
    Length {
        /// The code's length.
        length: usize,
        /// The limit.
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
    #[error(
        "alpha has only {order} distinct powers, too few for length {length}: use a primitive modulus, or give the points"
    )]
    AlphaOrder {
        /// The order of alpha.
        order: usize,
        /// The code's length.
        length: usize,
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
        /// Its position.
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
        /// Its position.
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
        /// How many were given.
        dimensions: usize,
        /// The number of rows.
        rows: usize,
    },
    /// The number of rows is zero or past the limit.
    #[error("there are {rows} rows, but a code of this length can have from 1 to {most}")]
    Rows {
        /// The number of rows.
        rows: usize,
        /// The limit.
        most: usize,
    },
}
