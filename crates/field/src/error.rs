/// Why a field could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FieldError {
    /// The characteristic is not a prime.
    #[error("{number} is not a prime")]
    NotPrime {
        /// The number given.
        number: u64,
    },
    /// No field has this order.
    #[error("no field has {order} elements: it is not a prime power")]
    NotPrimePower {
        /// The order asked for.
        order: u128,
    },
    /// An odd order of 2^64 or more.
    #[error("{order} is too large: a field of odd order must have fewer than 2^64 elements")]
    OrderTooLarge {
        /// The order asked for.
        order: u128,
    },
    /// The type holds no field of this degree.
    #[error(
        "GF({characteristic}^{degree}) is out of range: the degree must be from {least} to {most}"
    )]
    Degree {
        /// The prime p of the field GF(p^m).
        characteristic: u64,
        /// The degree over the prime field.
        degree: u32,
        /// The least degree.
        least: u32,
        /// The highest degree.
        most: u32,
    },
    /// An odd extension field was asked for in characteristic 2.
    #[error("an odd extension field needs an odd characteristic, not 2")]
    EvenCharacteristic,
    /// The modulus has another degree than the field.
    #[error(
        "the modulus {modulus} is not a polynomial of degree {degree} over GF({characteristic})"
    )]
    ModulusDegree {
        /// The modulus, as an integer.
        modulus: u128,
        /// The prime p of the field GF(p^m).
        characteristic: u64,
        /// The degree over the prime field.
        degree: u32,
    },
    /// The modulus has a factor.
    #[error("the modulus {modulus} is reducible over GF({characteristic}), so it gives no field")]
    Reducible {
        /// The modulus, as an integer.
        modulus: u128,
        /// The prime p of the field GF(p^m).
        characteristic: u64,
    },
    /// The subfield does not exist, or is too large.
    #[error(
        "GF({characteristic}^{degree}) has no subfield of {order} elements that is a prime field or has at most 65536"
    )]
    Subfield {
        /// The subfield's order.
        order: u64,
        /// The prime p of the field GF(p^m).
        characteristic: u64,
        /// The degree over the prime field.
        degree: u32,
    },
}
