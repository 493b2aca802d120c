//! Identities on small polynomials, where a failure shrinks to a case that fits on a line.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use weftcode_poly::field::{Field, Prime32};
use weftcode_poly::{PointSet, Poly};

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn gf5() -> Prime32 {
    Prime32::new(5).unwrap()
}

/// The polynomial that `coefficients` stand for, although some exceed the prime.
fn reduced(coefficients: &[u32]) -> Poly<u32> {
    Poly::new(&gf5(), coefficients.iter().map(|c| c % 5).collect())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_gcd_divides_both_and_is_their_combination(a in vec(0..15u32, 0..9), b in vec(0..15u32, 0..9)) {
        let f = gf5();
        let (given_a, given_b) = (Poly::new(&f, a.clone()), Poly::new(&f, b.clone()));
        let (a, b) = (reduced(&a), reduced(&b));
        let (gcd, s, t) = given_a.extended_gcd(&f, &given_b);
        prop_assert_eq!(&given_a.gcd(&f, &given_b), &gcd);
        prop_assert_eq!(&s.mul(&f, &a).add(&f, &t.mul(&f, &b)), &gcd);
        prop_assert_eq!(gcd.leading(), (!a.is_zero() || !b.is_zero()).then_some(1));
        for multiple in [a, b] {
            prop_assert!(multiple.rem(&f, &gcd).is_none_or(|rest| rest.is_zero()));
        }
    }

    #[test]
    fn the_first_repeated_point_is_named(points in vec(0..15u32, 0..6)) {
        let mut pairs = (0..points.len()).flat_map(|i| (i + 1..points.len()).map(move |j| (i, j)));
        let expected = pairs.find(|&(i, j)| points[i] % 5 == points[j] % 5);
        let found = PointSet::new(&gf5(), points.clone()).err();
        prop_assert_eq!(found.map(|error| (error.first, error.second)), expected);
    }
}

#[test]
fn points_of_another_field_give_results_of_the_right_shape() {
    let (own, other) = (Prime32::new(101).unwrap(), gf5());
    let progression = (0..40).map(|i| own.pow(15, i)).collect();
    for points in [progression, (0..40).collect()] {
        let points = PointSet::new(&own, points).unwrap();
        assert_eq!(points.evaluate(&other, &[1; 100]).len(), 40);
        assert_eq!(points.power_sums(&other, &[1; 40], 100).len(), 100);
        assert!(points.interpolate(&other, &[1; 40]).degree() < Some(40));
    }
}
