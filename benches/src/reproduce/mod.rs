//! Reruns the tables of the papers.

mod crt;
mod gabidulin;
mod hermitian;
mod partial_inverses;
mod power;

use std::fmt::Display;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use weftcode::sim::{Channel, Counts, Experiment, Simulation};

use crate::docs;

/// Writes one section of the page.
pub type Reproduction = fn(&mut Page) -> Result<()>;

/// Each section's name, in the order of the page.
pub const REPRODUCTIONS: &[(&str, Reproduction)] = &[
    ("partial-inverses", partial_inverses::write),
    ("power", power::write),
    ("hermitian", hermitian::write),
    ("gabidulin", gabidulin::write),
    ("crt", crt::write),
];

/// Intervals this wide are used to call a figure contradicted, so that chance never does.
const STRICT_CONFIDENCE: f64 = 0.9999;

/// One section of docs/reproductions.md as it is being written.
pub struct Page {
    /// The section so far, in Markdown.
    pub text: String,
    /// The claims that the figures contradict.
    pub contradictions: Vec<String>,
    quick: bool,
}

/// A rate with three digits.
fn rate(rate: f64) -> String {
    match rate {
        0.0 | 1.0 => rate.to_string(),
        0.01.. => format!("{rate:.4}"),
        _ => format!("{rate:.2e}"),
    }
}

/// A measured rate with its 95% interval.
fn measured(counts: &Counts) -> String {
    let (low, high) = counts.interval(0.95);
    format!("{} ({} to {})", rate(counts.rate()), rate(low), rate(high))
}

/// Whether the counts leave room for a true rate of at most `bound`.
fn allows_at_most(counts: &Counts, bound: f64) -> bool {
    counts.interval(STRICT_CONFIDENCE).0 <= bound
}

/// Whether the counts leave room for a true rate of `value`.
fn allows(counts: &Counts, value: f64) -> bool {
    allows_at_most(counts, value) && value <= counts.interval(STRICT_CONFIDENCE).1
}

impl Page {
    /// An empty section. A quick one runs a hundredth of the trials and draws no plots.
    pub fn new(quick: bool) -> Self {
        Self { text: String::new(), contradictions: Vec::new(), quick }
    }

    fn line(&mut self, text: impl Display) {
        println!("{text}");
        self.text += &format!("{text}\n");
    }

    fn paragraph(&mut self, text: &str) {
        self.line(format_args!("\n{text}"));
    }

    fn table(&mut self, headings: &[&str]) {
        self.line(format_args!(
            "\n| {} |\n|{}",
            headings.join(" | "),
            "---|".repeat(headings.len())
        ));
    }

    fn row(&mut self, cells: &[&dyn Display]) {
        self.line(format_args!(
            "| {} |",
            cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | ")
        ));
    }

    /// Records a claim of the text that the figures must bear out.
    fn claim(&mut self, holds: bool, claim: impl Display) {
        self.contradictions.extend((!holds).then(|| claim.to_string()));
    }

    fn simulate(
        &self,
        experiment: &dyn Experiment,
        channel: Channel,
        trials: u64,
    ) -> Result<Counts> {
        let trials = if self.quick { trials.div_ceil(100) } else { trials };
        Ok(Simulation::new(1).trials(trials).run(experiment, channel)?)
    }

    /// Draws a plot with the `weftcode` program, and shows it with its command.
    fn plot(&mut self, name: &str, caption: &str, arguments: &str) -> Result<()> {
        if !self.quick {
            let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
            cargo
                .args(["run", "--quiet", "--release", "--package", "weftcode-cli", "--"])
                .args(arguments.split(' '));
            let status = cargo
                .args(["--plot", &format!("plots/{name}.svg")])
                .current_dir(docs())
                .stdout(Stdio::null())
                .status()?;
            ensure!(status.success(), "cannot draw {name}");
        }
        self.paragraph(&format!(
            "![{caption}](plots/{name}.svg)\n\n```sh\nweftcode {arguments} --plot {name}.svg\n```"
        ));
        Ok(())
    }
}
