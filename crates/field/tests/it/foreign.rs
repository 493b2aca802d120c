//! Matrices that another field prepared, and values that are not elements.

use weftcode_field::*;

/// A user's field: the arithmetic of `F` with every default kernel.
#[derive(Clone)]
struct Plain<F>(F);

impl<F: Field> Field for Plain<F> {
    type Elem = F::Elem;

    fn zero(&self) -> F::Elem {
        self.0.zero()
    }
    fn one(&self) -> F::Elem {
        self.0.one()
    }
    fn add(&self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.0.add(a, b)
    }
    fn sub(&self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.0.sub(a, b)
    }
    fn neg(&self, a: F::Elem) -> F::Elem {
        self.0.neg(a)
    }
    fn mul(&self, a: F::Elem, b: F::Elem) -> F::Elem {
        self.0.mul(a, b)
    }
    fn inv(&self, a: F::Elem) -> Option<F::Elem> {
        self.0.inv(a)
    }
}

/// `f` multiplies by what `other` prepared. The entries are elements of both.
fn multiplies_rightly<E: Copy + Eq + From<u8> + std::fmt::Debug>(
    f: &impl Field<Elem = E>,
    other: &impl Field<Elem = E>,
) {
    let [a, b] = [7, 201].map(E::from);
    check_products(&|x, y| f.add(f.mul(a, x), f.mul(b, y)), &|entries, dense, sparse| {
        let matrix = other.prepare(dense.len(), entries);
        f.mul_prepared(&[a, f.zero(), b], &matrix, dense);
        f.mul_prepared_sparse(&[2, 9, 0], &[b, f.one(), a], &matrix, sparse);
    });
}

/// Takes a matrix of three rows, and writes its product by the dense and by the sparse kernel.
type Products<'a, E> = &'a dyn Fn(&[E], &mut [E], &mut [E]);

/// Both products must be `combine` of the first and the last row.
#[inline(never)]
fn check_products<E: Copy + Eq + From<u8> + std::fmt::Debug>(
    combine: &dyn Fn(E, E) -> E,
    products: Products<E>,
) {
    for columns in (0..=70).chain([129]) {
        let entries: Vec<E> = (0..3 * columns).map(|i| E::from((i * 37 % 251) as u8)).collect();
        let expected: Vec<E> =
            (0..columns).map(|j| combine(entries[j], entries[2 * columns + j])).collect();
        let (mut dense, mut sparse) = (vec![E::from(1); columns], vec![E::from(1); columns]);
        products(&entries, &mut dense, &mut sparse);
        assert_eq!(dense, expected, "{columns} columns");
        assert_eq!(sparse, expected, "{columns} columns, sparse");
    }
}

fn shares_with_a_plain_field<F: FiniteField<Elem: From<u8>>>(f: F) {
    let plain = Plain(f.clone());
    multiplies_rightly(&f, &plain);
    multiplies_rightly(&f.clone().portable(), &plain);
    multiplies_rightly(&plain, &f);
}

#[test]
fn every_field_multiplies_by_the_matrices_of_others() {
    shares_with_a_plain_field(Binary8::new(8).unwrap());
    shares_with_a_plain_field(Binary16::new(16).unwrap());
    shares_with_a_plain_field(Prime32::new(257).unwrap());
    shares_with_a_plain_field(Binary128::new(100).unwrap());
    multiplies_rightly(&Binary8::new(8).unwrap(), &Binary8::with_modulus(8, 0x11B).unwrap());
    let (binary, prime) = (Binary64::new(40).unwrap(), Prime64::new(257).unwrap());
    let odd = OddExtension::new(3, 6).unwrap();
    multiplies_rightly(&binary, &prime);
    multiplies_rightly(&prime, &odd);
    multiplies_rightly(&odd, &binary);
}

fn copes_with<F: FiniteField>(f: Result<F, FieldError>, strangers: [F::Elem; 3]) {
    let f = f.unwrap();
    let mut values = [&strangers[..], &[f.alpha()]].concat().repeat(10);
    f.mul_prepared(&strangers, &f.prepare(20, &values), &mut [f.zero(); 20]);

    let mut inverses = values.clone();
    f.inv_each(&mut inverses);
    assert_eq!(f.mul(inverses[3], f.alpha()), f.one(), "a stranger spoiled its batch in {f:?}");
    f.canonicalize(&mut values);
    assert_eq!((f.find_invalid(&values), values[3]), (None, f.alpha()), "{f:?}");
}

#[test]
fn values_outside_the_field_spoil_only_themselves() {
    copes_with(Binary8::new(4), [16, 0x13, u8::MAX]);
    copes_with(Binary16::new(10), [1 << 10, 0x46F, u16::MAX]);
    copes_with(Binary64::new(20), [1 << 20, 1 << 63, u64::MAX]);
    copes_with(Binary128::new(70), [1 << 70, 1 << 127, u128::MAX]);
    copes_with(Prime32::new(17), [17, 34, u32::MAX]);
    copes_with(Prime64::new(929), [929, 1 << 63, u64::MAX]);
    copes_with(OddExtension::new(3, 2), [9, 1 << 16, u64::MAX]);
    copes_with(OddExtension::new(257, 2), [257 * 257, 1 << 63, u64::MAX]);

    let mut values = [17, 20, 3, u32::MAX];
    Prime32::new(17).unwrap().canonicalize(&mut values);
    assert_eq!(values, [0, 3, 3, u32::MAX % 17]);
}
