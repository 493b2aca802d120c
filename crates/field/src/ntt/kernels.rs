//! The two passes of a product modulo one prime, and the choice of their instructions.

use alloc::vec::Vec;
use core::ops::Range;

use super::Prime;
use super::butterflies::{Factor, Modulus, Sum};
use super::lanes::{Block, Lanes};
use super::roots::Roots;
use crate::backend::Backend;

/// Work that can run on any lanes.
pub(super) trait Kernel: Sized {
    fn run<V: Lanes>(self);

    #[inline(never)]
    fn dispatch(self, _backend: Backend) {
        return_if_avx2!(_backend, super::avx2::run(self));
        self.run::<[u32; 8]>();
    }
}

/// Appends coefficients modulo one prime, padded to the size of the transform.
pub(super) struct Load<'a, E, const LAZY: bool> {
    pub(super) roots: &'a Roots,
    pub(super) size: usize,
    /// Whether elements may be too large for the butterflies.
    pub(super) reduce: bool,
    pub(super) coefficients: &'a [E],
    pub(super) spectra: &'a mut Vec<Block>,
}

impl<E: Copy + Into<u64>, const LAZY: bool> Kernel for Load<'_, E, LAZY> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { roots, size, spectra, .. } = self;
        let (modulus, start) = (Modulus::<V, LAZY>::new(roots), spectra.len());
        let (whole, rest) = self.coefficients.as_chunks::<8>();
        let half = |chunk: &[E; 8], shift: u32| Block(chunk.map(|c| (c.into() >> shift) as u32));
        spectra.extend(whole.iter().map(|chunk| half(chunk, 0)));
        let mut last = [Block::default(); 2];
        for (lane, &c) in rest.iter().enumerate() {
            (last[0].0[lane], last[1].0[lane]) = (c.into() as u32, (c.into() >> 32) as u32);
        }
        spectra.extend((!rest.is_empty()).then_some(last[0]));
        if self.reduce {
            let radix = roots.with_quotient(roots.radix()).lanes();
            let one = roots.with_quotient(1).lanes();
            for (index, block) in spectra[start..].iter_mut().enumerate() {
                let high = if index < whole.len() { half(&whole[index], 32) } else { last[1] };
                *block = modulus
                    .mul(V::load(block), one)
                    .add(modulus.mul(V::load(&high), radix))
                    .block();
            }
        }
        spectra.resize(start + size / 8, Block::default());
    }
}

/// Turns what was loaded into its spectrum. It is apart from [`Load`], so that the butterflies are
/// not compiled for each type of element.
pub(super) struct Forward<'a, const LAZY: bool> {
    pub(super) roots: &'a Roots,
    pub(super) data: &'a mut [Block],
}

impl<const LAZY: bool> Kernel for Forward<'_, LAZY> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let twiddles = self.roots.twiddles(8 * self.data.len());
        Modulus::<V, LAZY>::new(self.roots).forward(self.data, twiddles);
    }
}

/// Appends the mixed-radix digits of a sum of products for the next prime. Only those in the
/// first vector and in `wanted` are finished.
pub(super) struct Backward<'a, const LAZY: bool> {
    pub(super) prime: &'a Prime<'a>,
    pub(super) size: usize,
    pub(super) pairs: &'a [[&'a [Block]; 2]],
    pub(super) wanted: Range<usize>,
    pub(super) digits: &'a mut Vec<Block>,
}

impl<const LAZY: bool> Kernel for Backward<'_, LAZY> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Prime { roots, scale, weights } = *self.prime;
        let (prime, minus_inverse) = (roots.prime, roots.minus_inverse);
        let (start, len) = (self.digits.len(), self.size / 8);
        let Some(([a, b], others)) = self.pairs.split_first() else { return };
        let (a, b) = (a[start..][..len].as_chunks::<4>().0, b[start..][..len].as_chunks::<4>().0);
        for (place, (a, b)) in (start..).step_by(4).zip(a.iter().zip(b)) {
            let mut sums = [Sum::of(V::load(&a[0]), V::load(&b[0])); 4];
            for i in 1..4 {
                sums[i] = Sum::of(V::load(&a[i]), V::load(&b[i]));
            }
            for [a, b] in others {
                let (a, b) = (&a[place..place + 4], &b[place..place + 4]);
                for i in 0..4 {
                    sums[i] = sums[i].plus(V::load(&a[i]), V::load(&b[i]), prime);
                }
            }
            let mut blocks = [Block::default(); 4];
            for i in 0..4 {
                blocks[i] = sums[i].reduced(prime, minus_inverse);
            }
            self.digits.extend_from_slice(&blocks);
        }
        let (earlier, residues) = self.digits.split_at_mut(start);
        Modulus::<V, LAZY>::new(roots).backward(residues, roots.twiddles(self.size));
        for range in [0..1, self.wanted.start.max(1)..self.wanted.end] {
            for place in range {
                let mut sum = Sum::of(V::load(&residues[place]), V::splat(scale));
                for (digit, &weight) in weights.iter().enumerate() {
                    sum = sum.plus(V::load(&earlier[digit * len + place]), V::splat(weight), prime);
                }
                residues[place] = sum.reduced(prime, minus_inverse);
            }
        }
    }
}
