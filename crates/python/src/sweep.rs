//! Simulations and their results.

use std::ops::ControlFlow;
use std::time::Duration;

use pyo3::prelude::*;
use serde::Deserialize;
use weftcode_dynamic::{self as dynamic, Noise, Plan, Progress};

use crate::code::{Code, TuningArgs, arrays};
use crate::error::{from_json, value_error};

#[derive(Deserialize)]
struct NoiseArgs {
    channel: Option<String>,
    errors: Vec<usize>,
    erasures: Vec<usize>,
    row_erasures: Vec<usize>,
    rank: Option<usize>,
    error_probability: Vec<f64>,
    erasure_probability: Vec<f64>,
}

fn read_noise(json: &str) -> PyResult<Noise> {
    let given: NoiseArgs = from_json(json)?;
    let mut noise = Noise::default();
    noise.channel = given.channel.map(|name| name.parse()).transpose().map_err(value_error)?;
    noise.errors = given.errors;
    noise.erasures = given.erasures;
    noise.row_erasures = given.row_erasures;
    noise.rank = given.rank;
    noise.error_probability = given.error_probability;
    noise.erasure_probability = given.erasure_probability;
    Ok(noise)
}

#[derive(Deserialize)]
struct RunArgs {
    decoders: Vec<String>,
    seed: u64,
    trials: Option<u64>,
    max_failures: Option<u64>,
    time_limit: Option<f64>,
    threads: Option<usize>,
    part: Option<(u64, u64)>,
}

/// The word that was sent, the one received, its erased symbols, and its erasures in the rank metric.
type Trial<'py> = (
    Bound<'py, PyAny>,
    Bound<'py, PyAny>,
    Vec<Vec<usize>>,
    Vec<(Option<usize>, u128)>,
    Vec<(Option<usize>, Vec<u64>)>,
);

#[pyclass(module = "weftcode._native")]
pub(crate) struct Sweep(dynamic::Sweep);

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        py: Python<'_>,
        code: &Code,
        tuning: TuningArgs,
        noise: &str,
        run: &str,
    ) -> PyResult<Self> {
        let run: RunArgs = from_json(run)?;
        let decoders = run.decoders.iter().map(|name| name.parse().map_err(value_error));
        let time_limit = run.time_limit.map(Duration::try_from_secs_f64).transpose();
        let mut plan = Plan::default();
        plan.decoders = decoders.collect::<PyResult<_>>()?;
        plan.tuning = tuning.tuning()?;
        plan.noise = read_noise(noise)?;
        plan.seed = run.seed;
        plan.trials = run.trials;
        plan.max_failures = run.max_failures;
        plan.time_limit =
            time_limit.map_err(|error| value_error(format!("`time_limit`: {error}")))?;
        plan.threads = run.threads;
        plan.part = run.part;
        py.detach(|| dynamic::Sweep::new(&code.0, &plan)).map(Self).map_err(value_error)
    }

    fn results(&self) -> Results {
        Results(self.0.results().clone())
    }

    fn resume(&mut self, name: &str, stored: &Results) -> PyResult<()> {
        self.0.resume(name, &stored.0).map_err(value_error)
    }

    /// Runs to the end, or until a signal handler or `on_progress` raises. The counts are kept.
    fn run(&mut self, py: Python<'_>, on_progress: Py<PyAny>) -> PyResult<()> {
        let report = |py: Python<'_>, progress: &Progress<'_>| {
            let Progress { point, counts, done, time_left, checkpoint, .. } = *progress;
            let seconds_left = time_left.map(|left| left.as_secs_f64());
            let fields = (point, counts.trials, counts.word_errors(), done, seconds_left);
            py.check_signals()?;
            on_progress.call1(py, (fields, checkpoint.cloned().map(Results))).map(drop)
        };
        let mut raised = Ok(());
        let done = py.detach(|| {
            self.0.run(&mut |progress| {
                if raised.is_ok() {
                    raised = Python::attach(|py| report(py, progress));
                }
                if raised.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        });
        raised.and(done.map_err(value_error))
    }

    #[staticmethod]
    fn replay<'py>(
        py: Python<'py>,
        code: &Code,
        noise: &str,
        seed: u64,
        trial: u64,
    ) -> PyResult<Trial<'py>> {
        let (code, noise) = (&code.0, read_noise(noise)?);
        let replay = py.detach(|| code.replay(&noise, seed, trial)).map_err(value_error)?;
        let (rows, lost) = (code.rows(), &replay.received.erasures);
        Ok((
            arrays(code).matrix(py, replay.sent.as_slice(), rows)?,
            arrays(code).matrix(py, replay.received.word.as_slice(), rows)?,
            (0..rows).map(|row| lost.symbols().in_row(row).collect()).collect(),
            lost.row_erasures().map(|(row, &element)| (row, element)).collect(),
            lost.column_erasures().map(|(row, vector)| (row, vector.to_vec())).collect(),
        ))
    }
}

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct Results(dynamic::Results);

#[pymethods]
impl Results {
    #[new]
    fn new(json: &str) -> PyResult<Self> {
        dynamic::Results::from_json(json).map(Self).map_err(value_error)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_table(&self) -> String {
        self.0.to_table()
    }

    fn to_csv(&self) -> String {
        self.0.to_csv()
    }

    /// Each part comes with a name that stands for it in errors.
    #[staticmethod]
    fn merge(parts: Vec<(String, PyRef<'_, Self>)>, allow_missing: bool) -> PyResult<Self> {
        let parts: Vec<_> = parts.iter().map(|(name, part)| (name.as_str(), &part.0)).collect();
        dynamic::Results::merge(&parts, allow_missing).map(Self).map_err(value_error)
    }

    #[staticmethod]
    fn plot(runs: Vec<PyRef<'_, Self>>) -> PyResult<String> {
        let runs: Vec<_> = runs.iter().map(|run| &run.0).collect();
        dynamic::Results::plot(&runs).map_err(value_error)
    }
}
