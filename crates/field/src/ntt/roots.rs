//! A prime with roots of unity, and its tables of them, which are built on first use.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

use super::lanes::Block;
use super::{LEAST_LOG_SIZE, MOST_LOG_SIZE};
use crate::field::power;

/// An odd prime below 2^31.
pub(crate) struct Roots {
    pub(super) prime: u32,
    /// -1 / prime modulo 2^32.
    pub(super) minus_inverse: u32,
    /// By the logarithm of the size. Each serves the smaller sizes too.
    tables: [OnceBox<Twiddles>; MOST_LOG_SIZE as usize + 1],
}

/// Block k of a layer is a residue modulo x^2h - w_k^2, and splits into those modulo x^h - w_k
/// and x^h + w_k. Each w_k stands with floor(w_k * 2^32 / p), for Shoup's product.
pub(super) struct Twiddles {
    /// For the layers between vectors.
    pub(super) outer: Vec<[u32; 2]>,
    /// For the three layers within the vectors of each group of eight, once it is transposed.
    pub(super) inner: Vec<[[Block; 2]; 7]>,
}

impl Roots {
    /// `None` if the prime is too large or has too few roots of unity for any transform.
    pub(crate) fn new(prime: u32) -> Option<Self> {
        if prime >= 1 << 31 || (prime - 1).trailing_zeros() < LEAST_LOG_SIZE {
            return None;
        }
        let newton = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(prime.wrapping_mul(x)));
        let minus_inverse = (0..5).fold(1, newton).wrapping_neg();
        Some(Self { prime, minus_inverse, tables: Default::default() })
    }

    pub(super) fn supports(&self, size: usize) -> bool {
        size.ilog2() <= (self.prime - 1).trailing_zeros()
    }

    pub(super) fn mul(&self, a: u32, b: u32) -> u32 {
        (u64::from(a) * u64::from(b) % u64::from(self.prime)) as u32
    }

    pub(super) fn pow(&self, base: u32, exponent: u32) -> u32 {
        power(1, base, exponent.into(), |a, b| self.mul(a, b))
    }

    /// 2^32, reduced.
    pub(super) fn radix(&self) -> u32 {
        self.prime.wrapping_neg() % self.prime
    }

    pub(super) fn with_quotient(&self, value: u32) -> [u32; 2] {
        [value, ((u64::from(value) << 32) / u64::from(self.prime)) as u32]
    }

    pub(super) fn twiddles(&self, size: usize) -> &Twiddles {
        let enough = &self.tables[size.ilog2() as usize..];
        let built = enough.iter().find_map(OnceBox::get);
        built.unwrap_or_else(|| enough[0].get_or_init(|| Box::new(self.build(size))))
    }

    fn build(&self, size: usize) -> Twiddles {
        let units = self.prime - 1;
        let non_square = (2..).find(|&a| self.pow(a, units / 2) != 1);
        let non_square = non_square.expect("half the units of an odd prime are not squares");
        let mut roots = vec![1];
        while roots.len() < size / 2 {
            let step = self.pow(non_square, units / (4 * roots.len() as u32));
            (0..roots.len()).for_each(|k| roots.push(self.mul(roots[k], step)));
        }
        let group = |group: usize| {
            [(1, 0), (2, 0), (2, 1), (4, 0), (4, 1), (4, 2), (4, 3)].map(|(blocks, block)| {
                let root = |lane| self.with_quotient(roots[(8 * group + lane) * blocks + block]);
                let lanes: [[u32; 2]; 8] = core::array::from_fn(root);
                [0, 1].map(|part| Block(lanes.map(|pair| pair[part])))
            })
        };
        Twiddles {
            outer: roots[..size / 16].iter().map(|&root| self.with_quotient(root)).collect(),
            inner: (0..size / 64).map(group).collect(),
        }
    }
}
