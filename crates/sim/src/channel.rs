use weftcode_core::FailureProbability;

use crate::SimError;
use crate::interval::binomial_terms;

/// A channel with all its parameters: one point of a simulation.
///
/// Erasures never fall on errors, and erased symbols are replaced by noise.
///
/// ```
/// use weftcode_sim::{Channel, FailureProbability};
///
/// // Three copies of a bit, each flipped with a chance of 0.1, and a majority vote.
/// let vote = |errors, _erasures| {
///     Some(if errors < 2 { FailureProbability::NEVER } else { FailureProbability::bound(0.0) })
/// };
/// let channel = Channel::Symmetric { error: 0.1, erasure: 0.0 };
/// let chance = channel.failure_probability(1, 3, vote).unwrap();
/// assert!((chance.value() - 0.028).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Channel {
    /// Exactly `errors` columns get a uniform nonzero error, and `erasures` others are lost.
    Columns {
        /// The wrong columns.
        errors: usize,
        /// The lost columns.
        erasures: usize,
    },
    /// Like [`Self::Columns`], but uniform among the errors whose matrix has this rank, or full
    /// rank if there are fewer columns.
    Rank {
        /// The wrong columns.
        errors: usize,
        /// The rank of the error matrix.
        rank: usize,
        /// The lost columns.
        erasures: usize,
    },
    /// Exactly `errors` single symbols are wrong, and `erasures` others are lost.
    Scattered {
        /// The wrong symbols.
        errors: usize,
        /// The lost symbols.
        erasures: usize,
    },
    /// `errors` consecutive symbols are wrong, as the word is sent column by column, and
    /// `erasures` other symbols are lost.
    Burst {
        /// The wrong symbols.
        errors: usize,
        /// The lost symbols.
        erasures: usize,
    },
    /// Each symbol is wrong or lost with these probabilities, independently.
    Symmetric {
        /// The chance of an error.
        error: f64,
        /// The chance of an erasure.
        erasure: f64,
    },
    /// Each column gets a uniform nonzero error or is lost, with these probabilities.
    SymmetricColumns {
        /// The chance of an error.
        error: f64,
        /// The chance of an erasure.
        erasure: f64,
    },
    /// For codes in the rank metric: a uniform error of rank `errors`, beside this many row and
    /// column erasures in each row of the word.
    RankMetric {
        /// The rank of the error.
        errors: usize,
        /// The known field elements.
        row_erasures: usize,
        /// The known vectors over GF(q).
        column_erasures: usize,
    },
}

impl Channel {
    /// What sets this point's random numbers apart from those of others. It must never change.
    pub(crate) fn key(self) -> [u64; 4] {
        let counts = |kind, errors: usize, erasures: usize, rank: usize| {
            [kind, errors as u64, erasures as u64, rank as u64]
        };
        match self {
            Self::Columns { errors, erasures } => counts(1, errors, erasures, 0),
            Self::Rank { errors, rank, erasures } => counts(2, errors, erasures, rank),
            Self::Scattered { errors, erasures } => counts(3, errors, erasures, 0),
            Self::Burst { errors, erasures } => counts(4, errors, erasures, 0),
            Self::Symmetric { error, erasure } => [5, error.to_bits(), erasure.to_bits(), 0],
            Self::SymmetricColumns { error, erasure } => [6, error.to_bits(), erasure.to_bits(), 0],
            Self::RankMetric { errors, row_erasures, column_erasures } => {
                counts(7, errors, row_erasures, column_erasures)
            }
        }
    }

    /// Checks that the channel fits words of this shape.
    pub(crate) fn check(self, rows: usize, columns: usize) -> Result<(), SimError> {
        let fits =
            |errors: usize, erasures, room, unit| match errors.saturating_add(erasures) <= room {
                true => Ok(()),
                false => Err(SimError::TooMuchDamage { errors, erasures, room, unit }),
            };
        match self {
            Self::RankMetric { .. } => Err(SimError::UnsupportedChannel),
            Self::Rank { rank, .. } if !(1..=rows).contains(&rank) => {
                Err(SimError::Rank { rank, rows })
            }
            Self::Columns { errors, erasures } | Self::Rank { errors, erasures, .. } => {
                fits(errors, erasures, columns, "columns")
            }
            Self::Scattered { errors, erasures } | Self::Burst { errors, erasures } => {
                fits(errors, erasures, rows * columns, "symbols")
            }
            Self::Symmetric { error, erasure } | Self::SymmetricColumns { error, erasure } => {
                let is_valid = error >= 0.0 && erasure >= 0.0 && error + erasure <= 1.0;
                if is_valid { Ok(()) } else { Err(SimError::Probability { error, erasure }) }
            }
        }
    }

    /// The failure probability on this channel, where it follows from `by_columns(errors,
    /// erasures)`, the one for uniform nonzero columns.
    pub fn failure_probability(
        self,
        rows: usize,
        columns: usize,
        by_columns: impl Fn(usize, usize) -> Option<FailureProbability>,
    ) -> Option<FailureProbability> {
        self.check(rows, columns).ok()?;
        let if_never = |errors, erasures| {
            by_columns(errors, erasures).filter(|chance| *chance == FailureProbability::NEVER)
        };
        match self {
            Self::Columns { errors, erasures } => by_columns(errors, erasures),
            Self::Rank { errors, erasures, .. } | Self::Scattered { errors, erasures }
                if rows == 1 =>
            {
                by_columns(errors, erasures)
            }
            Self::Rank { errors, erasures, .. } | Self::Scattered { errors, erasures } => {
                if_never(errors, erasures)
            }
            Self::Burst { errors: 0, erasures } => if_never(0, erasures),
            Self::Burst { errors, erasures } => if_never((errors - 1).div_ceil(rows) + 1, erasures),
            Self::RankMetric { .. } => None,
            Self::Symmetric { .. } if rows > 1 => None,
            Self::Symmetric { error, erasure } | Self::SymmetricColumns { error, erasure } => {
                let (mut sum, mut covered, mut is_bound) = (0.0, 0.0, true);
                for (erasures, weight) in binomial_terms(columns, erasure) {
                    for (errors, share) in
                        binomial_terms(columns - erasures, (error / (1.0 - erasure)).min(1.0))
                    {
                        let chance = by_columns(errors, erasures)?;
                        (sum, covered) =
                            (sum + weight * share * chance.value(), covered + weight * share);
                        is_bound &= chance.is_bound();
                    }
                }
                // The terms that were left out add up to less than this.
                let log2 = (sum / covered).max(1e-55).log2();
                Some(if is_bound {
                    FailureProbability::bound(log2)
                } else {
                    FailureProbability::estimate(log2)
                })
            }
        }
    }
}
