//! The commands that read stored results.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use weftcode_dynamic::Results;

use super::Outcome;
use super::results::{OutputArgs, load};
use crate::args::Global;
use crate::streams::{tell, write_file};

#[derive(Args)]
#[command(after_help = "Example:\n  weftcode merge part-*.json --plot rates.svg")]
pub(crate) struct Options {
    /// The JSON results of the parts
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Merge the parts that are there, even if some are not
    #[arg(long)]
    allow_missing: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Options {
    pub(crate) fn run(self, global: Global) -> Result<Outcome> {
        self.output.check(global)?;
        let runs = load_all(&self.files)?;
        let names: Vec<String> = self.files.iter().map(|path| path.display().to_string()).collect();
        let parts: Vec<(&str, &Results)> = names.iter().map(String::as_str).zip(&runs).collect();
        let merged = Results::merge(&parts, self.allow_missing)?;
        for (name, _) in parts.iter().filter(|(_, results)| !results.is_complete()) {
            tell(format_args!(
                "warning: {name} did not finish its trials; its counts so far are included"
            ));
        }
        self.output.emit(&merged, global).map(|()| Outcome::Done)
    }
}

#[derive(Args)]
#[command(after_help = "Example:\n  weftcode plot depth2.json depth5.json -o depths.svg")]
pub(crate) struct PlotOptions {
    /// The JSON results of `simulate` or `merge`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The plot
    #[arg(short, long, value_name = "F.svg")]
    output: PathBuf,
}

impl PlotOptions {
    pub(crate) fn run(self) -> Result<Outcome> {
        let is_input =
            |file: &PathBuf| same_file::is_same_file(file, &self.output).unwrap_or(false);
        ensure!(
            !self.files.iter().any(is_input),
            "the output {} is an input",
            self.output.display()
        );
        let svg = Results::plot(&load_all(&self.files)?.iter().collect::<Vec<_>>())?;
        write_file(&self.output, svg.as_bytes()).map(|()| Outcome::Done)
    }
}

fn load_all(files: &[PathBuf]) -> Result<Vec<Results>> {
    files.iter().map(|path| load(path)).collect()
}
