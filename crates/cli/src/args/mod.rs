//! The arguments that several commands share.

mod decoder;
pub(crate) mod list_files;
pub(crate) mod number;
pub(crate) mod polynomial;
pub(crate) mod ranges;

use anyhow::{Context, Result};
use clap::Args;
use weftcode_dynamic::{BigUint, Order};

pub(crate) use decoder::{DecoderArgs, DecoderName};

#[derive(Args, Clone, Copy)]
pub(crate) struct Global {
    /// Print one JSON object
    #[arg(long, global = true, help_heading = "General")]
    pub(crate) json: bool,
    /// Use no vector instructions; the results are the same
    #[arg(long, global = true, help_heading = "General")]
    pub(crate) portable: bool,
}

/// The value of `--modulus`, for a field with the characteristic of `order`.
pub(crate) fn modulus(text: Option<&str>, order: Order) -> Result<Option<BigUint>> {
    const MOST_DEGREE: u32 = 128;
    let Some(text) = text else { return Ok(None) };
    let modulus = number::parse_big(text)
        .or_else(|_| polynomial::parse(&text.to_lowercase(), "x", order.prime(), MOST_DEGREE));
    modulus.map(Some).map_err(anyhow::Error::msg).context("--modulus")
}

/// A text of the library, with the settings that it names spelled as flags.
pub(crate) fn with_flags(text: &str) -> String {
    weftcode_dynamic::respell(text, &|name, value| {
        let flag = format!("--{}", name.replace('_', "-"));
        value.map_or(flag.clone(), |value| format!("{flag} {value}"))
    })
}
