//! The roots of a BCH code's generator, as exponents of an element whose order is the full length.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use weftcode_field::Field;
use weftcode_poly::Poly;

use crate::CodeError;

/// What fixes the number of consecutive roots.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Design {
    Distance(usize),
    Dimension(usize),
}

/// A run of consecutive exponents with their conjugates: each exponent times every power of q.
pub(crate) struct Roots {
    order: u64,
    full_length: u64,
    exponents: BTreeSet<u64>,
    /// Where the run starts.
    pub(crate) first: u64,
    /// The length of the run.
    pub(crate) run: usize,
}

impl Roots {
    /// The roots over GF(`order`) of a code whose `length` is at most `full_length`. The run
    /// includes the conjugates that adjoin it on either side, so it may be longer than designed.
    pub(crate) fn new(
        order: u64,
        full_length: u64,
        length: usize,
        first_root: u64,
        design: Design,
    ) -> Result<Self, CodeError> {
        let first = first_root % full_length;
        let mut roots = Self { order, full_length, exponents: BTreeSet::new(), first, run: 0 };
        match design {
            Design::Distance(distance) => roots.reach_distance(length, distance)?,
            Design::Dimension(dimension) => roots.reach_dimension(length, dimension)?,
        }
        // Some exponent is no root, since the code has a message, so both loops end.
        while roots.exponents.contains(&roots.exponent(full_length - 1)) {
            roots.first = roots.exponent(full_length - 1);
            roots.run += 1;
        }
        while roots.exponents.contains(&roots.exponent(roots.run as u64)) {
            roots.run += 1;
        }
        Ok(roots)
    }

    /// The degree of the generator.
    pub(crate) fn count(&self) -> usize {
        self.exponents.len()
    }

    /// The generator polynomial, lowest degree first, for a `base` whose order is the full length.
    pub(crate) fn generator<F: Field>(&self, f: &F, base: F::Elem) -> Vec<F::Elem> {
        let roots: Vec<_> = self.exponents.iter().map(|&power| f.pow(base, power.into())).collect();
        Poly::from_roots(f, &roots).into_coefficients()
    }

    fn reach_distance(&mut self, length: usize, distance: usize) -> Result<(), CodeError> {
        if distance == 0 {
            return Err(CodeError::NoDesign);
        }
        while self.run + 1 < distance {
            self.lengthen_run();
            if distance > length || self.count() >= length {
                return Err(CodeError::NoMessage { length, distance });
            }
        }
        Ok(())
    }

    fn reach_dimension(&mut self, length: usize, dimension: usize) -> Result<(), CodeError> {
        let (mut above, mut reached) = (None, length);
        while reached > dimension {
            above = Some(reached);
            self.lengthen_run();
            reached = length.saturating_sub(self.count());
        }
        if reached != dimension || dimension == 0 {
            let below = Some(reached).filter(|&below| below > 0);
            return Err(CodeError::Dimension { dimension, below, above });
        }
        Ok(())
    }

    /// The exponent that lies `offset` after the first.
    fn exponent(&self, offset: u64) -> u64 {
        self.reduce(u128::from(self.first) + u128::from(offset))
    }

    fn reduce(&self, exponent: u128) -> u64 {
        (exponent % u128::from(self.full_length)) as u64
    }

    fn lengthen_run(&mut self) {
        let mut conjugate = self.exponent(self.run as u64);
        while self.exponents.insert(conjugate) {
            conjugate = self.reduce(u128::from(conjugate) * u128::from(self.order));
        }
        self.run += 1;
    }
}
