//! Skew polynomials against the maps that they stand for.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_poly::SkewPoly;
use weftcode_poly::field::*;

fn check<F: FiniteField>(field: F, q: u64) {
    let (e, mut rng) = (&Extension::new(field, q).unwrap(), Rng::seed_from_u64(q));
    let f = e.field();
    for _ in 0..40 {
        let mut random = |most: usize| -> Vec<_> {
            (0..rng.random_range(0..=most))
                .map(|_| f.element(rng.random_range(0..=f.units())).unwrap())
                .collect()
        };
        let ([a, b, c], points) =
            ([9, 5, 3].map(|most| SkewPoly::new(e, random(most))), random(e.degree()));
        let by_powers = |p: &SkewPoly<F::Elem>, x| {
            p.coefficients().iter().rev().enumerate().fold(f.zero(), |sum, (i, &c)| {
                f.add(
                    sum,
                    f.mul(c, (i + 1..p.coefficients().len()).fold(x, |x, _| f.pow(x, q.into()))),
                )
            })
        };
        let composed: Vec<_> = points.iter().map(|&x| by_powers(&a, by_powers(&b, x))).collect();
        assert_eq!(a.mul(e, &b).evaluate_each(e, &points), composed);
        assert!(points.iter().all(|&x| a.evaluate(e, x) == by_powers(&a, x)));

        assert_eq!(a.div_rem_left(e, &b).is_none(), b.degree().is_none());
        if let Some(((right, rest), (left, other))) =
            a.div_rem_right(e, &b).zip(a.div_rem_left(e, &b))
        {
            assert!(rest.degree().max(other.degree()) < b.degree());
            assert_eq!(
                [right.mul(e, &b).add(e, &rest), b.mul(e, &left).add(e, &other)].each_ref(),
                [&a; 2]
            );
        }
        if let Some(series) = a.divide_series(e, &b, &c, 12) {
            assert_eq!(b.mul(e, &series).mul_truncated(e, &c, 12), a);
        }

        let minimal = SkewPoly::minimal(e, &points);
        let roots = minimal.root_space(e);
        assert_eq!(
            [minimal.degree().unwrap(), roots.len(), e.rank(&[&roots[..], &points].concat())],
            [e.rank(&points); 3]
        );
    }
}

#[test]
fn products_compose_and_divisions_undo_them() {
    check(Binary8::new(7).unwrap(), 2);
    check(Binary16::new(12).unwrap(), 4);
    check(Binary128::new(70).unwrap(), 2);
    check(OddExtension::new(3, 6).unwrap(), 3);
}

#[test]
fn a_worked_minimal_polynomial_and_its_reverse() {
    let e = Extension::new(Binary8::new(8).unwrap(), 2).unwrap();
    let minimal = SkewPoly::minimal(&e, &[88, 30]);
    assert_eq!(
        (minimal.coefficients(), minimal.reversed(&e).coefficients()),
        (&[103, 7, 1][..], &[1, 134, 103][..])
    );
}
