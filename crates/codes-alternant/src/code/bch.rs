use alloc::vec::Vec;

use weftcode_codes_rs::ReedSolomon;
use weftcode_field::{Extension, FiniteField};

use super::encoder::Encoder;
use super::roots::{Design, Roots};
use super::{Alternant, Blueprint, check_length, extension};
use crate::{CodeError, parent};

/// Describes a BCH code with symbols in `S` and roots in `F`. Give one of [`Self::errors`],
/// [`Self::designed_distance`] and [`Self::dimension`]; the last one given counts. Mistakes are
/// reported by [`Self::build`].
///
/// ```
/// use weftcode_codes_alternant::field::{Binary8, Binary16};
/// use weftcode_codes_alternant::{Alternant, Code};
///
/// // The Golay code is not primitive: its length 23 only divides 2^11 - 1.
/// let builder = Alternant::bch(Binary8::new(1)?, Binary16::new(11)?, 23).full_length(23);
/// let golay = builder.dimension(12).build()?;
/// assert_eq!(golay.generator().unwrap(), [1, 1, 0, 0, 0, 1, 1, 1, 0, 1, 0, 1]);
/// assert_eq!(golay.distance(), 5); // designed; the true distance is 7
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct BchBuilder<S, F> {
    subfield: S,
    field: F,
    settings: Settings,
}

#[derive(Clone, Copy, Debug)]
struct Settings {
    length: usize,
    full_length: Option<u64>,
    first_root: u64,
    design: Option<Design>,
}

impl<S: FiniteField> Alternant<S> {
    /// Starts a BCH code of `length` symbols in `subfield`, whose roots lie in `field`.
    ///
    /// A row has its highest power first and its parity last. It vanishes at beta^b, beta^(b + 1),
    /// and so on, where b is the [first root](BchBuilder::first_root) and beta has the
    /// [full length](BchBuilder::full_length) N as its order: it is the field's least primitive
    /// element to the power (q^m - 1) / N. A shorter code leaves out leading zeros.
    pub fn bch<F: FiniteField>(subfield: S, field: F, length: usize) -> BchBuilder<S, F> {
        let settings = Settings { length, full_length: None, first_root: 1, design: None };
        BchBuilder { subfield, field, settings }
    }
}

impl<S: FiniteField, F: FiniteField> BchBuilder<S, F> {
    /// The number t of errors to correct, which takes a designed distance of 2 t + 1.
    pub fn errors(self, errors: usize) -> Self {
        self.designed_distance(errors.saturating_mul(2).saturating_add(1))
    }

    /// One more than the number of consecutive roots. Their conjugates are roots too and may
    /// lengthen the run; the code then has, and decodes to, that greater distance.
    pub fn designed_distance(mut self, distance: usize) -> Self {
        self.settings.design = Some(Design::Distance(distance));
        self
    }

    /// The number k of message symbols, after shortening. Only some numbers have a code.
    pub fn dimension(mut self, dimension: usize) -> Self {
        self.settings.design = Some(Design::Dimension(dimension));
        self
    }

    /// The exponent b of the first root. The default is 1, for a narrow-sense code.
    pub fn first_root(mut self, exponent: u64) -> Self {
        self.settings.first_root = exponent;
        self
    }

    /// The length of the cyclic code before shortening, a divisor of the number q^m - 1 of nonzero
    /// elements in the large field. The default is that number, for a primitive code.
    pub fn full_length(mut self, full_length: u64) -> Self {
        self.settings.full_length = Some(full_length);
        self
    }

    /// Checks the description and precomputes what encoding and decoding need.
    ///
    /// # Errors
    ///
    /// A [`CodeError`] that names the first mistake: fields that do not nest, a length that does
    /// not fit, or a design that is missing or has no code.
    #[inline(never)]
    pub fn build(self) -> Result<Alternant<S>, CodeError> {
        let (blueprint, generator) = self.settings.plan(extension(&self.subfield, self.field)?)?;
        let encoder = Encoder::of_generator(&self.subfield, blueprint.length, &generator);
        Ok(Alternant::assemble(self.subfield, encoder, blueprint))
    }
}

impl Settings {
    /// The full length, in a field with this many nonzero elements.
    fn checked_full_length(&self, units: u128) -> Result<u64, CodeError> {
        check_length(self.length)?;
        let wanted = self.full_length.map_or(units, u128::from);
        let Some(full_length) = u64::try_from(wanted).ok().filter(|_| units.is_multiple_of(wanted))
        else {
            return Err(CodeError::FullLength { full_length: wanted, units });
        };
        if self.length as u64 > full_length {
            return Err(CodeError::TooLong { length: self.length, full_length });
        }
        Ok(full_length)
    }

    /// The code, and the numbers of its generator's coefficients.
    #[inline(never)]
    fn plan<F: FiniteField>(
        self,
        extension: Extension<F>,
    ) -> Result<(Blueprint, Vec<u64>), CodeError> {
        let (f, length) = (extension.field(), self.length);
        let full_length = self.checked_full_length(f.units())?;
        let design = self.design.ok_or(CodeError::NoDesign)?;
        let order = extension.subfield_order();
        let roots = Roots::new(order, full_length, length, self.first_root, design)?;

        let beta = f.pow(f.primitive_element(), f.units() / u128::from(full_length));
        let mut generator = Vec::new();
        for coefficient in roots.generator(f, beta) {
            let scalar = parent::project(&extension, coefficient);
            generator.push(scalar.expect("conjugate roots give a polynomial over the subfield"));
        }
        let code = ReedSolomon::cyclic(f.clone(), length, beta, roots.first);
        let code = code.dimension(length - roots.run).build()?;
        let blueprint = Blueprint {
            length,
            degree: extension.degree(),
            #[cfg(feature = "serde")]
            origin: super::stored::Origin::bch(f, length, full_length, &roots),
            parent: parent::erased(code, extension),
        };
        Ok((blueprint, generator))
    }
}
