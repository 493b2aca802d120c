//! The laws that every field obeys, against big-integer polynomial arithmetic, and every kernel
//! against scalar loops at every length and alignment.

use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_field::*;

use crate::subject::{Erased, Numbers, Subject, Update};

fn random(f: &dyn Subject, rng: &mut Rng, len: usize) -> Numbers {
    let number = |rng: &mut Rng| match rng.random_range(0..8) {
        0 => 0,
        1 => f.units(),
        _ => rng.random_range(0..=f.units()),
    };
    (0..len).map(|_| number(rng)).collect()
}

/// Sum and product by long multiplication and long division of digit vectors.
fn reference(f: &dyn Subject, a: u128, b: u128) -> (u128, u128) {
    let (p, m) = (BigUint::from(f.characteristic()), f.degree() as usize);
    let digits =
        |n: u128| -> Vec<_> { (0..m).map(|i| BigUint::from(n) / p.pow(i as u32) % &p).collect() };
    let number = |digits: &[BigUint]| {
        u128::try_from(digits.iter().rev().fold(BigUint::ZERO, |n, d| n * &p + d % &p)).unwrap()
    };
    let (a, b, tail) = (digits(a), digits(b), digits(f.modulus().unwrap_or(0)));
    let sum: Vec<_> = a.iter().zip(&b).map(|(a, b)| a + b).collect();
    let mut product = vec![BigUint::ZERO; 2 * m];
    for i in 0..m {
        for j in 0..m {
            product[i + j] += &a[i] * &b[j];
        }
    }
    for top in (m..2 * m).rev() {
        let factor = &p - &product[top] % &p;
        for j in 0..m {
            product[top - m + j] += &factor * &tail[j];
        }
    }
    (number(&sum), number(&product[..m]))
}

fn laws(f: &dyn Subject, rng: &mut Rng) {
    for round in 0..300 {
        let [a, b, c] = random(f, rng, 3)[..] else { unreachable!() };
        if round < 40 {
            assert_eq!((f.add(a, b), f.mul(a, b)), reference(f, a, b), "{f:?}: {a}, {b}");
            assert_eq!(f.mul(f.pow(a, f.units()), a), a);
        }
        assert_eq!(f.mul(a, b), f.mul(b, a));
        assert_eq!(f.mul(f.mul(a, b), c), f.mul(a, f.mul(b, c)));
        assert_eq!(f.mul(a, f.add(b, c)), f.add(f.mul(a, b), f.mul(a, c)));
        assert_eq!(f.add(f.sub(a, b), b), a);
        assert_eq!(f.add(a, f.neg(a)), 0);
        assert_eq!(f.inv(a).map(|inverse| f.mul(a, inverse)), (a != 0).then_some(1));
        assert!(f.has_element(a));
        let count: u64 = rng.random();
        assert_eq!(f.times_one(count), (count % f.characteristic()).into());
    }
    assert!(f.units().checked_add(1).is_none_or(|order| !f.has_element(order)));
}

fn slice_kernels(f: &dyn Subject, rng: &mut Rng) {
    let lanes = 32 / f.element_size();
    for len in (0..=3 * lanes + 34).chain([257, 300]) {
        let (xs, ys) = (random(f, rng, len + 2 * lanes), random(f, rng, len + 2 * lanes));
        for offset in 0..lanes {
            let a = random(f, rng, 1)[0];
            let (x, at) = (&xs[offset..][..len], (offset * 7 + len) % lanes);
            let check = |kernel: Update, x_end: usize, scalar: &dyn Fn(u128, u128) -> u128| {
                let found = f.update(kernel, (&ys, at..at + len), (&xs, offset..x_end));
                let mut expected = ys.clone();
                (0..len).for_each(|i| expected[at + i] = scalar(ys[at + i], x[i]));
                assert_eq!(found, expected, "{f:?}, {kernel:?}, length {len}, offset {offset}");
            };
            let end = offset + len;
            check(Update::Axpy(a), end, &|y, x| f.add(y, f.mul(a, x)));
            check(Update::Axpy(a), xs.len(), &|y, x| f.add(y, f.mul(a, x)));
            check(Update::Scale(a), end, &|y, _| f.mul(a, y));
            check(Update::MulEach, end, &|y, x| f.mul(y, x));
            let dot = x.iter().zip(&ys[at..]).fold(0, |sum, (&x, &y)| f.add(sum, f.mul(x, y)));
            assert_eq!(f.dot((&xs, offset..end), (&ys, at..ys.len())), dot, "{f:?}, length {len}");
            let zeros = f.find_zeros((&xs, offset..end));
            assert!(zeros.into_iter().eq((0..len).filter(|&i| x[i] == 0)));
        }
        let inverses = f.update(Update::InvEach, (&xs, 0..xs.len()), (&[], 0..0));
        for (&x, inverse) in xs.iter().zip(inverses) {
            assert!(if x == 0 { inverse == x } else { f.mul(x, inverse) == 1 });
        }
    }
    let highest = [f.units(); 1000];
    let expected = f.mul(f.times_one(1000), f.mul(f.units(), f.units()));
    assert_eq!(f.dot((&highest, 0..1000), (&highest, 0..1000)), expected);
}

fn matrix_kernels(f: &dyn Subject, rng: &mut Rng) {
    for columns in (0..70).chain([127, 128, 129, 255, 300]) {
        let rows = rng.random_range(1..9);
        let (entries, vector) = (random(f, rng, rows * columns), random(f, rng, rows));
        let product = |vector: &[u128]| -> Vec<_> {
            let term = |i: usize, j: usize| f.mul(vector[i], entries[i * columns + j]);
            (0..columns)
                .map(|j| (0..vector.len()).fold(0, |sum, i| f.add(sum, term(i, j))))
                .collect()
        };
        for (used, wanted) in [(rows, columns), (rows / 2, rng.random_range(0..=columns))] {
            let dirt = random(f, rng, wanted);
            let out = f.mul_prepared(None, &vector[..used], columns, &entries, &dirt);
            assert_eq!(out, product(&vector[..used])[..wanted], "{f:?}, {columns} columns");
        }
        let (indices, values): (Vec<_>, Vec<_>) = vector.iter().copied().enumerate().rev().unzip();
        let dirt = random(f, rng, columns);
        let out = f.mul_prepared(Some(&indices), &values, columns, &entries, &dirt);
        assert_eq!(out, product(&vector));

        let inputs: Vec<_> =
            (0..rows).map(|i| entries[i * columns..][..columns].to_vec()).collect();
        let dirt = vec![random(f, rng, columns); 1 + columns % 6];
        let weights = random(f, rng, rows * dirt.len());
        let outputs = f.combine_rows(&weights, &inputs, &dirt);
        assert_eq!(outputs, weights.chunks(rows).map(product).collect::<Vec<_>>());
    }
}

/// The reference computes in `quick`, the same field with the instructions that it detects.
fn products(f: &dyn Subject, quick: &dyn Subject, rng: &mut Rng, longest: usize) {
    for round in 0..60 {
        let most = [4, 40, 150, longest][if round < 52 { round % 3 } else { 3 }];
        let (a_len, b_len) = (rng.random_range(0..=most), rng.random_range(0..=most));
        let (a, b) = (random(f, rng, a_len), random(f, rng, b_len));
        let mut full = vec![0; 4 * most + 4];
        for (i, &a) in a.iter().enumerate() {
            for (j, &b) in b.iter().enumerate() {
                full[i + j] = quick.add(full[i + j], quick.mul(a, b));
            }
        }
        let span = a.len() + b.len() + 2;
        for (first, len) in [(0, span), (rng.random_range(0..span), rng.random_range(0..span))] {
            let out = f.convolve(&a, &b, first, &random(f, rng, len));
            assert_eq!(out, full[first..][..len], "{f:?}: {a_len} by {b_len}, from {first}");
        }
    }
}

/// Lengths on both sides of the transforms' sizes. The reference is `axpy`, which is tested above.
fn long_products(f: &dyn Subject, quick: &dyn Subject, rng: &mut Rng, longest: usize) {
    for round in 0..24 {
        let [rows, inner, columns] =
            [(); 3].map(|()| if round < 14 { 1 } else { rng.random_range(1..4) });
        let base = (longest >> rng.random_range(0..4)) / inner;
        let common = [base, base + 1, base + base / 5, base + base / 2][round % 4];
        let mut entries = |count: usize| -> Vec<_> {
            let mut entry = |_| {
                let len =
                    [0, rng.random_range(0..=common), common][rng.random_range(0..9usize).min(2)];
                // The highest elements give the largest sums over the integers.
                if round % 7 == 0 { vec![f.units(); len] } else { random(f, rng, len) }
            };
            (0..count).map(&mut entry).collect()
        };
        let (a, b) = (entries(rows * inner), entries(inner * columns));
        let entry = |place: usize| {
            let mut sum = vec![0; 4 * common];
            for k in 0..inner {
                let (a, b) = (&a[place / columns * inner + k], &b[k * columns + place % columns]);
                sum = quick.add_product(&sum, a, b);
            }
            sum
        };
        let full: Vec<_> = (0..rows * columns).map(entry).collect();
        let anywhere = (rng.random_range(0..2 * common), rng.random_range(0..2 * common));
        for (first, len) in [(0, 2 * common), (0, common), (common / 2, common), anywhere] {
            let dirt = vec![random(f, rng, len); rows * columns];
            let out = f.convolve_matrices(inner, &a, &b, first, &dirt);
            let is_right = out.iter().zip(&full).all(|(out, full)| out == &full[first..][..len]);
            assert!(is_right, "{f:?}: round {round}, length {common}, {len} from {first}");
        }
    }
}

fn check_form(f: &dyn Subject, quick: &dyn Subject) {
    let mut rng = Rng::seed_from_u64(f.units() as u64);
    laws(f, &mut rng);
    slice_kernels(f, &mut rng);
    matrix_kernels(f, &mut rng);
    let is_slow = f.degree() > 16 || (f.degree() > 1 && f.units() > 65535);
    products(f, quick, &mut rng, if is_slow { 200 } else { 900 });
    let has_kernels = f.is_vectorized() && (f.characteristic() == 2 || f.degree() == 1);
    let longest = if f.degree() <= 8 && f.characteristic() == 2 { 4096 } else { 2048 };
    let shortening = match (is_slow, has_kernels) {
        (true, _) => 8,
        (false, false) => 4,
        (false, true) => 1,
    };
    long_products(f, quick, &mut rng, longest / shortening);
}

fn suite<F: FiniteField<Elem: TryFrom<u128> + Into<u128>>>(field: Result<F, FieldError>) {
    let detected = Erased(field.unwrap());
    check_form(&detected, &detected);
    if detected.is_vectorized() {
        check_form(&Erased(detected.0.clone().portable()), &detected);
    }
}

#[test]
fn binary8() {
    (1..=8).for_each(|degree| suite(Binary8::new(degree)));
    suite(Binary8::with_modulus(8, 0x11B));
}

/// The suite reaches only the best instructions and the portable code. Long products are left to
/// it: they come down to these kernels.
#[test]
fn byte_kernels_with_every_set_of_instructions() {
    for set in crate::common::instruction_sets() {
        for (degree, modulus) in [(8, 0x187), (5, 0x25)] {
            let field = Binary8::with_modulus(degree, modulus).unwrap();
            let (f, portable) =
                (Erased(field.clone().with_instructions(set)), Erased(field.portable()));
            let mut rng = Rng::seed_from_u64(0);
            slice_kernels(&f, &mut rng);
            matrix_kernels(&f, &mut rng);
            products(&f, &portable, &mut rng, 200);
        }
    }
}

#[test]
fn binary16() {
    [1, 5, 9, 12, 15, 16].into_iter().for_each(|degree| suite(Binary16::new(degree)));
    suite(Binary16::with_modulus(16, 0x1002B));
}

#[test]
fn binary64() {
    [1, 17, 32, 63, 64].into_iter().for_each(|degree| suite(Binary64::new(degree)));
    // Every coefficient is one: the densest modulus there is.
    suite(Binary64::with_modulus(60, (1 << 61) - 1));
}

#[test]
fn binary128() {
    [3, 65, 127, 128].into_iter().for_each(|degree| suite(Binary128::new(degree)));
    suite(Binary128::with_modulus(106, (1 << 107) - 1));
    suite(Binary128::with_modulus(128, 1 << 127 | 1 << 126 | 1 << 121 | 1));
}

#[test]
fn prime32() {
    for prime in [2, 3, 17, 257, 65537, 998_244_353, 2_013_265_921, (1 << 31) - 1, 4_294_967_291] {
        suite(Prime32::new(prime));
    }
}

/// The longest of these transforms are split into pieces for the cache, which the suite's are not.
#[test]
fn products_of_every_transform_size_take_the_right_values() {
    let mut rng = Rng::seed_from_u64(0);
    for prime in [998_244_353, 2_013_265_921] {
        let field = Prime32::new(prime).unwrap();
        let prime = u128::from(prime);
        for f in [Erased(field.clone()), Erased(field.portable())] {
            for len in (5..=14).map(|log_len| 1 << log_len) {
                let (a, b) = (random(&f, &mut rng, len), random(&f, &mut rng, len));
                let product = f.convolve(&a, &b, 0, &vec![0; 2 * len - 1]);
                let point = rng.random_range(2..prime);
                let value =
                    |terms: &[u128]| terms.iter().rfold(0, |sum, c| (sum * point + c) % prime);
                assert_eq!(value(&product), value(&a) * value(&b) % prime, "{f:?}: {len}");
            }
        }
    }
}

#[test]
fn prime64() {
    for prime in [2, 929, (1 << 60) - 93, (1 << 63) - 25, (1 << 63) + 29, u64::MAX - 58] {
        suite(Prime64::new(prime));
    }
}

#[test]
fn odd_extension() {
    for (prime, degree) in
        [(3, 2), (3, 10), (251, 2), (257, 2), (5, 8), (2_642_239, 3), (4_294_967_291, 2)]
    {
        suite(OddExtension::new(prime, degree));
    }
    // 2x^2 + 2 is not monic, and x is not primitive modulo it.
    suite(OddExtension::with_modulus(3, 2, 20));
    laws(&Erased(OddExtension::new(3, 40).unwrap()), &mut Rng::seed_from_u64(0));
}

#[test]
fn any_field_of_64_bits() {
    suite(Binary64::new(17).map(AnyField64::from));
    suite(Prime64::new(u64::MAX - 58).map(AnyField64::from));
    suite(OddExtension::new(3, 2).map(AnyField64::from));
}

/// Without this, a broken detection would leave every vector kernel untested.
#[test]
fn the_instructions_of_this_processor_are_used() {
    #[cfg(target_arch = "x86_64")]
    let expected = [is_x86_feature_detected!("avx2") && is_x86_feature_detected!("pclmulqdq"); 4];
    #[cfg(target_arch = "aarch64")]
    let expected = [true, true, std::arch::is_aarch64_feature_detected!("aes"), false];
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let expected = [false; 4];
    let found = [
        Binary8::new(8).unwrap().is_vectorized(),
        Binary16::new(16).unwrap().is_vectorized(),
        Binary64::new(64).unwrap().is_vectorized(),
        Prime32::new(17).unwrap().is_vectorized(),
    ];
    assert_eq!(found, expected);
}
