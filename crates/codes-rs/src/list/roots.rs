//! The polynomials f with Q(x, f) = 0, by Alekhnovich's divide-and-conquer form of Roth and
//! Ruckenstein's search.

use alloc::vec;
use alloc::vec::Vec;

use weftcode_field::{Field, FiniteField};
use weftcode_poly::Poly;

/// Every root of degree below `dimension`, among at most deg_y Q candidates. Q is given by powers
/// of y, and its weighted degree must be below `precision`.
pub(super) fn candidates<F: FiniteField>(
    f: &F,
    q: &[Poly<F::Elem>],
    precision: usize,
    dimension: usize,
) -> Vec<Poly<F::Elem>> {
    let prefixes = extend(f, q, &[], precision, dimension).into_iter();
    prefixes
        .map(|mut prefix| {
            prefix.truncate(dimension);
            Poly::new(f, prefix)
        })
        .collect()
}

/// Q(x, prefix + x^len y) modulo x^`precision`, for a prefix of `len` coefficients.
fn substitute<F: Field>(
    f: &F,
    q: &[Poly<F::Elem>],
    prefix: &[F::Elem],
    precision: usize,
) -> Vec<Vec<F::Elem>> {
    let padded =
        |poly: &Poly<F::Elem>| (0..precision).map(|degree| poly.coefficient(f, degree)).collect();
    let mut q: Vec<Vec<F::Elem>> = q.iter().map(padded).collect();
    let mut product = vec![f.zero(); precision];
    // Each pass of Horner's rule fixes one more power of y, of which ever less is needed.
    for fixed in 0..q.len() {
        let len = precision.saturating_sub(fixed * prefix.len());
        for t in (fixed + 1..q.len()).rev().filter(|_| len > 0 && !prefix.is_empty()) {
            f.convolve(&q[t][..len], prefix, 0, &mut product[..len]);
            f.axpy(&mut q[t - 1], f.one(), &product[..len]);
        }
        q[fixed][len..].fill(f.zero());
        q[fixed].rotate_left(len);
    }
    q
}

/// The prefixes that continue `prefix` and start all roots modulo x^`precision`. None is followed
/// much beyond `wanted` coefficients.
fn extend<F: FiniteField>(
    f: &F,
    q: &[Poly<F::Elem>],
    prefix: &[F::Elem],
    precision: usize,
    wanted: usize,
) -> Vec<Vec<F::Elem>> {
    if prefix.len() >= wanted {
        return vec![prefix.to_vec()];
    }
    let shifted = substitute(f, q, prefix, precision);
    let valuation =
        shifted.iter().filter_map(|terms| terms.iter().position(|&c| c != f.zero())).min();
    let Some(valuation) = valuation else { return vec![prefix.to_vec()] };
    let (precision, wanted) = (precision - valuation, wanted - prefix.len());
    let continuations: Vec<Vec<F::Elem>> = if precision == 1 {
        let at_zero = Poly::new(f, shifted.iter().map(|terms| terms[valuation]).collect());
        let roots = at_zero.roots(f).expect("some term has the least valuation");
        roots.into_iter().map(|root| vec![root]).collect()
    } else {
        let mut q: Vec<_> =
            shifted.iter().map(|terms| Poly::new(f, terms[valuation..].to_vec())).collect();
        q.truncate(q.iter().rposition(|poly| !poly.is_zero()).map_or(0, |top| top + 1));
        let halves = extend(f, &q, &[], precision.div_ceil(2), wanted);
        halves.iter().flat_map(|half| extend(f, &q, half, precision, wanted)).collect()
    };
    continuations.iter().map(|rest| [prefix, rest].concat()).collect()
}
