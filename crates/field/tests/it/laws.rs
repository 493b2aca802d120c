//! The laws that every field obeys, against big-integer polynomial arithmetic, and every kernel
//! against scalar loops at every length and alignment.

use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode_field::*;

fn random<F: FiniteField>(f: &F, rng: &mut Rng, len: usize) -> Vec<F::Elem> {
    let number = |rng: &mut Rng| match rng.random_range(0..8) {
        0 => 0,
        1 => f.units(),
        _ => rng.random_range(0..=f.units()),
    };
    (0..len).map(|_| f.element(number(rng)).unwrap()).collect()
}

/// Sum and product by long multiplication and long division of digit vectors.
fn reference<F: FiniteField>(f: &F, a: u128, b: u128) -> (u128, u128) {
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

fn laws<F: FiniteField>(f: &F, rng: &mut Rng) {
    for round in 0..300 {
        let [a, b, c] = random(f, rng, 3)[..] else { unreachable!() };
        if round < 40 {
            let ours = (f.number(f.add(a, b)), f.number(f.mul(a, b)));
            assert_eq!(ours, reference(f, f.number(a), f.number(b)), "{f:?}: {a:?}, {b:?}");
            assert_eq!(f.mul(f.pow(a, f.units()), a), a);
        }
        assert_eq!(f.mul(a, b), f.mul(b, a));
        assert_eq!(f.mul(f.mul(a, b), c), f.mul(a, f.mul(b, c)));
        assert_eq!(f.mul(a, f.add(b, c)), f.add(f.mul(a, b), f.mul(a, c)));
        assert_eq!(f.add(f.sub(a, b), b), a);
        assert_eq!(f.add(a, f.neg(a)), f.zero());
        assert_eq!(f.inv(a).map(|inverse| f.mul(a, inverse)), (a != f.zero()).then_some(f.one()));
        let count: u64 = rng.random();
        assert_eq!(f.number(f.times_one(count)), (count % f.characteristic()).into());
    }
    assert_eq!(f.units().checked_add(1).and_then(|order| f.element(order)), None);
}

fn slice_kernels<F: FiniteField>(f: &F, rng: &mut Rng) {
    let lanes = 32 / size_of::<F::Elem>();
    for len in (0..=3 * lanes + 34).chain([257, 300]) {
        let (xs, ys) = (random(f, rng, len + 2 * lanes), random(f, rng, len + 2 * lanes));
        for offset in 0..lanes {
            let a = random(f, rng, 1)[0];
            let (x, at) = (&xs[offset..][..len], (offset * 7 + len) % lanes);
            let check = |kernel: &dyn Fn(&mut [F::Elem]),
                         scalar: &dyn Fn(F::Elem, F::Elem) -> F::Elem| {
                let (mut found, mut expected) = (ys.clone(), ys.clone());
                kernel(&mut found[at..at + len]);
                (0..len).for_each(|i| expected[at + i] = scalar(ys[at + i], x[i]));
                assert_eq!(found, expected, "{f:?}, length {len}, offset {offset}");
            };
            check(&|y| f.axpy(y, a, x), &|y, x| f.add(y, f.mul(a, x)));
            check(&|y| f.axpy(y, a, &xs[offset..]), &|y, x| f.add(y, f.mul(a, x)));
            check(&|y| f.scale(y, a), &|y, _| f.mul(a, y));
            check(&|y| f.mul_each(y, x), &|y, x| f.mul(y, x));
            let dot =
                x.iter().zip(&ys[at..]).fold(f.zero(), |sum, (&x, &y)| f.add(sum, f.mul(x, y)));
            assert_eq!(f.dot(x, &ys[at..]), dot, "{f:?}, length {len}");
            let mut zeros = Vec::new();
            f.find_zeros(x, &mut zeros);
            assert!(zeros.into_iter().eq((0..len).filter(|&i| x[i] == f.zero())));
        }
        let mut inverses = xs.clone();
        f.inv_each(&mut inverses);
        for (&x, inverse) in xs.iter().zip(inverses) {
            assert!(if x == f.zero() { inverse == x } else { f.mul(x, inverse) == f.one() });
        }
    }
    let highest = vec![f.element(f.units()).unwrap(); 1000];
    assert_eq!(f.dot(&highest, &highest), f.mul(f.times_one(1000), f.mul(highest[0], highest[0])));
}

fn matrix_kernels<F: FiniteField>(f: &F, rng: &mut Rng) {
    for columns in (0..70).chain([127, 128, 129, 255, 300]) {
        let rows = rng.random_range(1..9);
        let (entries, vector) = (random(f, rng, rows * columns), random(f, rng, rows));
        let product = |vector: &[F::Elem]| -> Vec<_> {
            let term = |i: usize, j: usize| f.mul(vector[i], entries[i * columns + j]);
            (0..columns)
                .map(|j| (0..vector.len()).fold(f.zero(), |sum, i| f.add(sum, term(i, j))))
                .collect()
        };
        let matrix = f.prepare(columns, &entries);
        for (used, wanted) in [(rows, columns), (rows / 2, rng.random_range(0..=columns))] {
            let mut out = random(f, rng, wanted);
            f.mul_prepared(&vector[..used], &matrix, &mut out);
            assert_eq!(out, product(&vector[..used])[..wanted], "{f:?}, {columns} columns");
        }
        let (indices, values): (Vec<_>, Vec<_>) = vector.iter().copied().enumerate().rev().unzip();
        let mut out = random(f, rng, columns);
        f.mul_prepared_sparse(&indices, &values, &matrix, &mut out);
        assert_eq!(out, product(&vector));

        let inputs: Vec<_> = (0..rows).map(|i| &entries[i * columns..][..columns]).collect();
        let mut outputs = vec![random(f, rng, columns); 1 + columns % 6];
        let weights = random(f, rng, rows * outputs.len());
        f.combine_rows(
            &weights,
            &inputs,
            &mut outputs.iter_mut().map(|o| &mut o[..]).collect::<Vec<_>>(),
        );
        assert_eq!(outputs, weights.chunks(rows).map(product).collect::<Vec<_>>());
    }
}

fn products<F: FiniteField>(f: &F, rng: &mut Rng, longest: usize) {
    for round in 0..60 {
        let most = [4, 40, 150, longest][if round < 52 { round % 3 } else { 3 }];
        let (a_len, b_len) = (rng.random_range(0..=most), rng.random_range(0..=most));
        let (a, b) = (random(f, rng, a_len), random(f, rng, b_len));
        let mut full = vec![f.zero(); 4 * most + 4];
        for (i, &a) in a.iter().enumerate() {
            for (j, &b) in b.iter().enumerate() {
                full[i + j] = f.add(full[i + j], f.mul(a, b));
            }
        }
        let span = a.len() + b.len() + 2;
        for (first, len) in [(0, span), (rng.random_range(0..span), rng.random_range(0..span))] {
            let mut out = random(f, rng, len);
            f.convolve(&a, &b, first, &mut out);
            assert_eq!(out, full[first..][..len], "{f:?}: {a_len} by {b_len}, from {first}");
        }
    }
}

/// Lengths on both sides of the transforms' sizes. The reference is `axpy`, which is tested above.
fn long_products<F: FiniteField>(f: &F, rng: &mut Rng, longest: usize) {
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
                if round % 7 == 0 {
                    vec![f.element(f.units()).unwrap(); len]
                } else {
                    random(f, rng, len)
                }
            };
            (0..count).map(&mut entry).collect()
        };
        let (a, b) = (entries(rows * inner), entries(inner * columns));
        let entry = |place: usize| {
            let mut sum = vec![f.zero(); 4 * common];
            for k in 0..inner {
                for (degree, &c) in a[place / columns * inner + k].iter().enumerate() {
                    f.axpy(&mut sum[degree..], c, &b[k * columns + place % columns]);
                }
            }
            sum
        };
        let full: Vec<_> = (0..rows * columns).map(entry).collect();
        let [a, b] = [&a, &b].map(|m| m.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let anywhere = (rng.random_range(0..2 * common), rng.random_range(0..2 * common));
        for (first, len) in [(0, 2 * common), (0, common), (common / 2, common), anywhere] {
            let mut out = vec![random(f, rng, len); rows * columns];
            let mut windows: Vec<_> = out.iter_mut().map(Vec::as_mut_slice).collect();
            f.convolve_matrices(inner, &a, &b, first, &mut windows);
            let is_right = out.iter().zip(&full).all(|(out, full)| out == &full[first..][..len]);
            assert!(is_right, "{f:?}: round {round}, length {common}, {len} from {first}");
        }
    }
}

fn suite<F: FiniteField>(field: Result<F, FieldError>) {
    let field = field.unwrap();
    let portable = field.is_vectorized().then(|| field.clone().portable());
    for f in [field].into_iter().chain(portable) {
        let mut rng = Rng::seed_from_u64(f.units() as u64);
        laws(&f, &mut rng);
        slice_kernels(&f, &mut rng);
        matrix_kernels(&f, &mut rng);
        let slow = f.degree() > 16 || (f.degree() > 1 && f.units() > 65535);
        products(&f, &mut rng, if slow { 200 } else { 900 });
        let quick = f.is_vectorized() && (f.characteristic() == 2 || f.degree() == 1);
        let longest = if f.degree() <= 8 && f.characteristic() == 2 { 4096 } else { 2048 };
        long_products(
            &f,
            &mut rng,
            longest
                / if slow {
                    8
                } else if quick {
                    1
                } else {
                    4
                },
        );
    }
}

#[test]
fn binary8() {
    (1..=8).for_each(|degree| suite(Binary8::new(degree)));
    suite(Binary8::with_modulus(8, 0x11B));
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
    laws(&OddExtension::new(3, 40).unwrap(), &mut Rng::seed_from_u64(0));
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
