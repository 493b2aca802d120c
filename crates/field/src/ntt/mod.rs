//! The number-theoretic transform. A prime without enough roots of unity multiplies over the
//! integers, modulo several helper primes.

#[cfg(avx2_kernels)]
mod avx2;
mod butterflies;
mod kernels;
mod lanes;
mod roots;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

use crate::FiniteField;
use crate::backend::Backend;
use crate::product::spectral::{self, Transform};
use crate::product::{Factors, Prices, Shape};
use kernels::{Backward, Forward, Kernel, Load};
use lanes::Block;
pub(crate) use roots::Roots;

const LEAST_LOG_SIZE: u32 = 6;
const MOST_LOG_SIZE: u32 = 23;

/// The largest primes below 2^30 with roots of order 2^23. Their product exceeds 2^177.
const HELPERS: [u32; 6] =
    [998_244_353, 897_581_057, 880_803_841, 754_974_721, 645_922_817, 595_591_169];

/// A prime field, as the transform sees it.
pub(crate) trait PrimeField: FiniteField<Elem: From<u32> + Into<u64>> {
    fn transform_backend(&self) -> Backend;

    /// Its own roots of unity, if it has any to speak of.
    fn roots(&self) -> Option<&Roots>;

    /// `out[i]` becomes the sum of `weights[j] * digits[j][i]`, with digits below 2^30.
    fn mix(&self, weights: &[Self::Elem], digits: &[&[u32]], out: &mut [Self::Elem]);
}

/// A prime, and Garner's constants for finding a mixed-radix digit from its residue and from the
/// digits before it.
struct Helper {
    roots: Roots,
    /// The inverse of the product of the earlier primes.
    inverse: u32,
    /// The weight of each earlier digit, times 2^32.
    weights: Vec<u32>,
}

fn helpers() -> &'static [Helper] {
    static BUILT: OnceBox<Vec<Helper>> = OnceBox::new();
    let helper = |(index, prime): (usize, u32)| {
        let roots = Roots::new(prime).expect("a helper prime has roots of unity");
        let radix = |digit: usize| HELPERS[..digit].iter().fold(1, |all, &p| roots.mul(all, p));
        let inverse = roots.pow(radix(index), prime - 2);
        let weight = |digit| roots.mul(roots.mul(prime - radix(digit), inverse), roots.radix());
        let weights = (0..index).map(weight).collect();
        Helper { roots, inverse, weights }
    };
    BUILT.get_or_init(|| Box::new(HELPERS.into_iter().enumerate().map(helper).collect()))
}

/// How many helpers it takes to hold every coefficient of the product over the integers.
fn helpers_needed(prime: u64, shape: Shape, inner: usize) -> usize {
    let highest = (prime - 1) as f64;
    // The margin covers the rounding of these products.
    let mut left = 1.001 * highest * highest * shape.a.min(shape.b) as f64 * inner as f64;
    let enough = HELPERS.iter().position(|&helper| {
        left /= f64::from(helper);
        left < 1.0
    });
    enough.expect("the helpers hold sums of 2^48 products, more than fit in memory") + 1
}

/// In multiplications of the schoolbook kernel of `Prime32`.
pub(crate) fn prices<F: PrimeField>(f: &F, shape: Shape, inner: usize) -> Prices {
    let points = spectral::points::<Ntt<'_, F>>(shape);
    let is_own = f.roots().is_some_and(|roots| roots.supports(points as usize));
    let primes = if is_own { 1 } else { helpers_needed(f.characteristic(), shape, inner) };
    Prices { transform: 12.0 * points + 600.0, pointwise: 2.0 * points }.times(primes as f64)
}

pub(crate) fn multiply<F: PrimeField>(
    f: &F,
    factors: Factors<'_, F::Elem>,
    out: &mut [&mut [F::Elem]],
) {
    let needed = helpers_needed(f.characteristic(), factors.shape(out), factors.inner);
    spectral::multiply(f, factors, out, |size| {
        let own = f.roots().filter(|roots| roots.supports(size));
        let primes: Vec<_> = match own {
            Some(roots) => vec![Prime::new(roots, size, 1, &[])],
            None => (helpers()[..needed].iter())
                .map(|helper| Prime::new(&helper.roots, size, helper.inverse, &helper.weights))
                .collect(),
        };
        let next = |radix: &mut F::Elem, prime: &Prime<'_>| {
            Some(core::mem::replace(radix, f.mul(*radix, f.times_one(prime.roots.prime.into()))))
        };
        let radices = primes.iter().scan(f.one(), next).collect();
        Ntt { f, size, primes, radices, work: Vec::new() }
    });
}

struct Prime<'a> {
    roots: &'a Roots,
    /// The weight of the residue in its digit. It also undoes the size and two reductions.
    scale: u32,
    weights: &'a [u32],
}

impl<'a> Prime<'a> {
    fn new(roots: &'a Roots, size: usize, inverse: u32, weights: &'a [u32]) -> Self {
        let over_size = roots.prime - ((roots.prime - 1) >> size.ilog2());
        let radix = roots.radix();
        let scale = roots.mul(roots.mul(over_size, inverse), roots.mul(radix, radix));
        Self { roots, scale, weights }
    }
}

struct Ntt<'a, F: PrimeField> {
    f: &'a F,
    size: usize,
    primes: Vec<Prime<'a>>,
    /// The product of the primes before each one.
    radices: Vec<F::Elem>,
    work: Vec<Block>,
}

fn values(blocks: &[Block]) -> &[u32] {
    // SAFETY: a `Block` is exactly eight `u32`s, with no padding.
    unsafe { core::slice::from_raw_parts(blocks.as_ptr().cast(), 8 * blocks.len()) }
}

impl<F: PrimeField> Transform for Ntt<'_, F> {
    type Elem = F::Elem;
    type Block = Block;

    const CYCLIC: bool = true;
    const LEAST_SIZE: usize = 1 << LEAST_LOG_SIZE;
    const MOST_SIZE: usize = 1 << MOST_LOG_SIZE;

    fn wrap(&self) -> Vec<usize> {
        vec![0]
    }

    fn spectrum_len(&self) -> usize {
        self.primes.len() * self.size / 8
    }

    fn forward(&mut self, coefficients: &[F::Elem], spectra: &mut Vec<Block>) {
        let (size, backend) = (self.size, self.f.transform_backend());
        for &Prime { roots, .. } in &self.primes {
            let start = spectra.len();
            if roots.prime < 1 << 30 {
                let reduce = self.f.characteristic() > 4 * u64::from(roots.prime);
                Load::<_, true> { roots, size, reduce, coefficients, spectra }.dispatch(backend);
                Forward::<true> { roots, data: &mut spectra[start..] }.dispatch(backend);
            } else {
                Load::<_, false> { roots, size, reduce: false, coefficients, spectra }
                    .dispatch(backend);
                Forward::<false> { roots, data: &mut spectra[start..] }.dispatch(backend);
            }
        }
    }

    fn combine(&mut self, pairs: &[[&[Block]; 2]], first: usize, out: &mut [F::Elem]) {
        let (f, size) = (self.f, self.size);
        // Coefficient 0 comes out in place 0, and the others backwards.
        let (constant, rest) = out.split_at_mut(usize::from(first == 0));
        let end = size + 1 - first.max(1);
        let places = end - rest.len()..end;
        self.work.clear();
        self.work.reserve(self.spectrum_len());
        for prime in &self.primes {
            let (wanted, digits) = (places.start / 8..places.end.div_ceil(8), &mut self.work);
            match prime.roots.prime < 1 << 30 {
                true => Backward::<true> { prime, size, pairs, wanted, digits }
                    .dispatch(f.transform_backend()),
                false => Backward::<false> { prime, size, pairs, wanted, digits }
                    .dispatch(f.transform_backend()),
            }
        }
        for (places, out) in [(0..constant.len(), constant), (places, &mut *rest)] {
            let mut digits = [&[][..]; HELPERS.len()];
            for (digit, all) in digits.iter_mut().zip(values(&self.work).chunks_exact(size)) {
                *digit = &all[places.clone()];
            }
            match self.primes[..] {
                // Modulo the field's own prime, the digits are the coefficients already.
                [Prime { roots, .. }] if u64::from(roots.prime) == f.characteristic() => {
                    out.iter_mut().zip(digits[0]).for_each(|(out, &digit)| *out = digit.into());
                }
                _ => f.mix(&self.radices, &digits[..self.primes.len()], out),
            }
        }
        rest.reverse();
    }
}
