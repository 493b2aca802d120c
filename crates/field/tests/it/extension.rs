//! Extensions against plain powers, and against matrices over the subfield itself.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_field::*;

use crate::subject::{Erased, Subject};

/// A subfield behind one type, so that the check compiles once for each large field.
#[derive(Clone)]
struct Small(Arc<dyn Subject + Send + Sync>);

impl Field for Small {
    type Elem = u128;

    fn zero(&self) -> u128 {
        0
    }
    fn one(&self) -> u128 {
        1
    }
    fn add(&self, a: u128, b: u128) -> u128 {
        self.0.add(a, b)
    }
    fn sub(&self, a: u128, b: u128) -> u128 {
        self.0.sub(a, b)
    }
    fn neg(&self, a: u128) -> u128 {
        self.0.neg(a)
    }
    fn mul(&self, a: u128, b: u128) -> u128 {
        self.0.mul(a, b)
    }
    fn inv(&self, a: u128) -> Option<u128> {
        self.0.inv(a)
    }
}

fn check<F: FiniteField, S: FiniteField<Elem: TryFrom<u128> + Into<u128>>>(
    field: Result<F, FieldError>,
    subfield: Result<S, FieldError>,
) {
    check_over(field.unwrap(), Small(Arc::new(Erased(subfield.unwrap()))));
}

fn check_over<F: FiniteField>(f: F, small: Small) {
    let (q, mut rng) = (small.0.units() as u64 + 1, Rng::seed_from_u64(1));
    let e = Extension::new(f.clone(), q).unwrap();
    let (m, own) = (e.degree(), u128::from);
    for _ in 0..20 {
        let [a, b] = [(); 2].map(|()| rng.random_range(0..q));
        let embedded = |element: u128| e.scalar(element as u64).unwrap();
        assert_eq!(
            embedded(small.mul(own(a), own(b))),
            f.mul(embedded(own(a)), embedded(own(b))),
            "{e:?}"
        );
        assert_eq!(embedded(small.add(own(a), own(b))), f.add(embedded(own(a)), embedded(own(b))));

        let element = f.element(rng.random_range(0..=f.units())).unwrap();
        let power = rng.random_range(0..2 * m);
        let expected = (0..power).fold(element, |a, _| f.pow(a, q.into()));
        assert_eq!(e.frobenius(element, power as isize), expected, "{e:?}");
        assert_eq!(e.frobenius(expected, -(power as isize)), element);
        let coordinates = e.coordinates(element);
        let sum = coordinates
            .iter()
            .rev()
            .fold(f.zero(), |sum, &c| f.add(f.mul(sum, f.alpha()), e.scalar(c).unwrap()));
        assert_eq!((sum, e.from_coordinates(&coordinates)), (element, Some(element)));

        // Vectors of two elements, with a short basis so that they are often dependent.
        let basis: Vec<_> = (0..2 * rng.random_range(1..6))
            .map(|_| f.element(rng.random_range(0..=f.units())).unwrap())
            .collect();
        let mut entries = vec![f.zero(); 8];
        for vector in entries.chunks_mut(2) {
            basis
                .chunks(2)
                .for_each(|part| f.axpy(vector, e.scalar(rng.random_range(0..q)).unwrap(), part));
        }
        let scalars: Vec<u64> = entries.iter().flat_map(|&entry| e.coordinates(entry)).collect();
        let rank = |width: usize| {
            Matrix::from_fn(8 / width, width * m, |i, j| own(scalars[i * width * m + j]))
                .rank(&small)
        };
        assert_eq!((e.rank(&entries), e.rank_of_vectors(&entries, 2)), (rank(1), rank(2)));
    }
    let fixed = e.kernel(|a| f.sub(e.frobenius(a, 1), a));
    assert!(fixed.len() == 1 && e.rank(&[fixed[0], f.one()]) == 1);
    assert_eq!((e.scalar(q), e.from_coordinates(&vec![0; m + 1])), (None, None));
}

#[test]
fn scalars_powers_coordinates_and_ranks() {
    check(Binary8::new(6), Binary8::new(2));
    check(Binary8::with_modulus(8, 0x11B), Binary8::new(4));
    check(Binary16::new(16), Binary8::new(1));
    check(Binary64::new(60), Binary8::new(3));
    check(Binary128::new(127), Binary8::new(1));
    check(Binary128::new(128), Binary16::new(16));
    check(OddExtension::new(3, 6), OddExtension::new(3, 2));
    check(OddExtension::new(5, 12), OddExtension::new(5, 3));
    check(OddExtension::new(3, 20), Prime32::new(3));
    check(OddExtension::new(65521, 3), Prime32::new(65521));
    check(Prime32::new(7), Prime32::new(7));
    for order in [0, 1, 3, 16, 128] {
        assert!(matches!(
            Extension::new(Binary8::new(6).unwrap(), order),
            Err(FieldError::Subfield { .. })
        ));
    }
}
