//! The commands that read stored results.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Outcome;
use crate::args::Global;
use crate::results::{self, OutputArgs, Results, plot};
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
        let load = |path| Ok((path, Results::load(path)?));
        let files: Vec<(&Path, Results)> =
            self.files.iter().map(PathBuf::as_path).map(load).collect::<Result<_>>()?;
        let merged = results::merge(&files, self.allow_missing)?;
        for (path, _) in files.iter().filter(|(_, results)| !results.complete) {
            tell(format_args!(
                "warning: {} did not finish its trials; its counts so far are included",
                path.display()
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
        let runs: Vec<Results> =
            self.files.iter().map(|path| Results::load(path)).collect::<Result<_>>()?;
        let points = || runs.iter().flat_map(|run| &run.points);
        let one_axis = points().all(|point| point.errors.is_some())
            || points().all(|point| point.errors.is_none());
        ensure!(one_axis, "numbers of errors and error probabilities cannot share an axis");
        write_file(&self.output, plot::draw(&runs)?.as_bytes()).map(|()| Outcome::Done)
    }
}
