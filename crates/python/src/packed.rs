//! Binary BCH codes on packed bytes.

use std::cell::RefCell;
use std::f64::consts::LOG10_2;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde::Deserialize;
use weftcode::alternant::{self, PackedScratch};

use crate::error::{from_json, value_error};

/// The keywords of the package's `PackedBch`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    m: u32,
    t: usize,
    data_bytes: Option<usize>,
    data_bits: Option<usize>,
    modulus: Option<u32>,
    swap_bits: bool,
    erased_page_mask: bool,
    portable: bool,
}

/// The data, the parity, the wrong bits, and the logarithm of the chance of accepting noise.
type Corrected<'py> = (Bound<'py, PyBytes>, Bound<'py, PyBytes>, Vec<usize>, f64);

thread_local! {
    static SCRATCH: RefCell<PackedScratch> = RefCell::default();
}

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct PackedBch(alternant::PackedBch);

#[pymethods]
impl PackedBch {
    #[new]
    fn new(settings: &str) -> PyResult<Self> {
        let settings: Settings = from_json(settings)?;
        let mut builder = alternant::PackedBch::builder(settings.m, settings.t)
            .swap_bits(settings.swap_bits)
            .erased_page_mask(settings.erased_page_mask)
            .portable(settings.portable);
        if let Some(modulus) = settings.modulus {
            builder = builder.modulus(modulus);
        }
        builder = match (settings.data_bytes, settings.data_bits) {
            (None, None) => builder,
            (Some(bytes), None) => builder.data_bytes(bytes),
            (None, Some(bits)) => builder.data_bits(bits),
            _ => return Err(value_error("give either `data_bytes` or `data_bits`")),
        };
        builder.build().map(Self).map_err(value_error)
    }

    #[getter]
    fn modulus(&self) -> u32 {
        self.0.modulus()
    }

    #[getter]
    fn data_bits(&self) -> usize {
        self.0.data_bits()
    }

    #[getter]
    fn parity_bits(&self) -> usize {
        self.0.parity_bits()
    }

    #[getter]
    fn parity_bytes(&self) -> usize {
        self.0.parity_bytes()
    }

    fn encode<'py>(&self, py: Python<'py>, data: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
        PyBytes::new_with(py, self.0.parity_bytes(), |parity| {
            self.0.encode(data, parity).map_err(value_error)
        })
    }

    /// `None` if there are too many errors.
    fn decode<'py>(
        &self,
        py: Python<'py>,
        data: &[u8],
        parity: &[u8],
    ) -> PyResult<Option<Corrected<'py>>> {
        let (mut data, mut parity) = (data.to_vec(), parity.to_vec());
        let outcome = py.detach(|| {
            SCRATCH.with_borrow_mut(|scratch| {
                let report = self.0.correct(&mut data, &mut parity, scratch);
                report.map(|found| (found.error_positions.clone(), found.false_accept.log2()))
            })
        });
        match outcome {
            Ok((positions, log2)) => {
                let (data, parity) = (PyBytes::new(py, &data), PyBytes::new(py, &parity));
                Ok(Some((data, parity, positions, log2 * LOG10_2)))
            }
            Err(error) if error.is_malformed() => Err(value_error(error)),
            Err(_) => Ok(None),
        }
    }
}
