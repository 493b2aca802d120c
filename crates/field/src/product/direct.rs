//! Polynomial products that work in every field: schoolbook and Karatsuba.

use alloc::vec;

use crate::Field;

/// The length up to which schoolbook beats Karatsuba without vector kernels.
pub(crate) const SCALAR_CUTOFF: usize = 24;

/// A product with the arguments of [`Field::convolve`], the shorter factor first.
pub(crate) trait Product<E>: Fn(&[E], &[E], usize, &mut [E]) {}
impl<E, P: Fn(&[E], &[E], usize, &mut [E])> Product<E> for P {}

/// The part of a windowed product that is not zero for lack of terms.
pub(crate) struct Window<'a, E> {
    pub(crate) short: &'a [E],
    pub(crate) long: &'a [E],
    pub(crate) first: usize,
    pub(crate) out: &'a mut [E],
}

impl<'a, E: Copy> Window<'a, E> {
    /// Drops the coefficients that cannot reach the window and zeroes the outputs that none
    /// reaches. `None` means that nothing is left to compute.
    #[inline]
    pub(crate) fn trim(
        a: &'a [E],
        b: &'a [E],
        first: usize,
        out: &'a mut [E],
        zero: E,
    ) -> Option<Self> {
        let full = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
        let (out, beyond) = out.split_at_mut(out.len().min(full.saturating_sub(first)));
        beyond.fill(zero);
        if out.is_empty() {
            return None;
        }
        let end = first + out.len();
        let (a, b) = (&a[..a.len().min(end)], &b[..b.len().min(end)]);
        let skip_a = first.saturating_sub(b.len() - 1);
        let skip_b = first.saturating_sub(a.len() - 1);
        let (a, b) = (&a[skip_a..], &b[skip_b..]);
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        Some(Self { short, long, first: first - skip_a - skip_b, out })
    }
}

/// The pairs that make up one coefficient of a product.
#[inline(always)]
pub(crate) fn terms<'a, E>(
    a: &'a [E],
    b: &'a [E],
    degree: usize,
) -> impl Iterator<Item = (&'a E, &'a E)> {
    let skipped = (degree + 1).saturating_sub(b.len());
    a[skipped..].iter().zip(b[..=degree - skipped].iter().rev())
}

pub(crate) fn schoolbook<F: Field>(
    f: &F,
    short: &[F::Elem],
    long: &[F::Elem],
    first: usize,
    out: &mut [F::Elem],
) {
    out.fill(f.zero());
    for (degree, &coefficient) in short.iter().enumerate() {
        let target = out.get_mut(degree.saturating_sub(first)..);
        if let (Some(target), Some(source)) = (target, long.get(first.saturating_sub(degree)..)) {
            f.axpy(target, coefficient, source);
        }
    }
}

/// About how many multiplications [`karatsuba`] takes for a window of `width` coefficients.
pub(crate) fn price(a: usize, b: usize, width: usize, cutoff: usize) -> f64 {
    // Kernels work on whole tiles, whose size goes with the cut-off.
    let (short, long, slack) = (a.min(b), a.max(b), cutoff / 2);
    if short.min(width / 2) <= cutoff {
        return short as f64 * (long.min(width) + slack) as f64;
    }
    let levels = short.div_ceil(cutoff).next_power_of_two().ilog2();
    let padding = 1.0 + slack as f64 / (short >> levels) as f64;
    (0..levels).fold(short as f64 * long as f64 * padding, |price, _| price * 0.78)
}

/// Karatsuba's product down to `cutoff` coefficients, then `base`.
#[inline]
pub(crate) fn karatsuba<F: Field>(
    f: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    first: usize,
    out: &mut [F::Elem],
    cutoff: usize,
    base: &impl Product<F::Elem>,
) {
    let Some(Window { short, long, first, out }) = Window::trim(a, b, first, out, f.zero()) else {
        return;
    };
    // A narrow window of a product costs schoolbook only its share, but Karatsuba the whole.
    if short.len().min(out.len() / 2) <= cutoff {
        return base(short, long, first, out);
    }
    let mut product = vec![f.zero(); short.len() + long.len() - 1];
    add_product(f, short, long, &mut product, cutoff, base);
    out.copy_from_slice(&product[first..][..out.len()]);
}

/// Adds `short * long` to `sum`, cutting `long` into pieces as long as `short`.
fn add_product<F: Field>(
    f: &F,
    short: &[F::Elem],
    long: &[F::Elem],
    sum: &mut [F::Elem],
    cutoff: usize,
    base: &impl Product<F::Elem>,
) {
    let len = short.len();
    let mut work = vec![f.zero(); 6 * len + 4 * usize::BITS as usize];
    let (product, scratch) = work.split_at_mut(2 * len - 1);
    for (index, piece) in long.chunks(len).enumerate() {
        let sum = &mut sum[index * len..];
        let product = &mut product[..len + piece.len() - 1];
        if piece.len() == len {
            balanced(f, short, piece, product, scratch, cutoff, base);
        } else {
            karatsuba(f, piece, short, 0, product, cutoff, base);
        }
        add_into(f, sum, product);
    }
}

/// The whole product of two factors of one length.
fn balanced<F: Field>(
    f: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    out: &mut [F::Elem],
    scratch: &mut [F::Elem],
    cutoff: usize,
    base: &impl Product<F::Elem>,
) {
    if a.len() <= cutoff {
        return base(a, b, 0, out);
    }
    let half = a.len().div_ceil(2);
    let ((a_low, a_high), (b_low, b_high)) = (a.split_at(half), b.split_at(half));
    let (low, high) = out.split_at_mut(2 * half);
    low[2 * half - 1] = f.zero();
    balanced(f, a_low, b_low, &mut low[..2 * half - 1], scratch, cutoff, base);
    balanced(f, a_high, b_high, high, scratch, cutoff, base);

    let (a_sum, scratch) = scratch.split_at_mut(half);
    let (b_sum, scratch) = scratch.split_at_mut(half);
    let (middle, scratch) = scratch.split_at_mut(2 * half - 1);
    a_sum.copy_from_slice(a_low);
    b_sum.copy_from_slice(b_low);
    add_into(f, a_sum, a_high);
    add_into(f, b_sum, b_high);
    balanced(f, a_sum, b_sum, middle, scratch, cutoff, base);
    for part in [&*low, &*high] {
        middle.iter_mut().zip(part).for_each(|(y, &x)| *y = f.sub(*y, x));
    }
    add_into(f, &mut out[half..], middle);
}

pub(crate) fn add_into<F: Field>(f: &F, y: &mut [F::Elem], x: &[F::Elem]) {
    y.iter_mut().zip(x).for_each(|(y, &x)| *y = f.add(*y, x));
}
