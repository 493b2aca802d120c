/// Why a problem is not well formed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// A modulus is the zero polynomial.
    #[error("modulus {index} is zero")]
    ZeroModulus {
        /// Its place in the list.
        index: usize,
    },
    /// A bound exceeds the degree of its modulus.
    #[error("bound {index} is {bound}, above the degree {degree} of its modulus")]
    BoundTooHigh {
        /// Its place in the list.
        index: usize,
        /// The bound given.
        bound: usize,
        /// The modulus's degree.
        degree: usize,
    },
    /// A coefficient is not a field element.
    #[error("polynomial {index} has a coefficient that is not in the field")]
    Coefficient {
        /// Its place in the list.
        index: usize,
    },
    /// A list has the wrong number of entries.
    #[error("there are {found} {what} for a matrix that needs {expected}")]
    Count {
        /// What it lists, in words for people.
        what: &'static str,
        /// The number given.
        found: usize,
        /// The number needed.
        expected: usize,
    },
    /// The problem is past the limit.
    #[error("the problem needs {terms} series terms, but the most is {most}")]
    TooLarge {
        /// The series terms that it needs.
        terms: u128,
        /// The most series terms that a problem may have.
        most: usize,
    },
}
