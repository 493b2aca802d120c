//! Chooses the lane kernels for 16-bit elements. GFNI would save nothing here: building a
//! constant's four bit matrices costs as much as the lookups.

use super::Binary16;
#[cfg(vector_kernels)]
use super::vector::Shuffles;
#[cfg(vector_kernels)]
use crate::lanes::{nibbles::Lookups, nibbles::Nibbles, registers::Registers};

#[cfg(vector_kernels)]
impl Lookups for &Shuffles {
    #[inline(always)]
    fn table<R: Registers>(self, r: R, constant: u16, nibble: usize, byte: usize) -> R::Table {
        let ([low, high], start) = (self.summands(constant), 32 * nibble + 16 * byte);
        r.xor_tables(r.table(&low[start..]), r.table(&high[start..]))
    }
}

macro_rules! return_if_vector_arithmetic {
    ($field:expr, $($call:tt)*) => {
        #[cfg(vector_kernels)]
        let (is_narrow, tables) = ($field.degree <= 12, &*$field.shuffles);
        #[cfg(avx2_kernels)]
        if $field.instructions().has_avx512() {
            if is_narrow {
                return_arithmetic!(with_wide, Nibbles::<_, _, 3>(Wide::new(), tables), $($call)*)
            }
            return_arithmetic!(with_wide, Nibbles::<_, _, 4>(Wide::new(), tables), $($call)*)
        }
        #[cfg(vector_kernels)]
        if $field.backend.is_vector() {
            if is_narrow {
                return_arithmetic!(with_pair, Nibbles::<_, _, 3>(Pair::new(), tables), $($call)*)
            }
            return_arithmetic!(with_pair, Nibbles::<_, _, 4>(Pair::new(), tables), $($call)*)
        }
    };
}

lane_kernels!(Binary16, u16);

impl Binary16 {
    fn inv_lanes(&self, [low, high]: &Planes<2>, out: &mut Planes<2>) {
        for lane in 0..LANES {
            let inverse = self.logs.inv(u16::from_le_bytes([low[lane], high[lane]]));
            [out[0][lane], out[1][lane]] = inverse.unwrap_or(0).to_le_bytes();
        }
    }
}
