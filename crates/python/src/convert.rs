//! Between NumPy's arrays or Python's integers, and the plain numbers of the libraries.

use numpy::prelude::*;
use numpy::{Element, PyArray1, PyArrayDyn};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use weftcode_dynamic::{BigUint, Erasures, Message};

/// The numbers in a contiguous array of unsigned integers or of Python's own.
pub(crate) fn numbers(array: &Bound<'_, PyAny>) -> PyResult<Vec<u128>> {
    fn widened<T: Element + Copy + Into<u128>>(
        array: &Bound<'_, PyAny>,
    ) -> Option<PyResult<Vec<u128>>> {
        let array = array.cast::<PyArrayDyn<T>>().ok()?;
        Some(array.to_vec().map(|all| all.into_iter().map(T::into).collect()).map_err(PyErr::from))
    }
    widened::<u8>(array)
        .or_else(|| widened::<u16>(array))
        .or_else(|| widened::<u32>(array))
        .or_else(|| widened::<u64>(array))
        .unwrap_or_else(|| array.call_method0("ravel")?.call_method0("tolist")?.extract())
}

pub(crate) fn big_integer(integer: &Bound<'_, PyInt>) -> PyResult<BigUint> {
    let bits: usize = integer.call_method0("bit_length")?.extract()?;
    let bytes = integer.call_method1("to_bytes", (bits.div_ceil(8), "little"))?;
    Ok(BigUint::from_bytes_le(bytes.extract()?))
}

pub(crate) fn python_integer<'py>(py: Python<'py>, big: &BigUint) -> PyResult<Bound<'py, PyAny>> {
    let bytes = PyBytes::new(py, &big.to_bytes_le());
    py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
}

/// The erasures of one word, from a byte for each of its symbols.
pub(crate) fn erasures(mask: &[u8], length: usize) -> Erasures {
    let mut erasures = Erasures::none();
    let rows = mask.len() / length;
    for (place, _) in mask.iter().enumerate().filter(|&(_, &erased)| erased != 0) {
        let (row, column) = (place / length, place % length);
        if row == 0 && (1..rows).all(|other| mask[other * length + column] != 0) {
            erasures.erase_column(column);
        } else {
            erasures.erase_symbol(row, column);
        }
    }
    erasures
}

/// Makes arrays of the narrowest type that holds every symbol up to `highest`.
#[derive(Clone, Copy)]
pub(crate) struct Arrays {
    pub(crate) highest: u128,
}

impl Arrays {
    pub(crate) fn vector<'py>(
        self,
        py: Python<'py>,
        numbers: &[u128],
    ) -> PyResult<Bound<'py, PyAny>> {
        fn array<'py, T: Element>(
            py: Python<'py>,
            numbers: &[u128],
            narrow: impl Fn(u128) -> T,
        ) -> Bound<'py, PyAny> {
            PyArray1::from_vec(py, numbers.iter().map(|&number| narrow(number)).collect())
                .into_any()
        }
        Ok(match self.highest.ilog2() {
            ..8 => array(py, numbers, |number| number as u8),
            8..16 => array(py, numbers, |number| number as u16),
            16..32 => array(py, numbers, |number| number as u32),
            32..64 => array(py, numbers, |number| number as u64),
            _ => {
                let objects = numbers.iter().map(|number| number.into_py_any(py));
                PyArray1::from_vec(py, objects.collect::<PyResult<_>>()?).into_any()
            }
        })
    }

    pub(crate) fn matrix<'py>(
        self,
        py: Python<'py>,
        numbers: &[u128],
        rows: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.vector(py, numbers)?.call_method1("reshape", (rows, numbers.len() / rows))
    }

    /// An array or an integer.
    pub(crate) fn message<'py>(
        self,
        py: Python<'py>,
        message: &Message,
    ) -> PyResult<Bound<'py, PyAny>> {
        match message {
            Message::Symbols(symbols) => self.vector(py, symbols),
            Message::Integer(integer) => python_integer(py, integer),
            _ => unreachable!("a message is symbols or an integer"),
        }
    }

    /// A matrix if the messages are equally many symbols, and else a list.
    pub(crate) fn messages<'py>(
        self,
        py: Python<'py>,
        messages: &[Message],
    ) -> PyResult<Bound<'py, PyAny>> {
        let rows = messages.iter().map(|message| match message {
            Message::Symbols(symbols) => Some(&symbols[..]),
            _ => None,
        });
        match rows.collect::<Option<Vec<_>>>() {
            Some(rows) if rows.iter().all(|row| row.len() == rows[0].len()) => {
                self.matrix(py, &rows.concat(), rows.len())
            }
            _ => {
                let each = messages.iter().map(|message| self.message(py, message));
                each.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
            }
        }
    }
}
