use crate::integer::{is_prime, prime_power};
use crate::{
    Binary8, Binary16, Binary64, Binary128, FieldError, FiniteField, OddExtension, Prime32,
    Prime64, default_modulus,
};

/// A field whose order is known only at run time, held in the fastest type for that order.
///
/// ```
/// use weftcode_field::{AnyField, FieldVisitor, FiniteField};
///
/// struct Name;
///
/// impl FieldVisitor for Name {
///     type Output = String;
///
///     fn visit<F: FiniteField>(self, field: F) -> String {
///         field.to_string()
///     }
/// }
///
/// assert_eq!(AnyField::of_order(81)?.visit(Name), "GF(3^4)");
/// # Ok::<(), weftcode_field::FieldError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnyField(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Binary8(Binary8),
    Binary16(Binary16),
    Binary64(Binary64),
    Binary128(Binary128),
    Prime32(Prime32),
    Prime64(Prime64),
    OddExtension(OddExtension),
}

/// Code that is generic over the field, to be run on an [`AnyField`], which has an example.
///
/// Each visitor is compiled for all seven types of field, so a program should have few of them.
pub trait FieldVisitor {
    /// What the code returns.
    type Output;

    /// Runs with the concrete field.
    fn visit<F: FiniteField>(self, field: F) -> Self::Output;
}

impl AnyField {
    /// The field with `order` elements and the default modulus. For GF(2^128) use [`Self::new`].
    ///
    /// # Errors
    ///
    /// Those of [`Self::split_order`].
    pub fn of_order(order: u128) -> Result<Self, FieldError> {
        let (prime, degree) = Self::split_order(order)?;
        Self::new(prime, degree, None)
    }

    /// The prime p and the degree m of the field with p^m = `order` elements.
    ///
    /// # Errors
    ///
    /// [`FieldError::NotPrimePower`] if there is no such field, and [`FieldError::OrderTooLarge`]
    /// if `order` is odd and at least 2^64.
    pub fn split_order(order: u128) -> Result<(u64, u32), FieldError> {
        match u64::try_from(order) {
            _ if order > 1 && order.is_power_of_two() => Ok((2, order.ilog2())),
            Ok(small) => prime_power(small).ok_or(FieldError::NotPrimePower { order }),
            Err(_) if order.is_multiple_of(2) => Err(FieldError::NotPrimePower { order }),
            Err(_) => Err(FieldError::OrderTooLarge { order }),
        }
    }

    /// GF(`prime`^`degree`), with the default modulus or one in the form that
    /// [`FiniteField::modulus`] returns.
    ///
    /// # Errors
    ///
    /// [`FieldError::NotPrime`] if `prime` is not a prime, [`FieldError::Degree`] or
    /// [`FieldError::OrderTooLarge`] if no type holds the field, and [`FieldError::ModulusDegree`]
    /// or [`FieldError::Reducible`] if the modulus does not define it.
    pub fn new(prime: u64, degree: u32, modulus: Option<u128>) -> Result<Self, FieldError> {
        if !is_prime(prime.into()) {
            return Err(FieldError::NotPrime { number: prime });
        }
        let binary_modulus = modulus.unwrap_or_else(|| default_modulus::binary(degree));
        let linear = u128::from(prime)..u128::from(prime).pow(2);
        Ok(Self(match (prime, degree, modulus) {
            (2, 1..=8, _) => Kind::Binary8(Binary8::with_modulus(degree, binary_modulus)?),
            (2, 9..=16, _) => Kind::Binary16(Binary16::with_modulus(degree, binary_modulus)?),
            (2, 17..=64, _) => Kind::Binary64(Binary64::with_modulus(degree, binary_modulus)?),
            (2, _, _) => Kind::Binary128(Binary128::with_modulus(degree, binary_modulus)?),
            (_, 1, Some(modulus)) if !linear.contains(&modulus) => {
                return Err(FieldError::ModulusDegree { modulus, characteristic: prime, degree });
            }
            (_, 1, _) => match u32::try_from(prime) {
                Ok(small) => Kind::Prime32(Prime32::new(small)?),
                Err(_) => Kind::Prime64(Prime64::new(prime)?),
            },
            (_, _, None) => Kind::OddExtension(OddExtension::new(prime, degree)?),
            (_, _, Some(modulus)) => {
                Kind::OddExtension(OddExtension::with_modulus(prime, degree, modulus)?)
            }
        }))
    }

    /// Runs generic code on the concrete field.
    pub fn visit<V: FieldVisitor>(&self, visitor: V) -> V::Output {
        match self.0.clone() {
            Kind::Binary8(field) => visitor.visit(field),
            Kind::Binary16(field) => visitor.visit(field),
            Kind::Binary64(field) => visitor.visit(field),
            Kind::Binary128(field) => visitor.visit(field),
            Kind::Prime32(field) => visitor.visit(field),
            Kind::Prime64(field) => visitor.visit(field),
            Kind::OddExtension(field) => visitor.visit(field),
        }
    }
}
