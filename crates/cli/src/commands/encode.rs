use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::Outcome;
use crate::args::Global;
use crate::families::{Chosen, CodeCommand};
use crate::streams::{print, print_json};
use crate::words::write_rows;

#[derive(Args)]
pub(crate) struct Options {
    /// The messages, one per line, lowest degree first, or as they stand in a systematic word [default: standard input]
    #[arg(help_heading = "Arguments")]
    file: Option<PathBuf>,
}

#[derive(Serialize)]
struct Encoded<'a> {
    codeword: Vec<&'a [u128]>,
}

impl CodeCommand for Options {
    fn run(self, chosen: &Chosen, global: Global) -> Result<Outcome> {
        let (code, messages) = chosen.read_messages(&self.file)?;
        let codeword = code.encode(&messages)?;
        if global.json {
            print_json(&Encoded { codeword: codeword.iter_rows().collect() })?
        } else {
            print(|out| write_rows(out, &codeword))?
        }
        Ok(Outcome::Done)
    }
}
