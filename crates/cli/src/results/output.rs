use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::{Results, plot, table};
use crate::args::Global;
use crate::streams::{print, print_json, write_file};

/// The forms in which results can be had.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Print CSV, or write it to the file given as --csv=FILE
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// Draw the rates on a log scale
    #[arg(long, value_name = "F.svg")]
    plot: Option<PathBuf>,
}

impl OutputArgs {
    /// Refuses, before a long run, what could not be written after it.
    pub(crate) fn check(&self, global: Global) -> Result<()> {
        let csv_file = crate::streams::named(&self.csv);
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

    pub(crate) fn emit(&self, results: &Results, global: Global) -> Result<()> {
        let csv_file = crate::streams::named(&self.csv);
        let printed = match &self.csv {
            _ if global.json => print_json(results),
            Some(_) if csv_file.is_none() => {
                print(|out| out.write_all(table::csv(results).as_bytes()))
            }
            _ => print(|out| out.write_all(table::readable(results).as_bytes())),
        };
        if let Some(path) = csv_file {
            write_file(path, table::csv(results).as_bytes())?;
        }
        if let Some(path) = &self.plot {
            write_file(path, plot::draw(std::slice::from_ref(results))?.as_bytes())?;
        }
        printed
    }
}
