use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::Outcome;
use crate::args::Global;
use crate::families::{CodeCommand, Family};
use crate::streams::{print, print_json};
use crate::words::write_rows;

#[derive(Args)]
pub(crate) struct Options {
    /// The messages, one per line, lowest degree first [default: standard input]
    #[arg(help_heading = "Arguments")]
    file: Option<PathBuf>,
}

#[derive(Serialize)]
struct Encoded {
    codeword: Vec<Vec<u128>>,
}

impl CodeCommand for Options {
    fn run(self, code: &dyn Family, global: Global) -> Result<Outcome> {
        let codeword = code.encode(&self.file)?;
        if global.json {
            print_json(&Encoded { codeword })?
        } else {
            print(|out| write_rows(out, &codeword))?
        }
        Ok(Outcome::Done)
    }
}
