//! One module per command.

pub(crate) mod decode;
pub(crate) mod encode;
pub(crate) mod frames;
pub(crate) mod info;
pub(crate) mod merge;
mod results;
pub(crate) mod shards;
pub(crate) mod simulate;

/// How a command ended, if its arguments and input were sound.
pub(crate) enum Outcome {
    Done,
    /// Something was not decodable, or damage was found.
    Damaged,
    /// A signal ended a simulation early.
    Interrupted,
}
