/// Why a [`Gabidulin`](crate::Gabidulin) code could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The length is zero or past the limit.
    #[error("the length is {length}, but must be from 1 to m = {most}")]
    Length {
        /// The length that was given.
        length: usize,
        /// The degree m of the field over its subfield.
        most: usize,
    },
    /// A point is not a field element.
    #[error("point {position} is not in the field")]
    Point {
        /// The point's position, from 0.
        position: usize,
    },
    /// The points are linearly dependent.
    #[error(
        "point {position} depends on those before it over GF({order}), but all must be independent"
    )]
    DependentPoint {
        /// The point's position, from 0.
        position: usize,
        /// The order q of the subfield.
        order: u64,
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
    #[error("there are {rows} rows, but a code can have from 1 to {most}")]
    Rows {
        /// The number of rows.
        rows: usize,
        /// The most rows that a code can have.
        most: usize,
    },
}
