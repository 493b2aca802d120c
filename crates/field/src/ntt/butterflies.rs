//! The transform modulo one prime, with the lazy reductions of Harvey, "Faster Arithmetic for
//! Number-Theoretic Transforms". Everything is inlined, to take on its caller's instruction set.

use super::lanes::{Block, Lanes};
use super::roots::{Roots, Twiddles};

/// Layers are finished in pieces of this many vectors, which fit the first cache. A power of 4.
const PIECE: usize = 256;

/// Values stay below twice `bound`. That is 2p if `LAZY`, which needs p < 2^30, and else p.
#[derive(Clone, Copy)]
pub(super) struct Modulus<V, const LAZY: bool> {
    prime: V,
    bound: V,
}

#[inline(always)]
pub(super) fn splat_factor<V: Lanes>([value, quotient]: [u32; 2]) -> [V; 2] {
    [V::splat(value), V::splat(quotient)]
}

impl<V: Lanes, const LAZY: bool> Modulus<V, LAZY> {
    #[inline(always)]
    pub(super) fn new(roots: &Roots) -> Self {
        Self { prime: V::splat(roots.prime), bound: V::splat(roots.prime << u32::from(LAZY)) }
    }

    /// The product with any 32-bit values, below the bound.
    #[inline(always)]
    pub(super) fn mul(self, x: V, [value, quotient]: [V; 2]) -> V {
        let product = x.mul_low(value).sub(x.mul_high(quotient).mul_low(self.prime));
        if LAZY { product } else { product.reduce_once(self.prime) }
    }

    /// From values below twice the bound to the same.
    #[inline(always)]
    fn split(self, x: V, y: V, twiddle: [V; 2]) -> (V, V) {
        let (x, y) = (x.reduce_once(self.bound), self.mul(y, twiddle));
        (x.add(y), x.add(self.bound).sub(y))
    }

    /// The transpose of that, from values below the bound to the same.
    #[inline(always)]
    fn join(self, x: V, y: V, twiddle: [V; 2]) -> (V, V) {
        (x.add(y).reduce_once(self.bound), self.mul(x.add(self.bound).sub(y), twiddle))
    }

    #[inline(always)]
    fn butterfly<const FORWARD: bool>(self, v: &mut [V], i: usize, j: usize, twiddle: [V; 2]) {
        (v[i], v[j]) =
            if FORWARD { self.split(v[i], v[j], twiddle) } else { self.join(v[i], v[j], twiddle) };
    }

    #[inline(always)]
    fn top_layer<const FORWARD: bool>(self, data: &mut [Block]) {
        let (low, high) = data.split_at_mut(data.len() / 2);
        for (low, high) in low.iter_mut().zip(high) {
            let (mut x, mut y) = (V::load(low), V::load(high));
            if FORWARD {
                (x, y) = (x.reduce_once(self.bound), y.reduce_once(self.bound));
            }
            (x, y) = (x.add(y), x.add(self.bound).sub(y));
            if !FORWARD {
                (x, y) = (x.reduce_once(self.bound), y.reduce_once(self.bound));
            }
            (*low, *high) = (x.block(), y.block());
        }
    }

    /// Two layers on each block of `size` vectors; `start` is the place of `data` in the whole.
    #[inline(always)]
    fn two_layers<const FORWARD: bool>(
        self,
        data: &mut [Block],
        start: usize,
        size: usize,
        twiddles: &Twiddles,
    ) {
        let first = start >> size.ilog2();
        let children = twiddles.outer[2 * first..].as_chunks::<2>().0;
        let roots = twiddles.outer[first..].iter().zip(children);
        for (block, (&root, &[left, right])) in data.chunks_exact_mut(size).zip(roots) {
            let (root, left, right) = (splat_factor(root), splat_factor(left), splat_factor(right));
            let (low, high) = block.split_at_mut(size / 2);
            let ((a, b), (c, d)) = (low.split_at_mut(size / 4), high.split_at_mut(size / 4));
            for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
                let v = &mut [V::load(a), V::load(b), V::load(c), V::load(d)];
                if FORWARD {
                    self.butterfly::<FORWARD>(v, 0, 2, root);
                    self.butterfly::<FORWARD>(v, 1, 3, root);
                }
                self.butterfly::<FORWARD>(v, 0, 1, left);
                self.butterfly::<FORWARD>(v, 2, 3, right);
                if !FORWARD {
                    self.butterfly::<FORWARD>(v, 0, 2, root);
                    self.butterfly::<FORWARD>(v, 1, 3, root);
                }
                (*a, *b, *c, *d) = (v[0].block(), v[1].block(), v[2].block(), v[3].block());
            }
        }
    }

    #[inline(always)]
    fn group_layer<const FORWARD: bool, const HALF: usize>(
        self,
        v: &mut [V; 8],
        twiddles: &[[Block; 2]; 7],
    ) {
        for pair in 0..4 {
            let [value, quotient] = &twiddles[4 / HALF - 1 + pair / HALF];
            let i = pair / HALF * 2 * HALF + pair % HALF;
            self.butterfly::<FORWARD>(v, i, i + HALF, [V::load(value), V::load(quotient)]);
        }
    }

    /// The three layers within vectors. The spectrum stays transposed, and is fully reduced.
    #[inline(always)]
    fn inner_layers<const FORWARD: bool>(self, data: &mut [Block], twiddles: &[[[Block; 2]; 7]]) {
        for (group, twiddles) in data.as_chunks_mut::<8>().0.iter_mut().zip(twiddles) {
            let mut v = [self.prime; 8];
            for i in 0..8 {
                v[i] = V::load(&group[i]);
            }
            if FORWARD {
                v = V::transpose(v);
                self.group_layer::<FORWARD, 4>(&mut v, twiddles);
                self.group_layer::<FORWARD, 2>(&mut v, twiddles);
                self.group_layer::<FORWARD, 1>(&mut v, twiddles);
                for x in &mut v {
                    *x = if LAZY { x.reduce_once(self.bound) } else { *x }.reduce_once(self.prime);
                }
            } else {
                self.group_layer::<FORWARD, 1>(&mut v, twiddles);
                self.group_layer::<FORWARD, 2>(&mut v, twiddles);
                self.group_layer::<FORWARD, 4>(&mut v, twiddles);
                v = V::transpose(v);
            }
            for i in 0..8 {
                group[i] = v[i].block();
            }
        }
    }

    /// From coefficients below twice the bound to values at the roots of unity.
    #[inline(always)]
    pub(super) fn forward(self, data: &mut [Block], twiddles: &Twiddles) {
        let top = 1 << (data.len().ilog2() & !1);
        if top < data.len() {
            self.top_layer::<true>(data);
        }
        let piece = data.len().min(PIECE);
        for start in (0..data.len()).step_by(piece) {
            let mut size = top;
            while size > 1 {
                if start & (size - 1) == 0 {
                    let part = &mut data[start..][..size.max(piece)];
                    self.two_layers::<true>(part, start, size, twiddles);
                }
                size /= 4;
            }
            self.inner_layers::<true>(&mut data[start..][..piece], &twiddles.inner[start / 8..]);
        }
    }

    /// The transposed map, which needs no second table. It leaves n times coefficient i at
    /// place -i modulo n.
    #[inline(always)]
    pub(super) fn backward(self, data: &mut [Block], twiddles: &Twiddles) {
        let top = 1 << (data.len().ilog2() & !1);
        let piece = data.len().min(PIECE);
        for start in (0..data.len()).step_by(piece) {
            self.inner_layers::<false>(&mut data[start..][..piece], &twiddles.inner[start / 8..]);
            let (end, mut size) = (start + piece, 4);
            while size <= top && end & (size - 1) == 0 {
                let start = end - size.max(piece);
                self.two_layers::<false>(&mut data[start..end], start, size, twiddles);
                size *= 4;
            }
        }
        if top < data.len() {
            self.top_layer::<false>(data);
        }
    }
}

/// Sums of products of reduced values, which Montgomery's reduction divides by 2^32.
#[derive(Clone, Copy)]
pub(super) struct Sum<V: Lanes>(V::Wide);

impl<V: Lanes> Sum<V> {
    #[inline(always)]
    pub(super) fn of(x: V, y: V) -> Self {
        Self(x.mul_wide(y))
    }

    #[inline(always)]
    pub(super) fn plus(self, x: V, y: V, prime: u32) -> Self {
        Self(V::shrink(V::add_wide(self.0, x.mul_wide(y)), prime))
    }

    #[inline(always)]
    pub(super) fn reduced(self, prime: u32, minus_inverse: u32) -> Block {
        let prime = V::splat(prime);
        V::montgomery(self.0, prime, V::splat(minus_inverse)).reduce_once(prime).block()
    }
}
