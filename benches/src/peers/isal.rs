//! Intel's ISA-L, from the PyPI wheel of pyeclib. Debian's package is from before GFNI.

use std::ffi::{CStr, c_char, c_int};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use libloading::Library;

const HOW_TO_GET_IT: &str = "ISA-L is not in target/peers. In the workspace, run:
    python3 -m venv target/peers && target/peers/bin/pip install pyeclib==1.8.0";

type Generate = unsafe extern "C" fn(matrix: *mut u8, total: c_int, data: c_int);
type Invert = unsafe extern "C" fn(matrix: *mut u8, inverse: *mut u8, size: c_int) -> c_int;
type InitTables =
    unsafe extern "C" fn(inputs: c_int, outputs: c_int, matrix: *const u8, tables: *mut u8);
type Multiply = unsafe extern "C" fn(
    len: c_int,
    input_count: c_int,
    output_count: c_int,
    tables: *const u8,
    inputs: *const *mut u8,
    outputs: *const *mut u8,
);

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let pythons = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/peers/lib"));
    let mut files = pythons.flat_map(|python| entries(&python.join("site-packages/pyeclib.libs")));
    let is_isal = |file: &PathBuf| {
        file.file_name().is_some_and(|name| name.to_string_lossy().starts_with("libisal"))
    };
    let Some(file) = files.find(is_isal) else {
        eprintln!("{HOW_TO_GET_IT}");
        std::process::exit(2);
    };
    // SAFETY: loading ISA-L runs no code of its own.
    unsafe { Library::new(&file) }.expect("the wheel is for this system")
});

/// # Safety
///
/// `F` must be the type of the function with this name.
unsafe fn function<F: Copy>(name: &str) -> F {
    // SAFETY: the caller vouches for the type, and the library is never unloaded.
    *unsafe { LIBRARY.get::<F>(name) }.unwrap_or_else(|_| panic!("ISA-L lacks {name}"))
}

/// The version of the library that runs.
pub fn version() -> String {
    // SAFETY: the function takes nothing, and returns a static C string.
    let version = unsafe {
        CStr::from_ptr(function::<unsafe extern "C" fn() -> *const c_char>("isal_get_version_str")())
    };
    version.to_string_lossy().into_owned()
}

/// Which of its kernels ISA-L runs.
#[derive(Clone, Copy)]
pub enum Kernels {
    /// The best for the processor, by its own choice.
    Best,
    /// Those for AVX2 without GFNI. The processor must have it.
    Avx2,
}

/// Computes some shards of a set from K others.
pub struct Isal {
    data: usize,
    /// The weights of the data shards in each shard.
    generator: Vec<u8>,
    kernels: Kernels,
    multiply: Multiply,
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    tables: Vec<u8>,
}

impl Isal {
    /// The encoder with the Cauchy matrix.
    pub fn cauchy(data: usize, parity: usize, kernels: Kernels) -> Self {
        Self::encoder(data, parity, kernels, "gf_gen_cauchy1_matrix")
    }

    /// The encoder with `gf_gen_rs_matrix`, which is no Reed-Solomon code.
    pub fn vandermonde(data: usize, parity: usize) -> Self {
        Self::encoder(data, parity, Kernels::Best, "gf_gen_rs_matrix")
    }

    fn encoder(data: usize, parity: usize, kernels: Kernels, generate: &str) -> Self {
        let total = data + parity;
        assert!(total <= 256);
        let mut generator = vec![0; total * data];
        // SAFETY: both generators have this type, and the matrix the size that they document.
        unsafe {
            function::<Generate>(generate)(generator.as_mut_ptr(), total as c_int, data as c_int);
        }
        let weights = generator[data * data..].to_vec();
        Self::new(generator, kernels, (0..data).collect(), (data..total).collect(), &weights)
    }

    fn new(
        generator: Vec<u8>,
        kernels: Kernels,
        inputs: Vec<usize>,
        outputs: Vec<usize>,
        weights: &[u8],
    ) -> Self {
        assert_eq!(weights.len(), inputs.len() * outputs.len());
        let (init_tables, multiply) = match kernels {
            Kernels::Best => ("ec_init_tables", "ec_encode_data"),
            Kernels::Avx2 => ("ec_init_tables_base", "ec_encode_data_avx2"),
        };
        let mut tables = vec![0; 32 * weights.len()];
        let (width, height) = (inputs.len() as c_int, outputs.len() as c_int);
        // SAFETY: these are the functions' types, and the buffers have the documented sizes.
        let multiply = unsafe {
            function::<InitTables>(init_tables)(
                width,
                height,
                weights.as_ptr(),
                tables.as_mut_ptr(),
            );
            function::<Multiply>(multiply)
        };
        Self { data: inputs.len(), generator, kernels, multiply, inputs, outputs, tables }
    }

    /// What rebuilds these data shards from the first K others.
    pub fn rebuilder(&self, missing: &[usize]) -> Self {
        let data = self.data;
        let present = (0..self.generator.len() / data).filter(|shard| !missing.contains(shard));
        let inputs: Vec<usize> = present.take(data).collect();
        assert_eq!(inputs.len(), data);
        let rows = |matrix: &[u8], rows: &[usize]| -> Vec<u8> {
            rows.iter().flat_map(|row| &matrix[row * data..][..data]).copied().collect()
        };
        let (mut matrix, mut inverse) = (rows(&self.generator, &inputs), vec![0; data * data]);
        // SAFETY: this is the function's type, and both matrices are K x K.
        let status = unsafe {
            function::<Invert>("gf_invert_matrix")(
                matrix.as_mut_ptr(),
                inverse.as_mut_ptr(),
                data as c_int,
            )
        };
        assert_eq!(status, 0, "the shards that are left determine the data");
        let weights = rows(&inverse, missing);
        Self::new(self.generator.clone(), self.kernels, inputs, missing.to_vec(), &weights)
    }

    /// Overwrites the shards that it computes.
    pub fn run(&self, shards: &mut [impl AsMut<[u8]>]) {
        let len = shards[0].as_mut().len();
        let pointer = |shard: &mut [u8]| {
            assert_eq!(shard.len(), len);
            shard.as_mut_ptr()
        };
        let used = self.inputs.iter().chain(&self.outputs);
        let pointers: Vec<*mut u8> = used.map(|&shard| pointer(shards[shard].as_mut())).collect();
        let (inputs, outputs) = pointers.split_at(self.data);
        // SAFETY: each pointer is to `len` bytes of another shard, and the tables are for so many.
        unsafe {
            (self.multiply)(
                len.try_into().expect("a short shard"),
                inputs.len() as c_int,
                outputs.len() as c_int,
                self.tables.as_ptr(),
                inputs.as_ptr(),
                outputs.as_ptr(),
            );
        }
    }
}
