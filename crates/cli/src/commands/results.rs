//! Simulation results, in files and on standard output.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use weftcode_dynamic::Results;

use crate::args::Global;
use crate::streams::{named, print, write_file};
use crate::words::read_text;

pub(super) fn load(path: &Path) -> Result<Results> {
    let results =
        read_text(&Some(path.to_owned())).and_then(|(_, text)| Ok(Results::from_json(&text)?));
    results.with_context(|| format!("cannot read {}", path.display()))
}

pub(super) fn save(results: &Results, path: &Path) -> Result<()> {
    write_file(path, (results.to_json() + "\n").as_bytes())
}

/// The forms in which results can be had.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Print CSV, or write it to the file given as --csv=FILE
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// Draw the rates on a log scale
    #[arg(long, value_name = "F.svg")]
    plot: Option<PathBuf>,
}

impl OutputArgs {
    /// Refuses, before a long run, what could not be written after it.
    pub(super) fn check(&self, global: Global) -> Result<()> {
        let csv_file = named(&self.csv);
        ensure!(
            !global.json || self.csv.is_none() || csv_file.is_some(),
            "--json and --csv cannot both take standard output"
        );
        for path in [csv_file, self.plot.as_deref()].into_iter().flatten() {
            let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
            ensure!(
                folder.is_none_or(Path::is_dir),
                "cannot write {}: its folder does not exist",
                path.display()
            );
        }
        Ok(())
    }

    pub(super) fn emit(&self, results: &Results, global: Global) -> Result<()> {
        let csv_file = named(&self.csv);
        let text = match &self.csv {
            _ if global.json => results.to_json() + "\n",
            Some(_) if csv_file.is_none() => results.to_csv(),
            _ => results.to_table(),
        };
        let printed = print(|out| out.write_all(text.as_bytes()));
        if let Some(path) = csv_file {
            write_file(path, results.to_csv().as_bytes())?;
        }
        if let Some(path) = &self.plot {
            write_file(path, Results::plot(&[results])?.as_bytes())?;
        }
        printed
    }
}
