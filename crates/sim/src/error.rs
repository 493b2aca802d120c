use weftcode_core::{DecodeError, InputError};

/// Why a simulation cannot run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SimError {
    /// The channel's damage does not fit into a word.
    #[error("{errors} errors and {erasures} erasures do not fit into {room} {unit}")]
    TooMuchDamage {
        /// The number of errors.
        errors: usize,
        /// The number of erasures.
        erasures: usize,
        /// The most that fits.
        room: usize,
        /// What is counted, in words for people.
        unit: &'static str,
    },
    /// No error matrix has the channel's rank.
    #[error("the rank is {rank}, but must be from 1 to the {rows} rows")]
    Rank {
        /// The rank asked for.
        rank: usize,
        /// The number of rows.
        rows: usize,
    },
    /// The channel's probabilities are impossible.
    #[error("the probabilities {error} and {erasure} must be at least 0 and sum to at most 1")]
    Probability {
        /// The chance of an error.
        error: f64,
        /// The chance of an erasure.
        erasure: f64,
    },
    /// The model has no such channel.
    #[error("this channel does not apply to this family of codes")]
    UnsupportedChannel,
    /// A message of the model is longer than a row.
    #[error(
        "the model's message {row} has {dimension} symbols, more than the code's length {length}"
    )]
    Dimension {
        /// The row of that message, from 0.
        row: usize,
        /// The dimension given.
        dimension: usize,
        /// The code's length.
        length: usize,
    },
    /// The code refused the model's messages.
    #[error("the model's messages do not fit the code")]
    Model(#[from] InputError),
    /// The part does not exist.
    #[error("there is no part {index} of {count}: parts count from 0")]
    Part {
        /// The part asked for.
        index: u64,
        /// The number of parts.
        count: u64,
    },
    /// A run in parts was given a limit on failures.
    #[error("parts cannot share a limit on failures, since each sees only its own")]
    FailureLimitInParts,
    /// The run has no limit.
    #[error("nothing would end the run: give a number of trials, of failures, or a time limit")]
    Endless,
    /// The threads are past the limit, or the system refused them.
    #[error("cannot start {threads} threads")]
    Threads {
        /// The number asked for.
        threads: usize,
    },
    /// The decoder refused a word from the model's channel as malformed.
    #[error("the model's channel makes words that do not fit the code")]
    Received(#[source] InputError),
    /// A word is past a limit of the decoder, which says nothing about its failure rate.
    #[error(transparent)]
    Limit(DecodeError),
}
