//! With GFNI, a product by a constant is one instruction: an 8 x 8 matrix over GF(2) times each
//! byte. Unlike GFNI's own product, that serves every modulus.

/// The matrix of the map with these values. Its byte 7 - i selects the input bits of output bit i.
pub(super) fn bit_matrix(products: &[u8; 256]) -> i64 {
    let row = |i| (0..8).fold(0, |row, j| row | (products[1 << j] >> i & 1) << j);
    i64::from_be_bytes(core::array::from_fn(row))
}
