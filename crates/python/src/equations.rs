//! Fields, and key equations over them.

use pyo3::prelude::*;
use pyo3::types::PyInt;
use weftcode::field::{AnyField, FieldVisitor, FiniteField};
use weftcode::keyeq::{PartialInverse, ProblemError, RegisterSynthesizer, Solver};
use weftcode::poly::Poly;
use weftcode_dynamic::{self as dynamic, Order};

use crate::code;
use crate::convert::{Arrays, big_integer, numbers, python_integer};
use crate::error::value_error;

fn order(text: &str) -> PyResult<Order> {
    text.parse().map_err(|error| value_error(format!("`q`: {error}")))
}

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct Field(pub(crate) dynamic::Field);

impl Field {
    fn solve<V>(&self, py: Python<'_>, problem: V) -> V::Output
    where
        V: FieldVisitor<Output: Send> + Send,
    {
        // The fields take a modulus of degree 128 without its leading term.
        let modulus = self.0.modulus().map(|mut modulus| {
            modulus.set_bit(128, false);
            u128::try_from(modulus).expect("a modulus has at most 129 bits")
        });
        let (prime, degree) = (self.0.characteristic(), self.0.degree());
        py.detach(|| {
            AnyField::new(prime, degree, modulus).expect("the field exists").visit(problem)
        })
    }

    fn array<'py>(&self, py: Python<'py>, numbers: &[u128]) -> PyResult<Bound<'py, PyAny>> {
        Arrays { highest: self.0.highest() }.vector(py, numbers)
    }
}

#[pymethods]
impl Field {
    #[new]
    fn new(q: &str, modulus: Option<Bound<'_, PyInt>>) -> PyResult<Self> {
        let modulus = modulus.as_ref().map(big_integer).transpose()?;
        order(q)?.field(modulus.as_ref()).map(Self).map_err(value_error)
    }

    /// The prime of which `q` is a power, and its exponent.
    #[staticmethod]
    fn split_order(q: &str) -> PyResult<(u64, u32)> {
        order(q).map(|order| (order.prime(), order.degree()))
    }

    #[getter]
    fn highest(&self) -> u128 {
        self.0.highest()
    }

    #[getter]
    fn modulus<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.0.modulus().map(|modulus| python_integer(py, &modulus)).transpose()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    /// The characteristic polynomial, and the dimension of the space of all such registers.
    fn shortest_register<'py>(
        &self,
        py: Python<'py>,
        sequences: Vec<Bound<'py, PyAny>>,
        solver: &str,
    ) -> PyResult<(Bound<'py, PyAny>, usize)> {
        let sequences = sequences.iter().map(numbers).collect::<PyResult<_>>()?;
        let problem = Sequences { sequences, solver: code::solver(solver)? };
        let (characteristic, freedom) = self.solve(py, problem);
        Ok((self.array(py, &characteristic)?, freedom))
    }

    fn partial_inverse<'py>(
        &self,
        py: Python<'py>,
        conditions: Vec<(Bound<'py, PyAny>, Bound<'py, PyAny>, usize)>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let plain = conditions.iter().map(|(b, m, bound)| Ok((numbers(b)?, numbers(m)?, *bound)));
        let solution = self.solve(py, Conditions(plain.collect::<PyResult<_>>()?));
        self.array(py, &solution.map_err(value_error)?)
    }
}

fn elements<F: FiniteField>(f: &F, numbers: &[u128]) -> Vec<F::Elem> {
    numbers.iter().map(|&number| f.element(number).expect("the package checks symbols")).collect()
}

fn numbered<F: FiniteField>(f: &F, elements: &[F::Elem]) -> Vec<u128> {
    elements.iter().map(|&element| f.number(element)).collect()
}

struct Sequences {
    sequences: Vec<Vec<u128>>,
    solver: Solver,
}

impl FieldVisitor for Sequences {
    type Output = (Vec<u128>, usize);

    fn visit<F: FiniteField>(self, f: F) -> Self::Output {
        let typed: Vec<_> = self.sequences.iter().map(|numbers| elements(&f, numbers)).collect();
        let mut synthesizer = RegisterSynthesizer::default();
        let register = synthesizer.synthesize(&f, self.solver, typed.len(), |index| &typed[index]);
        (numbered(&f, register.characteristic()), register.freedom())
    }
}

/// Each has a factor, a modulus and a bound.
struct Conditions(Vec<(Vec<u128>, Vec<u128>, usize)>);

impl FieldVisitor for Conditions {
    type Output = Result<Vec<u128>, ProblemError>;

    fn visit<F: FiniteField>(self, f: F) -> Self::Output {
        let poly = |numbers| Poly::new(&f, elements(&f, numbers));
        let conditions = self.0.iter().map(|(b, m, bound)| (poly(b), poly(m), *bound));
        Ok(numbered(&f, PartialInverse::new(&f, conditions)?.solve(&f).coefficients()))
    }
}
