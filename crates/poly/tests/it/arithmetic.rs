//! Polynomial arithmetic against its definitions, on both sides of every cut-off.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_poly::field::*;
use weftcode_poly::{PointSet, Poly, PolyMatrix};

fn random<F: FiniteField>(f: &F, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    (0..len).map(|_| f.element(rng.random_range(0..=f.units())).unwrap()).collect()
}

fn naive_product<F: Field>(f: &F, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Poly<F::Elem> {
    let mut product = vec![f.zero(); a.coefficients().len() + b.coefficients().len()];
    for (i, &a) in a.coefficients().iter().enumerate() {
        for (j, &b) in b.coefficients().iter().enumerate() {
            product[i + j] = f.add(product[i + j], f.mul(a, b));
        }
    }
    Poly::new(f, product)
}

fn division<F: FiniteField>(f: &F) {
    let mut rng = Rng::seed_from_u64(1);
    for (a_len, b_len) in [(0, 1), (1, 1), (3, 7), (20, 5), (300, 129), (300, 130), (700, 333)] {
        let (a, b) =
            (Poly::new(f, random(f, &mut rng, a_len)), Poly::new(f, random(f, &mut rng, b_len)));
        let b = b.add(f, &Poly::monomial(f, b_len));
        let (quotient, remainder) = a.div_rem(f, &b).unwrap();
        assert!(remainder.degree() < b.degree());
        assert_eq!(naive_product(f, &quotient, &b).add(f, &remainder), a);
        let unit = b.reversed(f, b_len + 1);
        let product = naive_product(f, &unit, &unit.inverse_series(f, a_len + 1).unwrap());
        assert_eq!(product.rem(f, &Poly::monomial(f, a_len + 1)), Some(Poly::one(f)));
        assert_eq!(a.div_rem(f, &Poly::zero()), None);
    }
    assert_eq!(Poly::monomial(f, 1).inverse_series(f, 3), None);
}

fn check_points<F: FiniteField>(f: &F, rng: &mut Rng, points: Vec<F::Elem>) {
    let n = points.len();
    let set = PointSet::new(f, points.clone()).unwrap();
    let linear = |&x: &F::Elem| Poly::new(f, vec![f.neg(x), f.one()]);
    let vanishing = points.iter().fold(Poly::one(f), |m, x| naive_product(f, &m, &linear(x)));
    assert_eq!(set.vanishing(), &vanishing);
    for len in [0, 1, n / 3, n, n + 1, 2 * n + 3] {
        let poly = Poly::new(f, random(f, rng, len));
        let values: Vec<_> = points.iter().map(|&x| poly.evaluate(f, x)).collect();
        assert_eq!(set.evaluate(f, poly.coefficients()), values, "{f:?}, {n} points, length {len}");
        assert_eq!(Some(set.interpolate(f, &values)), poly.rem(f, &vanishing));
        let mut terms = values.clone();
        for sum in set.power_sums(f, &values, len) {
            assert_eq!(sum, terms.iter().fold(f.zero(), |sum, &term| f.add(sum, term)));
            terms.iter_mut().zip(&points).for_each(|(term, &x)| *term = f.mul(*term, x));
        }
    }
}

fn point_sets<F: FiniteField>(f: &F) {
    let mut rng = Rng::seed_from_u64(2);
    for n in [0, 1, 2, 16, 17, 32, 33, 100, 256, 700].into_iter().filter(|&n| n <= f.units() + 1) {
        check_points(f, &mut rng, (0..n).rev().map(|i| f.element(i).unwrap()).collect());
        let powers = (0..n.min(f.units())).map(|i| f.pow(f.alpha(), i));
        check_points(f, &mut rng, powers.clone().collect());
        check_points(f, &mut rng, powers.clone().rev().map(|x| f.mul(x, f.alpha())).collect());
        check_points(f, &mut rng, powers.chain([f.zero()]).collect());
    }
}

#[test]
fn division_and_series_inverses_satisfy_their_definitions() {
    division(&Binary8::new(1).unwrap());
    division(&Binary16::new(16).unwrap());
    division(&Prime32::new(65537).unwrap());
    division(&OddExtension::new(3, 3).unwrap());
}

#[test]
fn point_sets_agree_with_horner() {
    point_sets(&Binary8::new(8).unwrap());
    point_sets(&Binary16::new(16).unwrap());
    point_sets(&Prime32::new(17).unwrap());
    point_sets(&Prime32::new(998_244_353).unwrap());
    point_sets(&Prime64::new((1 << 60) - 93).unwrap());
}

#[test]
fn repeated_points_are_named() {
    let f = Prime32::new(257).unwrap();
    let error = PointSet::new(&f, vec![5, 0, 7, 3, 0]).unwrap_err();
    assert_eq!((error.first, error.second), (1, 4));
    let error = PointSet::new(&f, (0..200).map(|i| f.pow(2, i)).collect()).unwrap_err();
    assert_eq!((error.first, error.second), (0, 16));
}

fn euclid<F: FiniteField>(f: &F) {
    let mut rng = Rng::seed_from_u64(3);
    for round in 0..40 {
        let most = if round < 30 { 12 } else { 700 };
        let mut poly = |most: usize| {
            let len = rng.random_range(0..=most);
            Poly::new(f, random(f, &mut rng, len))
        };
        let common = poly(most / 3);
        let (a, b) = (poly(most).mul(f, &common), poly(most).mul(f, &common));
        let mut remainders = vec![a.clone(), b.clone()];
        while let Some(next) =
            remainders[remainders.len() - 2].rem(f, &remainders[remainders.len() - 1])
        {
            remainders.push(next);
        }
        for stop in [0, 1, a.coefficients().len() / 2, rng.random_range(0..=most)] {
            let matrix = a.euclid_until(f, &b, stop);
            let found =
                [0, 1].map(|i| matrix[(i, 0)].mul(f, &a).add(f, &matrix[(i, 1)].mul(f, &b)));
            assert_eq!(
                found,
                remainders.windows(2).find(|pair| pair[1].degree() < Some(stop)).unwrap()
            );
        }
        let expected = remainders[remainders.len() - 2].clone().monic(f);
        let (gcd, s, t) = a.extended_gcd(f, &b);
        assert_eq!(
            [a.gcd(f, &b), gcd, s.mul(f, &a).add(f, &t.mul(f, &b))].each_ref(),
            [&expected; 3]
        );
    }
}

#[test]
fn the_half_gcd_stops_on_the_remainders_of_plain_division() {
    euclid(&Binary8::new(1).unwrap());
    euclid(&Prime32::new(3).unwrap());
    euclid(&Prime32::new(998_244_353).unwrap());
    euclid(&Binary16::new(16).unwrap());
}

fn roots<F: FiniteField>(f: &F, most: usize) {
    let mut rng = Rng::seed_from_u64(4);
    // x^2 + x + c has no root if c has trace one, and x^2 - c none if c is no square.
    let rootless = match f.characteristic() {
        2 => {
            let trace = |c| (1..f.degree()).fold(c, |sum, _| f.add(f.mul(sum, sum), c));
            let mut basis = (0..f.degree()).map(|bit| f.element(1 << bit).unwrap());
            vec![basis.find(|&c| trace(c) == f.one()).unwrap(), f.one(), f.one()]
        }
        _ => vec![f.neg(f.primitive_element()), f.zero(), f.one()],
    };
    for count in [0, 1, 2, 7, most] {
        let mut planted = random(f, &mut rng, count);
        // A repeated root, and one with its conjugate.
        let again: Vec<_> = planted
            .iter()
            .take(1)
            .flat_map(|&r| [r, f.pow(r, f.characteristic().into())])
            .collect();
        planted.extend(again);
        let poly = Poly::from_roots(f, &planted).mul(f, &Poly::new(f, rootless.clone()));
        planted.sort_by_key(|&root| f.number(root));
        planted.dedup();
        assert_eq!(poly.scale(f, f.alpha()).roots(f), Some(planted), "{f:?}");
    }
    assert_eq!(Poly::zero().roots(f), None);
    assert_eq!(Poly::new(f, vec![f.one(), f.one()]).roots(f), Some(vec![f.neg(f.one())]));
}

#[test]
fn roots_are_exactly_those_planted() {
    roots(&Binary8::new(4).unwrap(), 30);
    roots(&Binary16::new(16).unwrap(), 400);
    roots(&Binary128::new(128).unwrap(), 20);
    roots(&Prime32::new(257).unwrap(), 400);
    roots(&Prime64::new(u64::MAX - 58).unwrap(), 40);
    roots(&OddExtension::new(3, 7).unwrap(), 60);
    roots(&OddExtension::new(65521, 2).unwrap(), 20);
}

#[test]
fn matrix_products_are_sums_of_products() {
    let (f, mut rng) = (Prime32::new(65537).unwrap(), Rng::seed_from_u64(5));
    for (inner, most) in [(0, 0), (3, 4), (3, 300)] {
        let mut entry = |_, _| {
            let len = rng.random_range(0..=most);
            Poly::new(&f, random(&f, &mut rng, len))
        };
        let (a, b) =
            (PolyMatrix::from_fn(2, inner, &mut entry), PolyMatrix::from_fn(inner, 4, &mut entry));
        let sum = |i, j| {
            (0..inner).fold(Poly::zero(), |sum, k| {
                sum.add(&f, &naive_product(&f, &a[(i, k)], &b[(k, j)]))
            })
        };
        assert_eq!(a.mul(&f, &b), Some(PolyMatrix::from_fn(2, 4, sum)));
        let window =
            |i, j| sum(i, j).shift_down(most / 2).rem(&f, &Poly::monomial(&f, most)).unwrap();
        assert_eq!(a.mul_window(&f, &b, most / 2, most), Some(PolyMatrix::from_fn(2, 4, window)));
        assert_eq!(b.mul(&f, &a), None);
    }
}
