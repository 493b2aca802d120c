//! A code of any family.

use pyo3::prelude::*;
use pyo3::types::PyInt;
use weftcode_dynamic::{self as dynamic, Message, Solver, Tuning};

use crate::convert::{Arrays, big_integer, numbers};
use crate::decoder::Decoder;
use crate::equations::Field;
use crate::error::{choose, from_json, value_error, with_keywords};

/// The keywords `radius`, `multiplicity`, `powers` and `solver`.
#[derive(FromPyObject)]
pub(crate) struct TuningArgs(Option<usize>, Option<usize>, Option<usize>, String);

pub(crate) fn solver(name: &str) -> PyResult<Solver> {
    use Solver::*;
    let solvers = [("auto", Auto), ("spi", Spi), ("bma", Bma), ("geea", Geea), ("hgeea", Hgeea)];
    choose("solver", name, &solvers)
}

impl TuningArgs {
    pub(crate) fn tuning(&self) -> PyResult<Tuning> {
        let Self(radius, multiplicity, powers, solver_name) = self;
        let mut tuning = Tuning::default();
        tuning.radius = *radius;
        tuning.multiplicity = *multiplicity;
        tuning.powers = *powers;
        tuning.solver = solver(solver_name)?;
        Ok(tuning)
    }
}

pub(crate) fn arrays(code: &dynamic::Code) -> Arrays {
    Arrays { highest: code.field().map_or(u64::MAX.into(), dynamic::Field::highest) }
}

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct Code(pub(crate) dynamic::Code);

#[pymethods]
impl Code {
    #[new]
    fn new(py: Python<'_>, description: &str, portable: bool) -> PyResult<Self> {
        let description = from_json(description)?;
        let build = if portable { dynamic::Code::portable } else { dynamic::Code::new };
        py.detach(|| build(&description)).map(Self).map_err(value_error)
    }

    #[getter]
    fn length(&self) -> usize {
        self.0.length()
    }

    #[getter]
    fn distance(&self) -> usize {
        self.0.distance()
    }

    #[getter]
    fn dimensions(&self) -> Vec<usize> {
        self.0.dimensions().to_vec()
    }

    #[getter]
    fn field(&self) -> Option<Field> {
        self.0.field().cloned().map(Field)
    }

    #[getter]
    fn decoders(&self) -> Vec<String> {
        self.0.decoders().iter().map(ToString::to_string).collect()
    }

    fn __str__(&self) -> String {
        self.0.summary().to_string()
    }

    fn summary(&self) -> String {
        serde_json::to_string(&self.0.summary()).expect("a summary holds only what JSON can")
    }

    /// The JSON of `weftcode info`, and why decoders are left out of it.
    fn info(&self, py: Python<'_>, tuning: TuningArgs) -> PyResult<(String, Vec<String>)> {
        let tuning = tuning.tuning()?;
        let info = py.detach(|| self.0.info(&tuning));
        let refusals = info.refusals.iter().map(|refusal| with_keywords(&refusal.to_string()));
        let json = serde_json::to_string(&info).expect("the facts are what JSON can hold");
        Ok((json, refusals.collect()))
    }

    /// Takes an array or an integer for each row, and returns the rows one after the other.
    fn encode<'py>(
        &self,
        py: Python<'py>,
        messages: Vec<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let message = |row: &Bound<'py, PyAny>| match row.cast::<PyInt>() {
            Ok(integer) => big_integer(integer).map(Message::Integer),
            Err(_) => numbers(row).map(Message::Symbols),
        };
        let messages = messages.iter().map(message).collect::<PyResult<Vec<_>>>()?;
        let word = py.detach(|| self.0.encode(&messages)).map_err(value_error)?;
        arrays(&self.0).vector(py, word.as_slice())
    }

    fn decoder(
        &self,
        py: Python<'_>,
        kind: &str,
        tuning: TuningArgs,
        erased: usize,
    ) -> PyResult<Decoder> {
        let (kind, tuning) = (kind.parse().map_err(value_error)?, tuning.tuning()?);
        let decoder = py.detach(|| self.0.decoder_with_erasures(kind, &tuning, erased));
        decoder.map(Decoder::new).map_err(value_error)
    }
}
