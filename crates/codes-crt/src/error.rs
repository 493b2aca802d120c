/// Why a [`Crt`](crate::Crt) code could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The length is zero or past the limit.
    #[error("there are {length} moduli, but there must be from 1 to {most}")]
    Length {
        /// The number of moduli given.
        length: usize,
        /// The most moduli that a code can have.
        most: usize,
    },
    /// The primes would run past 2^64.
    #[error("there are fewer than {length} primes from {first} to 2^64")]
    TooFewPrimes {
        /// The least number that was asked for.
        first: u64,
        /// The code's length.
        length: usize,
    },
    /// A modulus is 0 or 1.
    #[error("modulus {position} is {modulus}, but must be at least 2")]
    Modulus {
        /// The modulus's position, from 0.
        position: usize,
        /// Its value.
        modulus: u64,
    },
    /// Two moduli are not coprime.
    #[error("the moduli {first} and {second} share the factor {factor}, but all must be coprime")]
    CommonFactor {
        /// One modulus.
        first: u64,
        /// The other modulus.
        second: u64,
        /// Their greatest common divisor.
        factor: u64,
    },
    /// A dimension is missing, zero or above the length.
    #[error("the dimension is {dimension}, but must be from 1 to the length {length}")]
    Dimension {
        /// The dimension given.
        dimension: usize,
        /// The code's length.
        length: usize,
    },
    /// A bound on the messages is out of range.
    #[error("the bound of row {row} must be from 2 to the product of the moduli")]
    Bound {
        /// The row, from 0.
        row: usize,
    },
    /// The dimensions are neither one nor one per row.
    #[error(
        "there are {dimensions} dimensions or bounds for {rows} rows: give one, or one per row"
    )]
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
