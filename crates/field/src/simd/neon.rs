//! The vector operations with NEON. The AVX2 file says what each does.

use core::arch::aarch64::*;

use super::Lane;

pub(crate) type Vector = [uint8x16_t; 2];

macro_rules! operations {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        pub(crate) fn $name($($argument: $type),*) -> $result {
            // SAFETY: these intrinsics touch no memory, and the target of this file has NEON.
            unsafe { $body }
        }
    )*};
}

#[inline(always)]
pub(crate) fn load<T: Lane>(from: &[T]) -> Vector {
    let from = &from[..32 / size_of::<T>()];
    // SAFETY: the slice was just cut to 32 bytes, and the read needs no alignment.
    unsafe { from.as_ptr().cast::<Vector>().read_unaligned() }
}

#[inline(always)]
pub(crate) fn store<T: Lane>(to: &mut [T], value: Vector) {
    let to = &mut to[..32 / size_of::<T>()];
    // SAFETY: the slice was just cut to 32 bytes, and any bits are valid for a `Lane`.
    unsafe { to.as_mut_ptr().cast::<Vector>().write_unaligned(value) }
}

#[inline(always)]
pub(crate) fn load_twice(from: &[u8]) -> Vector {
    let from = &from[..16];
    // SAFETY: the slice was just cut to 16 bytes, and the load needs no alignment.
    [unsafe { vld1q_u8(from.as_ptr()) }; 2]
}

#[inline(always)]
pub(crate) fn xor_tables(a: Vector, b: Vector) -> Vector {
    xor(a, b)
}

#[inline(always)]
pub(crate) fn load_halves(low: &[u8], high: &[u8]) -> Vector {
    [load_twice(low)[0], load_twice(high)[0]]
}

#[inline(always)]
pub(crate) fn swap_halves([low, high]: Vector) -> Vector {
    [high, low]
}

#[inline(always)]
pub(crate) fn transpose_halves(a: Vector, b: Vector) -> [Vector; 2] {
    [[a[0], b[0]], [a[1], b[1]]]
}

operations! {
    fn zero() -> Vector { [vdupq_n_u8(0); 2] }
    fn splat8(value: u8) -> Vector { [vdupq_n_u8(value); 2] }
    fn splat16(value: u16) -> Vector { [vreinterpretq_u8_u16(vdupq_n_u16(value)); 2] }
    fn xor(a: Vector, b: Vector) -> Vector { [veorq_u8(a[0], b[0]), veorq_u8(a[1], b[1])] }
    fn and(a: Vector, b: Vector) -> Vector { [vandq_u8(a[0], b[0]), vandq_u8(a[1], b[1])] }
    fn sub8(a: Vector, b: Vector) -> Vector { [vsubq_u8(a[0], b[0]), vsubq_u8(a[1], b[1])] }
    fn double8(a: Vector) -> Vector { a.map(|half| vaddq_u8(half, half)) }
    fn double16(a: Vector) -> Vector {
        a.map(|half| vreinterpretq_u8_u16(vshlq_n_u16::<1>(vreinterpretq_u16_u8(half))))
    }
    fn signs8(a: Vector) -> Vector { a.map(|half| vcltzq_s8(vreinterpretq_s8_u8(half))) }
    fn signs16(a: Vector) -> Vector {
        a.map(|half| vreinterpretq_u8_u16(vcltzq_s16(vreinterpretq_s16_u8(half))))
    }
    fn shift_up16(a: Vector, bits: u32) -> Vector {
        let bits = vdupq_n_s16(bits as i16);
        a.map(|half| vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(half), bits)))
    }
    fn shift_down16(a: Vector, bits: u32) -> Vector {
        let bits = vdupq_n_s16(-(bits as i16));
        a.map(|half| vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(half), bits)))
    }
    fn nibbles(a: Vector) -> [Vector; 2] {
        [a.map(|half| vandq_u8(half, vdupq_n_u8(15))), a.map(|half| vshrq_n_u8::<4>(half))]
    }
    fn look_up(table: Vector, nibbles: Vector) -> Vector {
        [vqtbl1q_u8(table[0], nibbles[0]), vqtbl1q_u8(table[1], nibbles[1])]
    }
    fn zip(a: Vector, b: Vector) -> [Vector; 2] {
        [[vzip1q_u8(a[0], b[0]), vzip1q_u8(a[1], b[1])], [vzip2q_u8(a[0], b[0]), vzip2q_u8(a[1], b[1])]]
    }
    fn unzip(a: Vector, b: Vector) -> [Vector; 2] {
        [[vuzp1q_u8(a[0], b[0]), vuzp1q_u8(a[1], b[1])], [vuzp2q_u8(a[0], b[0]), vuzp2q_u8(a[1], b[1])]]
    }
    fn swap_middle_quarters(a: Vector) -> Vector {
        let [low, high] = a.map(|half| vreinterpretq_u64_u8(half));
        [vreinterpretq_u8_u64(vzip1q_u64(low, high)), vreinterpretq_u8_u64(vzip2q_u64(low, high))]
    }
    fn bytes_of_bits(bits: u32) -> Vector {
        let places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let spread = |first, second| vcombine_u8(vdup_n_u8(first), vdup_n_u8(second));
        let [a, b, c, d] = bits.to_le_bytes();
        [vtstq_u8(spread(a, b), places), vtstq_u8(spread(c, d), places)]
    }
    fn zero_bytes(a: Vector) -> u32 {
        // Each byte keeps the bit of its place, and three pairwise sums gather eight of them.
        let places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let [low, high] = a.map(|half| vandq_u8(vceqzq_u8(half), places));
        let pairs = vpaddq_u8(low, high);
        let fours = vpaddq_u8(pairs, pairs);
        vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
    }
}

#[inline]
#[target_feature(enable = "neon,aes")]
pub(crate) fn clmul(a: u64, b: u64) -> u128 {
    vmull_p64(a, b)
}
