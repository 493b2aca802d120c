use crate::integer::prime_factors;
use crate::{Field, quotient};

pub(crate) mod sealed {
    #[allow(unreachable_pub, reason = "a supertrait of a public trait must be public")]
    pub trait Sealed {}
}

/// One of this crate's fields, GF(p^m), with its elements numbered from 0.
///
/// The number of an element has the element's coefficients as its base-p digits.
///
/// ```
/// use weftcode_field::{Field, FiniteField, OddExtension};
///
/// let f = OddExtension::new(3, 2)?;
/// assert_eq!((f.characteristic(), f.degree(), f.units()), (3, 2, 8));
/// assert_eq!(f.element(5), Some(5)); // 5 = 1 * 3 + 2 stands for x + 2
/// assert_eq!(f.times_one(5), 2); // but 1 + 1 + 1 + 1 + 1 = 2
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
pub trait FiniteField:
    Field + core::fmt::Debug + core::fmt::Display + sealed::Sealed + 'static
{
    /// The characteristic: the prime p of GF(p^m).
    fn characteristic(&self) -> u64;

    /// The degree over the prime field: the m of GF(p^m).
    fn degree(&self) -> u32;

    /// The monic modulus as an integer, or `None` for `Prime32` and `Prime64`.
    /// At degree 128 the leading term does not fit and is left out.
    fn modulus(&self) -> Option<u128>;

    /// The number of nonzero elements, p^m - 1, which is also the highest element number.
    fn units(&self) -> u128;

    /// The element with this number, if there is one.
    fn element(&self, number: u128) -> Option<Self::Elem>;

    /// The number of an element, from 0 to [`Self::units`]. It undoes [`Self::element`].
    fn number(&self, element: Self::Elem) -> u128;

    /// This field without vector instructions. It gives the same results, more slowly.
    #[must_use]
    fn portable(self) -> Self;

    /// Whether the kernels use vector instructions.
    fn is_vectorized(&self) -> bool;

    /// The element of least number whose powers are all the nonzero elements.
    fn primitive_element(&self) -> Self::Elem {
        // No element of the prime field generates an extension.
        let first = if self.degree() == 1 { 1 } else { self.characteristic().into() };
        let factors = prime_factors(self.units());
        (first..=self.units())
            .filter_map(|number| self.element(number))
            .find(|&a| {
                quotient::has_order(self.units(), &factors, |e| self.pow(a, e) == self.one())
            })
            .expect("the units of a finite field are cyclic")
    }

    /// The conventional generator: the least primitive root of a prime field, else x.
    /// It is primitive unless the modulus was chosen otherwise.
    fn alpha(&self) -> Self::Elem {
        match self.element(self.characteristic().into()) {
            Some(x) => x,
            None => self.primitive_element(),
        }
    }
}

/// Seals a field whose elements are their own numbers, and gives it `Debug`, `Display` and `Eq`.
macro_rules! describe_field {
    ($field:ty) => {
        impl crate::finite::sealed::Sealed for $field {}

        impl core::fmt::Display for $field {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                match self.degree() {
                    1 => write!(f, "GF({})", self.characteristic()),
                    degree => write!(f, "GF({}^{degree})", self.characteristic()),
                }
            }
        }

        impl core::fmt::Debug for $field {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                match self.modulus() {
                    Some(tail) if self.degree() == 128 => write!(f, "{self} modulo 2^128 + {tail}"),
                    Some(modulus) => write!(f, "{self} modulo {modulus}"),
                    None => write!(f, "{self}"),
                }
            }
        }

        impl PartialEq for $field {
            fn eq(&self, other: &Self) -> bool {
                self.units() == other.units() && self.modulus() == other.modulus()
            }
        }

        impl Eq for $field {}
    };
}

/// The methods of `Field` that only say that elements are the integers from 0 to `units`.
macro_rules! integer_elements {
    ($elem:ty) => {
        type Elem = $elem;

        #[inline]
        fn zero(&self) -> $elem {
            0
        }

        #[inline]
        fn one(&self) -> $elem {
            1
        }

        fn log2_order(&self) -> Option<f64> {
            Some(f64::from(self.degree()) * libm::log2(self.characteristic() as f64))
        }

        #[inline]
        fn find_invalid(&self, values: &[$elem]) -> Option<usize> {
            fn find_above(values: &[$elem], highest: $elem) -> Option<usize> {
                // The scan without an early exit vectorizes.
                if !values.iter().fold(false, |bad, &value| bad | (value > highest)) {
                    return None;
                }
                values.iter().position(|&value| value > highest)
            }
            let highest = self.units() as $elem;
            if highest == <$elem>::MAX { None } else { find_above(values, highest) }
        }
    };
}

/// The methods of `FiniteField` that go with `integer_elements`.
macro_rules! integer_numbering {
    ($elem:ty) => {
        #[inline]
        fn element(&self, number: u128) -> Option<$elem> {
            (number <= self.units()).then_some(number as $elem)
        }

        #[inline]
        fn number(&self, element: $elem) -> u128 {
            element.into()
        }
    };
}

/// Addition for a field with a member `prime`.
macro_rules! modular_addition {
    ($elem:ty) => {
        #[inline]
        fn add(&self, a: $elem, b: $elem) -> $elem {
            self.sub(a, self.prime.wrapping_sub(b))
        }

        #[inline]
        fn sub(&self, a: $elem, b: $elem) -> $elem {
            a.wrapping_sub(b).wrapping_add(core::hint::select_unpredictable(a < b, self.prime, 0))
        }

        #[inline]
        fn neg(&self, a: $elem) -> $elem {
            self.sub(0, a)
        }
    };
}

/// Addition in characteristic 2.
macro_rules! xor_addition {
    ($elem:ty) => {
        #[inline]
        fn add(&self, a: $elem, b: $elem) -> $elem {
            a ^ b
        }

        #[inline]
        fn sub(&self, a: $elem, b: $elem) -> $elem {
            a ^ b
        }

        #[inline]
        fn neg(&self, a: $elem) -> $elem {
            a
        }

        #[inline]
        fn times_one(&self, count: u64) -> $elem {
            (count & 1) as $elem
        }
    };
}

/// The methods of `FiniteField` for a binary field with members `degree`, `modulus` and `backend`.
macro_rules! binary_field {
    ($field:ty, $elem:ty) => {
        describe_field!($field);

        impl FiniteField for $field {
            integer_numbering!($elem);

            fn characteristic(&self) -> u64 {
                2
            }

            fn degree(&self) -> u32 {
                self.degree
            }

            fn modulus(&self) -> Option<u128> {
                Some(self.modulus.into())
            }

            #[inline]
            fn units(&self) -> u128 {
                u128::MAX >> (128 - self.degree)
            }

            fn portable(self) -> Self {
                Self { backend: Backend::PORTABLE, ..self }
            }

            fn is_vectorized(&self) -> bool {
                self.backend.is_vector()
            }
        }
    };
}
