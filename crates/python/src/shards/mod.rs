//! Shard sets, in memory and as files. Findings are returned as JSON.

mod report;

use std::num::NonZero;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use weftcode::formats::shards::{self, Hints, Keep, Layout, SetOptions};

use crate::error::choose;
use crate::file::File;
use crate::threads::in_pool;
use report::{findings, shard_error};

/// Files are read on one thread, while the calling one watches for Ctrl-C.
const ONE_THREAD: Option<NonZero<usize>> = NonZero::new(1);

/// The keywords `layout`, `data` with `parity`, `first_index` and `portable`.
#[derive(FromPyObject)]
struct Settings(String, Option<(usize, usize)>, usize, bool);

fn layout(name: &str) -> PyResult<Layout> {
    let layouts =
        [("backblaze", Layout::Backblaze), ("cauchy", Layout::Cauchy), ("zfec", Layout::Zfec)];
    choose("layout", name, &layouts)
}

impl Settings {
    fn options(&self) -> PyResult<SetOptions> {
        let Self(name, shape, first_index, portable) = self;
        let options = SetOptions::new(layout(name)?).first_index(*first_index).portable(*portable);
        Ok(shape.map_or(options, |(data, parity)| options.shards(data, parity)))
    }
}

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct ShardCode(shards::ShardCode);

#[pymethods]
impl ShardCode {
    #[new]
    fn new(layout_name: &str, data: usize, parity: usize, portable: bool) -> PyResult<Self> {
        let code =
            shards::ShardCode::new(layout(layout_name)?, data, parity).map_err(shard_error)?;
        Ok(Self(if portable { code.portable() } else { code }))
    }

    fn with_hints(&self, bad: Vec<usize>, checksums: Vec<(usize, [u8; 32])>) -> PyResult<Self> {
        let mut hints = Hints::new().bad(bad);
        for (shard, sum) in checksums {
            hints = hints.checksum(shard, sum);
        }
        self.0.with_hints(hints).map(Self).map_err(shard_error)
    }

    fn split<'py>(&self, py: Python<'py>, data: &[u8]) -> Vec<Bound<'py, PyBytes>> {
        py.detach(|| self.0.split(data)).into_iter().map(|shard| PyBytes::new(py, &shard)).collect()
    }

    fn verify(&self, py: Python<'_>, shards: Vec<Option<PyBackedBytes>>) -> PyResult<String> {
        findings(py.detach(|| self.0.locate(&shards)))
    }

    /// The shards mean nothing unless the findings say that they could be repaired.
    fn repair<'py>(
        &self,
        py: Python<'py>,
        shards: Vec<Option<PyBackedBytes>>,
    ) -> PyResult<(Vec<Bound<'py, PyBytes>>, String)> {
        let mut copies: Vec<_> =
            shards.iter().map(|shard| shard.as_deref().map(Vec::from)).collect();
        let found = findings(py.detach(|| self.0.repair(&mut copies)))?;
        Ok((copies.into_iter().flatten().map(|shard| PyBytes::new(py, &shard)).collect(), found))
    }

    /// The data is empty unless the findings say that it could be repaired.
    fn join<'py>(
        &self,
        py: Python<'py>,
        shards: Vec<Option<PyBackedBytes>>,
        length: Option<u64>,
    ) -> PyResult<(Bound<'py, PyBytes>, String)> {
        let (data, result) = match py.detach(|| self.0.join(&shards, length)) {
            Ok((data, found)) => (data, Ok(found)),
            Err(error) => (Vec::new(), Err(error)),
        };
        Ok((PyBytes::new(py, &data), findings(result)?))
    }
}

#[pyclass(frozen, module = "weftcode._native")]
pub(crate) struct ShardFiles(shards::ShardFiles);

#[pymethods]
impl ShardFiles {
    #[new]
    fn new(
        py: Python<'_>,
        settings: Settings,
        paths: Vec<PathBuf>,
        bad: Vec<usize>,
        checksums: Option<PathBuf>,
    ) -> PyResult<Self> {
        let options = settings.options()?;
        let set = py.detach(|| {
            let set = shards::ShardFiles::open(&paths, options)?.with_bad(bad)?;
            match checksums {
                Some(list) => set.with_checksums(&list),
                None => Ok(set),
            }
        });
        set.map(Self).map_err(shard_error)
    }

    #[staticmethod]
    fn create(
        py: Python<'_>,
        settings: Settings,
        source: Py<PyAny>,
        folder: PathBuf,
        name: &str,
    ) -> PyResult<Self> {
        let options = settings.options()?;
        let set = in_pool(py, ONE_THREAD, |stop| {
            shards::ShardFiles::create(options, File::new(&source, stop), &folder, name, |_| {})
        });
        set?.map(Self).map_err(shard_error)
    }

    #[getter]
    fn paths(&self) -> Vec<&Path> {
        self.0.paths().collect()
    }

    #[getter]
    fn ignored(&self) -> Vec<PathBuf> {
        self.0.ignored().to_vec()
    }

    #[getter]
    fn guessed(&self) -> Vec<usize> {
        self.0.guessed().collect()
    }

    fn verify(&self, py: Python<'_>) -> PyResult<String> {
        findings(in_pool(py, ONE_THREAD, |stop| self.0.verify(|_| stop.unwind_if_asked()))?)
    }

    /// Also returns where the replaced files are.
    fn repair(
        &self,
        py: Python<'_>,
        folder: Option<PathBuf>,
        discard: bool,
    ) -> PyResult<(Vec<PathBuf>, String)> {
        let keep = if discard { Keep::Nothing } else { Keep::Replaced };
        let repair = in_pool(py, ONE_THREAD, |stop| match &folder {
            Some(folder) => self.0.repair_into(folder, keep, |_| stop.unwind_if_asked()),
            None => self.0.repair(keep, |_| stop.unwind_if_asked()),
        })?;
        let kept = repair.as_ref().map_or(Vec::new(), |repair| repair.kept.clone());
        Ok((kept, findings(repair.map(|repair| repair.findings))?))
    }

    fn join(&self, py: Python<'_>, target: Py<PyAny>, length: Option<u64>) -> PyResult<String> {
        findings(in_pool(py, ONE_THREAD, |stop| {
            self.0.join(length, File::new(&target, stop), |_| stop.unwind_if_asked())
        })?)
    }
}
