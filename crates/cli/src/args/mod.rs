//! The arguments that several commands share.

mod decoder;
mod field;
pub(crate) mod number;
pub(crate) mod polynomial;

use clap::Args;
use weftcode::field::FiniteField;

pub(crate) use decoder::{DecoderArgs, DecoderKind};
pub(crate) use field::{Order, element, elements};

#[derive(Args, Clone, Copy)]
pub(crate) struct Global {
    /// Print one JSON object
    #[arg(long, global = true, help_heading = "General")]
    pub(crate) json: bool,
    /// Use no vector instructions; the results are the same
    #[arg(long, global = true, help_heading = "General")]
    pub(crate) portable: bool,
}

impl Global {
    /// The field, with the instructions that the flags allow.
    pub(crate) fn prepare<F: FiniteField>(self, field: F) -> F {
        if self.portable { field.portable() } else { field }
    }
}
