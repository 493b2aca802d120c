//! Intel's ISA-L (Debian: `libisal-dev`).

use std::ffi::c_int;

#[link(name = "isal")]
unsafe extern "C" {
    fn gf_gen_cauchy1_matrix(matrix: *mut u8, total: c_int, data: c_int);
    fn gf_gen_rs_matrix(matrix: *mut u8, total: c_int, data: c_int);
    fn ec_init_tables(data: c_int, parity: c_int, matrix: *const u8, tables: *mut u8);
    fn ec_encode_data(
        len: c_int,
        data: c_int,
        parity: c_int,
        tables: *const u8,
        inputs: *const *const u8,
        outputs: *const *mut u8,
    );
}

/// An ISA-L encoder.
pub struct Isal {
    data: usize,
    parity: usize,
    tables: Vec<u8>,
}

impl Isal {
    /// With the Cauchy matrix.
    pub fn cauchy(data: usize, parity: usize) -> Self {
        Self::new(data, parity, gf_gen_cauchy1_matrix)
    }

    /// With `gf_gen_rs_matrix`, which is no Reed-Solomon code.
    pub fn vandermonde(data: usize, parity: usize) -> Self {
        Self::new(data, parity, gf_gen_rs_matrix)
    }

    fn new(
        data: usize,
        parity: usize,
        generate: unsafe extern "C" fn(*mut u8, c_int, c_int),
    ) -> Self {
        assert!(data + parity <= 256);
        let (mut matrix, mut tables) =
            (vec![0; (data + parity) * data], vec![0; 32 * data * parity]);
        // SAFETY: both buffers have the sizes that ISA-L documents.
        unsafe {
            generate(matrix.as_mut_ptr(), (data + parity) as c_int, data as c_int);
            ec_init_tables(
                data as c_int,
                parity as c_int,
                matrix[data * data..].as_ptr(),
                tables.as_mut_ptr(),
            );
        }
        Self { data, parity, tables }
    }

    /// Overwrites the parity shards.
    pub fn encode(&self, shards: &mut [Vec<u8>]) {
        let len = shards[0].len();
        assert!(
            shards.len() == self.data + self.parity
                && shards.iter().all(|shard| shard.len() == len)
        );
        let pointers: Vec<*mut u8> = shards.iter_mut().map(Vec::as_mut_ptr).collect();
        let (data, parity, len) =
            (self.data as c_int, self.parity as c_int, len.try_into().expect("a short shard"));
        // SAFETY: there is one pointer per shard, each to `len` bytes.
        unsafe {
            ec_encode_data(
                len,
                data,
                parity,
                self.tables.as_ptr(),
                pointers.as_ptr().cast(),
                pointers[self.data..].as_ptr(),
            )
        }
    }
}
