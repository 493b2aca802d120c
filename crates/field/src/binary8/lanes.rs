//! Chooses the lane kernels for bytes.

use super::Binary8;
#[cfg(vector_kernels)]
use super::Tables;
#[cfg(avx2_kernels)]
use crate::lanes::gfni::Gfni;
#[cfg(vector_kernels)]
use crate::lanes::{nibbles::Lookups, nibbles::Nibbles, registers::Registers};

#[cfg(vector_kernels)]
impl Lookups for &Tables {
    #[inline(always)]
    fn table<R: Registers>(self, r: R, constant: u16, nibble: usize, _byte: usize) -> R::Table {
        r.table(&self.by_nibble[usize::from(constant as u8)][16 * nibble..])
    }
}

macro_rules! return_if_vector_arithmetic {
    ($field:expr, $($call:tt)*) => {
        #[cfg(vector_kernels)]
        let (instructions, tables) = ($field.instructions(), &*$field.tables);
        #[cfg(avx2_kernels)]
        match (instructions.has_avx512(), $field.gfni_isomorphism()) {
            (true, Some(isomorphism)) => return_arithmetic!(
                with_wide_and_gfni,
                Gfni::new(Wide::new(), isomorphism, &tables.as_bit_matrix),
                $($call)*
            ),
            (false, Some(isomorphism)) => return_arithmetic!(
                with_pair_and_gfni,
                Gfni::new(Pair::new(), isomorphism, &tables.as_bit_matrix),
                $($call)*
            ),
            (true, None) => {
                return_arithmetic!(with_wide, Nibbles::<_, _, 2>(Wide::new(), tables), $($call)*)
            }
            (false, None) => {}
        }
        #[cfg(vector_kernels)]
        if instructions != crate::Instructions::Portable {
            return_arithmetic!(with_pair, Nibbles::<_, _, 2>(Pair::new(), tables), $($call)*)
        }
    };
}

lane_kernels!(Binary8, u8);

impl Binary8 {
    fn inv_lanes(&self, [x]: &Planes<1>, [out]: &mut Planes<1>) {
        #[cfg(avx2_kernels)]
        if let Some(isomorphism) = self.gfni_isomorphism() {
            use crate::lanes::registers::{Pair, with_pair_and_gfni};
            // SAFETY: a field has an isomorphism only while it uses GFNI, and with it AVX2.
            return unsafe {
                let gfni = Gfni::new(Pair::new(), isomorphism, &self.tables.as_bit_matrix);
                with_pair_and_gfni(
                    #[inline(always)]
                    || gfni.inv(x, out),
                )
            };
        }
        *out = x.map(|byte| self.tables.inverse[usize::from(byte)]);
    }
}
