//! The transform modulo one prime, with the lazy reductions of Harvey, "Faster Arithmetic for
//! Number-Theoretic Transforms". Everything is inlined, to take on its caller's instruction set.

use super::lanes::{Block, Lanes};
use super::roots::{Roots, Twiddles};

/// The last six layers are done in registers, on this many vectors.
const GROUP: usize = 8;

/// Layers are finished in pieces of this many vectors, which fit the first cache: a power of 4
/// times a group.
const PIECE: usize = 512;

/// Values stay below twice `bound`. That is 2p if `LAZY`, which needs p < 2^30, and else p.
#[derive(Clone, Copy)]
pub(super) struct Modulus<V, const LAZY: bool> {
    prime: V,
    bound: V,
}

/// A factor with its quotient: one for all lanes, or one for each.
pub(super) trait Factor {
    fn lanes<V: Lanes>(&self) -> [V; 2];
}

impl Factor for [u32; 2] {
    #[inline(always)]
    fn lanes<V: Lanes>(&self) -> [V; 2] {
        [V::splat(self[0]), V::splat(self[1])]
    }
}

impl Factor for [Block; 2] {
    #[inline(always)]
    fn lanes<V: Lanes>(&self) -> [V; 2] {
        [V::load(&self[0]), V::load(&self[1])]
    }
}

/// The size of the first block that is split twice, in a transform of `len` vectors.
#[inline(always)]
fn top_size(len: usize) -> usize {
    GROUP << ((len / GROUP).ilog2() & !1)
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

    /// The butterflies between vectors that are `HALF` apart, with a twiddle for each block of twice
    /// that many. Four at once hide the latency of their multiplications.
    #[inline(always)]
    fn layer<const FORWARD: bool, const HALF: usize>(
        self,
        v: &mut [V; GROUP],
        twiddles: &[impl Factor],
    ) {
        for pair in 0..GROUP / 2 {
            let i = pair / HALF * 2 * HALF + pair % HALF;
            let (x, y, twiddle) = (v[i], v[i + HALF], twiddles[pair / HALF].lanes());
            (v[i], v[i + HALF]) =
                if FORWARD { self.split(x, y, twiddle) } else { self.join(x, y, twiddle) };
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
        for (block, (&root, &children)) in data.chunks_exact_mut(size).zip(roots) {
            let (low, high) = block.as_chunks_mut::<2>().0.split_at_mut(size / 4);
            let ((a, b), (c, d)) = (low.split_at_mut(size / 8), high.split_at_mut(size / 8));
            for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
                let (quarters, mut v) = ([a, b, c, d], [self.prime; GROUP]);
                for i in 0..GROUP {
                    v[i] = V::load(&quarters[i / 2][i % 2]);
                }
                if FORWARD {
                    self.layer::<FORWARD, 4>(&mut v, &[root]);
                    self.layer::<FORWARD, 2>(&mut v, &children);
                } else {
                    self.layer::<FORWARD, 2>(&mut v, &children);
                    self.layer::<FORWARD, 4>(&mut v, &[root]);
                }
                for i in 0..GROUP {
                    quarters[i / 2][i % 2] = v[i].block();
                }
            }
        }
    }

    #[inline(always)]
    fn three_layers<const FORWARD: bool, T: Factor>(self, v: &mut [V; GROUP], twiddles: [&[T]; 3]) {
        if FORWARD {
            self.layer::<FORWARD, 4>(v, twiddles[0]);
            self.layer::<FORWARD, 2>(v, twiddles[1]);
            self.layer::<FORWARD, 1>(v, twiddles[2]);
        } else {
            self.layer::<FORWARD, 1>(v, twiddles[2]);
            self.layer::<FORWARD, 2>(v, twiddles[1]);
            self.layer::<FORWARD, 4>(v, twiddles[0]);
        }
    }

    /// The three layers between the vectors of each group, and the three within them. The spectrum
    /// stays transposed, and is fully reduced.
    #[inline(always)]
    fn group_layers<const FORWARD: bool>(
        self,
        data: &mut [Block],
        start: usize,
        twiddles: &Twiddles,
    ) {
        for (index, group) in (start / GROUP..).zip(data.as_chunks_mut::<GROUP>().0) {
            let (outer, inner) = (&twiddles.outer, &twiddles.inner[index]);
            let between =
                [&outer[index..][..1], &outer[2 * index..][..2], &outer[4 * index..][..4]];
            let within = [&inner[..1], &inner[1..3], &inner[3..]];
            let mut v = [self.prime; GROUP];
            for i in 0..GROUP {
                v[i] = V::load(&group[i]);
            }
            if FORWARD {
                self.three_layers::<FORWARD, _>(&mut v, between);
                v = V::transpose(v);
                self.three_layers::<FORWARD, _>(&mut v, within);
                for x in &mut v {
                    *x = if LAZY { x.reduce_once(self.bound) } else { *x }.reduce_once(self.prime);
                }
            } else {
                self.three_layers::<FORWARD, _>(&mut v, within);
                v = V::transpose(v);
                self.three_layers::<FORWARD, _>(&mut v, between);
            }
            for i in 0..GROUP {
                group[i] = v[i].block();
            }
        }
    }

    /// From coefficients below twice the bound to values at the roots of unity.
    #[inline(always)]
    pub(super) fn forward(self, data: &mut [Block], twiddles: &Twiddles) {
        let top = top_size(data.len());
        if top < data.len() {
            self.top_layer::<true>(data);
        }
        let piece = data.len().min(PIECE);
        for start in (0..data.len()).step_by(piece) {
            let mut size = top;
            while size > GROUP {
                if start & (size - 1) == 0 {
                    let part = &mut data[start..][..size.max(piece)];
                    self.two_layers::<true>(part, start, size, twiddles);
                }
                size /= 4;
            }
            self.group_layers::<true>(&mut data[start..][..piece], start, twiddles);
        }
    }

    /// The transposed map, which needs no second table. It leaves n times coefficient i at
    /// place -i modulo n.
    #[inline(always)]
    pub(super) fn backward(self, data: &mut [Block], twiddles: &Twiddles) {
        let top = top_size(data.len());
        let piece = data.len().min(PIECE);
        for start in (0..data.len()).step_by(piece) {
            self.group_layers::<false>(&mut data[start..][..piece], start, twiddles);
            let (end, mut size) = (start + piece, 4 * GROUP);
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
